//! The collector, which marks and sweeps a little at a time.
//!
//! A collection keeps what could be reached at the moment that it began, and all that is made after. So only
//! its start needs the roots, and the rest can be done inside any allocation. While it marks, whatever takes
//! a value out of an object must say so, or the value might be moved out of its sight: [`Heap::note_removed`]
//! is for one value, and [`Heap::scan_before_change`] for a whole block.
//!
//! Work is paid for by allocation, so a frame's pause is in proportion to what the frame itself makes.

use std::sync::atomic::Ordering::Relaxed;

use super::Heap;
use super::arena::{Marks, Object};
use crate::vm::data::items::Items;
use crate::vm::data::value::{BlockId, Value, tag};

/// Work is counted in values looked at. This is what an object costs besides its values.
const OBJECT_WORK: usize = 6;
/// Marking goes twice as fast as allocation, so the heap grows by half meanwhile.
const WORK_A_VALUE_MADE: usize = 2;
const BYTES_BETWEEN_STEPS: usize = 16 << 10;
/// The work of a step that no allocation pays for. It marks a small heap whole.
const STEP_WORK: usize = 8 << 10;
/// A long list is scanned in parts of this length.
const SCANNED_VALUES: usize = 1 << 10;
const LOGGED_VALUES: usize = 1 << 12;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Phase {
    #[default]
    Idle,
    Marking,
    Sweeping,
}

pub struct Collector {
    pub(in crate::vm) phase: Phase,
    /// Values that have left objects since the last step. Compiled code adds to this too.
    pub(in crate::vm) removed: Items,
    /// Marked objects, each with the position that its scan has reached.
    unscanned: Vec<(Value, usize)>,
    pub(super) marked_bytes: usize,
    /// What the heap had in use at the start, and will have at the next step.
    used_at_start: usize,
    next_step: usize,
    /// For tests: every step is tiny and comes at once, so that all that can happen in between does.
    pub(super) is_restless: bool,
}

impl Collector {
    pub(super) fn new() -> Self {
        Self {
            phase: Phase::Idle,
            removed: Vec::with_capacity(LOGGED_VALUES).into(),
            unscanned: Vec::new(),
            marked_bytes: 0,
            used_at_start: 0,
            next_step: usize::MAX,
            is_restless: false,
        }
    }

    pub(super) fn abandon(&mut self) {
        (self.phase, self.next_step) = (Phase::Idle, usize::MAX);
        self.removed.truncate(0);
        self.unscanned.clear();
    }
}

/// The marks of blocks, strings and resources.
struct AllMarks<'a>([&'a mut Marks; 3]);

impl AllMarks<'_> {
    #[inline(always)]
    fn of(&mut self, object: Value) -> &mut Marks {
        match object.tag() {
            tag::BLOCK => self.0[0],
            tag::STRING => self.0[1],
            _ => self.0[2],
        }
    }

    #[inline(always)]
    fn mark(&mut self, values: &[Value], unscanned: &mut Vec<(Value, usize)>) {
        for &value in values {
            if value.is_on_heap() && self.of(value).mark(value.payload()) {
                unscanned.push((value, 0));
            }
        }
    }
}

/// Borrows a heap's marks apart from its objects.
macro_rules! marks {
    ($heap:expr) => {
        AllMarks([&mut $heap.blocks.marks, &mut $heap.texts.marks, &mut $heap.resources.marks])
    };
}

impl Heap {
    pub fn is_collecting(&self) -> bool {
        self.collector.phase != Phase::Idle
    }

    #[inline(always)]
    pub(in crate::vm) fn is_marking(&self) -> bool {
        self.collector.phase == Phase::Marking
    }

    /// The last collection must be over.
    pub(in crate::vm) fn begin_collection(&mut self, roots: &[&[Value]]) {
        self.spare_copies.clear();
        let mut own = self.recipes.weed();
        own.push(self.missed_key);
        let (collector, mut marks) = (&mut self.collector, marks!(self));
        marks.0.iter_mut().for_each(|marks| marks.unmark_all());
        for values in roots.iter().chain([&&own[..]]) {
            marks.mark(values, &mut collector.unscanned);
        }
        (collector.phase, collector.marked_bytes, collector.used_at_start) = (Phase::Marking, 0, self.used);
        self.step();
    }

    pub(in crate::vm) fn finish_collection(&mut self) {
        self.recipes.forget();
        while self.is_collecting() {
            self.work(usize::MAX);
        }
    }

    /// Does a little of the collection that is under way, if there is one.
    #[inline(never)]
    pub(in crate::vm) fn step(&mut self) {
        self.work(STEP_WORK);
    }

    /// Does the work that has been paid for. Every object must be whole.
    #[inline(always)]
    pub(super) fn keep_pace(&mut self) {
        if self.used >= self.collector.next_step {
            std::hint::cold_path();
            let made = self.used - self.collector.next_step + BYTES_BETWEEN_STEPS;
            self.work(made / size_of::<Value>() * WORK_A_VALUE_MADE);
        }
    }

