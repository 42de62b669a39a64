//! Saves. Bytes are kept as the characters of a string, and so is a cell that a Number can't hold.

use super::conversion::{call, new_string};
use crate::lang::forth::memory;
use crate::limits;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::Value;

pub const SAVE_CELL: Native = native!(|vm, cell: i64, key: i64, length: i64| {
    let value = match i32::try_from(cell) {
        Ok(small) => Value::number(small.into()),
        Err(_) => new_string(vm, 1, cell.to_string())?,
    };
    save(vm, key, length, value)?;
})
.main_only();

pub const LOAD_CELL: Native = native!(|vm, key: i64, length: i64| -> (i64, i64) {
    let value = load(vm, key, length)?;
    let cell =
        value.as_number().map(|number| number as i64).or_else(|| vm.heap.text(value)?.as_str().parse().ok());
    (cell.unwrap_or(0), memory::flag(cell.is_some()))
})
.main_only();

pub const SAVE_BYTES: Native = native!(|vm, address: i64, count: i64, key: i64, length: i64| {
    let bytes = memory::bytes(vm, address, count)?.iter().take(limits::SAVE_BYTES + 1);
    let value = new_string(vm, 1, bytes.copied().map(char::from).collect())?;
    save(vm, key, length, value)?;
})
.main_only();

pub const LOAD_BYTES: Native = native!(|vm, address: i64, room: i64, key: i64, length: i64| -> (i64, i64) {
    let value = load(vm, key, length)?;
    let text = vm.heap.text(value).map(|text| text.as_str());
    let letters = text.unwrap_or_default().chars().take(widths::index(room.max(0)));
    let (bytes, is_found): (Vec<u8>, _) = (letters.map(|letter| letter as u8).collect(), text.is_some());
    memory::write(vm, address, &bytes).map(|()| (bytes.len() as i64, memory::flag(is_found)))?
})
.main_only();

fn key(vm: &mut Vm, address: i64, length: i64) -> Outcome<Value> {
    memory::text(vm, address, length).and_then(|text| new_string(vm, 0, text))
}

fn save(vm: &mut Vm, address: i64, length: i64, value: Value) -> Outcome {
    key(vm, address, length).and_then(|key| call(vm, "save", &[key, value])).map(drop)
}

fn load(vm: &mut Vm, address: i64, length: i64) -> Outcome<Value> {
    key(vm, address, length).and_then(|key| call(vm, "load", &[key]))
}
