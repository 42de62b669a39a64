//! Numbered slots for one kind of object, with the collector's marks.

use std::ops::{Range, RangeInclusive};

/// A slot in use has one of two colours. They trade meanings at the start of each collection, so every
/// object becomes unmarked at once, and none is ever unmarked one by one.
const FREE: u8 = 0;
const COLOURS: u8 = 3;
/// It is marked, but what it holds may not be.
const UNSCANNED: u8 = 4;
/// [`super::Heap::reachable`] has met it.
const SEEN: u8 = 8;
/// A block that was made as a literal inside another.
pub const NESTED: u8 = 16;

/// Moving more slots than this would take much of a frame, so room is then set aside for [`ROOMY_SLOTS`].
/// That costs nothing until it is used, except in a web page.
const MOVED_SLOTS: usize = if cfg!(target_family = "wasm") { ROOMY_SLOTS } else { 1 << 15 };
/// Doubling more slots than this would take much of the heap's size again.
const ROOMY_SLOTS: usize = 9 << 17;
/// Free slots keep their buffers, up to two in three of all slots and within these bounds. No limit counts them.
const KEEPING_SLOTS: RangeInclusive<usize> = 1 << 16..=1 << 19;
/// The slots that are swept at a time.
const SWEPT_SLOTS: usize = 256;

/// What the collector needs of an object.
pub trait Object: Default + Clone {
    /// The heap that it takes, itself included.
    fn bytes(&self) -> usize;
    /// Empties it. It may keep a small buffer for the slot's next use.
    fn release(&mut self, may_keep_room: bool);
}

/// Slots are never removed, so an index that was once good stays in range.
#[derive(Default)]
pub struct Arena<T> {
    pub slots: Vec<T>,
    pub marks: Marks,
    free: Vec<u32>,
    /// The slots that may still hold what the last marking didn't reach.
    unswept: Range<usize>,
}

impl<T: Object> Arena<T> {
    /// Takes a free slot, which holds whatever was last released there. It counts as marked.
    #[inline(always)]
    pub fn claim(&mut self) -> (u32, &mut T) {
        let index = self.free.pop().unwrap_or_else(|| self.find_free());
        self.marks.states[index as usize] = self.marks.colour;
        (index, &mut self.slots[index as usize])
    }

    #[inline(never)]
    fn find_free(&mut self) -> u32 {
        while self.free.is_empty() && self.sweep_some().is_some() {}
        self.free.pop().unwrap_or_else(|| {
            self.grow_to(self.slots.len() + 1);
            self.slots.len() as u32 - 1
        })
    }

    fn grow_to(&mut self, length: usize) {
        if length > self.slots.capacity() && length > MOVED_SLOTS {
            self.slots.reserve_exact(ROOMY_SLOTS.max(length + length / 4) - self.slots.len());
        }
        if length > self.slots.len() {
            self.slots.resize_with(length, T::default);
            self.marks.states.resize(length, FREE);
        }
    }

    pub fn free_slots(&self) -> usize {
        self.free.len()
    }

    pub fn begin_sweep(&mut self) {
        self.unswept = 0..self.slots.len();
    }

    /// Frees what is unmarked in the next few slots, and gives how many that was. `None` if no slots are left.
    pub fn sweep_some(&mut self) -> Option<usize> {
        let (from, to) = (self.unswept.start, self.unswept.end.min(self.unswept.start + SWEPT_SLOTS));
        let (dead, free) = (self.marks.colour ^ COLOURS, self.free.len());
        let may_keep_room =
            free < (self.slots.len() * 2 / 3).clamp(*KEEPING_SLOTS.start(), *KEEPING_SLOTS.end());
        let slots = self.marks.states[from..to].iter_mut().zip(&mut self.slots[from..to]);
        // Backwards, so that new objects are laid out in the order that they are made.
        for (offset, (state, slot)) in slots.enumerate().rev() {
            if *state & COLOURS == dead {
                *state = FREE;
                slot.release(may_keep_room);
                self.free.push((from + offset) as u32);
            }
        }
        self.unswept.start = to;
        (from < to).then(|| self.free.len() - free)
    }

    /// Replaces every object with these, each in a given slot and with given flags.
    pub fn refill(&mut self, objects: impl Iterator<Item = (u32, u8, T)>) {
        for (index, (state, slot)) in self.marks.states.iter_mut().zip(&mut self.slots).enumerate() {
            if std::mem::replace(state, FREE) != FREE {
                slot.release(index < *KEEPING_SLOTS.start());
            }
        }
        objects.for_each(|(index, flags, object)| self.place(index, flags, object));
        let states = &self.marks.states;
        self.free.clear();
        self.free.extend((0..states.len() as u32).rev().filter(|&index| states[index as usize] == FREE));
        self.unswept = 0..0;
    }

    /// Puts an object in a slot that has been claimed.
    pub fn place(&mut self, index: u32, flags: u8, object: T) {
        self.grow_to(index as usize + 1);
        self.marks.states[index as usize] = self.marks.colour | flags;
        self.slots[index as usize] = object;
    }
}

/// A byte for each slot. Any index will do where one is marked or seen, since roots may be stale.
pub struct Marks {
    states: Vec<u8>,
    /// The one that means marked.
    colour: u8,
}

impl Default for Marks {
    fn default() -> Self {
        Self { states: Vec::new(), colour: 1 }
    }
}

impl Marks {
    /// The last sweep must be over.
    pub fn unmark_all(&mut self) {
        self.colour ^= COLOURS;
    }

    /// True the first time that a slot in use is marked.
    #[inline]
    pub fn mark(&mut self, index: u32) -> bool {
        match self.states.get_mut(index as usize) {
            Some(state) if *state & COLOURS == self.colour ^ COLOURS => {
                *state ^= COLOURS | UNSCANNED;
                true
            }
            _ => false,
        }
    }

    #[inline]
    pub fn is_scanned(&self, index: u32) -> bool {
        self.states[index as usize] & (COLOURS | UNSCANNED) == self.colour
    }

    #[inline]
    pub fn note_scanned(&mut self, index: u32) {
        let state = &mut self.states[index as usize];
        *state = *state & !(COLOURS | UNSCANNED) | self.colour;
    }

    /// True the first time that a slot in use is seen.
    #[inline]
    pub fn see(&mut self, index: u32) -> bool {
        let state = self.states.get_mut(index as usize);
        state.filter(|state| **state != FREE && **state & SEEN == 0).map(|state| *state |= SEEN).is_some()
    }

    pub fn unsee(&mut self, index: u32) {
        self.states[index as usize] &= !SEEN;
    }

    #[inline]
    pub fn flag(&mut self, index: u32, flag: u8) {
        self.states[index as usize] |= flag;
    }

    pub fn flags(&self, index: u32) -> u8 {
        self.states[index as usize] & NESTED
    }
}
