//! Entries at the prompt. Each runs between frames on a fiber of its own, so the program stays where it is.

use std::cell::Cell;
use std::rc::Rc;

use super::Console;
use crate::lang::diagnostic::Error;
use crate::lang::explain::explain;
use crate::lang::prompt::{Mistake, Prompt};
use crate::platform::files::Disk;
use crate::vm::Vm;
use crate::vm::data::fault::Cause;
use crate::vm::engine::fiber::Fiber;

/// An entry that has begun and not ended.
pub(super) struct Entry {
    fiber: Fiber,
    result: Rc<Cell<Option<Result<String, Mistake>>>>,
}

/// How an entry ended.
pub(crate) enum Answer {
    Reply(String),
    Failed(Error),
    Quit,
}

impl Console {
    /// Nothing of it runs until [`Self::resume_entry`].
    pub(crate) fn begin_entry(&mut self, prompt: &'static dyn Prompt, text: String) -> Result<(), Error> {
        self.end_entry();
        let (result, is_idle) = (Rc::new(Cell::new(None)), self.status != super::Status::Running);
        let slot = Rc::clone(&result);
        let fiber = Fiber::new(&mut self.vm, move |vm| {
            let outcome = evaluate(vm, prompt, &text, is_idle);
            if outcome.is_err() {
                take_up_stacks(vm);
                prompt.recover(vm);
            }
            vm.held.prompt_stacks = [vm.stacks.data.to_vec(), vm.stacks.side.to_vec()];
            slot.set(Some(outcome));
            Ok(())
        });
        self.entry = Some(Entry { fiber: fiber.map_err(|fault| explain(&self.vm, &fault))?, result });
        Ok(())
    }

    /// Whether an entry is waiting for the next frame.
    pub(crate) fn has_entry(&self) -> bool {
        self.entry.is_some()
    }

    /// Runs the entry until it ends, or until it flips, which gives `None`. What it drew shows at once.
    pub(crate) fn resume_entry(&mut self) -> Option<Answer> {
        let entry = self.entry.as_mut()?;
        let was_at_rest = std::mem::replace(&mut self.vm.frames.is_at_rest, false);
        entry.fiber.resume(&mut self.vm);
        self.vm.frames.is_at_rest = was_at_rest;
        let result = entry.result.take();
        self.refresh_picture();
        let answer = match result? {
            Ok(reply) => Answer::Reply(reply),
            Err(Mistake::Fault(fault)) if fault.cause == Cause::Quit => Answer::Quit,
            Err(Mistake::Fault(fault)) => Answer::Failed(explain(&self.vm, &fault)),
            Err(Mistake::Error(error)) => Answer::Failed(error),
        };
        self.end_entry();
        Some(answer)
    }

    pub(super) fn end_entry(&mut self) {
        if let Some(entry) = self.entry.take() {
            entry.fiber.end(&mut self.vm);
        }
    }
}

/// With no frames passing, nothing else would call the entry's `on-done` blocks.
fn evaluate(vm: &mut Vm, prompt: &dyn Prompt, text: &str, is_idle: bool) -> Result<String, Mistake> {
    take_up_stacks(vm);
    prompt.evaluate(vm, text, &Disk)?;
    if is_idle {
        vm.finish_jobs()?;
    }
    vm.check_reachable_data()?;
    Ok(prompt.reply(vm)?)
}

fn take_up_stacks(vm: &mut Vm) {
    let [data, side] = &vm.held.prompt_stacks;
    vm.stacks.data.assign(data);
    vm.stacks.side.assign(side);
}
