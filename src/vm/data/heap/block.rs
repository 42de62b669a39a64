//! Blocks: making them, and every way of changing one as a list.

use super::arena::{NESTED, Object};
use super::key_index::KeyIndex;
use super::{Heap, Layout};
use crate::machine::widths::fixed_size;
use crate::vm::compile::closure::ClosureId;
use crate::vm::data::fault::Outcome;
use crate::vm::data::items::Items;
use crate::vm::data::value::{BlockId, Value};

/// A dead block keeps room for this many values, so that most new blocks allocate nothing.
const KEPT_CAPACITY: usize = 24;
/// The copies that finished loops have given back. More are left to the collector.
const SPARE_COPIES: usize = 16;

#[derive(Default)]
#[repr(C)]
pub struct Block {
    pub(in crate::vm) items: Items,
    /// The closure that made this block, until the block is changed.
    pub(in crate::vm) origin: Option<ClosureId>,
    pub(in crate::vm) layout: Layout,
    pub(super) index: Option<Box<KeyIndex>>,
}

/// What a new block is known to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub origin: Option<ClosureId>,
    pub layout: Layout,
}

impl Block {
    /// Whether this is just as its literal made it.
    pub fn is_unchanged(&self) -> bool {
        self.origin.is_some()
    }

    /// Its elements, with any holes among them.
    #[inline(always)]
    pub(in crate::vm) fn values(&self) -> &Items {
        match &self.index {
            Some(index) if self.layout == Layout::HOLED => &index.holed,
            _ => &self.items,
        }
    }

    #[inline(always)]
    pub(super) fn values_mut(&mut self) -> &mut Items {
        match &mut self.index {
            Some(index) if self.layout == Layout::HOLED => &mut index.holed,
            _ => &mut self.items,
        }
    }

    #[inline(always)]
    pub fn length(&self) -> usize {
        self.values().len() - self.index.as_ref().map_or(0, |index| 2 * index.holes)
    }

    #[inline(always)]
    fn elements(&self) -> &[Value] {
        match &self.index {
            Some(index) if self.layout == Layout::HOLED => index.as_list.get_or_init(|| self.without_holes()),
            _ => &self.items,
        }
    }

    #[cold]
    fn without_holes(&self) -> Vec<Value> {
        self.values().iter().copied().filter(|&value| value != Value::HOLE).collect()
    }

    /// It must have no holes.
    #[inline]
    pub(super) fn forget_keys(&mut self) {
        self.layout = Layout::PLAIN;
        if self.index.is_some() {
            self.index = None;
        }
    }
}

/// A copy may be for another heap, which has other layouts.
impl Clone for Block {
    fn clone(&self) -> Self {
        let items =
            if self.layout == Layout::HOLED { self.without_holes().into() } else { self.items.clone() };
        Self { items, origin: self.origin, layout: Layout::PLAIN, index: None }
    }
}

impl Object for Block {
    #[inline]
    fn bytes(&self) -> usize {
        Heap::block_bytes(self.items.capacity()) + self.index.as_ref().map_or(0, |index| index.bytes())
    }

    #[inline]
    fn release(&mut self, may_keep_room: bool) {
        if !may_keep_room || self.items.capacity() > KEPT_CAPACITY {
            self.items = Items::default();
        }
        self.items.truncate(0);
        self.origin = None;
        self.forget_keys();
    }
}

impl Heap {
    pub const fn block_bytes(length: usize) -> usize {
        length.saturating_mul(size_of::<Value>()).saturating_add(fixed_size::<Block, 32>() + 16)
    }

    #[inline(always)]
    pub fn block(&self, block: BlockId) -> &Block {
        &self.blocks.slots[block.0 as usize]
    }

