//! A vector of values with a fixed layout, which compiled code reads and writes directly.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::value::Value;

/// The parts of a `Vec<Value>` of fewer than 2³² values.
#[repr(C)]
pub struct Items {
    pub(in crate::vm) pointer: *mut Value,
    pub(in crate::vm) length: u32,
    pub(in crate::vm) capacity: u32,
}

// SAFETY: `Items` owns its plain values, as the `Vec` that it came from did.
unsafe impl Send for Items {}
// SAFETY: as above, and nothing changes through a shared reference.
unsafe impl Sync for Items {}

impl Items {
    /// Zeroes that cost no memory until they are touched.
    pub fn zeroed(length: usize) -> Self {
        let mut zeroes = ManuallyDrop::new(vec![0_u64; length]);
        // SAFETY: `Value` is a transparent `u64`, and the first vector is never dropped.
        unsafe { Vec::from_raw_parts(zeroes.as_mut_ptr().cast::<Value>(), length, zeroes.capacity()) }.into()
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.capacity as usize
    }

    /// Adds a value if there is room for it already.
    #[inline]
    pub fn try_push(&mut self, value: Value) -> bool {
        let has_room = self.length < self.capacity;
        if has_room {
            // SAFETY: the slot is inside the allocation.
            unsafe { self.pointer.add(self.length as usize).write(value) };
            self.length += 1;
        }
        has_room
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        let last = *self.last()?;
        self.length -= 1;
        Some(last)
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.length = length.min(self.len()) as u32;
    }

    /// Replaces the contents, keeping the allocation if it is large enough.
    #[inline]
    pub fn assign(&mut self, values: &[Value]) {
        if values.len() > self.capacity() {
            *self = values.to_vec().into();
            return;
        }
        if !values.is_empty() {
            // SAFETY: there is room, and `&mut self` shows that `values` is somewhere else.
            unsafe { self.pointer.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
        }
        self.length = values.len() as u32;
    }

    /// Replaces the contents with room for this many values.
    #[inline(never)]
    pub fn make_room(&mut self, capacity: usize) {
        *self = Vec::with_capacity(capacity).into();
    }

    /// Lends the values as a `Vec`.
    #[inline]
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Vec<Value>) -> T) -> T {
        let parts = ManuallyDrop::new(std::mem::take(self));
        // SAFETY: these are the parts of a `Vec`, and `parts` is never dropped.
        let mut values = unsafe { Vec::from_raw_parts(parts.pointer, parts.len(), parts.capacity()) };
        let result = change(&mut values);
        *self = values.into();
        result
    }
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Self {
        let mut values = ManuallyDrop::new(values);
        let capacity = u32::try_from(values.capacity()).expect("the heap's limit keeps blocks far shorter");
        Self { pointer: values.as_mut_ptr(), length: values.len() as u32, capacity }
    }
}

impl Default for Items {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl Clone for Items {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl Drop for Items {
    fn drop(&mut self) {
        // SAFETY: these are the parts of a `Vec`, and they aren't used again.
        drop(unsafe { Vec::from_raw_parts(self.pointer, 0, self.capacity()) });
    }
}

impl Deref for Items {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        // SAFETY: the first `length` values are always initialised.
        unsafe { std::slice::from_raw_parts(self.pointer, self.length as usize) }
    }
}

impl DerefMut for Items {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Value] {
        // SAFETY: as in `deref`, and `&mut self` makes the borrow unique.
        unsafe { std::slice::from_raw_parts_mut(self.pointer, self.length as usize) }
    }
}
