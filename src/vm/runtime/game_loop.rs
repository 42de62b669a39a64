//! The main context's frames: `update`, `draw`, `flip`, and what happens between one frame and the next.
//!
//! A frame ends where the main strand suspends, in [`Vm::pass_frame`], and the next begins there: jobs are
//! delivered, an entry from the menu is called, tasks wake, and the code that was waiting goes on. `update`
//! and `draw` are only the loop that the console runs for a program whose top-level code has ended.

use super::host;
use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::functions::Source;
use crate::vm::compile::program::Name;
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::engine::flow::{Flow, Pause, Work, done};

pub const CALLBACKS: [&str; 2] = ["update", "draw"];

#[derive(Clone, Default)]
pub struct Frames {
    /// The program has drawn, flipped, or has an `update` or `draw`.
    pub is_shown: bool,
    /// The callback that is running, in which `flip` is an error.
    inside: Option<&'static str>,
}

impl Vm {
    #[inline]
    pub fn show_screen(&mut self) {
        if !self.state.frames.is_shown {
            self.state.frames.is_shown = true;
            self.host.show_screen();
        }
    }

    /// Lets frames go by: for a task alone, or else for the whole program.
    #[inline]
    pub fn wait(&mut self, mut frames: u64) -> Outcome<Flow> {
        if frames == 0 {
            return Ok(Flow::Done);
        }
        if self.is_in_task() {
            return Ok(self.sleep(frames));
        }
        self.check_can_wait()?;
        self.show_screen();
        self.repeat(move |vm| {
            let Some(left) = frames.checked_sub(1) else { return Ok(None) };
            frames = left;
            vm.pass_frame().map(Some)
        })
    }

    /// Runs a test now and then once a frame, until `is_true` says that what it left is true.
    pub fn wait_until(&mut self, test: impl Work, is_true: fn(&mut Self) -> Outcome<bool>) -> Outcome<Flow> {
        let tested = test.clone()(self);
        self.then(tested, move |vm| {
            let waited = if is_true(vm)? { return Ok(Flow::Done) } else { vm.wait(1) };
            vm.then(waited, move |vm| vm.wait_until(test, is_true))
        })
    }

    pub(super) fn check_can_wait(&self) -> Outcome {
        let Some(callback) = self.state.frames.inside.filter(|_| !self.is_in_task()) else { return Ok(()) };
        let hint = "the console ends each frame itself after `draw`; what takes several can be a `task`";
        Err(Fault::new(Cause::Misplaced, format!("Not allowed inside {callback}")).hint(hint))
    }

    /// Ends this frame, and goes on once the next has begun. In a task, only the task waits.
    pub fn pass_frame(&mut self) -> Outcome<Flow> {
        if self.is_in_task() {
            return Ok(self.sleep(1));
        }
        self.check_reachable_data()?;
        self.end_set_up();
        // A game that has stopped allocating still ends its collection.
        self.heap.step();
        self.host.flush().map_err(host::output_fault)?;
        self.leave_trail();
        let inside = self.state.frames.inside.take();
        let suspended = Ok(self.suspend(Pause::Host));
        self.finally(suspended, move |vm, resumed| {
            vm.state.frames.inside = inside;
            resumed.and_then(|()| vm.begin_frame())
        })
    }

    fn begin_frame(&mut self) -> Outcome<Flow> {
        self.interrupt.check()?;
        let delivered = self.deliver_jobs();
        let chosen = self.then(delivered, Self::call_chosen_item);
        self.then(chosen, Self::wake_tasks)
    }

    /// Runs code in which `flip` is an error.
    pub(super) fn as_callback(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> Outcome<Flow>,
    ) -> Outcome<Flow> {
        let outer = self.state.frames.inside.replace(name);
        let worked = work(self);
        self.finally(worked, move |vm, outcome| {
            vm.state.frames.inside = outer;
            done(outcome)
        })
    }

    pub fn is_in_callback(&self) -> bool {
        self.state.frames.inside.is_some()
    }

    pub fn has_callbacks(&self) -> bool {
        CALLBACKS.iter().any(|name| match &self.state.front_end {
            Some(front_end) => front_end.function_named(name).is_some(),
            None => self.word_named(name).is_some(),
        })
    }

    /// Whether there is anything to do in more frames, once the top-level code has ended.
    pub fn needs_frames(&self) -> bool {
        self.state.tasks.count() > 0 || self.has_callbacks()
    }

    fn word_named(&self, name: &str) -> Option<Name> {
        self.program
            .find(name)
            .filter(|&name| matches!(self.dictionary.get(name), Binding::Word(_) | Binding::Block(_)))
    }

    /// What follows the top-level code: frames while it needs them, and the `on-done` blocks that are left.
    pub fn run_frames(&mut self) -> Outcome<Flow> {
        self.repeat(|vm| if vm.needs_frames() { vm.run_frame().map(Some) } else { vm.finish_next_job() })
    }

    fn run_frame(&mut self) -> Outcome<Flow> {
        if self.has_callbacks() {
            self.show_screen();
        }
        self.end_set_up();
        let [update, draw] = CALLBACKS;
        let updated = self.call_back(update);
        let drawn = self.then(updated, move |vm| vm.call_back(draw));
        self.then(drawn, Self::pass_frame)
    }

    /// Waits for each pending `on-done` and calls it, unless there are frames to do that.
    pub fn finish_jobs(&mut self) -> Outcome<Flow> {
        self.repeat(|vm| if vm.needs_frames() { Ok(None) } else { vm.finish_next_job() })
    }

    /// Rests as if a frame had just ended, and takes up `update` and `draw` from the next.
    pub fn resume_frames(&mut self) -> Outcome<Flow> {
        if self.has_callbacks() {
            self.show_screen();
        }
        let passed = self.pass_frame();
        self.then(passed, Self::run_frames)
    }

    fn call_back(&mut self, callback: &'static str) -> Outcome<Flow> {
        let before = self.stacks.data.len();
        let name = self.word_named(callback);
        let function = self.state.front_end.as_ref().and_then(|front_end| front_end.function_named(callback));
        let called = self.as_callback(callback, |vm| match (function, name) {
            (Some(function), _) => vm.call(function),
            (_, Some(name)) => vm.call_source(Source::Name(name)),
            _ => Ok(Flow::Done),
        });
        self.then(called, move |vm| done(vm.check_balance(callback, name, before)))
    }

    pub(super) fn check_balance(&self, callback: &str, name: Option<Name>, before: usize) -> Outcome {
        let after = self.stacks.data.len();
        if after == before {
            return Ok(());
        }
        let message = format!("{callback}: Unbalanced stack, its depth went from {before} to {after}");
        let mut fault = Fault::new(Cause::Misplaced, message).standing_alone();
        if let Some(entry) = name.and_then(|name| self.dictionary.entry(name)) {
            fault.passed(None, Link { place: self.program.place(entry.place), inside: None });
        }
        Err(fault.hint(format!(
            "`{callback}` must leave the stack as it found it; `.s` at its end shows what is there"
        )))
    }
}
