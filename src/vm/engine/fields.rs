//! The interpreter's ways with a table whose layout is not the one that the op met last.

use std::cell::Cell;

use crate::vm::data::heap::{Heap, Layout};
use crate::vm::data::value::{BlockId, Value};

/// Where an op with a constant key last found it.
#[derive(Clone, Copy)]
pub struct Field {
    pub layout: Layout,
    /// The position of the value, or 0 if tables of this layout lack the key.
    pub position: u16,
    pub history: History,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum History {
    Unused,
    OneLayout,
    ManyLayouts,
    /// Only whether it has met a table with a layout is noted.
    ComputedKey,
    ComputedField,
}

impl Field {
    pub fn new(key: Option<Value>) -> Cell<Self> {
        let history = if key.is_some_and(Value::is_name) { History::Unused } else { History::ComputedKey };
        Cell::new(Self { layout: Layout::NONE, position: 0, history })
    }
}

#[inline(always)]
fn find(heap: &mut Heap, table: BlockId, key: Value, field: &Cell<Field>) -> Option<usize> {
    let (found, history) = (heap.find_key(table, key), field.get().history);
    let layout = Some(heap.block(table).layout).filter(|layout| layout.is_shared());
    if history == History::ComputedKey {
        if layout.is_some() && found.is_some() && key.is_name() {
            field.set(Field { history: History::ComputedField, ..field.get() });
        }
    } else if history != History::ComputedField {
        let is_first = history == History::Unused && layout.is_some();
        field.set(Field {
            layout: layout.unwrap_or(Layout::NONE),
            position: found.map_or(0, |pair| (pair + 1) as u16),
            history: if is_first { History::OneLayout } else { History::ManyLayouts },
        });
    }
    found
}

#[inline(never)]
pub fn get(heap: &mut Heap, table: BlockId, key: Value, field: &Cell<Field>) -> Option<Value> {
    find(heap, table, key, field).map(|pair| heap.value_at(table, pair))
}

/// False if nothing was done, and the native must do it.
#[inline(never)]
pub fn set(heap: &mut Heap, table: BlockId, key: Value, field: &Cell<Field>, value: Value) -> bool {
    match find(heap, table, key, field) {
        Some(pair) => heap.set_value_at(table, pair, value),
        None => return heap.add_pair(table, key, value).is_ok(),
    }
    true
}

/// The same for adding a number.
#[inline(never)]
pub fn add_to(heap: &mut Heap, table: BlockId, key: Value, field: &Cell<Field>, amount: f64) -> bool {
    let pair = find(heap, table, key, field);
    let sum = pair.map_or(0.0, |pair| heap.value_at(table, pair).as_double()) + amount;
    match pair {
        _ if sum.is_nan() => return false,
        Some(pair) => heap.set_value_at(table, pair, Value::number(sum)),
        None => return heap.add_pair(table, key, Value::number(sum)).is_ok(),
    }
    true
}
