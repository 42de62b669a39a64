//! Entries at the prompt. Each is a guest, so the program stays where it is.

use std::cell::Cell;
use std::rc::Rc;

use super::Console;
use super::guest::Guest;
use crate::lang::build::Files;
use crate::lang::diagnostic::Error;
use crate::lang::prompt::{self, Prompt};
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Outcome};
use crate::vm::engine::flow::{Flow, done};

/// An entry that has begun and not ended.
pub(super) enum Entry {
    /// It leaves its reply here.
    Running(Rc<Cell<String>>),
    Unbuilt(&'static dyn Prompt, Error),
}

/// How an entry ended.
pub(crate) enum Answer {
    Reply(String),
    Failed(Error),
    Quit,
}

impl Console {
    /// Nothing of it runs until [`Self::resume_entry`].
    pub(crate) fn begin_entry(&mut self, prompt: &'static dyn Prompt, text: &str, files: &dyn Files) {
        self.end_entry();
        let built = match prompt::build(&self.vm, text, files) {
            Ok(built) => built,
            Err(error) => return self.entry = Some(Entry::Unbuilt(prompt, error)),
        };
        let (reply, is_idle) = (Rc::new(Cell::default()), self.status != super::Status::Running);
        self.entry = Some(Entry::Running(Rc::clone(&reply)));
        Guest::default().begin(self, move |vm| {
            take_up_stacks(vm);
            let evaluated = prompt.evaluate(vm, &built);
            // With no frames passing, nothing else would call the entry's `on-done` blocks.
            let finished =
                vm.then(evaluated, move |vm| if is_idle { vm.finish_jobs() } else { Ok(Flow::Done) });
            vm.finally(finished, move |vm, outcome| {
                done(answer(vm, prompt, outcome).map(|text| reply.set(text)))
            })
        });
    }

    /// Whether an entry is waiting for the next frame.
    pub(crate) fn has_entry(&self) -> bool {
        self.entry.is_some()
    }

    /// Runs the entry until it ends, or until it flips, which gives `None`. What it drew shows at once.
    pub(crate) fn resume_entry(&mut self) -> Option<Answer> {
        let reply = match self.entry.take()? {
            Entry::Running(reply) => reply,
            Entry::Unbuilt(prompt, error) => {
                prompt.recover(&mut self.vm);
                return Some(Answer::Failed(error));
            }
        };
        let flow = Guest::default().resume(self, Ok(()));
        self.refresh_picture();
        match flow {
            Ok(Flow::Done) => return Some(Answer::Reply(reply.take())),
            Ok(Flow::Suspended) => self.entry = Some(Entry::Running(reply)),
            Err(fault) if fault.cause == Cause::Quit => return Some(Answer::Quit),
            Err(fault) => return Some(Answer::Failed(Guest::default().explain(self, &fault))),
        }
        None
    }

    pub(super) fn end_entry(&mut self) {
        if self.entry.take().is_some() {
            Guest::default().abandon(self);
        }
    }
}

/// An entry that fails leaves the stacks as it found them.
fn answer(vm: &mut Vm, prompt: &dyn Prompt, outcome: Outcome) -> Outcome<String> {
    let reply = outcome.and_then(|()| vm.check_reachable_data()).and_then(|()| prompt.reply(vm));
    if reply.is_ok() {
        vm.state.held.prompt_stacks = [vm.stacks.data.to_vec(), vm.stacks.side.to_vec()];
    } else {
        prompt.recover(vm);
    }
    reply
}

fn take_up_stacks(vm: &mut Vm) {
    let [data, side] = &vm.state.held.prompt_stacks;
    vm.stacks.data.assign(data);
    vm.stacks.side.assign(side);
}
