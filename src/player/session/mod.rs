//! One run of a cart: the console with its script, its saves and its recording.
//!
//! A platform makes each frame in three steps, so that it can run the cart's code in its own way:
//! [`Session::begin_frame`], then the console's step, then [`Session::end_frame`].

mod entries;
mod rewind;
mod saves;

use std::rc::Rc;

use super::script::{Event, Script};
use crate::console::debugging::Standstill;
use crate::machine::FRAMES_A_SECOND;
use crate::machine::random::Random;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::saves::SaveData;
use crate::vm::runtime::typing::Keyboard;
use crate::{Button, Cart, Change, Console, Engine, Error, Settings, Status};
pub use rewind::{Bookmark, Moment};
pub use saves::SaveUpdate;

/// Music loops for ever, so a program that ends without a picture is listened to for a minute at most.
const LONGEST_PLAY_OUT: u32 = 60 * FRAMES_A_SECOND;

/// Whether a person is playing, which decides what the set-up leaves open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    /// The seed is 0, and jobs are waited for.
    #[default]
    Repeatable,
    /// The seed is fresh, jobs arrive when they finish, and all of it is recorded.
    Live,
}

/// How a session starts.
#[derive(Default)]
pub struct Setup {
    pub mode: Mode,
    pub engine: Engine,
    pub seed: Option<u64>,
    /// Random bits from the platform, which fresh seeds are made from.
    pub entropy: u64,
    pub script: Option<Script>,
    /// What the platform has stored. A script that brings its own saves has those instead.
    pub saves: SaveData,
    /// The screen is in use from the start, whether or not the program draws.
    pub starts_shown: bool,
    /// Keep a recording even if nobody is playing.
    pub records: bool,
}

pub struct Session {
    pub console: Console,
    /// The version of the program that is running.
    cart: Rc<Cart>,
    /// It has its say until the player goes back in time.
    script: Option<Script>,
    mode: Mode,
    chosen_seed: Option<u64>,
    fresh_seeds: Random,
    status: Status,
    frames_since_end: u32,
    stored: saves::Stored,
    recording: Option<Script>,
    /// A reload or the prompt has done something that a recording can't hold.
    is_altered: bool,
    definitions_before_entry: u64,
    /// The program has failed, and has not been put right.
    is_halted: bool,
    /// The console before its first frame, if a person is playing.
    opening: Option<Standstill>,
}

impl Session {
    pub fn start(cart: &Cart, setup: Setup, host: Box<dyn Host>) -> Self {
        let Setup { mode, engine, script, .. } = setup;
        let is_live = mode == Mode::Live;
        let mut fresh_seeds = Random::new(setup.entropy);
        let given_seed = setup.seed.or(script.as_ref().and_then(|script| script.seed));
        let seed = given_seed.unwrap_or_else(|| if is_live { fresh_seeds.bits() } else { 0 });
        let mut console = Console::with_host(cart, Settings { seed, engine }, host);

        let own_saves = script.as_ref().filter(|script| script.brings_saves());
        let saves = own_saves.map_or(setup.saves, |script| script.saves.clone());
        let replay = script.as_ref().filter(|script| script.is_recording());
        let times_jobs = replay.map_or(is_live, |replay| replay.times_jobs);
        let starts_shown = setup.starts_shown || script.as_ref().is_some_and(|script| script.starts_shown);
        let recording = (is_live || setup.records)
            .then(|| Script::recording(cart, seed, saves.clone(), times_jobs, starts_shown));
        console.set_saves(saves.clone());
        *console.job_delivery() = match replay {
            _ if !times_jobs => Delivery::Waited,
            Some(replay) => Delivery::Replayed(replay.job_frames()),
            None => Delivery::Live,
        };
        if replay.is_none() && script.as_ref().is_some_and(Script::types_text) {
            console.set_keyboard(Keyboard::Console);
        }
        if is_live {
            console.prepare_for_changes(cart, seed);
        }
        if starts_shown {
            console.show_screen();
        }
        Self {
            opening: is_live.then(|| console.standstill()),
            console,
            cart: Rc::new(cart.clone()),
            script,
            mode,
            chosen_seed: setup.seed,
            fresh_seeds,
            status: Status::Running,
            frames_since_end: 0,
            stored: saves::Stored::new(saves),
            recording,
            is_altered: false,
            definitions_before_entry: 0,
            is_halted: false,
        }
    }

