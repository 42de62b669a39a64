//! Floating point. A float is on the side stack, and in a cell as its bits while it is worked on.

use super::common::*;
use crate::lang::forth::numbers::{self, Notation};
use crate::lang::forth::output;
use crate::machine::widths;
use crate::vm::compile::intrinsic::float_bits;
use crate::vm::compile::native::Native;

const ONE: &[Op] = &[Op::FromFloats];
const TWO: &[Op] = &[Op::FromFloats, Op::FromFloats, SWAP];
const RESULT: &[Op] = &[Op::ToFloats];

/// Enough to spell any double exactly.
const MOST_DIGITS: i64 = 1_100;

const fn unary(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(ONE, native, RESULT))
}

const fn binary(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(TWO, native, RESULT))
}

const fn comparison(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(TWO, native, &[]))
}

/// It takes a float after its cells, and gives only cells.
const fn taking(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(ONE, native, &[]))
}

/// It takes only cells, and its last result is a float.
const fn giving(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(&[], native, RESULT))
}

fn float(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

fn bits(float: f64) -> i64 {
    float_bits(float, &[]) as i64
}

macro_rules! library {
    ($name:literal, $function:ident) => {
        unary($name, native!(|_, a: i64| -> i64 { bits(libm::$function(float(a))) }).pure())
    };
}

pub const WORDS: &[Builtin] = &[
    inline("(f>)", ONE),
    inline("(>f)", RESULT),
    word("fdepth", native!(|vm| -> i64 { vm.stacks.side.len() as i64 }).open()),
    word(
        "fpick",
        native!(|vm, depth: i64| {
            let float = *vm
                .stacks
                .side
                .iter()
                .nth_back(widths::index(depth))
                .ok_or_else(exception::float_underflow)?;
            vm.push_on(crate::vm::compile::effect::SIDE, float)?;
        })
        .open(),
    ),
    binary("f+", cells::FLOAT_ADD),
    binary("f-", cells::FLOAT_SUBTRACT),
    binary("f*", cells::FLOAT_MULTIPLY),
    binary("f/", cells::FLOAT_DIVIDE),
    binary("f**", native!(|_, a: i64, b: i64| -> i64 { bits(libm::pow(float(a), float(b))) }).pure()),
    binary("fatan2", native!(|_, y: i64, x: i64| -> i64 { bits(libm::atan2(float(y), float(x))) }).pure()),
    unary("fnegate", cells::FLOAT_NEGATE),
    unary("fabs", cells::FLOAT_ABS),
    unary("fsqrt", cells::FLOAT_SQUARE_ROOT),
    library!("floor", floor),
    library!("fround", rint),
    library!("ftrunc", trunc),
    library!("fsin", sin),
    library!("fcos", cos),
    library!("ftan", tan),
    library!("fasin", asin),
    library!("facos", acos),
    library!("fatan", atan),
    library!("fsinh", sinh),
    library!("fcosh", cosh),
    library!("ftanh", tanh),
    library!("fasinh", asinh),
    library!("facosh", acosh),
    library!("fatanh", atanh),
    library!("fexp", exp),
    library!("fexpm1", expm1),
    library!("fln", log),
    library!("flnp1", log1p),
    library!("flog", log10),
    comparison("f=", cells::FLOAT_EQUAL),
    comparison("f<>", cells::FLOAT_NOT_EQUAL),
    comparison("f<", cells::FLOAT_LESS),
    comparison("f>", cells::FLOAT_GREATER),
    comparison("f<=", cells::FLOAT_LESS_OR_EQUAL),
    comparison("f>=", cells::FLOAT_GREATER_OR_EQUAL),
    giving("s>f", cells::TO_FLOAT),
    taking("f>s", cells::FROM_FLOAT),
    giving("(d>f)", native!(|_, low: i64, high: i64| -> i64 { bits(join(low, high) as f64) }).pure()),
    taking("(f>d)", native!(|_, a: i64| -> (i64, i64) { split(float(a) as i128) }).pure()),
    giving(
        "sf@",
        native!(|vm, address: i64| -> i64 {
            let single = memory::bytes(vm, address, 4)?.first_chunk().copied().unwrap_or_default();
            bits(f32::from_le_bytes(single).into())
        }),
    ),
    taking(
        "sf!",
        native!(|vm, address: i64, a: i64| {
            let single = if float(a).is_nan() { f32::NAN } else { float(a) as f32 };
            memory::write(vm, address, &single.to_le_bytes())?;
        }),
    ),
    word(
        "(>float)",
        native!(|vm, address: i64, length: i64| -> (i64, i64) {
            let text = memory::text(vm, address, length)?;
            let number =
                if text.bytes().all(|byte| byte == b' ') { Some(0.0) } else { numbers::float(&text) };
            (number.map_or(0, bits), flag(number.is_some()))
        }),
    ),
    taking(
        "represent",
        native!(|vm, buffer: i64, length: i64, a: i64| -> (i64, i64, i64) {
            (represent(vm, buffer, length, float(a))?, flag(a < 0), flag(float(a).is_finite()))
        }),
    ),
    constant("(precision)", memory::PRECISION),
    taking("f.", native!(|vm, a: i64| print(vm, float(a), Notation::Fixed)?)),
    taking("fs.", native!(|vm, a: i64| print(vm, float(a), Notation::Scientific)?)),
    taking("fe.", native!(|vm, a: i64| print(vm, float(a), Notation::Engineering)?)),
    taking(
        "f>str-rdp",
        native!(|vm, width: i64, decimals: i64, least: i64, a: i64| -> (i64, i64) {
            let count = |cell: i64| usize::try_from(cell).ok().filter(|_| cell <= MOST_DIGITS);
            let (width, decimals) =
                count(width).zip(count(decimals)).ok_or_else(|| throw(exception::INVALID_ARGUMENT))?;
            memory::transient_string(
                vm,
                numbers::spell_in_field(float(a), width, decimals, least).as_bytes(),
            )?
        }),
    )
    .later(),
];

/// Gives the exponent.
fn represent(vm: &mut Vm, buffer: i64, length: i64, number: f64) -> Outcome<i64> {
    let ((text, exponent), padding) = match number.is_finite() {
        true => (numbers::represent(number, length.clamp(1, MOST_DIGITS) as usize), b'0'),
        false => ((numbers::spell_float(number, 1, Notation::Fixed), 0), b' '),
    };
    let buffer = vm.write_memory(buffer, widths::index(length))?;
    buffer.fill(padding);
    buffer.iter_mut().zip(text.bytes()).for_each(|(place, byte)| *place = byte);
    Ok(exponent)
}

fn print(vm: &mut Vm, number: f64, notation: Notation) -> Outcome {
    let precision = memory::fetch(vm, memory::PRECISION)?.clamp(1, MOST_DIGITS) as usize;
    output::write(vm, (numbers::spell_float(number, precision, notation) + " ").as_bytes())
}
