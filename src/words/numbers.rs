//! Arithmetic. Anything beyond the exactly rounded operations comes from `libm`, so all platforms agree.

use super::prelude::*;
use crate::vm::compile::intrinsic::{Math, wrap_32};

macro_rules! math {
    ($operation:ident) => {
        native!(|_, a: f64, b: f64| -> f64 { Math::$operation.apply(a, b) })
            .pure()
            .known_as(Intrinsic::Math(Math::$operation))
    };
}

macro_rules! math_of_one {
    ($operation:ident) => {
        native!(|_, n: f64| -> f64 { Math::$operation.apply(n, 0.0) })
            .pure()
            .known_as(Intrinsic::Math(Math::$operation))
    };
}

pub const TOPIC: Topic = Topic { title: "Numbers", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word("+ ( a b -- n )", "Adds. An address from `alloc` moves by cells.", ("2 3 + .", "5.0"), support::ADD),
    word("- ( a b -- n )", "Subtracts b from a.", ("7 2 - .", "5.0"), support::SUBTRACT),
    word("* ( a b -- n )", "Multiplies.", ("4 2.5 * .", "10.0"), math!(Multiply)),
    word("/ ( a b -- n )", "Divides a by b. Dividing by zero gives 0.", ("7 2 / .", "3.5"), math!(Divide)),
    word(
        "div ( a b -- n )",
        "Divides and rounds down. Dividing by zero gives 0.",
        ("-7 2 div .", "-4.0"),
        math!(FloorDivide),
    ),
    word(
        "mod ( a b -- n )",
        "What `div` leaves over, which has b's sign.",
        ("-1 8 mod .", "7.0"),
        math!(Modulo),
    ),
    word("neg ( n -- n )", "Changes the sign.", ("3 neg .", "-3.0"), math_of_one!(Negate)),
    word("abs ( n -- n )", "Removes the sign.", ("-3 abs .", "3.0"), math_of_one!(Abs)),
    word("sign ( n -- n )", "Gives -1, 0 or 1.", ("-8 sign .", "-1.0"), math_of_one!(Sign)),
    word("min ( a b -- n )", "The smaller of two numbers.", ("3 5 min .", "3.0"), math!(Min)),
    word("max ( a b -- n )", "The larger of two numbers.", ("3 5 max .", "5.0"), math!(Max)),
    word(
        "clamp ( n low high -- n )",
        "Keeps a number between two others.",
        ("300 0 255 clamp .", "255.0"),
        native!(|_, n: f64, low: f64, high: f64| -> f64 { Math::Min.apply(Math::Max.apply(n, low), high) })
            .pure()
            .known_as(Intrinsic::Clamp),
    ),
    word(
        "lerp ( a b t -- n )",
        "The number a fraction t of the way from a to b.",
        ("10 20 0.25 lerp .", "12.5"),
        native!(|_, a: f64, b: f64, t: Fraction| -> f64 { a + (b - a) * t.0 })
            .pure()
            .known_as(Intrinsic::Lerp),
    ),
    word("floor ( n -- n )", "Rounds down.", ("-1.5 floor .", "-2.0"), math_of_one!(Floor)),
    word("ceil ( n -- n )", "Rounds up.", ("1.2 ceil .", "2.0"), math_of_one!(Ceil)),
    word(
        "round ( n -- n )",
        "Rounds to the nearest whole number, with halves going away from zero.",
        ("2.5 round .", "3.0"),
        math_of_one!(Round),
    ),
    word("sqrt ( n -- n )", "The square root.", ("81 sqrt .", "9.0"), math_of_one!(SquareRoot)),
    word(
        "pow ( a b -- n )",
        "Raises a to the power b.",
        ("2 10 pow .", "1024.0"),
        native!(|vm, a: f64, b: f64| -> f64 { power(vm, a, b) }).pure(),
    ),
    word(
        "exp ( n -- n )",
        "Raises e to a power.",
        ("0 exp .", "1.0"),
        native!(|_, n: Fraction| -> Fraction { Fraction(libm::exp(n.0)) }).pure(),
    ),
    word(
        "log ( n -- n )",
        "The natural logarithm.",
        ("1 log .", "0.0"),
        native!(|_, n: Fraction| -> Fraction { Fraction(libm::log(n.0)) }).pure(),
    ),
    word(
        "pi ( -- n )",
        "Half a turn, in radians.",
        ("pi .", "3.141592653589793"),
        native!(|_| -> Fraction { Fraction(std::f64::consts::PI) }).pure(),
    ),
    word(
        "sin ( radians -- n )",
        "The sine.",
        ("pi 2 / sin .", "1.0"),
        native!(|_, n: Fraction| -> Fraction { Fraction(libm::sin(n.0)) }).pure(),
    ),
    word(
        "cos ( radians -- n )",
        "The cosine.",
        ("pi cos .", "-1.0"),
        native!(|_, n: Fraction| -> Fraction { Fraction(libm::cos(n.0)) }).pure(),
    ),
    word(
        "tan ( radians -- n )",
        "The tangent.",
        ("0 tan .", "0.0"),
        native!(|_, n: Fraction| -> Fraction { Fraction(libm::tan(n.0)) }).pure(),
    ),
    word(
        "atan2 ( y x -- radians )",
        "The angle of a vector, from -pi to pi.",
        ("0 -1 atan2 .", "3.141592653589793"),
        native!(|_, y: f64, x: f64| -> Fraction { Fraction(libm::atan2(y, x)) }).pure(),
    ),
    word(
        "band ( a b -- n )",
        "Bitwise and. The bit words work on signed 32-bit integers.",
        ("12 10 band .", "8.0"),
        math!(BitAnd),
    ),
    word("bor ( a b -- n )", "Bitwise or.", ("12 10 bor .", "14.0"), math!(BitOr)),
    word("bxor ( a b -- n )", "Bitwise exclusive or.", ("12 10 bxor .", "6.0"), math!(BitXor)),
    word(
        "bnot ( n -- n )",
        "Flips every bit.",
        ("0 bnot .", "-1.0"),
        native!(|_, n: f64| -> f64 { (!wrap_32(n)).into() }).pure(),
    ),
    word("shl ( n count -- n )", "Shifts left by the count mod 32.", ("1 4 shl .", "16.0"), math!(ShiftLeft)),
    word(
        "shr ( n count -- n )",
        "Shifts right by the count mod 32, keeping the sign.",
        ("-16 2 shr .", "-4.0"),
        math!(ShiftRight),
    ),
    word(
        "bit? ( n i -- bool )",
        "Whether a bit is set, counting from 0 for the lowest.",
        ("5 2 bit? .", "True"),
        native!(|vm, n: f64, index: f64| -> bool {
            let bits = if vm.is_16_bit { 16.0 } else { 32.0 };
            (0.0..bits).contains(&index) && wrap_32(n) >> index as u32 & 1 == 1
        })
        .pure(),
    ),
];

/// A double loses the low bits of a large power, and those are the ones that a 16-bit profile keeps.
fn power(vm: &Vm, base: f64, exponent: f64) -> f64 {
    if vm.is_16_bit && exponent >= 0.0 {
        (base as i16).wrapping_pow(exponent as u32).into()
    } else {
        libm::pow(base, exponent)
    }
}