    #[inline(always)]
    pub(in crate::vm) fn block_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks.slots[block.0 as usize]
    }

    #[inline]
    pub fn items(&self, block: BlockId) -> &[Value] {
        self.block(block).elements()
    }

    /// An empty block with room for some values.
    #[inline(always)]
    pub(in crate::vm) fn claim_block(&mut self, room: usize, stamp: Stamp) -> (BlockId, &mut Items) {
        self.keep_pace();
        let (index, block) = self.blocks.claim();
        if block.items.capacity() < room {
            block.items.make_room(room);
        }
        (block.origin, block.layout) = (stamp.origin, stamp.layout);
        self.used += Self::block_bytes(block.items.capacity());
        self.first_block = self.blocks.slots.as_mut_ptr();
        (BlockId(index), &mut self.blocks.slots[index as usize].items)
    }

    #[inline]
    pub fn new_block(&mut self, values: &[Value]) -> BlockId {
        let (block, items) = self.claim_block(values.len(), Stamp::default());
        items.assign(values);
        block
    }

    #[inline(always)]
    pub fn fill_block(&mut self, values: impl ExactSizeIterator<Item = Value>, stamp: Stamp) -> BlockId {
        let (block, items) = self.claim_block(values.len(), stamp);
        values.for_each(|value| _ = items.try_push(value));
        block
    }

    pub fn adopt_block(&mut self, values: Vec<Value>) -> BlockId {
        if values.len() <= KEPT_CAPACITY {
            return self.new_block(&values);
        }
        let (block, items) = self.claim_block(0, Stamp::default());
        let counted = std::mem::replace(items, values.into()).capacity();
        self.used += self.block(block).items.capacity().saturating_sub(counted) * size_of::<Value>();
        block
    }

    /// A new block with the same elements.
    #[inline]
    pub fn copy_block(&mut self, block: BlockId) -> Outcome<BlockId> {
        let layout = Some(self.block(block).layout).filter(|layout| layout.is_shared()).unwrap_or_default();
        let copy = self.copy_part(block, 0..self.block(block).length())?;
        self.block_mut(copy).layout = layout;
        Ok(copy)
    }

    /// A new block with some of the elements, which must be in range.
    #[inline]
    pub fn copy_part(&mut self, block: BlockId, part: std::ops::Range<usize>) -> Outcome<BlockId> {
        self.reserve(Self::block_bytes(part.len()))?;
        let (copy, _) = self.claim_block(part.len(), Stamp::default());
        self.copy_into(copy, block, part);
        Ok(copy)
    }

    #[inline]
    fn copy_into(&mut self, copy: BlockId, block: BlockId, part: std::ops::Range<usize>) {
        if let Ok([copy, block]) = self.blocks.slots.get_disjoint_mut([copy.0 as usize, block.0 as usize]) {
            copy.items.assign(&block.elements()[part]);
        }
    }

    /// A copy for a loop to visit. Loops over long lists would otherwise make most of a game's garbage.
    #[inline]
    pub fn lend_copy(&mut self, list: BlockId) -> Outcome<BlockId> {
        let length = self.block(list).length();
        let copy = match self.spare_copies.pop() {
            Some(copy) if self.block(copy).items.capacity() >= length => copy,
            _ => {
                self.reserve(Self::block_bytes(length))?;
                // The list may be longer next time.
                let margin = if self.used < self.limit / 2 { length / 8 } else { 0 };
                self.claim_block(length + margin, Stamp::default()).0
            }
        };
        self.copy_into(copy, list, 0..length);
        Ok(copy)
    }

    /// Nothing may read the copy again.
    #[inline]
    pub fn take_back_copy(&mut self, copy: BlockId) {
        if self.spare_copies.len() < SPARE_COPIES {
            self.scan_before_change(copy);
            self.block_mut(copy).items.truncate(0);
            self.spare_copies.push(copy);
        }
    }

    #[inline]
    pub(in crate::vm) fn mark_nested(&mut self, block: BlockId) {
        self.blocks.marks.flag(block.0, NESTED);
    }

    pub(in crate::vm) fn is_nested(&self, block: BlockId) -> bool {
        self.blocks.marks.flags(block.0) & NESTED != 0
    }

    /// Makes room for more elements.
    #[inline(always)]
    pub(super) fn grow(&mut self, block: BlockId, more: usize) -> Outcome {
        let values = self.block(block).values();
        if values.len() + more <= values.capacity() { Ok(()) } else { self.reallocate(block, more) }
    }

    #[inline(never)]
    fn reallocate(&mut self, block: BlockId, more: usize) -> Outcome {
        if self.block(block).layout.is_watched() {
            self.end_watches();
        }
        let values = self.block(block).values();
        let (length, capacity) = (values.len(), values.capacity());
        // Doubling a large block would waste much of the heap.
        let step = if capacity < 1 << 20 { capacity.max(4) } else { capacity / 4 };
        let wanted = (capacity + step).max(length + more);
        let bytes = (wanted - capacity) * size_of::<Value>();
        self.reserve(bytes)?;
        self.used += bytes;
        self.block_mut(block).values_mut().edit(|values| values.reserve_exact(wanted - length));
        self.keep_pace();
        Ok(())
    }

    /// Makes a block ready to be changed as a list. An index stays, for the caller to keep or forget.
    #[inline(always)]
    fn as_list(&mut self, id: BlockId) -> &mut Block {
        match self.block(id).layout {
            Layout::PLAIN | Layout::INDEXED => {}
            Layout::WATCHED | Layout::CALLED => self.end_watches(),
            Layout::HOLED => self.close_holes(id),
            _ => self.block_mut(id).layout = Layout::PLAIN,
        }
        let block = self.block_mut(id);
        block.origin = None;
        block
    }

    #[inline]
    pub fn push(&mut self, block: BlockId, value: Value) -> Outcome {
        self.grow(block, 1)?;
        self.as_list(block).items.try_push(value);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self, block: BlockId) -> Option<Value> {
        self.note_removed(self.items(block).last().copied().unwrap_or_default());
        let block = self.as_list(block);
        block.forget_keys();
        block.items.pop()
    }

    /// `index` must be in range.
    #[inline]
    pub fn put(&mut self, id: BlockId, index: usize, value: Value) {
        self.note_removed(self.items(id)[index]);
        let layout = self.block(id).layout;
        let block = self.as_list(id);
        if index.is_multiple_of(2) {
            block.forget_keys();
        } else if layout.is_shared() {
            block.layout = layout;
        }
        block.items[index] = value;
    }

    /// Any other change, which may add up to `more` elements.
    #[inline]
    pub fn rearrange(
        &mut self,
        block: BlockId,
        more: usize,
        change: impl FnOnce(&mut Vec<Value>),
    ) -> Outcome {
        self.grow(block, more)?;
        self.scan_before_change(block);
        let block = self.as_list(block);
        block.forget_keys();
        block.items.edit(change);
        Ok(())
    }
}
