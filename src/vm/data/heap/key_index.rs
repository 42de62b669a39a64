//! The index of a large table: the position of each key's first pair.

use rustc_hash::FxHashMap;

use super::Heap;
use crate::machine::widths::fixed_size;
use crate::vm::data::value::Value;

/// A key in a form that is the same for any two that match.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    Whole(u32),
    Bits(u64),
    Text(&'a str),
}

impl<'a> Key<'a> {
    /// `None` for a NaN, which matches nothing.
    #[inline(always)]
    pub fn of(heap: &'a Heap, key: Value) -> Option<Self> {
        let bits = match (key.as_number(), key.as_word(), heap.text(key)) {
            (Some(number), ..) if f64::from(number as u32) == number => {
                return Some(Self::Whole(number as u32));
            }
            (Some(number), ..) if number.is_nan() => return None,
            (.., Some(text)) => return Some(Self::Text(text.as_str())),
            (_, Some((name, _)), _) => Value::word(name, 0).bits(),
            _ => key.bits(),
        };
        // Round numbers differ only in their upper bits, which a multiplying hash spreads badly.
        Some(Self::Bits(bits ^ bits >> 32))
    }
}

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct KeyIndex {
    /// By the key itself, for whole numbers that were small beside the table when they were added.
    dense: Vec<u32>,
    by_whole: FxHashMap<u32, u32>,
    by_bits: FxHashMap<u64, u32>,
    by_text: FxHashMap<Box<str>, u32>,
    text_bytes: usize,
    /// Elements from here on were added since the index was last brought up to date, or didn't fit the heap.
    pub covered: usize,
}

impl KeyIndex {
    pub fn bytes(&self) -> usize {
        let numbers = 4 * self.dense.capacity() + 10 * self.by_whole.capacity();
        fixed_size::<Self, 136>()
            + numbers
            + 20 * self.by_bits.capacity()
            + 28 * self.by_text.capacity()
            + self.text_bytes
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<u32> {
        match key {
            Key::Whole(whole) => self
                .dense
                .get(whole as usize)
                .filter(|&&at| at != ABSENT)
                .or_else(|| self.by_whole.get(&whole)),
            Key::Bits(bits) => self.by_bits.get(&bits),
            Key::Text(text) => self.by_text.get(text),
        }
        .copied()
    }

    /// False if the key has an earlier pair.
    pub fn add(&mut self, key: Key, position: u32) -> bool {
        if self.get(key).is_some() {
            return false;
        }
        match key {
            Key::Whole(whole) if whole / 4 <= position.max(64) => {
                self.dense.resize(self.dense.len().max(whole as usize + 1), ABSENT);
                self.dense[whole as usize] = position;
            }
            Key::Whole(whole) => _ = self.by_whole.insert(whole, position),
            Key::Bits(bits) => _ = self.by_bits.insert(bits, position),
            Key::Text(text) => {
                self.text_bytes += 16 + text.len();
                self.by_text.insert(text.into(), position);
            }
        }
        true
    }

    /// Forgets a pair that has been removed, and moves the later ones down.
    pub fn remove(&mut self, key: Option<Key>, position: u32) {
        match key {
            Some(Key::Whole(whole)) => {
                self.dense.get_mut(whole as usize).into_iter().for_each(|at| *at = ABSENT);
                self.by_whole.remove(&whole);
            }
            Some(Key::Bits(bits)) => _ = self.by_bits.remove(&bits),
            Some(Key::Text(text)) => {
                self.text_bytes -= self.by_text.remove(text).map_or(0, |_| 16 + text.len());
            }
            None => {}
        }
        self.covered -= 2;
        if (position as usize) < self.covered {
            let hashed =
                self.by_whole.values_mut().chain(self.by_bits.values_mut()).chain(self.by_text.values_mut());
            let move_down = |at: &mut u32| *at -= 2 * u32::from(*at > position && *at != ABSENT);
            self.dense.iter_mut().chain(hashed).for_each(move_down);
        }
    }
}
