//! Time, as frames.

use super::prelude::*;
use crate::machine::FRAMES_A_SECOND;
use crate::vm::runtime::menu_items;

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
        "menu-item ( text block -- )",
        "Adds an entry to the players' menu, whose block is called between frames. `Undefined` for the block removes it.",
        (r#""Give up" [ quit ] menu-item  depth ."#, "0.0"),
        native!(|vm, text: Str, block: Value| {
            let block = match block.as_block() {
                None if block != Value::UNDEFINED => return Err(Fault::expected(Type::Block, block)),
                block => block,
            };
            let text = vm.heap.text(text.0).map(|text| text.as_str().to_owned()).unwrap_or_default();
            vm.set_menu_item(&text, block.map(menu_items::Action::Block))?
        })
        .main_only(),
    )
    .checked(Rule::RunsLater),
    word(
        "quit ( -- )",
        "Ends the program.",
        ("1 . quit 2 .", "1.0"),
        native!(|_| return Err(Fault::new(Cause::Quit, "The program quit"))).main_only(),
    )
    .checked(Rule::Ends),
];
