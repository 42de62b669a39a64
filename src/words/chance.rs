//! Random numbers, which are the same for a seed on every platform and in every release.

use super::prelude::*;
use crate::machine::random::Random;

pub const TOPIC: Topic = Topic { title: "Chance", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "rnd ( n -- i )",
        "A whole number from 0 up to, but never, n. It is 0 if n is below 1.",
        ("1 seed  6 rnd .", "3.0"),
        native!(|vm, count: f64| -> f64 {
            let fraction = vm.machine.devices.random.fraction();
            if count >= 1.0 { floor(fraction * floor(count)) } else { 0.0 }
        }),
    ),
    word(
        "random ( -- n )",
        "A number from 0 up to, but never, 1.",
        ("1 seed  random .", "0.5665615751722809"),
        native!(|vm| -> Fraction { Fraction(vm.machine.devices.random.fraction()) }),
    ),
    word(
        "seed ( n -- )",
        "Starts the random numbers again from a seed.",
        ("7 seed 100 rnd  7 seed 100 rnd == .", "True"),
        native!(|vm, seed: f64| {
            let is_whole = seed as i64 as f64 == seed;
            vm.machine.devices.random =
                Random::new(if is_whole { seed as i64 as u64 } else { Value::number(seed).bits() });
        }),
    ),
];
