//! The collected heap: blocks, strings and the resources behind handles.
//!
//! A collection never begins while a word runs. A word calls [`Heap::reserve`] before it changes anything;
//! if that asks for a collection, the engine begins one and runs the word again.

mod arena;
mod block;
mod collector;
mod compare;
mod key_index;
pub mod layout;
mod parcel;
mod recipes;
mod resource;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod watch;

use std::sync::Arc;

use super::budget::Share;
use super::fault::{Cause, Fault, Outcome};
use super::value::{BlockId, Value};
use crate::vm::compile::program::Program;
use crate::vm::runtime::debugging::probes::Trail;
use arena::Arena;
pub use block::{Block, Stamp};
use collector::Collector;
#[cfg(feature = "jit")]
pub use collector::Phase;
pub use layout::Layout;
use layout::Layouts;
pub use parcel::Parcel;
use recipes::Recipes;
pub use recipes::{LONGEST_REMEMBERED, Recipe};
pub use resource::{Contents, Handle, Resource};
pub use text::Text;

/// Collecting less often than this saves little, and a heap this small stays in the cache.
const SMALLEST_THRESHOLD: usize = 1 << 20;
/// What a slot takes, with its mark and its place on the free list, even when it holds nothing.
const SLOT_BYTES: usize = 40;
/// Heaps stop this short of the console's limit, so that the code which handles the error can still be lowered.
const LEFT_FOR_CODE: usize = 8 << 20;

pub struct Heap {
    /// The first block, kept up to date for the engines.
    pub(in crate::vm) first_block: *mut Block,
    blocks: Arena<Block>,
    texts: Arena<Text>,
    resources: Arena<resource::Slot>,
    pub(in crate::vm) layouts: Layouts,
    pub(in crate::vm) collector: Collector,
    program: Arc<Program>,
    /// Bytes in use, with the garbage made since the last marking.
    pub(in crate::vm) used: usize,
    /// A reservation that would pass this goes to the engine.
    pub(in crate::vm) threshold: usize,
    /// A word is being run again, and may have all the room that there is.
    is_retrying: bool,
    limit: usize,
    /// Its part of the console's memory.
    share: Share,
    recipes: Recipes,
    spare_text: String,
    spare_copies: Vec<BlockId>,
    watches_ended: u32,
    /// The profiler's.
    pub(in crate::vm) trail: Option<Arc<Trail>>,
    /// The last key that `get` didn't find, for the error that its Undefined may lead to.
    pub missed_key: Value,
}

impl Heap {
    pub fn new(program: Arc<Program>, limit: usize) -> Self {
        Self {
            first_block: std::ptr::null_mut(),
            blocks: Arena::default(),
            texts: Arena::default(),
            resources: Arena::default(),
            layouts: Layouts::new(),
            collector: Collector::new(),
            share: program.budget.share(),
            program,
            used: 0,
            threshold: SMALLEST_THRESHOLD,
            is_retrying: false,
            limit,
            recipes: Recipes::default(),
            spare_text: String::new(),
            spare_copies: Vec::new(),
            watches_ended: 0,
            trail: None,
            missed_key: Value::UNDEFINED,
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Bytes in use, garbage included.
    pub fn used(&self) -> usize {
        self.used
    }

    /// Gives a large heap's memory back. Nothing in it may be used again.
    pub(in crate::vm) fn let_go(&mut self) {
        if self.used + self.idle_bytes() > 16 * SMALLEST_THRESHOLD {
            (self.blocks, self.texts, self.resources) = Default::default();
            self.replace(Parcel::default());
        }
    }

    /// For tests: has a collection begin or go on at every chance.
    #[cfg(any(test, fuzzing))]
    pub fn collect_restlessly(&mut self) {
        self.collector.is_restless = true;
        self.plan_collection();
    }

    /// Checks that there is room. Call it before changing anything, since the word may be run again.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Outcome {
        if self.has_room(bytes) { Ok(()) } else { Err(Fault::new(Cause::Collect, String::new())) }
    }

    #[inline]
    pub fn has_room(&self, bytes: usize) -> bool {
        self.used.saturating_add(bytes) <= self.threshold
    }

    pub fn full(&self) -> Fault {
        if self.most() < self.limit {
            return super::budget::exceeded();
        }
        Fault::new(Cause::OutOfMemory, format!("Out of memory, the heap is limited to {} bytes", self.limit))
    }

    /// Lets reservations go as far as they can, until [`Self::settle`].
    pub(in crate::vm) fn allow_all(&mut self) {
        self.is_retrying = true;
        self.threshold = self.limit.min(self.most());
    }

    pub(in crate::vm) fn settle(&mut self) {
        self.is_retrying = false;
        self.plan_collection();
    }

    /// Chooses when the engine is next asked: to begin a collection, or during one to look at the limits.
    fn plan_collection(&mut self) {
        if self.is_retrying {
            return;
        }
        // A sweep goes through the free slots too, so many of them make it come less often.
        let least = SMALLEST_THRESHOLD.max(self.idle_bytes() / 8);
        // What was made during a collection is mostly garbage, so only what that found alive is doubled.
        let doubled = 2 * if self.is_collecting() { self.used } else { self.collector.marked_bytes };
        let wanted =
            Some(doubled.max(self.used + self.used / 4).max(least)).filter(|&wanted| wanted < self.limit);
        let wanted = wanted.unwrap_or(self.ceiling());
        let wanted = wanted.min(self.most().max(self.used));
        let granted = self.share.ask_for(self.used + self.idle_bytes(), wanted + self.idle_bytes());
        let is_due = self.collector.is_restless && !self.is_collecting();
        self.threshold = if is_due { 0 } else { granted - self.idle_bytes() };
    }

    /// What the console's limit leaves it.
    fn most(&self) -> usize {
        self.share.most().saturating_sub(self.idle_bytes() + LEFT_FOR_CODE)
    }

    /// What the slots that hold nothing take.
    fn idle_bytes(&self) -> usize {
        SLOT_BYTES * (self.blocks.free_slots() + self.texts.free_slots() + 2 * self.resources.free_slots())
    }

    /// The margin over the limit keeps a nearly full heap from being collected at every allocation.
    fn ceiling(&self) -> usize {
        self.limit + self.limit / 16
    }
}
