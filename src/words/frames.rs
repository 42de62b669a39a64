//! Time, as frames.

use super::prelude::*;
use crate::machine::FRAMES_A_SECOND;

pub const TOPIC: Topic = Topic { title: "Frames", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "frame ( -- n )",
        "The number of the frame being made. Top-level code is part of frame 1.",
        ("frame .", "1.0"),
        native!(|vm| -> f64 { vm.machine.devices.frame as f64 }),
    ),
    word(
        "time ( -- seconds )",
        "The frame number divided by 60.",
        ("time 60 * .", "1.0"),
        native!(|vm| -> Fraction { Fraction(vm.machine.devices.frame as f64 / f64::from(FRAMES_A_SECOND)) }),
    ),
    word(
        "flip ( -- )",
        "Ends the frame, for a program that runs its own loop in place of `update` and `draw`.",
        ("flip flip frame .", "3.0"),
        native!(|vm| -> Flow {
            vm.show_screen();
            vm.wait(1)?
        })
        .open()
        .main_only(),
    ),
    word(
        "quit ( -- )",
        "Ends the program.",
        ("1 . quit 2 .", "1.0"),
        native!(|_| return Err(Fault::new(Cause::Quit, "The program quit"))).main_only(),
    )
    .checked(Rule::Ends),
];
