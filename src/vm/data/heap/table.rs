//! Blocks as tables of key, value pairs.
//!
//! A record's keys are found through its [`Layout`]. Any other small table is searched, and a large one gets
//! an index. Deleting from that leaves a hole, so that later pairs needn't move until half of it is holes.

use rustc_hash::FxHashSet;

use super::key_index::{Key, KeyIndex, NOT_WHOLE};
use super::layout::{ABSENT, Lookup, MOST_KEYS};
use super::{Heap, Layout};
use crate::vm::compile::intrinsic::small_whole;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::{BlockId, Value, tag};

/// Searching this many elements is as quick as hashing.
const SEARCHED: usize = 16;

impl Heap {
    /// The position of the first pair with this key. It is good for [`Self::value_at`] until the table changes.
    #[inline(always)]
    pub fn find_key(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let layout = self.block(table).layout;
        if layout == Layout::INDEXED || layout == Layout::HOLED {
            return self.find_indexed(table, key);
        }
        let known = self.layouts.lookup(layout, key);
        if known.layout == layout && known.key == key {
            return (known.position != ABSENT).then_some(known.position as usize);
        }
        self.find_unindexed(table, key)
    }

    #[inline(never)]
    fn find_unindexed(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let block = &mut self.blocks.slots[table.0 as usize];
        if block.layout == Layout::PLAIN {
            let is_record = block.items.first().is_none_or(|key| key.is_name());
            let elements = block.items.iter().copied().map(Some);
            block.layout = if is_record { self.layouts.of(elements) } else { Layout::MIXED };
        }
        let layout = block.layout;
        if !layout.is_shared() && block.items.len() > SEARCHED {
            if layout.is_watched() {
                self.end_watches();
            }
            self.block_mut(table).layout = Layout::INDEXED;
            return self.find_indexed(table, key);
        }
        if layout.is_shared() && key.tag() == tag::STRING {
            return self.find_literal(table, layout, key);
        }
        let position = self.search(&self.block(table).items, key);
        if layout.is_shared() && key.is_name() {
            let position = position.map_or(ABSENT, |position| position as u32);
            *self.layouts.lookup(layout, key) = Lookup { key, layout, position };
        }
        position
    }

    /// Looks for a computed string in a record, first where one with its hash was found last.
    fn find_literal(&mut self, table: BlockId, layout: Layout, key: Value) -> Option<usize> {
        // No program has such a value, so no other lookup can take this one for its own.
        let alike = Value::boxed(tag::UNDEFINED, self.text(key)?.hash() | 2);
        let known = *self.layouts.lookup(layout, alike);
        let items = &self.block(table).items;
        if known.layout == layout && known.key == alike && self.same(items[known.position as usize], key) {
            return Some(known.position as usize);
        }
        let position = self.search(items, key)?;
        *self.layouts.lookup(layout, alike) = Lookup { key: alike, layout, position: position as u32 };
        Some(position)
    }

    #[inline]
    fn search(&self, values: &[Value], key: Value) -> Option<usize> {
        let mut keys = values.as_chunks::<2>().0.iter().map(|pair| pair[0]);
        let pair = match key.tag() {
            _ if key.equals_only_itself() => keys.position(|other| other == key),
            tag::LITERAL => keys.position(|other| {
                other == key || (other.tag() == tag::STRING && self.is_same_key(other, key))
            }),
            tag::STRING => {
                let text = self.text(key);
                keys.position(|other| other == key || self.text(other) == text)
            }
            _ => keys.position(|other| self.same(other, key)),
        };
        pair.map(|pair| 2 * pair)
    }

    /// `None` for a NaN, which matches nothing.
    #[inline(always)]
    fn key(&self, key: Value) -> Option<Key> {
        if let Some(number) = key.as_number() {
            let other = || (!number.is_nan()).then(|| Key::of_bits(number.to_bits()));
            return small_whole(number).map(Key::of_whole).or_else(other);
        }
        Some(match (self.text(key), key.as_word()) {
            (Some(text), _) => Key { hash: text.hash(), whole: NOT_WHOLE },
            (_, Some((name, _))) => Key::of_bits(name.0.into()),
            _ => Key::of_bits(key.bits()),
        })
    }

