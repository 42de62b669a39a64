//! The forms of the words that take or give lists.

use super::conversion::{Conversion, call, new_handle, of_handle};
use crate::lang::forth::compiler::Op;
use crate::lang::forth::memory;
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Heap;
use crate::vm::data::value::{BlockId, Value};

pub const ART: Native = native!(|vm| -> i64 {
    let colours: Vec<Value> = pop_list(vm, |vm| Ok(Value::number(memory::pop(vm)? as f64)))?;
    let rows = pop_list(vm, |vm| {
        let (length, address) = (memory::pop(vm)?, memory::pop(vm)?);
        Ok((address, length))
    })?;
    // The stack has changed, so the engine must not be the one to run this again after collecting.
    let image = vm.with_room(|vm| {
        let mut strings = Vec::new();
        for &(address, length) in &rows {
            let text = memory::text(vm, address, length)?;
            vm.heap.reserve(text.len() + Heap::block_bytes(rows.len() + colours.len()))?;
            strings.push(vm.heap.new_string(text));
        }
        let lists = [&strings, &colours].map(|items| Value::block(vm.heap.new_block(items)));
        call(vm, "art", &lists)
    })?;
    new_handle(vm, image)
})
.open();

/// Pops a count and then that many items, and gives them deepest first.
fn pop_list<T>(vm: &mut Vm, pop: impl Fn(&mut Vm) -> Outcome<T>) -> Outcome<Vec<T>> {
    let count = memory::pop(vm)? as u64;
    let mut items = (0..count).map(|_| pop(vm)).collect::<Outcome<Vec<T>>>()?;
    items.reverse();
    Ok(items)
}

fn objects(vm: &Vm, handle: i64) -> Outcome<BlockId> {
    let value = of_handle(vm, handle)?;
    value.as_block().ok_or_else(|| Fault::expected("what `objects` gives", value))
}

pub const OBJECT_COUNT: Native =
    native!(|vm, handle: i64| -> i64 { vm.heap.items(objects(vm, handle)?).len() as i64 });

const OBJECT_PROPERTY: Native = native!(|vm, handle: i64, index: i64, name: i64, length: i64| -> Value {
    let all = vm.heap.items(objects(vm, handle)?);
    let missing = || Fault::new(Cause::Range, format!("There is no object {index} among {}", all.len()));
    let object = all.get(index as usize).and_then(|object| object.as_block()).ok_or_else(missing)?;
    let key = vm.program.find(&memory::text(vm, name, length)?);
    let property = key.and_then(|key| vm.heap.get(object, Value::symbol(key)));
    property.unwrap_or(Value::UNDEFINED)
});

pub fn object_property(conversion: Conversion) -> Vec<Op> {
    [&[Op::Apply(&OBJECT_PROPERTY)], conversion.result()].concat()
}
