//! Blocks that have been called, and are known to be just as their literals made them.
//!
//! A block runs its literal's code only if no block inside it has been changed. Looking at them all at every
//! call would be slow, so the first call puts a watch on them. They don't know what they are inside, so a
//! change to any watched block ends every watch.
//!
//! The values that it captured are scattered among those blocks, so the called one keeps a copy of them in
//! the spare room after its elements.
#![allow(unsafe_code)]

use super::{Heap, Layout};
use crate::vm::compile::closure::Probe;
use crate::vm::data::value::{BlockId, Value};

/// Ending the watches goes through the whole heap, so a program that keeps doing it gets no more.
const MOST_ENDINGS: u32 = 8;

impl Heap {
    /// The block and those inside it are unchanged, and `probes` and `captures` are its closure's.
    pub fn watch(&mut self, block: BlockId, probes: &[Probe], captures: &[Value]) {
        if self.watches_ended == MOST_ENDINGS {
            return;
        }
        self.watch_inside(block, probes);
        let called = &mut self.blocks.slots[block.0 as usize];
        let (length, capacity) = (called.items.len(), called.items.capacity());
        called.items.edit(|values| values.reserve_exact(captures.len()));
        captures.iter().for_each(|&capture| _ = called.items.try_push(capture));
        called.items.truncate(length);
        called.layout = Layout::CALLED;
        self.used += (called.items.capacity() - capacity) * size_of::<Value>();
    }

    /// The values that a block captured, if it has been called and is unchanged.
    #[inline(always)]
    pub fn captures(&self, block: BlockId, count: usize) -> Option<&[Value]> {
        let block = self.block(block);
        let has_them = block.layout == Layout::CALLED && block.items.len() + count <= block.items.capacity();
        // SAFETY: `watch` wrote them there, for the closure whose count this is, and any change resets the layout.
        has_them
            .then(|| unsafe { std::slice::from_raw_parts(block.items.pointer.add(block.items.len()), count) })
    }

    fn watch_inside(&mut self, block: BlockId, probes: &[Probe]) {
        let watched = self.block_mut(block);
        if watched.layout.is_watched() {
            return;
        }
        (watched.layout, watched.index) = (Layout::WATCHED, None);
        for probe in probes {
            if let Probe::Nested { index, ref inside, .. } = *probe {
                self.watch_inside(BlockId(self.block(block).items[index].payload()), inside);
            }
        }
    }

    #[cold]
    pub(super) fn end_watches(&mut self) {
        self.watches_ended += 1;
        let watched = self.blocks.slots.iter_mut().filter(|block| block.layout.is_watched());
        watched.for_each(|block| block.layout = Layout::PLAIN);
    }
}