    #[inline(always)]
    fn look_up(&self, index: &KeyIndex, values: &[Value], key: Value) -> Option<usize> {
        index.get(self.key(key)?, |position| {
            values[position] == key || self.is_same_key(values[position], key)
        })
    }

    #[inline(never)]
    fn is_same_key(&self, a: Value, b: Value) -> bool {
        self.same(a, b)
    }

    #[inline(always)]
    fn find_indexed(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let block = self.block(table);
        let values: &[Value] = block.values();
        match &block.index {
            Some(index) if index.covered == values.len() => self.look_up(index, values, key),
            _ => self.find_with_more_index(table, key),
        }
    }

    #[inline(never)]
    fn find_with_more_index(&mut self, table: BlockId, key: Value) -> Option<usize> {
        let old = self.block_mut(table).index.take();
        let (bytes_before, mut index) =
            (old.as_ref().map_or(0, |index| index.bytes()), old.unwrap_or_default());
        let (values, mut long_keys) = (&self.block(table).items, FxHashSet::default());
        let room = self.ceiling().saturating_sub(self.used) + bytes_before;
        while let Some(&[key, _]) = values.get(index.covered..index.covered + 2)
            && index.bytes() < room
        {
            let is_repeated = self.is_long_text(key) && !long_keys.insert(key);
            match self.key(key).filter(|_| !is_repeated && self.look_up(&index, values, key).is_none()) {
                Some(new) => index.add(new, index.covered as u32),
                None => index.has_repeats = true,
            }
            index.covered += 2;
        }
        let beyond = || Some(index.covered + self.search(&values[index.covered..], key)?);
        let position = self.look_up(&index, values, key).or_else(beyond);
        self.used += index.bytes().saturating_sub(bytes_before);
        self.block_mut(table).index = Some(index);
        position
    }

    /// The value of the pair that [`Self::find_key`] gave.
    #[inline(always)]
    pub fn value_at(&self, table: BlockId, position: usize) -> Value {
        self.block(table).values()[position + 1]
    }

    #[inline(always)]
    pub fn set_value_at(&mut self, table: BlockId, position: usize, value: Value) {
        self.note_removed(self.value_at(table, position));
        if self.block(table).layout.is_watched() {
            self.end_watches();
        }
        let block = self.block_mut(table);
        block.origin = None;
        block.values_mut()[position + 1] = value;
        if self.holed(table).is_some_and(|index| index.as_list.get().is_some()) {
            self.close_holes(table);
        }
    }

    /// The value stored under a key.
    #[inline(always)]
    pub fn get(&mut self, table: BlockId, key: Value) -> Option<Value> {
        self.find_key(table, key).map(|position| self.value_at(table, position))
    }

    /// The same for a whole number, which is quicker to look up as an integer.
    #[cfg(feature = "jit")]
    #[inline(always)]
    pub fn get_whole(&mut self, table: BlockId, whole: i64) -> Option<Value> {
        let (block, key) = (self.block(table), Value::from_bits((whole as f64).to_bits()));
        let values: &[Value] = block.values();
        match &block.index {
            Some(index) if index.covered == values.len() => {
                let is_at =
                    |position: usize| values[position] == key || self.is_same_key(values[position], key);
                index.get(Key::of_whole(whole), is_at).map(|position| values[position + 1])
            }
            _ => self.get_unindexed(table, key),
        }
    }

    #[cfg(feature = "jit")]
    #[inline(never)]
    fn get_unindexed(&mut self, table: BlockId, key: Value) -> Option<Value> {
        self.get(table, key)
    }

    /// What `get` gives for a key that is missing. No large thing is kept alive by being remembered.
    #[inline(always)]
    pub fn miss(&mut self, key: Value) -> Value {
        self.missed_key = if key.is_on_heap() && !key.is_string() { Value::UNDEFINED } else { key };
        Value::UNDEFINED
    }

    #[inline]
    pub fn set(&mut self, table: BlockId, key: Value, value: Value) -> Outcome {
        let Some(position) = self.find_key(table, key) else { return self.add_pair(table, key, value) };
        self.set_value_at(table, position, value);
        Ok(())
    }

