//! Work in the background contexts.

use super::prelude::*;
use crate::vm::runtime::jobs::Job;
use crate::vm::runtime::tasks::Task;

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
        "Waits for a job or a task, then pushes what it left or raises its error.",
        ("[ 1 2 ] spawn await + .", "3.0"),
        native!(|vm, job: Value| match JobOrTask::of(job)? {
            JobOrTask::Job(job) => vm.await_job(job)?,
            JobOrTask::Task(task) => vm.await_task(task)?,
        })
        .waiting(),
    ).checked(Rule::ChangesDepth),
    word(
        "done? ( job -- bool )",
        "Whether a job or a task has ended. In a window a job ends only between frames; without one this waits for it.",
        ("[ ] spawn done? .", "True"),
        native!(|vm, job: Value| -> bool {
            match JobOrTask::of(job)? {
                JobOrTask::Job(job) => vm.is_job_done(job)?,
                JobOrTask::Task(task) => vm.is_task_done(task)?,
            }
        }).main_only(),
    ),
    word(
        "on-done ( job block -- )",
        "Has a block called with a job's results, between frames, or after the top-level code if there are none.",
        (r#"[ 42 ] spawn [ . ] on-done  "first" ."#, "first 42.0"),
        native!(|vm, job: Handle<Job>, block: BlockId| vm.when_done(job, block)?).main_only(),
    ).checked(Rule::RunsLater),
    word(
        "cancel ( job -- )",
        "Stops a task, or stops a job and forgets its `on-done` blocks. Awaiting it is then an error.",
        ("[ [ ] forever ] spawn dup cancel done? .", "True"),
        native!(|vm, job: Value| -> Flow {
            match JobOrTask::of(job)? {
                JobOrTask::Job(job) => done(vm.cancel_job(job))?,
                JobOrTask::Task(task) => vm.cancel_task(task)?,
            }
        })
        .open().main_only(),
    ),
];

enum JobOrTask {
    Job(Handle<Job>),
    Task(Handle<Task>),
}

impl JobOrTask {
    fn of(value: Value) -> Outcome<Self> {
        match value.type_of() {
            Type::Job => Handle::of(value).map(Self::Job),
            Type::Task => Handle::of(value).map(Self::Task),
            _ => Err(Fault::expected(Wanted::Either(Type::Job, Type::Task), value)),
        }
    }
}
