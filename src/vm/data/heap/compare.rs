//! Equality and order.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::Heap;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::{BlockId, Type, Value};

impl Heap {
    /// Equal, with blocks compared by identity.
    #[inline]
    pub fn same(&self, a: Value, b: Value) -> bool {
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
            return a == b;
        }
        if a == b || (a.is_name() && b.is_name()) {
            return a == b;
        }
        if a.is_string() && b.is_string() {
            return self.text(a) == self.text(b);
        }
        matches!((a.as_word(), b.as_word()), (Some((a, _)), Some((b, _))) if a == b)
    }

    /// Equal, with blocks compared by content.
    #[inline]
    pub fn equal(&self, a: Value, b: Value) -> bool {
        match (a.as_block(), b.as_block()) {
            (Some(a), Some(b)) => self.equal_blocks(a, b),
            _ => self.same(a, b),
        }
    }

    /// Takes each pair to be equal once it is met, which ends cycles and keeps the work near linear.
    fn equal_blocks(&self, a: BlockId, b: BlockId) -> bool {
        let mut leaders = FxHashMap::default();
        let mut pending = Vec::new();
        let mut next = Some((a, b));
        while let Some((a, b)) = next {
            let (left, right) = (self.items(a), self.items(b));
            if left.len() != right.len() {
                return false;
            }
            for (&a, &b) in left.iter().zip(right) {
                match (a.as_block(), b.as_block()) {
                    (Some(left), Some(right)) if unite(&mut leaders, a, b) => pending.push((left, right)),
                    (Some(_), Some(_)) => {}
                    _ if self.is_long_text(a) && !unite(&mut leaders, a, b) => {}
                    _ if self.same(a, b) => {}
                    _ => return false,
                }
            }
            next = pending.pop();
        }
        true
    }

    /// Orders two numbers or two strings. `None` if either is a NaN.
    #[inline]
    pub fn order(&self, a: Value, b: Value) -> Outcome<Option<Ordering>> {
        match (a.as_number(), b.as_number()) {
            (Some(a), Some(b)) => Ok(a.partial_cmp(&b)),
            (Some(_), None) => Err(Fault::expected(Type::Number, b)),
            _ => match (self.text(a), self.text(b)) {
                (Some(a), Some(b)) => Ok(Some(a.as_str().cmp(b.as_str()))),
                (Some(_), None) => Err(Fault::expected(Type::String, b)),
                _ => Err(Fault::expected(Type::Number, a)),
            },
        }
    }
}

/// Puts two objects in one class. False if they were already.
fn unite(leaders: &mut FxHashMap<Value, Value>, a: Value, b: Value) -> bool {
    let mut leader = |mut object: Value| {
        while let Some(&parent) = leaders.get(&object) {
            let further = leaders.get(&parent).copied().unwrap_or(parent);
            leaders.insert(object, further);
            object = further;
        }
        object
    };
    let (a, b) = (leader(a), leader(b));
    a != b && leaders.insert(a, b).is_none()
}
