//! Short strings that have been made lately, by what they were made from.
//!
//! A game builds the same few keys and labels again and again. Finding one here makes no garbage, and gives a
//! key that a table can match by its bits. A collection keeps only those that were asked for since the last.

use super::Heap;
use crate::vm::data::value::Value;

const ENTRIES: usize = 1 << 12;
/// A longer string is seldom made twice.
pub const LONGEST_REMEMBERED: usize = 64;

/// The values that decide a string: a template and what fills it, or two to join.
pub type Recipe = [Value; 4];

#[derive(Clone, Copy, Default)]
struct Entry {
    recipe: Recipe,
    /// 0 if the entry is not in use.
    string: Value,
    is_wanted: bool,
}

#[derive(Default)]
pub struct Recipes {
    /// Empty until the first is noted.
    entries: Vec<Entry>,
    /// The entries that are in use.
    used: Vec<u16>,
}

impl Recipes {
    pub fn forget(&mut self) {
        self.used.drain(..).for_each(|entry| self.entries[usize::from(entry)].string = Value::ZERO);
    }

    /// Forgets those that have not been asked for, and gives what the rest need to be kept.
    pub fn weed(&mut self) -> Vec<Value> {
        let mut kept = Vec::new();
        self.used.retain(|&entry| {
            let entry = &mut self.entries[usize::from(entry)];
            match entry.is_wanted {
                true => kept.extend(entry.recipe.into_iter().chain([entry.string])),
                false => entry.string = Value::ZERO,
            }
            std::mem::take(&mut entry.is_wanted)
        });
        kept
    }
}

#[inline(always)]
fn entry_of(recipe: &Recipe) -> usize {
    let mix = |hash: u64, value: &Value| {
        (hash.rotate_left(29) ^ value.bits() ^ value.bits() >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (recipe.iter().fold(0, mix) >> (u64::BITS - ENTRIES.ilog2())) as usize
}

impl Heap {
    #[inline(always)]
    pub fn string_made_from(&mut self, recipe: &Recipe) -> Option<Value> {
        let entry = self.recipes.entries.get_mut(entry_of(recipe))?;
        if entry.string == Value::ZERO || entry.recipe.iter().zip(recipe).any(|(noted, value)| noted != value)
        {
            return None;
        }
        if !entry.is_wanted {
            entry.is_wanted = true;
        }
        Some(entry.string)
    }

    #[inline]
    pub fn new_string_from(&mut self, recipe: &Recipe, text: String) -> Value {
        let is_fit =
            text.len() <= LONGEST_REMEMBERED && recipe.iter().all(|it| it.is_string() || !it.is_on_heap());
        let string = self.new_string(text);
        if is_fit {
            let (Recipes { entries, used }, index) = (&mut self.recipes, entry_of(recipe));
            if entries.is_empty() {
                entries.resize(ENTRIES, Entry::default());
            }
            let entry = Entry { recipe: *recipe, string, is_wanted: false };
            if std::mem::replace(&mut entries[index], entry).string == Value::ZERO {
                used.push(index as u16);
            }
        }
        string
    }
}
