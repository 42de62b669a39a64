//! Work in the background contexts.

use super::prelude::*;
use crate::vm::runtime::jobs::Job;

pub const TOPIC: Topic = Topic { title: "Jobs", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "spawn ( block -- job )",
        "Queues a block for a background context. It gets an empty stack and its own copy of the variables.",
        ("[ 6 7 * ] spawn await .", "42.0"),
        native!(|vm, block: BlockId| -> Handle<Job> { vm.spawn(block)? }).main_only(),
    ).checked(Rule::RunsLater),
    word(
        "await ( job -- ? )",
        "Waits for a job, then pushes what it left or raises its error.",
        ("[ 1 2 ] spawn await + .", "3.0"),
        native!(|vm, job: Handle<Job>| vm.await_job(job)?).open().main_only(),
    ).checked(Rule::ChangesDepth),
    word(
        "done? ( job -- bool )",
        "Whether a job has finished. In a window this changes only between frames; without one it waits.",
        ("[ ] spawn done? .", "True"),
        native!(|vm, job: Handle<Job>| -> bool { vm.is_job_done(job)? }).main_only(),
    ),
    word(
        "on-done ( job block -- )",
        "Has a block called with a job's results, between frames, or after the top-level code if there are none.",
        (r#"[ 42 ] spawn [ . ] on-done  "first" ."#, "first 42.0"),
        native!(|vm, job: Handle<Job>, block: BlockId| vm.when_done(job, block)?).main_only(),
    ).checked(Rule::RunsLater),
    word(
        "cancel ( job -- )",
        "Stops a job and forgets its `on-done` blocks. Awaiting it is then an error.",
        ("[ [ ] forever ] spawn dup cancel done? .", "True"),
        native!(|vm, job: Handle<Job>| vm.cancel(job)?).main_only(),
    ),
];
