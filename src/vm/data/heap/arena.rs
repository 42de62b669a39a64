//! Numbered slots for one kind of object, with the collector's marks.

const FREE: u8 = 0;
const USED: u8 = 1;
const MARKED: u8 = 2;
/// A block that was made as a literal inside another.
pub const NESTED: u8 = 4;

/// Doubling more slots than this would take much of the heap's size again.
const DOUBLED_SLOTS: usize = 1 << 19;

/// What the collector needs of an object.
pub trait Object: Default + Clone {
    /// The heap that it takes, itself included.
    fn bytes(&self) -> usize;
    /// Lets go of what is too large to keep for the slot's next use.
    fn release(&mut self);
}

/// Slots are never removed, so an index that was once good stays in range.
#[derive(Default)]
pub struct Arena<T> {
    pub slots: Vec<T>,
    states: Vec<u8>,
    /// No slot below this is free.
    cursor: usize,
}

impl<T: Object> Arena<T> {
    /// Takes a free slot, which holds whatever was last released there.
    #[inline]
    pub fn claim(&mut self) -> (u32, &mut T) {
        while self.states.get(self.cursor).is_some_and(|&state| state != FREE) {
            self.cursor += 1;
        }
        let index = self.cursor;
        if index == self.slots.len() {
            self.grow_to(index + 1);
        }
        self.states[index] = USED;
        self.cursor += 1;
        (index as u32, &mut self.slots[index])
    }

    fn grow_to(&mut self, length: usize) {
        if length > self.slots.capacity() && length > DOUBLED_SLOTS {
            self.slots.reserve_exact(length + length / 4 - self.slots.len());
        }
        if length > self.slots.len() {
            self.slots.resize_with(length, T::default);
            self.states.resize(length, FREE);
        }
    }

    pub fn flag(&mut self, index: u32, flag: u8) {
        self.states[index as usize] |= flag;
    }

    pub fn flags(&self, index: u32) -> u8 {
        self.states[index as usize] & NESTED
    }

    /// The objects, which can be read while they are being marked.
    pub fn with_marks(&mut self) -> (&[T], Marks<'_>) {
        (&self.slots, Marks(&mut self.states))
    }

    pub fn unmark(&mut self, index: u32) {
        self.states[index as usize] &= !MARKED;
    }

    /// Frees what is not marked, and gives the size of the rest.
    pub fn sweep(&mut self) -> usize {
        let mut live = 0;
        for (state, slot) in self.states.iter_mut().zip(&mut self.slots) {
            if *state & MARKED != 0 {
                *state &= !MARKED;
                live += slot.bytes();
            } else if *state != FREE {
                *state = FREE;
                slot.release();
            }
        }
        self.cursor = 0;
        live
    }

    /// Puts an object in a given slot.
    pub fn place(&mut self, index: u32, flags: u8, object: T) {
        self.grow_to(index as usize + 1);
        self.states[index as usize] = USED | flags;
        self.slots[index as usize] = object;
    }
}

pub struct Marks<'a>(&'a mut [u8]);

impl Marks<'_> {
    /// True the first time that a slot in use is marked. Any index will do, since roots may be stale.
    #[inline]
    pub fn mark(&mut self, index: u32) -> bool {
        match self.0.get_mut(index as usize) {
            Some(state) if *state & (USED | MARKED) == USED => {
                *state |= MARKED;
                true
            }
            _ => false,
        }
    }
}
