//! The forms of the words that take or give lists.

use super::conversion::{Conversion, call, new_handle, of_handle};
use crate::lang::forth::memory;
use crate::lang::forth::op::Op;
use crate::vm::Vm;
use crate::vm::compile::native::{Argument, Native, Unsigned, native};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Heap;
use crate::vm::data::value::{BlockId, Value};
use crate::words::character;

pub const ART: Native = native!(|vm| -> i64 {
    let colours: Vec<Value> = pop_list(vm, |vm| Ok(Value::number(memory::pop(vm)? as f64)))?;
    let rows = pop_list(vm, pop_string)?;
    // The stack has changed, so the engine must not be the one to run this again after collecting.
    let image = vm.with_room(|vm| {
        let lists = [list_of_strings(vm, &rows)?, list_of(vm, &colours)?];
        call(vm, "art", &lists)
    })?;
    new_handle(vm, image)
})
.open();

pub const TEXT_MAP: Native = native!(|vm| -> i64 {
    let pairs = pop_list(vm, |vm| {
        let tile = Value::number(memory::pop(vm)? as f64);
        Ok((character(Unsigned(memory::pop(vm)?))?, tile))
    })?;
    let (rows, sheet) = (pop_list(vm, pop_string)?, memory::pop(vm)?);
    let map = vm.with_room(|vm| {
        let mut legend = Vec::new();
        for &(mark, tile) in &pairs {
            vm.heap.reserve(mark.len_utf8())?;
            legend.extend([vm.heap.new_string(mark.into()), tile]);
        }
        let arguments = [of_handle(vm, sheet)?, list_of_strings(vm, &rows)?, list_of(vm, &legend)?];
        call(vm, "text-map", &arguments)
    })?;
    new_handle(vm, map)
})
.open();

pub const SHUFFLE: Native = native!(|vm, address: i64, count: i64| {
    let mut bytes = memory::bytes(vm, address, count.saturating_mul(memory::CELL))?.to_vec();
    vm.machine.devices.random.shuffle(bytes.as_chunks_mut::<{ memory::CELL as usize }>().0);
    memory::write(vm, address, &bytes)?;
});

pub const PLAY_SONG: Native = native!(|vm, song: i64| {
    of_handle(vm, song).and_then(|song| call(vm, "music", &[song]))?;
})
.main_only();

pub const PLAY_SONG_ONCE: Native = native!(|vm, song: i64| {
    of_handle(vm, song).and_then(|song| call(vm, "music-once", &[song]))?;
})
.main_only();

fn list_of(vm: &mut Vm, items: &[Value]) -> Outcome<Value> {
    vm.heap.reserve(Heap::block_bytes(items.len()))?;
    Ok(Value::block(vm.heap.new_block(items)))
}

fn list_of_strings(vm: &mut Vm, places: &[(i64, i64)]) -> Outcome<Value> {
    let mut strings = Vec::new();
    for &(address, length) in places {
        let text = memory::text(vm, address, length)?;
        vm.heap.reserve(text.len())?;
        strings.push(vm.heap.new_string(text));
    }
    list_of(vm, &strings)
}

fn pop_string(vm: &mut Vm) -> Outcome<(i64, i64)> {
    let (length, address) = (memory::pop(vm)?, memory::pop(vm)?);
    Ok((address, length))
}

/// Pops a count and then that many items, and gives them deepest first.
fn pop_list<T>(vm: &mut Vm, pop: impl Fn(&mut Vm) -> Outcome<T>) -> Outcome<Vec<T>> {
    let count = memory::pop(vm)? as u64;
    let mut items = (0..count).map(|_| pop(vm)).collect::<Outcome<Vec<T>>>()?;
    items.reverse();
    Ok(items)
}

fn items(vm: &Vm, handle: i64) -> Outcome<&[Value]> {
    let value = of_handle(vm, handle)?;
    let list =
        value.as_block().ok_or_else(|| Fault::expected("what `objects` or `map-path` gives", value))?;
    Ok(vm.heap.items(list))
}

/// One of the objects or steps that a handle has.
fn item(vm: &Vm, handle: i64, index: i64, noun: &str) -> Outcome<BlockId> {
    let all = items(vm, handle)?;
    let missing = || Fault::new(Cause::Range, format!("There is no {noun} {index} among {}", all.len()));
    usize::try_from(index).ok().and_then(|index| all.get(index)?.as_block()).ok_or_else(missing)
}

pub const LENGTH: Native = native!(|vm, handle: i64| -> i64 { items(vm, handle)?.len() as i64 });

pub const PATH_STEP: Native = native!(|vm, handle: i64, index: i64| -> (i64, i64) {
    match vm.heap.items(item(vm, handle, index, "step")?) {
        &[column, row] => (f64::take(vm, column)? as i64, f64::take(vm, row)? as i64),
        _ => return Err(Fault::new(Cause::Type, format!("{handle} is not a path"))),
    }
});

const OBJECT_PROPERTY: Native = native!(|vm, handle: i64, index: i64, name: i64, length: i64| -> Value {
    let object = item(vm, handle, index, "object")?;
    let key = vm.program.find(&memory::text(vm, name, length)?);
    let property = key.and_then(|key| vm.heap.get(object, Value::symbol(key)));
    property.unwrap_or(Value::UNDEFINED)
});

pub fn object_property(conversion: Conversion) -> Vec<Op> {
    [&[Op::Apply(&OBJECT_PROPERTY)], conversion.result()].concat()
}
