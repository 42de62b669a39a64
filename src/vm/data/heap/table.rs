//! Blocks as tables of key, value pairs. Small ones are searched, and large ones get an index.

use rustc_hash::FxHashSet;

use super::Heap;
use super::key_index::Key;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::{BlockId, Value};

/// Searching this many elements is as quick as hashing.
const SEARCHED: usize = 32;

impl Heap {
    /// The position of the first pair with this key.
    #[inline]
    pub fn find_key(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let block = self.block(table);
        let pairs = block.items.as_chunks::<2>().0;
        if block.items.len() > SEARCHED {
            return self.find_indexed(table, key);
        }
        if key.as_symbol().is_none() {
            return pairs.iter().position(|pair| self.same(pair[0], key)).map(|pair| 2 * pair);
        }
        let position = 2 * pairs.iter().position(|pair| pair[0] == key)?;
        if position >= block.keyed as usize {
            self.learn_distinct_keys(table);
        }
        Some(position)
    }

    fn learn_distinct_keys(&mut self, table: BlockId) {
        let block = self.block(table);
        let pairs = block.items.as_chunks::<2>().0;
        let is_first = |&pair: &usize| pairs[..pair].iter().all(|earlier| earlier[0] != pairs[pair][0]);
        let more = (block.keyed as usize / 2..pairs.len()).take_while(is_first).count();
        self.block_mut(table).keyed += 2 * more as u32;
    }

    #[inline]
    fn find_indexed(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let block = self.block(table);
        if block.index.as_ref().is_none_or(|index| index.covered + 2 <= block.items.len()) {
            self.extend_index(table);
        }
        let index = self.block(table).index.as_ref()?;
        index.get(Key::of(self, key)?).map(|position| position as usize).or_else(|| {
            let rest = self.items(table)[index.covered..].as_chunks::<2>().0;
            rest.iter().position(|pair| self.same(pair[0], key)).map(|pair| index.covered + 2 * pair)
        })
    }

    #[inline(never)]
    fn extend_index(&mut self, table: BlockId) {
        let old = self.block_mut(table).index.take();
        let (bytes_before, mut index) =
            (old.as_ref().map_or(0, |index| index.bytes()), old.unwrap_or_default());
        let block = self.block(table);
        let (mut keyed, mut long_keys) = (block.keyed, FxHashSet::default());
        let room = self.ceiling().saturating_sub(self.used) + bytes_before;
        while let Some(&[key, _]) = block.items.get(index.covered..index.covered + 2)
            && index.bytes() < room
        {
            let position = index.covered as u32;
            let is_repeated = self.is_long_text(key) && !long_keys.insert(key);
            let is_first = !is_repeated && Key::of(self, key).is_none_or(|key| index.add(key, position));
            if is_first && keyed == position {
                keyed += 2;
            }
            index.covered += 2;
        }
        self.used += index.bytes().saturating_sub(bytes_before);
        let block = self.block_mut(table);
        (block.keyed, block.index) = (keyed, Some(index));
    }

    /// The value stored under a key.
    #[inline]
    pub fn get(&mut self, table: BlockId, key: Value) -> Option<Value> {
        self.find_key(table, key).map(|position| self.items(table)[position + 1])
    }

    /// What `get` gives for a key that is missing. No large thing is kept alive by being remembered.
    #[inline]
    pub fn miss(&mut self, key: Value) -> Value {
        self.missed_key = if key.is_on_heap() && !key.is_string() { Value::UNDEFINED } else { key };
        Value::UNDEFINED
    }

    pub fn set(&mut self, table: BlockId, key: Value, value: Value) -> Outcome {
        if let Some(position) = self.find_key(table, key) {
            self.put(table, position + 1, value);
            return Ok(());
        }
        self.add_pair(table, key, value)
    }

    pub fn check_is_table(&self, block: BlockId) -> Outcome {
        if !self.items(block).len().is_multiple_of(2) {
            return Err(Fault::argument("This block is not a table, since its length is odd"));
        }
        Ok(())
    }

    /// Adds a key that the table lacks.
    pub fn add_pair(&mut self, table: BlockId, key: Value, value: Value) -> Outcome {
        self.check_is_table(table)?;
        self.reserve(0)?;
        self.grow(table, 2)?;
        self.push(table, key)?;
        self.push(table, value)
    }

    /// Removes the first pair with this key, keeping the order of the rest.
    pub fn delete(&mut self, table: BlockId, key: Value) -> Outcome {
        let Some(position) = self.find_key(table, key) else { return Ok(()) };
        let length = self.items(table).len();
        let is_distinct = self.block(table).keyed as usize == length;
        let index = self.block_mut(table).index.take();
        self.rearrange(table, 0, |values| drop(values.drain(position..position + 2)))?;
        // Mending the index is far quicker than hashing every key again.
        if let Some(mut index) =
            index.filter(|index| is_distinct && index.covered == length && length - 2 > SEARCHED)
        {
            index.remove(Key::of(self, key), position as u32);
            let block = self.block_mut(table);
            (block.keyed, block.index) = (length as u32 - 2, Some(index));
        }
        Ok(())
    }
}
