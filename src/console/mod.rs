//! A cart in a machine, a frame at a time. This is the public API, and what the host's runners drive.

pub(crate) mod between_frames;
pub mod cart;
pub(crate) mod data;
pub(crate) mod debugging;
pub(crate) mod entry;
pub(crate) mod guest;
mod live;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::assets::palette_of;
use crate::cart::AssetKind;
use crate::lang::diagnostic::Error;
use crate::lang::{self, explain::explain};
use crate::machine::input::{Button, Change};
use crate::machine::picture::Picture;
use crate::machine::random::Random;
use crate::machine::sound::SAMPLES_PER_FRAME;
use crate::vm::compile::program::Program;
use crate::vm::data::fault::{Cause, Outcome};
use crate::vm::engine::Engine;
use crate::vm::engine::flow::{Deadline, Flow, Pause, Work};
use crate::vm::engine::strand::Strand;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::snapshot::Snapshot;
use crate::vm::{Blueprint, Vm};
use crate::words;
use cart::Cart;
use entry::Entry;

/// How a console starts.
///
/// ```
/// let mut settings = xfvm::Settings::default();
/// settings.seed = 7;
/// # let cart = xfvm::Cart::from_source("", xfvm::Language::XForth).unwrap();
/// let console = xfvm::Console::with_settings(&cart, settings);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The seed of the random generator.
    pub seed: u64,
    /// What runs the cart's code.
    pub engine: Engine,
}

/// How things stand after a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The program has more frames to make.
    Running,
    /// The program has ended. Its picture stays, and its sound plays out, in any further frames.
    Ended,
    /// The program has used `quit`.
    Quit,
}

/// A running cart with no window, speaker or clock: time passes only by [`Console::step`].
///
/// A console stays on the thread that made it. Any number can run at once.
pub struct Console {
    vm: Box<Vm>,
    /// A deadline or a probe has stopped the program part-way through a frame.
    is_in_frame: bool,
    entry: Option<Entry>,
    /// The machine before anything had run, if it is to be restarted.
    blank: Option<Snapshot>,
    status: Status,
    picture: Picture,
    samples: [i16; SAMPLES_PER_FRAME],
    /// Where a host that collects the printed text puts it.
    pub(crate) printed: Rc<RefCell<String>>,
}

impl Console {
    pub(crate) fn with_host(cart: &Cart, settings: Settings, host: Box<dyn Host>) -> Self {
        Self::with_program(cart, settings, host, Program::new(words::all()))
    }

    /// `program` has the built-in words, and nothing loaded yet.
    pub(crate) fn with_program(
        cart: &Cart,
        settings: Settings,
        host: Box<dyn Host>,
        program: Program,
    ) -> Self {
        let (language, profile) = (cart.contents().details.language, cart.profile());
        let blueprint = Blueprint {
            program: Arc::new(program),
            profile,
            language,
            engine: settings.engine,
            threads: host.threads(),
            ram_bytes: lang::ram_bytes(language, profile),
            data: data_section(cart),
        };
        let mut vm = Vm::new(blueprint, host);
        vm.machine.devices.random = Random::new(settings.seed);
        vm.machine.devices.drawing.palette = palette_of(cart.contents());
        vm.state.main = Strand::new(whole_program(cart));
        Self {
            vm,
            is_in_frame: false,
            entry: None,
            blank: None,
            status: Status::Running,
            picture: Picture::blank(profile.budget().screen_width, profile.budget().screen_height),
            samples: [0; SAMPLES_PER_FRAME],
            printed: Rc::default(),
        }
    }

