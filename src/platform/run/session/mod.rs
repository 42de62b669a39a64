//! One run of a cart, as both runners have it: the console with its script, saves, captures and recording.

mod entries;
#[cfg(feature = "window")]
mod rewind;

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
#[cfg(feature = "window")]
use std::rc::Rc;

use super::captures::{Captures, cannot_write};
use super::watchdog::Watch;
use super::{Failure, Plan};
use crate::machine::FRAMES_A_SECOND;
use crate::platform::files;
use crate::platform::storage::{SaveData, SaveStore};
use crate::platform::terminal::{self, Terminal};
use crate::player::script::{Event, Script};
use crate::vm::runtime::game_loop::Keyboard;
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::saves::Saves;
use crate::{Button, Cart, Change, Console, Error, Settings, Status};
#[cfg(feature = "window")]
pub use rewind::{Bookmark, Moment};

/// Music loops for ever, so a program that ends without a picture is listened to for a minute at most.
const LONGEST_PLAY_OUT: u32 = 60 * FRAMES_A_SECOND;

/// Whether a person is playing, which decides what the plan leaves open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The seed is 0, saves start empty and jobs are waited for.
    Repeatable,
    /// The seed is fresh, saves last, jobs arrive when they finish, and all of it is recorded.
    Live,
}

pub struct Session<'a> {
    pub console: Console,
    /// The version of the program that is running.
    #[cfg(feature = "window")]
    cart: Rc<Cart>,
    plan: &'a Plan,
    /// The plan's, until the player goes back in time.
    script: Option<&'a Script>,
    mode: Mode,
    watch: Watch,
    status: Status,
    frames_since_end: u32,
    store: Option<SaveStore>,
    captures: Captures<'a>,
    recording: Option<Script>,
    /// A reload or the prompt has done something that a recording can't hold.
    is_altered: bool,
    definitions_before_entry: u64,
    /// The program has failed, and has not been put right.
    is_halted: bool,
    /// A file could not be written, so the run can't count as a success.
    has_failed: bool,
}