    #[inline(never)]
    fn work(&mut self, mut work: usize) {
        let is_restless = self.collector.is_restless;
        if is_restless && work != usize::MAX {
            work = 2 * OBJECT_WORK + self.used / 1024;
        }
        let profiled = self.trail.clone().filter(|_| self.is_collecting());
        profiled.iter().for_each(|trail| trail.is_collecting.store(true, Relaxed));
        if self.is_marking() {
            work = self.mark(work);
        }
        while self.collector.phase == Phase::Sweeping && work > 0 {
            let freed = [self.blocks.sweep_some(), self.texts.sweep_some(), self.resources.sweep_some()];
            if freed == [None; 3] {
                self.collector.phase = Phase::Idle;
                self.plan_collection();
            }
            work = work.saturating_sub(freed.iter().flatten().map(|freed| OBJECT_WORK * (4 + freed)).sum());
        }
        let gap = if is_restless { 0 } else { BYTES_BETWEEN_STEPS };
        self.collector.next_step = if self.is_collecting() { self.used + gap } else { usize::MAX };
        profiled.iter().for_each(|trail| trail.is_collecting.store(false, Relaxed));
    }

    /// Gives the work that is left over.
    fn mark(&mut self, mut work: usize) -> usize {
        let (collector, mut marks) = (&mut self.collector, marks!(self));
        marks.mark(&collector.removed, &mut collector.unscanned);
        collector.removed.truncate(0);
        while work > 0 {
            let Some((object, from)) = collector.unscanned.pop() else { break };
            let index = object.payload() as usize;
            let (inside, bytes): (&[Value], _) = match object.tag() {
                tag::BLOCK => (self.blocks.slots[index].values(), self.blocks.slots[index].bytes()),
                tag::STRING => (&[], self.texts.slots[index].bytes()),
                _ => (&self.resources.slots[index].links, self.resources.slots[index].bytes()),
            };
            collector.marked_bytes += if from == 0 { bytes } else { 0 };
            let rest = inside.get(from..).unwrap_or_default();
            if rest.len() > SCANNED_VALUES {
                collector.unscanned.push((object, from + SCANNED_VALUES));
            } else {
                marks.of(object).note_scanned(object.payload());
            }
            let part = &rest[..rest.len().min(SCANNED_VALUES)];
            marks.mark(part, &mut collector.unscanned);
            work = work.saturating_sub(OBJECT_WORK + part.len());
        }
        if collector.unscanned.is_empty() {
            collector.phase = Phase::Sweeping;
            self.used = collector.marked_bytes + self.used.saturating_sub(collector.used_at_start);
            self.blocks.begin_sweep();
            self.texts.begin_sweep();
            self.resources.begin_sweep();
        }
        work
    }

    /// Call this before a value in an object is replaced or dropped.
    #[inline(always)]
    pub(in crate::vm) fn note_removed(&mut self, value: Value) {
        if self.is_marking() {
            std::hint::cold_path();
            self.log_removed(value);
        }
    }

    pub(super) fn note_all_removed(&mut self, values: &[Value]) {
        if self.is_marking() {
            marks!(self).mark(values, &mut self.collector.unscanned);
        }
    }

    /// A full log makes a step, so marking ends even if the program has stopped allocating.
    #[inline(never)]
    fn log_removed(&mut self, value: Value) {
        if !self.collector.removed.try_push(value) {
            marks!(self).mark(&[value], &mut self.collector.unscanned);
            self.step();
        }
    }

    /// Call this before a block's values are moved about.
    #[inline]
    pub(super) fn scan_before_change(&mut self, block: BlockId) {
        if self.is_marking() && !self.blocks.marks.is_scanned(block.0) {
            let (unscanned, mut marks) = (&mut self.collector.unscanned, marks!(self));
            // Its size is counted when its turn comes.
            marks.mark(&[Value::block(block)], unscanned);
            marks.mark(self.blocks.slots[block.0 as usize].values(), unscanned);
            self.blocks.marks.note_scanned(block.0);
        }
    }

    /// Every object that can be reached, each once. It doesn't disturb a collection.
    pub fn reachable(&mut self, roots: &[&[Value]]) -> Vec<Value> {
        let (mut marks, mut objects, mut pending) = (marks!(self), Vec::new(), Vec::new());
        let mut is_new = |value: &&Value| value.is_on_heap() && marks.of(**value).see(value.payload());
        for values in roots {
            pending.extend(values.iter().filter(&mut is_new));
            while let Some(object) = pending.pop() {
                let inside: &[Value] = match Value::tag(object) {
                    tag::BLOCK => self.blocks.slots[object.payload() as usize].values(),
                    tag::STRING => &[],
                    _ => &self.resources.slots[object.payload() as usize].links,
                };
                objects.push(object);
                pending.extend(inside.iter().filter(&mut is_new));
            }
        }
        objects.iter().for_each(|&object| marks.of(object).unsee(object.payload()));
        objects
    }
}