    pub fn cart(&self) -> &Rc<Cart> {
        &self.cart
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn is_shown(&self) -> bool {
        self.console.is_shown()
    }

    /// Whether a program that has ended has sound left to play out.
    pub fn is_sounding(&self) -> bool {
        self.frames_since_end < LONGEST_PLAY_OUT && self.console.is_sounding()
    }

    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// The program has failed, and makes no more frames unless it is put right.
    pub fn halt(&mut self) {
        self.is_halted = true;
    }

    pub fn quit(&mut self) {
        self.status = Status::Quit;
    }

    /// Gives the next frame what the script has for it.
    pub fn begin_frame(&mut self) {
        let Some(script) = self.script.take() else { return };
        let frame = self.console.frame() + 1;
        if let Some(saves) = script.saves_in(frame, self.console.saves()) {
            self.set_saves(saves);
        }
        script.events_in(frame).for_each(|event| self.deliver(event));
        self.script = Some(script);
    }

    /// Takes note of what the console's step gave.
    pub fn end_frame(&mut self, outcome: Result<Status, Error>) -> Result<(), Error> {
        self.status = *outcome.as_ref().unwrap_or(&Status::Ended);
        self.frames_since_end =
            if self.status == Status::Running { 0 } else { self.frames_since_end.saturating_add(1) };
        for (job, frame) in self.console.take_delivered_jobs() {
            self.recording.iter_mut().for_each(|recording| recording.push(frame, Event::Job(job)));
        }
        if self.replay_end() == Some(self.console.frame()) {
            self.end_replay();
        }
        outcome.map(drop)
    }

    /// The recording of the run so far, if one is kept.
    pub fn recording(&mut self) -> Option<&Script> {
        let recording = self.recording.as_mut()?;
        recording.last_frame = Some(self.console.frame().max(1));
        Some(recording)
    }

    /// Whether the recording holds everything that the run has depended on.
    pub fn can_be_replayed(&self) -> bool {
        !self.is_altered
    }

    /// Gives the next frame something that the player did, unless a recording is playing in their place.
    pub fn apply(&mut self, change: Change) {
        if !self.is_replaying() {
            self.deliver(Event::Input(change));
        }
    }

    /// Has the next frame see the buttons and the mouse as they really are, whatever it has missed.
    pub fn catch_up(&mut self, down: &[Button], (x, y): (i16, i16)) {
        for button in Button::all() {
            match (self.console.is_down(button), down.contains(&button)) {
                (false, true) => self.apply(Change::Down(button)),
                (true, false) => self.apply(Change::Up(button)),
                _ => {}
            }
        }
        if self.console.mouse() != (x, y) {
            self.apply(Change::Mouse { x, y });
        }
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
        self.script.as_ref().filter(|script| script.is_recording())?.last_frame
    }

    fn is_replaying(&self) -> bool {
        self.replay_end().is_some_and(|last| self.console.frame() < last)
    }

    /// Carries on from the end of a recording, which has no more to say about jobs or held buttons.
    fn end_replay(&mut self) {
        self.stop_replaying_jobs();
        if self.mode == Mode::Live {
            let held: Vec<Button> = Button::all().filter(|&button| self.console.was_held(button)).collect();
            held.into_iter().for_each(|button| self.deliver(Event::Input(Change::Up(button))));
        }
    }

    fn stop_replaying_jobs(&mut self) {
        let delivery = self.console.job_delivery();
        if matches!(delivery, Delivery::Replayed(_)) {
            *delivery = if self.recording.is_some() { Delivery::Live } else { Delivery::Waited };
        }
    }
}

#[cfg(test)]
impl Session {
    /// A person's run of some X-Forth, whose printing goes nowhere.
    pub fn of_source(source: &str) -> Self {
        struct Silent;
        impl Host for Silent {
            fn print(&mut self, _: &str) -> std::io::Result<()> {
                Ok(())
            }
        }
        let cart = Cart::from_source(source, crate::Language::XForth).unwrap();
        Self::start(&cart, Setup { mode: Mode::Live, ..Setup::default() }, Box::new(Silent))
    }

    pub fn step(&mut self) {
        self.begin_frame();
        let outcome = self.console.step();
        self.end_frame(outcome).unwrap();
    }
}