    /// Makes one frame. The first runs the top-level code too.
    ///
    /// # Errors
    /// The program failed. It has then ended, with the picture as it left it.
    pub fn step(&mut self) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.step_within(None) {
                return result;
            }
        }
    }

    /// The same, but gives `None` if the deadline passes first. The next step then goes on with this frame.
    pub(crate) fn step_within(&mut self, deadline: Option<Deadline>) -> Option<Result<Status, Error>> {
        if !self.is_in_frame {
            self.vm.machine.begin_frame();
        }
        let outcome = self.resume(deadline);
        (!self.is_in_frame).then(|| self.end_frame(outcome))
    }

    /// For a host with no threads: works on jobs until the deadline, and says whether there is more to do.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code))]
    pub(crate) fn work_on_jobs(&mut self, deadline: &Deadline) -> bool {
        self.vm.work_on_jobs(deadline)
    }

    /// Runs a new console's top-level code and no more, so that the next step still makes frame 1.
    /// Top-level code that ends the frame itself, as `flip` does, has made frame 1.
    pub(crate) fn run_top_level(&mut self, cart: &Cart) -> Result<Status, Error> {
        let (built, has_run) = (cart.built.clone(), Rc::new(std::cell::Cell::new(false)));
        let seen_inside = Rc::clone(&has_run);
        self.continue_with(move |vm| {
            let ran = lang::run(vm, &built);
            let paused = vm.then(ran, move |vm| {
                seen_inside.set(true);
                Ok(vm.suspend(Pause::Host))
            });
            vm.then(paused, Vm::run_frames)
        });
        let unlatched = self.vm.machine.devices.input.clone();
        self.vm.machine.begin_frame();
        let outcome = self.resume(None);
        if !has_run.get() {
            return self.end_frame(outcome);
        }
        (self.vm.machine.devices.input, self.vm.machine.devices.frame) = (unlatched, 0);
        Ok(self.status)
    }

    fn end_frame(&mut self, outcome: Option<Outcome>) -> Result<Status, Error> {
        self.vm.machine.devices.sound.render_frame(&mut self.samples);
        self.refresh_picture();
        let Some(outcome) = outcome else { return Ok(self.status) };
        let flushed = self.vm.host.flush().map_err(crate::vm::runtime::host::output_fault);
        self.status = Status::Ended;
        match outcome.and(flushed) {
            Err(fault) if fault.cause == Cause::Quit => self.status = Status::Quit,
            Err(fault) => return Err(explain(&self.vm, &fault)),
            Ok(()) => {}
        }
        Ok(self.status)
    }

    /// Gives the program's outcome if it ends in this frame.
    fn resume(&mut self, deadline: Option<Deadline>) -> Option<Outcome> {
        if self.status != Status::Running {
            return None;
        }
        let pause = self.vm.within(deadline, Vm::run_main);
        self.is_in_frame = matches!(pause, Ok(Some(Pause::Deadline | Pause::Probe)));
        pause.map(|pause| pause.is_none().then_some(())).transpose()
    }

    /// Saves the time that freeing the program's code would take, for a process that is about to end.
    pub(crate) fn abandon_code(&mut self) {
        self.continue_with(|_| Ok(Flow::Done));
        std::mem::forget((self.vm.program.clone(), std::mem::take(&mut self.vm.functions)));
    }

    /// Has the next frame drop whatever is in progress and run `work`, with an empty stack.
    fn continue_with(&mut self, work: impl Work) {
        (self.vm.state.main, self.status, self.is_in_frame) = (Strand::new(work), Status::Running, false);
    }

    /// Shows the screen as it is now, for when something has drawn between frames.
    pub(crate) fn refresh_picture(&mut self) {
        let machine = &self.vm.machine;
        machine.devices.drawing.show_into(machine.memory.screen(), machine.profile, &mut self.picture);
    }

    /// Holds a button or a key from the next frame on.
    pub fn press(&mut self, button: Button) {
        self.apply(Change::Down(button));
    }

    /// Lets a button or a key go. If no frame has seen it held, the next one still does.
    pub fn release(&mut self, button: Button) {
        self.apply(Change::Up(button));
    }

    /// Gives the next frame any kind of input.
    pub fn apply(&mut self, change: Change) {
        self.vm.machine.devices.input.apply(change);
    }

    /// The number of the last frame that was made, or 0 before the first.
    pub fn frame(&self) -> u64 {
        self.vm.machine.devices.frame
    }

    /// The last frame's picture.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// The last frame's sound: 800 mono samples at 48 kHz.
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }

    /// What the program has printed since the last call.
    pub fn take_output(&mut self) -> String {
        self.printed.take()
    }

    /// A copy of everything, between two frames of a program that is running.
    pub(crate) fn snapshot(&mut self) -> Option<Snapshot> {
        let has_frames = self.status == Status::Running && self.frame() > 0;
        (has_frames && !self.is_in_frame && self.entry.is_none()).then(|| self.vm.snapshot())
    }

    /// Goes back to a snapshot of this console, from wherever it is.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        self.end_entry();
        self.vm.restore(snapshot);
        (self.status, self.is_in_frame) = (Status::Running, false);
        self.refresh_picture();
    }

    /// Has a program that has ended make frames again, if it has tasks, `update` or `draw`. It says whether it did.
    pub(crate) fn carry_on(&mut self) -> bool {
        let can_carry_on = self.status == Status::Ended && self.vm.needs_frames();
        if can_carry_on {
            self.continue_with(Vm::resume_frames);
            if let Some(outcome) = self.resume(None) {
                self.continue_with(|_| outcome.map(|()| Flow::Done));
            }
        }
        can_carry_on
    }
}

fn whole_program(cart: &Cart) -> impl Work + use<> {
    let built = cart.built.clone();
    move |vm| {
        let ran = lang::run(vm, &built);
        vm.then(ran, Vm::run_frames)
    }
}

fn data_section(cart: &Cart) -> Arc<[u8]> {
    let raw_files = cart.contents().assets.iter().filter(|asset| asset.kind == AssetKind::Bytes);
    raw_files.flat_map(|asset| &asset.bytes).copied().collect()
}
