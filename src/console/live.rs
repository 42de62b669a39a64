//! Changing the program in a console that is running.

use std::io;
use std::sync::Arc;

use super::cart::Cart;
use super::{Console, Status, data_section, whole_program};
use crate::assets::palette_of;
use crate::cart::Language;
use crate::lang::diagnostic::Error;
use crate::lang::{self, explain::explain};
use crate::machine::random::Random;
use crate::vm::data::fault::{Cause, Outcome};
use crate::vm::engine::flow::{Flow, Pause};
use crate::vm::engine::strand::Strand;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::reload::{Imprint, Record};

impl Console {
    /// Allows for restarts and reloads. Call it before the first frame.
    pub(crate) fn prepare_for_changes(&mut self, cart: &Cart, seed: u64) {
        self.blank = Some(self.vm.snapshot());
        self.start_record(cart, seed);
    }

    /// A cart that was loaded is never reloaded, so it can't make the record cost what it likes.
    fn start_record(&mut self, cart: &Cart, seed: u64) {
        if matches!(self.vm.blueprint.language, Language::XForth | Language::Forth)
            && !cart.built.sources.is_empty()
        {
            self.vm.state.record = Record::starting(seed);
        }
    }

    /// Has the next frame be the first of a cart for the same language and profile. Snapshots stay good.
    pub(crate) fn restart(&mut self, cart: &Cart, seed: u64) {
        let Some(blank) = self.blank.take() else { return };
        self.end_entry();
        self.vm.restore(&blank);
        self.continue_with(whole_program(cart));
        self.vm.set_data(data_section(cart));
        self.vm.machine.devices.drawing.palette = palette_of(cart.contents());
        self.vm.machine.devices.random = Random::new(seed);
        self.start_record(cart, seed);
        self.blank = Some(blank);
    }

    /// Whether the program has a state that new code can take over.
    pub(crate) fn can_reload(&self) -> bool {
        self.vm.state.record.is_set_up()
            && self.vm.state.front_end.as_ref().is_none_or(|it| it.can_be_taken_over())
    }

    /// Puts in a new version of the program, between frames, and keeps its state. A program that had
    /// failed runs again. It gives false, and changes nothing, if the state doesn't fit the new version.
    ///
    /// # Errors
    /// The new top-level code failed, or has no frames. The old program is then as it was.
    pub(crate) fn reload(&mut self, cart: &Cart) -> Result<bool, Error> {
        let rehearsed = self.vm.needs_rehearsal().then(|| self.rehearse(cart)).flatten();
        let outcome = match self.run_in_place(cart, false) {
            Ok(Some(_)) if self.vm.carry_bytes_over() => {
                self.vm.finish_reload(rehearsed);
                self.vm.machine.devices.drawing.palette = palette_of(cart.contents());
                self.status = Status::Running;
                self.refresh_picture();
                return Ok(true);
            }
            Ok(Some(_)) => Ok(false),
            Err(fault) if fault.cause != Cause::Quit => Err(explain(&self.vm, &fault)),
            _ => Err(Error::new("The program now ends without update, draw or flip")
                .hint("F5 runs it from the start")),
        };
        self.vm.abandon_reload();
        outcome
    }

    /// What the new top-level code does with the saves that the run started with.
    fn rehearse(&mut self, cart: &Cart) -> Option<Arc<Imprint>> {
        let host = std::mem::replace(&mut self.vm.host, Box::new(Unheard));
        let outcome = self.run_in_place(cart, true);
        let imprint = self.vm.state.record.imprint();
        self.vm.abandon_reload();
        self.vm.host = host;
        // A time-out is the same for the real thing, which must not wait for a second.
        if let Some(fault) = outcome.err().filter(|fault| fault.cause == Cause::Stopped) {
            self.vm.interrupt.raise(fault.message.clone());
        }
        imprint
    }

    /// Sets the program aside, and runs another as far as the end of its first frame.
    fn run_in_place(&mut self, cart: &Cart, is_rehearsal: bool) -> Outcome<Option<Pause>> {
        let built = cart.built.clone();
        self.vm.begin_reload(data_section(cart), is_rehearsal);
        self.vm.state.main = Strand::new(move |vm| {
            let ran = lang::run(vm, &built);
            vm.then(ran, |vm| if vm.needs_frames() { vm.resume_frames() } else { Ok(Flow::Done) })
        });
        self.vm.run_main()
    }
}

/// The host of a rehearsal or a replay.
pub(super) struct Unheard;

impl Host for Unheard {
    fn print(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }
}
