//! What a map says about its tiles and objects, as values.

use crate::machine::graphics::{Properties, Property, table_size};
use crate::words::prelude::*;

/// A table or a string takes at most this many times the room on the heap that it does in a map.
const GROWTH: usize = 3;

/// The text of a property's name, which may be a symbol or a string.
pub fn key_text(vm: &Vm, key: Value) -> Outcome<&str> {
    match (key.as_symbol(), vm.heap.text(key)) {
        (Some(name), _) => Ok(vm.program.name(name)),
        (_, Some(text)) => Ok(text.as_str()),
        _ => Err(Fault::expected("Symbol or String", key)),
    }
}

/// A fresh copy of a property, or Undefined.
pub fn copy_property(vm: &mut Vm, property: Option<&Property>) -> Outcome<Value> {
    let Some(property) = property else { return Ok(Value::UNDEFINED) };
    vm.heap.reserve(GROWTH * property.byte_size())?;
    value(vm, property)
}

/// Fresh tables, whose keys are symbols.
pub fn copy_tables(vm: &mut Vm, tables: &[&Properties]) -> Outcome<Vec<Value>> {
    vm.heap.reserve(tables.iter().map(|properties| GROWTH * table_size(properties)).sum())?;
    tables.iter().map(|properties| table(vm, properties)).collect()
}

/// The recursion is as deep as the property, which a cart's verifier limits.
fn value(vm: &mut Vm, property: &Property) -> Outcome<Value> {
    Ok(match property {
        Property::Bool(truth) => Value::bool(*truth),
        Property::Number(number) => vm.number(*number),
        Property::Text(text) => vm.heap.new_string(text.clone()),
        Property::List(items) => {
            let items: Vec<Value> = items.iter().map(|item| value(vm, item)).collect::<Outcome<_>>()?;
            Value::block(vm.heap.new_block(&items))
        }
        Property::Table(properties) => table(vm, properties)?,
    })
}

fn table(vm: &mut Vm, properties: &Properties) -> Outcome<Value> {
    let mut pairs = Vec::with_capacity(2 * properties.len());
    for (name, property) in properties {
        pairs.extend([Value::symbol(vm.program.intern(name)?), value(vm, property)?]);
    }
    Ok(Value::block(vm.heap.adopt_block(pairs)))
}
