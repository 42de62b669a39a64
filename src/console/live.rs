//! Changing the program in a console that is running.

use super::cart::Cart;
use super::{Console, Status, data_section, whole_program};
use crate::cart::Language;
use crate::lang::diagnostic::Error;
use crate::lang::{self, explain::explain};
use crate::machine::random::Random;
use crate::vm::data::fault::Cause;
use crate::vm::engine::fiber::Fiber;
use crate::vm::runtime::reload::Record;

impl Console {
    /// Allows for restarts and reloads. Call it before the first frame.
    pub(crate) fn prepare_for_changes(&mut self, cart: &Cart, seed: u64) {
        self.blank = Some(self.vm.snapshot(Vec::new()));
        self.start_record(cart, seed);
    }

    /// A cart that was loaded is never reloaded, so it can't make the record cost what it likes.
    fn start_record(&mut self, cart: &Cart, seed: u64) {
        if matches!(self.vm.blueprint.language, Language::XForth | Language::Forth)
            && !cart.built.sources.is_empty()
        {
            self.vm.record = Record::starting(seed);
        }
    }

    /// Has the next frame be the first of a cart for the same language and profile. Snapshots stay good.
    pub(crate) fn restart(&mut self, cart: &Cart, seed: u64) {
        let Some(blank) = self.blank.take() else { return };
        self.end_entry();
        self.continue_with(whole_program(cart));
        self.vm.restore(&blank);
        self.vm.set_data(data_section(cart));
        self.vm.machine.devices.random = Random::new(seed);
        self.start_record(cart, seed);
        self.blank = Some(blank);
    }

    /// Whether the program has a state that new code can take over.
    pub(crate) fn can_reload(&self) -> bool {
        self.vm.record.is_set_up() && self.vm.front_end.as_ref().is_none_or(|it| it.can_be_taken_over())
    }

    /// Puts in a new version of the program, between frames, and keeps its state. A program that had
    /// failed runs again. It gives false, and changes nothing, if the state doesn't fit the new version.
    ///
    /// # Errors
    /// The new top-level code failed, or has no frames. The old program is then as it was.
    pub(crate) fn reload(&mut self, cart: &Cart) -> Result<bool, Error> {
        let built = cart.built.clone();
        let fiber = Fiber::new(&mut self.vm, move |vm| {
            lang::run(vm, &built)?;
            if vm.has_callbacks() { vm.resume_frames() } else { Ok(()) }
        });
        let mut fiber = fiber.map_err(|fault| explain(&self.vm, &fault))?;
        self.vm.begin_reload(data_section(cart));
        let outcome = fiber.resume(&mut self.vm);
        if outcome.is_none() && self.vm.carry_bytes_over() {
            let frames = self.vm.frames.clone();
            self.end_fiber();
            (self.vm.frames, self.fiber, self.work, self.status) =
                (frames, Some(fiber), None, Status::Running);
            self.vm.finish_reload();
            self.refresh_picture();
            return Ok(true);
        }
        let outcome = match outcome {
            None => Ok(false),
            Some(Err(fault)) if fault.cause != Cause::Quit => Err(explain(&self.vm, &fault)),
            Some(_) => Err(Error::new("The program now ends without update, draw or flip")
                .hint("F5 runs it from the start")),
        };
        fiber.end(&mut self.vm);
        self.vm.abandon_reload();
        outcome
    }
}
