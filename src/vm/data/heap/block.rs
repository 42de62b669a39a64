//! Blocks, and every way of changing one as a list.

use super::Heap;
use super::arena::Object;
use super::key_index::KeyIndex;
use crate::vm::compile::closure::ClosureId;
use crate::vm::data::fault::Outcome;
use crate::vm::data::items::Items;
use crate::vm::data::value::{BlockId, Value};

/// A dead block keeps room for this many values, so that most new blocks allocate nothing.
const KEPT_CAPACITY: usize = 16;

#[derive(Default)]
#[repr(C)]
pub struct Block {
    pub(in crate::vm) items: Items,
    /// The closure that made this block, until the block is changed.
    pub(in crate::vm) origin: Option<ClosureId>,
    /// The keys among this many leading elements are all different, so a key that is found at a
    /// guessed position below it is the first match. It is even, and not 0 if there is an index.
    pub(in crate::vm) keyed: u32,
    pub(super) index: Option<Box<KeyIndex>>,
}

impl Block {
    /// Whether this is just as its literal made it.
    pub fn is_unchanged(&self) -> bool {
        self.origin.is_some()
    }

    fn forget_keys(&mut self) {
        self.keyed = 0;
        self.index = None;
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), origin: self.origin, keyed: self.keyed, index: None }
    }
}

impl Object for Block {
    #[inline]
    fn bytes(&self) -> usize {
        Heap::block_bytes(self.items.capacity()) + self.index.as_ref().map_or(0, |index| index.bytes())
    }

    #[inline]
    fn release(&mut self) {
        if self.items.capacity() > KEPT_CAPACITY {
            self.items = Items::default();
        }
        self.items.truncate(0);
        self.origin = None;
        self.forget_keys();
    }
}

impl Heap {
    /// Makes room for more elements.
    #[inline]
    pub(super) fn grow(&mut self, block: BlockId, more: usize) -> Outcome {
        let items = &self.block(block).items;
        let (length, capacity) = (items.len(), items.capacity());
        if length + more <= capacity {
            return Ok(());
        }
        // Doubling a large block would waste much of the heap.
        let step = if capacity < 1 << 20 { capacity.max(4) } else { capacity / 4 };
        let wanted = (capacity + step).max(length + more);
        let bytes = (wanted - capacity) * size_of::<Value>();
        self.reserve(bytes)?;
        self.used += bytes;
        self.block_mut(block).items.edit(|values| values.reserve_exact(wanted - length));
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, block: BlockId, value: Value) -> Outcome {
        self.grow(block, 1)?;
        let block = self.block_mut(block);
        block.origin = None;
        block.items.try_push(value);
        Ok(())
    }

    pub fn pop(&mut self, block: BlockId) -> Option<Value> {
        let block = self.block_mut(block);
        block.origin = None;
        if block.index.is_some() || block.items.len() <= block.keyed as usize {
            block.forget_keys();
        }
        block.items.pop()
    }

    /// `index` must be in range.
    #[inline]
    pub fn put(&mut self, block: BlockId, index: usize, value: Value) {
        let block = self.block_mut(block);
        block.origin = None;
        if block.keyed != 0 && index.is_multiple_of(2) {
            block.forget_keys();
        }
        block.items[index] = value;
    }

    /// Any other change, which may add up to `more` elements.
    pub fn rearrange(
        &mut self,
        block: BlockId,
        more: usize,
        change: impl FnOnce(&mut Vec<Value>),
    ) -> Outcome {
        self.grow(block, more)?;
        let block = self.block_mut(block);
        block.origin = None;
        block.forget_keys();
        block.items.edit(change);
        Ok(())
    }
}
