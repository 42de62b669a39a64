//! Between Forth's cells and the console's values.
//!
//! The collector doesn't look at Forth's stacks, so a value on the heap is pinned for as long as it is there.

use crate::lang::forth::op::Op;
use crate::lang::forth::{files, forth, memory};
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::compile::intrinsic::floor;
use crate::vm::compile::native::{Native, Slots, native};
use crate::vm::data::cells;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::print::Style;
use crate::vm::data::value::Value;

/// A handle is this plus its position among the pinned values.
const FIRST_HANDLE: i64 = 0x6800_0000;
/// The first pinned values are the arguments that were made for the word that is being called.
const ARGUMENT_PINS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conversion {
    Number,
    Float,
    Flag,
    Handle,
    /// As a result, it lasts only a while.
    Text,
    LastingText,
    FileName,
}

pub fn start(vm: &mut Vm) {
    vm.state.held.pinned = vec![Value::UNDEFINED; ARGUMENT_PINS];
}

/// Keeps an argument until the next word needs its place.
pub fn pin_argument(vm: &mut Vm, place: usize, value: Value) -> Value {
    vm.state.held.pinned[place] = value;
    value
}

pub fn new_string(vm: &mut Vm, place: usize, text: String) -> Outcome<Value> {
    vm.heap.reserve(text.len())?;
    let string = vm.heap.new_string(text);
    Ok(pin_argument(vm, place, string))
}

pub fn new_handle(vm: &mut Vm, value: Value) -> i64 {
    let position = forth(vm).free_handles.pop().unwrap_or(vm.state.held.pinned.len());
    let pinned = &mut vm.state.held.pinned;
    pinned.resize(pinned.len().max(position + 1), Value::UNDEFINED);
    pinned[position] = value;
    FIRST_HANDLE + position as i64
}

pub fn of_handle(vm: &Vm, handle: i64) -> Outcome<Value> {
    let position = widths::index(handle.wrapping_sub(FIRST_HANDLE));
    let value =
        vm.state.held.pinned.get(position).filter(|&&it| position >= ARGUMENT_PINS && it != Value::UNDEFINED);
    value.copied().ok_or_else(|| Fault::new(Cause::Type, format!("{handle} is not a handle")))
}

/// Calls one of the table's natives, and gives its first result.
pub fn call(vm: &mut Vm, name: &str, arguments: &[Value]) -> Outcome<Value> {
    let mut slots = Slots::default();
    slots[..arguments.len()].copy_from_slice(arguments);
    (super::native_named(name).run)(vm, &mut slots).map(|()| slots[0])
}

pub const FREE_HANDLE: Native = native!(|vm, handle: i64| {
    let position = of_handle(vm, handle).map(|_| (handle - FIRST_HANDLE) as usize)?;
    vm.state.held.pinned[position] = Value::UNDEFINED;
    forth(vm).free_handles.push(position);
});

const FROM_FLOAT: Native =
    native!(|_, bits: i64| -> Value { Value::number(f64::from_bits(bits as u64)) }).pure();
const FROM_FLAG: Native = native!(|_, flag: i64| -> Value { Value::bool(flag != 0) });
const FROM_HANDLE: Native = native!(|vm, handle: i64| -> Value { of_handle(vm, handle)? });
const FROM_TEXT: Native = native!(|vm, address: i64, length: i64| -> Value {
    memory::text(vm, address, length).and_then(|text| new_string(vm, 0, text))?
});
const FROM_FILE_NAME: Native = native!(|vm, address: i64, length: i64, source: i64| -> Value {
    let written = memory::text(vm, address, length)?;
    let name = files::name_in_cart(vm, &written, u32::try_from(source).ok());
    new_string(vm, 0, name)?
});

/// `font` takes a sheet and a code, or a file's name. No text has the address of a handle.
pub const FONT: Native = native!(|vm, first: i64, second: i64, source: i64| {
    let arguments = match (of_handle(vm, first), memory::text(vm, first, second)) {
        (Err(_), Ok(written)) => {
            let name = files::name_in_cart(vm, &written, u32::try_from(source).ok());
            [new_string(vm, 0, name)?, Value::number(0.0)]
        }
        (sheet, _) => [sheet?, Value::number(second as f64)],
    };
    call(vm, "font", &arguments)?;
})
.main_only();

const TO_CELL: Native = native!(|_, value: Value| -> i64 {
    if value.is_number() { floor(value.as_double()) as i64 } else { memory::flag(value == Value::TRUE) }
});
const TO_HANDLE: Native =
    native!(|vm, value: Value| -> i64 { if value == Value::UNDEFINED { 0 } else { new_handle(vm, value) } });
const TO_TEXT: Native = native!(|vm, value: Value| -> (i64, i64) {
    spell(vm, value).and_then(|text| memory::transient_string(vm, text.as_bytes()))?
});
const TO_LASTING_TEXT: Native = native!(|vm, value: Value| -> (i64, i64) {
    spell(vm, value).and_then(|text| memory::lasting_string(vm, text.as_bytes()))?
});

fn spell(vm: &Vm, value: Value) -> Outcome<String> {
    if value == Value::UNDEFINED { Ok(String::new()) } else { vm.spell(value, Style::Plain) }
}

impl Conversion {
    fn argument(self) -> &'static [Op] {
        match self {
            Self::Number => &[Op::Apply(&cells::TO_FLOAT)],
            Self::Float => &[Op::FromFloats, Op::Apply(&FROM_FLOAT)],
            Self::Flag => &[Op::Apply(&FROM_FLAG)],
            Self::Handle => &[Op::Apply(&FROM_HANDLE)],
            Self::Text | Self::LastingText => &[Op::Apply(&FROM_TEXT)],
            Self::FileName => &[Op::CurrentFile, Op::Apply(&FROM_FILE_NAME)],
        }
    }

    pub fn result(self) -> &'static [Op] {
        match self {
            Self::Number | Self::Flag => &[Op::Apply(&TO_CELL)],
            Self::Float => &[Op::ToFloats],
            Self::Handle => &[Op::Apply(&TO_HANDLE)],
            Self::Text => &[Op::Apply(&TO_TEXT)],
            Self::LastingText | Self::FileName => &[Op::Apply(&TO_LASTING_TEXT)],
        }
    }
}

/// The values wait on the return stack while the others are converted, which takes no time in compiled code.
pub fn around(native: &'static Native, [takes, gives]: &[Vec<Conversion>; 2]) -> Vec<Op> {
    let mut ops = Vec::new();
    for argument in takes.iter().rev() {
        ops.extend(argument.argument().iter().chain([&Op::ToReturns]));
    }
    ops.extend(takes.iter().map(|_| Op::FromReturns));
    ops.push(Op::Apply(native));
    ops.extend(gives.iter().map(|_| Op::ToReturns));
    for result in gives {
        ops.extend([&Op::FromReturns].into_iter().chain(result.result()));
    }
    ops
}
