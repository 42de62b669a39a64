//! The natives on raw 64-bit cells that the engines know, for the front ends that have no types.
//! A double is kept in a cell as its bits, and a flag is -1 or 0.

use super::fault::{Cause, Fault};
use crate::vm::compile::intrinsic::{CellMath, Compare, FloatMath, Intrinsic, Signedness};
use crate::vm::compile::native::{Native, native};

/// The exception codes that the Forth standard gives to these.
const DIVISION_BY_ZERO: i64 = -10;
const OUT_OF_RANGE: i64 = -11;

fn division_fault(divisor: i64) -> Fault {
    match divisor {
        0 => Fault::new(Cause::Exception(DIVISION_BY_ZERO), "Division by zero"),
        _ => Fault::new(Cause::Exception(OUT_OF_RANGE), "Result out of range"),
    }
}

fn double(cell: i64) -> f64 {
    f64::from_bits(cell as u64)
}

macro_rules! natives {
    (math $($name:ident $operation:ident)*) => {$(
        pub const $name: Native = native!(|_, a: i64, b: i64| -> i64 {
            CellMath::$operation.apply(a, b).ok_or_else(|| division_fault(b))?
        }).pure().known_as(Intrinsic::Cell(CellMath::$operation));
    )*};
    (compare $signedness:ident $($name:ident $test:ident)*) => {$(
        pub const $name: Native = native!(|_, a: i64, b: i64| -> i64 {
            -i64::from(Compare::$test.holds_for_cells(Signedness::$signedness, a, b))
        }).pure().known_as(Intrinsic::CellCompare(Compare::$test, Signedness::$signedness));
    )*};
    (float $($name:ident $operation:ident)*) => {$(
        pub const $name: Native = native!(|_, a: i64, b: i64| -> i64 {
            FloatMath::$operation.apply(double(a), double(b)) as i64
        }).pure().known_as(Intrinsic::Float(FloatMath::$operation));
    )*};
    (float_of_one $($name:ident $operation:ident)*) => {$(
        pub const $name: Native = native!(|_, a: i64| -> i64 {
            FloatMath::$operation.apply(double(a), 0.0) as i64
        }).pure().known_as(Intrinsic::Float(FloatMath::$operation));
    )*};
    (float_compare $($name:ident $test:ident)*) => {$(
        pub const $name: Native = native!(|_, a: i64, b: i64| -> i64 {
            -i64::from(Compare::$test.holds(double(a), double(b)))
        }).pure().known_as(Intrinsic::FloatCompare(Compare::$test));
    )*};
    (memory $($fetch:ident $store:ident $width:literal)*) => {$(
        pub const $fetch: Native = native!(|vm, address: i64| -> i64 {
            let mut bytes = [0; 8];
            bytes[..$width].copy_from_slice(vm.read_memory(address, $width)?);
            i64::from_le_bytes(bytes)
        }).known_as(Intrinsic::CellFetch($width));
        pub const $store: Native = native!(|vm, cell: i64, address: i64| {
            vm.write_memory(address, $width)?.copy_from_slice(&cell.to_le_bytes()[..$width]);
        }).known_as(Intrinsic::CellStore($width));
    )*};
}

natives!(math ADD Add SUBTRACT Subtract MULTIPLY Multiply DIVIDE Divide REMAINDER Remainder MIN Min MAX Max);
natives!(math AND And OR Or XOR Xor SHIFT_LEFT ShiftLeft SHIFT_RIGHT ShiftRight SHIFT_RIGHT_SIGNED ShiftRightSigned);
natives!(compare Signed EQUAL Equal NOT_EQUAL NotEqual LESS Less GREATER Greater);
natives!(compare Signed LESS_OR_EQUAL LessOrEqual GREATER_OR_EQUAL GreaterOrEqual);
natives!(compare Unsigned BELOW Less ABOVE Greater BELOW_OR_EQUAL LessOrEqual ABOVE_OR_EQUAL GreaterOrEqual);
natives!(float FLOAT_ADD Add FLOAT_SUBTRACT Subtract FLOAT_MULTIPLY Multiply FLOAT_DIVIDE Divide);
natives!(float_of_one FLOAT_NEGATE Negate FLOAT_ABS Abs FLOAT_SQUARE_ROOT SquareRoot);
natives!(float_compare FLOAT_EQUAL Equal FLOAT_NOT_EQUAL NotEqual FLOAT_LESS Less FLOAT_GREATER Greater);
natives!(float_compare FLOAT_LESS_OR_EQUAL LessOrEqual FLOAT_GREATER_OR_EQUAL GreaterOrEqual);
natives!(memory FETCH STORE 8 FETCH_BYTE STORE_BYTE 1);

/// It truncates, and gives the nearest cell if there is no such one. A NaN gives 0.
pub const FROM_FLOAT: Native = native!(|_, a: i64| -> i64 { double(a) as i64 }).pure();

pub const TO_FLOAT: Native =
    native!(|_, cell: i64| -> i64 { (cell as f64).to_bits() as i64 }).pure().known_as(Intrinsic::CellToFloat);
