//! The index of a large table: the position of each key's first pair.

use std::sync::OnceLock;

use crate::machine::widths::fixed_size;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// A key in a form that is the same for any two that match.
#[derive(Clone, Copy)]
pub struct Key {
    pub hash: u32,
    /// The key itself if it is a whole number from 0, and otherwise [`NOT_WHOLE`].
    pub whole: u32,
}

pub const NOT_WHOLE: u32 = u32::MAX;
const ABSENT: u32 = u32::MAX;
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

impl Key {
    #[inline(always)]
    pub fn of_bits(bits: u64) -> Self {
        // Round numbers differ only in their upper bits, which a multiplying hash spreads badly.
        Self { hash: ((bits ^ bits >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as u32, whole: NOT_WHOLE }
    }

    /// It is under 2⁵¹ in size.
    #[inline(always)]
    pub fn of_whole(whole: i64) -> Self {
        Self { whole: u32::try_from(whole).unwrap_or(NOT_WHOLE), ..Self::of_bits(whole as u64) }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    position: u32,
}

const VACANT: Entry = Entry { hash: 0, position: ABSENT };

/// An entry is in the first slot that was vacant, from the one that its hash gives. The keys stay in the table,
/// and a lookup reads one slot and then the pair, which a general hash map can't match.
#[derive(Default)]
struct Entries {
    /// Its length is 0 or a power of two, and at most half are in use.
    slots: Vec<Entry>,
    count: usize,
}

impl Entries {
    /// The slot of the first entry with this hash that passes a test.
    #[inline(always)]
    fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<(usize, u32)> {
        let (mut slot, last) = (hash as usize, self.slots.len().wrapping_sub(1));
        loop {
            let entry = self.slots.get(slot & last).filter(|entry| entry.position != ABSENT)?;
            if entry.hash == hash && is_wanted(entry.position) {
                return Some((slot & last, entry.position));
            }
            slot = (slot & last) + 1;
        }
    }

    #[inline]
    fn add(&mut self, entry: Entry) {
        self.count += 1;
        if 2 * self.count > self.slots.len() {
            let larger = vec![VACANT; (2 * self.slots.len()).max(32)];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|entry| entry.position != ABSENT).for_each(|entry| self.place(entry));
        }
        self.place(entry);
    }

    #[inline]
    fn place(&mut self, entry: Entry) {
        let last = self.slots.len() - 1;
        let mut slot = entry.hash as usize & last;
        while self.slots[slot].position != ABSENT {
            slot = (slot + 1) & last;
        }
        self.slots[slot] = entry;
    }

    /// Those after it are placed again, since the gap would hide them.
    fn remove(&mut self, mut slot: usize) {
        (self.slots[slot], self.count) = (VACANT, self.count - 1);
        loop {
            slot = (slot + 1) & (self.slots.len() - 1);
            match std::mem::replace(&mut self.slots[slot], VACANT) {
                Entry { position: ABSENT, .. } => return,
                entry => self.place(entry),
            }
        }
    }
}

#[derive(Default)]
pub struct KeyIndex {
    /// By the key itself, for whole numbers that were small beside the table when they were added.
    dense: Vec<u32>,
    hashed: Entries,
    /// Elements from here on were added since the index was last brought up to date, or didn't fit the heap.
    pub covered: usize,
    /// Some key comes twice, or is a NaN, so not every pair is here.
    pub has_repeats: bool,
    /// The table's values, while it has holes.
    pub holed: Items,
    pub holes: usize,
    /// Those without the holes, if something has read the table as a list.
    pub as_list: OnceLock<Vec<Value>>,
}

impl KeyIndex {
    #[inline]
    pub fn bytes(&self) -> usize {
        let values = self.holed.capacity() + self.as_list.get().map_or(0, Vec::len);
        fixed_size::<Self, 136>() + 4 * self.dense.capacity() + 8 * self.hashed.slots.len() + 8 * values
    }

    /// `is_at` says whether the key at a position is the one.
    #[inline(always)]
    pub fn get(&self, key: Key, is_at: impl Fn(usize) -> bool) -> Option<usize> {
        if let Some(&position) = self.dense.get(key.whole as usize).filter(|&&position| position != ABSENT) {
            return Some(position as usize);
        }
        self.hashed.find(key.hash, |position| is_at(position as usize)).map(|(_, position)| position as usize)
    }

    /// The key must be new.
    #[inline]
    pub fn add(&mut self, Key { hash, whole }: Key, position: u32) {
        if whole != NOT_WHOLE && ((whole as usize) < self.dense.len() || whole / 8 <= position.max(64)) {
            self.dense.resize(self.dense.len().max(whole as usize + 1), ABSENT);
            self.dense[whole as usize] = position;
        } else {
            self.hashed.add(Entry { hash, position });
        }
    }

    pub fn remove(&mut self, key: Key, position: u32) {
        match self.dense.get_mut(key.whole as usize) {
            Some(entry) if *entry == position => *entry = ABSENT,
            _ if let Some((slot, _)) = self.hashed.find(key.hash, |other| other == position) => {
                self.hashed.remove(slot)
            }
            _ => {}
        }
    }

    /// Gives back the table's values without their holes, and follows the pairs that this moves.
    pub fn close_holes(&mut self) -> Items {
        let mut values = std::mem::take(&mut self.holed);
        let (mut moved, mut length) = (Vec::with_capacity(values.len() / 2), 0);
        for position in (0..values.len()).step_by(2) {
            moved.push(length as u32);
            let (key, value) = (values[position], values[position + 1]);
            (values[length], values[length + 1]) = (key, value);
            length += if key == Value::HOLE { 0 } else { 2 };
        }
        values.truncate(length);
        let hashed = self.hashed.slots.iter_mut().map(|entry| &mut entry.position);
        for position in self.dense.iter_mut().chain(hashed) {
            *position = moved.get(*position as usize / 2).copied().unwrap_or(ABSENT);
        }
        (self.covered, self.holes, self.as_list) = (self.covered - 2 * self.holes, 0, OnceLock::new());
        values
    }

    /// Whether following every pair would take far longer than the table's size warrants.
    pub fn is_oversized(&self) -> bool {
        self.dense.len() + self.hashed.slots.len() > 16 * self.covered.max(64)
    }
}
