//! Work that takes several frames, in the main context.

use super::prelude::*;
use crate::vm::compile::native::Argument;
use crate::vm::runtime::tasks::Task;

pub const TOPIC: Topic = Topic { title: "Tasks", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "task ( block -- task )",
        "Runs a block at once, on an empty stack of its own, until it first waits. The rest of it runs in later frames.",
        (r#"[ "a" . 5 wait frame . ] task drop  "b" ."#, "a b 6.0"),
        native!(|vm, block: BlockId| -> Handle<Task> {
            vm.start_task(&[Value::block(block)], None, move |vm| vm.call_block(block))?
        })
        .open()
        .main_only(),
    )
    .checked(Rule::RunsLater),
    word(
        "wait ( frames -- )",
        "Has a task go on that many frames later, before `update`. Outside a task it is that many `flip`s.",
        ("3 wait frame .", "4.0"),
        native!(|vm, frames: f64| -> Flow { vm.wait(frames as u64)? }).waiting(),
    ),
    word(
        "wait-until ( block -- )",
        "Runs a block now and then once a frame, until it gives True.",
        ("[ frame 3 == ] wait-until frame .", "3.0"),
        native!(|vm, block: BlockId| -> Flow {
            let test = move |vm: &mut Vm| vm.call_block(block);
            vm.wait_until(test, |vm| vm.pop().and_then(|answer| bool::take(vm, answer)))?
        })
        .waiting(),
    )
    .checked(Rule::RunsLater),
];