impl<'a> Session<'a> {
    /// `on_show` is called when the program first uses the screen.
    pub fn start(
        cart: &Cart,
        plan: &'a Plan,
        mode: Mode,
        watch: &Watch,
        on_show: impl FnOnce() + 'static,
    ) -> Result<Self, Error> {
        let script = plan.script.as_ref();
        let replay = script.filter(|script| script.is_recording());
        if replay.is_some_and(|replay| replay.cart != Some(cart.checksum())) {
            warn("The recording was made with another cart, or another version of it, so it may not replay");
        }
        let usual_seed = || if mode == Mode::Live { fresh_seed() } else { 0 };
        let seed = plan.seed.or(script.and_then(|script| script.seed)).unwrap_or_else(usual_seed);
        let shown_watch = watch.clone();
        let mut host = Terminal::new().when_shown(move || {
            on_show();
            shown_watch.note_shown();
        });
        let (is_source, is_pictured) = (cart.is_source(), plan.screenshot.is_some() || plan.gif.is_some());
        host.grants_user_access = is_source;
        host.prefers_screen = is_pictured || (!is_source && mode == Mode::Live);
        let mut console = Console::with_host(cart, Settings { seed, engine: plan.engine }, Box::new(host));
        let captures = Captures::start(plan, &console)?;

        let (store, saves) = open_saves(cart, plan, mode);
        let times_jobs = replay.map_or(mode == Mode::Live, |replay| replay.times_jobs);
        let starts_shown = plan.starts_shown || script.is_some_and(|script| script.starts_shown);
        let recording = (mode == Mode::Live || plan.record.is_some())
            .then(|| Script::recording(cart, seed, saves.clone(), times_jobs, starts_shown));
        console.vm.saves = Saves::new(saves);
        console.vm.jobs.delivery = match replay {
            _ if !times_jobs => Delivery::Waited,
            Some(replay) => Delivery::Replayed(replay.job_frames()),
            None => Delivery::Live,
        };
        if replay.is_none() && script.is_some_and(Script::types_text) {
            console.vm.frames.keyboard = Keyboard::Console;
        }
        #[cfg(feature = "window")]
        if mode == Mode::Live {
            console.prepare_for_changes(cart, seed);
        }
        if starts_shown {
            console.vm.show_screen();
        }
        // So that the menu has its news in time for its first frame.
        if plan.launcher.is_some() {
            console.run_top_level(cart)?;
        }
        let (watch, status) = (watch.clone(), Status::Running);
        Ok(Self {
            console,
            #[cfg(feature = "window")]
            cart: Rc::new(cart.clone()),
            plan,
            script,
            mode,
            watch,
            status,
            frames_since_end: 0,
            store,
            captures,
            recording,
            is_altered: false,
            definitions_before_entry: 0,
            is_halted: false,
            has_failed: false,
        })
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn is_shown(&self) -> bool {
        self.console.vm.frames.is_shown
    }

    /// Whether a program that has ended has sound left to play out.
    pub fn is_sounding(&self) -> bool {
        self.frames_since_end < LONGEST_PLAY_OUT && self.console.vm.machine.devices.sound.is_playing()
    }

    #[cfg(feature = "window")]
    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Makes a frame, and keeps what is to be kept of it.
    ///
    /// # Errors
    /// The program failed. Nothing has been shown of it yet.
    pub fn step(&mut self) -> Result<(), Error> {
        let (frame, script) = (self.console.frame() + 1, self.script);
        script.iter().flat_map(|script| script.events_in(frame)).for_each(|event| self.deliver(event));
        if let Some(launcher) = &self.plan.launcher {
            launcher.inform(&mut self.console.vm, self.mode == Mode::Repeatable);
        }
        let outcome = self.watch.during(frame, self.console.vm.interrupt.clone(), || self.console.step());
        self.status = *outcome.as_ref().unwrap_or(&Status::Ended);
        self.frames_since_end =
            if self.status == Status::Running { 0 } else { self.frames_since_end.saturating_add(1) };

        for (job, frame) in self.console.vm.jobs.deliveries.drain(..) {
            self.recording.iter_mut().for_each(|recording| recording.push(frame, Event::Job(job)));
        }
        self.store_saves();
        for error in self.captures.add_frame(&self.console) {
            terminal::report(&error);
            self.has_failed = true;
        }
        if self.replay_end() == Some(frame) {
            self.end_replay();
        }
        outcome.map(drop)
    }

    fn store_saves(&mut self) {
        let changes = self.console.vm.saves.take_changes();
        if let Some(store) = &self.store {
            store.set(changes);
            store.take_problems().into_iter().for_each(warn);
        }
    }

    /// Shows the program's error in the terminal. Unless it is put right, the run is a failure.
    pub fn fail(&mut self, error: &Error) {
        terminal::report(error);
        self.is_halted = true;
    }

    /// Writes the recording of the run so far.
    pub fn write_recording(&mut self, path: &Path) -> Result<(), Error> {
        let Some(recording) = &mut self.recording else { return Ok(()) };
        recording.last_frame = Some(self.console.frame().max(1));
        files::write(path, recording.to_string().as_bytes()).map_err(cannot_write(path))
    }

    /// Finishes every file, whichever of them fail.
    pub fn finish(mut self) -> Result<(), Failure> {
        if let Some(launcher) = self.plan.launcher.as_ref().filter(|_| self.status == Status::Quit) {
            launcher.note_choice(&mut self.console.vm);
        }
        if self.is_halted {
            self.captures.cancel_screenshot();
        }
        if self.is_altered && self.plan.record.is_some() {
            warn("The recording holds no reloads and no entries at the prompt, so it may not replay");
        }
        let recorded = self.plan.record.as_ref().and_then(|path| self.write_recording(path).err());
        self.store.map(SaveStore::finish).into_iter().flatten().for_each(warn);
        for error in recorded.into_iter().chain(self.captures.finish(&self.console)) {
            terminal::report(&error);
            self.has_failed = true;
        }
        if self.has_failed || self.is_halted { Err(Failure::Reported) } else { Ok(()) }
    }

    fn deliver(&mut self, event: Event) {
        if let Event::Input(change) = event {
            self.console.apply(change);
        }
        if let Some(recording) = &mut self.recording {
            recording.push(self.console.frame() + 1, event);
        }
    }

    fn replay_end(&self) -> Option<u64> {
        self.script.filter(|script| script.is_recording())?.last_frame
    }

    /// Carries on from the end of a recording, which has no more to say about jobs or held buttons.
    fn end_replay(&mut self) {
        self.stop_replaying_jobs();
        if self.mode == Mode::Live {
            let input = &self.console.vm.machine.devices.input;
            let held: Vec<Button> = Button::all().filter(|&button| input.held(button)).collect();
            held.into_iter().for_each(|button| self.deliver(Event::Input(Change::Up(button))));
        }
    }

    fn stop_replaying_jobs(&mut self) {
        let jobs = &mut self.console.vm.jobs;
        if matches!(jobs.delivery, Delivery::Replayed(_)) {
            jobs.delivery = if self.recording.is_some() { Delivery::Live } else { Delivery::Waited };
        }
    }
}

fn fresh_seed() -> u64 {
    RandomState::new().hash_one(())
}

/// A script that brings its own saves leaves the player's alone.
fn open_saves(cart: &Cart, plan: &Plan, mode: Mode) -> (Option<SaveStore>, SaveData) {
    if let Some(script) =
        plan.script.as_ref().filter(|script| script.is_recording() || !script.saves.is_empty())
    {
        return (None, script.saves.clone());
    }
    let folder =
        plan.save_folder.clone().or_else(|| SaveStore::default_folder().filter(|_| mode == Mode::Live));
    let (store, saves) = folder.map(|folder| SaveStore::open(&folder, cart.id())).unzip();
    (store, saves.unwrap_or_default())
}

fn warn(message: impl Into<String>) {
    terminal::warn(&Error::new(message));
}