    #[inline]
    pub fn check_is_table(&self, block: BlockId) -> Outcome {
        if !self.block(block).items.len().is_multiple_of(2) {
            return Err(Fault::argument("This block is not a table, since its length is odd"));
        }
        Ok(())
    }

    /// Adds a key that [`Self::find_key`] has just found the table to lack.
    pub fn add_pair(&mut self, table: BlockId, key: Value, value: Value) -> Outcome {
        self.check_is_table(table)?;
        self.reserve(0)?;
        let (hashed, has_room) = (self.key(key), self.used < self.limit / 2);
        let is_plain = hashed.is_some() && has_room;
        if self.holed(table).is_some_and(|index| !is_plain || index.as_list.get().is_some()) {
            self.close_holes(table);
        }
        self.grow(table, 2)?;
        if self.block(table).layout.is_watched() {
            self.end_watches();
        }
        let block = &mut self.blocks.slots[table.0 as usize];
        let position = block.values().len();
        block.origin = None;
        block.values_mut().try_push(key);
        block.values_mut().try_push(value);
        if block.layout.is_shared() {
            let is_record = key.is_name() && position < 2 * MOST_KEYS;
            block.layout = if is_record { self.layouts.with(block.layout, key) } else { Layout::MIXED };
        } else if let Some((index, hashed)) = block.index.as_mut().zip(hashed)
            && has_room
            && index.covered == position
        {
            let bytes_before = index.bytes();
            index.add(hashed, position as u32);
            index.covered += 2;
            self.used += index.bytes().saturating_sub(bytes_before);
        }
        Ok(())
    }

    /// Removes the first pair with this key, keeping the order of the rest.
    pub fn delete(&mut self, table: BlockId, key: Value) -> Outcome {
        let Some(position) = self.find_key(table, key) else { return Ok(()) };
        let (block, hashed) = (self.block(table), self.key(key));
        let (layout, length, stored_key) = (block.layout, block.values().len(), block.values()[position]);
        if let Some(hashed) = hashed
            && block.index.as_ref().is_some_and(|index| !index.has_repeats && index.covered == length)
        {
            self.leave_hole(table, hashed, position);
            return Ok(());
        }
        self.rearrange(table, 0, |values| drop(values.drain(position..position + 2)))?;
        let block = &mut self.blocks.slots[table.0 as usize];
        block.layout = match layout {
            Layout::MIXED => layout,
            _ if layout.is_shared() => self.layouts.without(layout, stored_key, &block.items),
            _ => Layout::PLAIN,
        };
        Ok(())
    }

    fn leave_hole(&mut self, table: BlockId, key: Key, position: usize) {
        self.note_removed(self.block(table).values()[position]);
        self.note_removed(self.value_at(table, position));
        let block = self.block_mut(table);
        let Some(index) = &mut block.index else { return };
        if std::mem::replace(&mut block.layout, Layout::HOLED) != Layout::HOLED {
            (index.holed, block.origin) = (std::mem::take(&mut block.items), None);
        }
        index.remove(key, position as u32);
        index.holed[position..position + 2].fill(Value::HOLE);
        index.holes += 1;
        if 4 * index.holes > index.holed.len() || index.as_list.get().is_some() {
            self.close_holes(table);
        }
    }

    #[inline]
    fn holed(&mut self, table: BlockId) -> Option<&mut KeyIndex> {
        let block = self.block_mut(table);
        block.index.as_deref_mut().filter(|_| block.layout == Layout::HOLED)
    }

    #[inline(never)]
    pub(super) fn close_holes(&mut self, table: BlockId) {
        self.scan_before_change(table);
        let Some(index) = self.holed(table) else { return };
        let (items, is_oversized) = (index.close_holes(), index.is_oversized());
        let block = self.block_mut(table);
        (block.items, block.layout) = (items, Layout::INDEXED);
        if is_oversized {
            block.forget_keys();
        }
    }

    /// A table's pairs, in order.
    pub fn pairs(&self, table: BlockId) -> impl Iterator<Item = [Value; 2]> {
        self.block(table).values().as_chunks().0.iter().copied().filter(|&[key, _]| key != Value::HOLE)
    }
}
