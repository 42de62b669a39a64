//! A run that can be returned to at any tick.
//!
//! It keeps a snapshot every so often, and all the input. Going to a tick restores the last snapshot before
//! it and plays on from there, which gives just what it gave the first time. What has been printed or saved
//! once is not printed or saved again.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use crate::console::debugging::{Reasons, Standstill, Wishes};
use crate::limits;
use crate::platform::storage::SaveStore;
use crate::platform::threads;
use crate::player::script::{Event, Script};
use crate::player::session::{Session, Setup};
use crate::vm::engine::flow::Deadline;
use crate::vm::runtime::host::{Host, Threads};
use crate::{Cart, Change, Console, Engine, Error, Status};

/// The ticks, or else the frames, between two snapshots. Either takes about ten milliseconds to search.
const TICKS_APART: u64 = 150_000;
const FRAMES_APART: u64 = 20;

#[derive(Default)]
struct Printed {
    /// The bytes that the program has printed up to where it is, and the most that it has ever reached.
    count: usize,
    reached: usize,
    unsent: String,
    /// What is printed now is no part of the run.
    is_aside: bool,
}

struct Printer(Rc<RefCell<Printed>>);

impl Host for Printer {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let printed = &mut *self.0.borrow_mut();
        printed.count += if printed.is_aside { 0 } else { text.len() };
        if printed.is_aside || printed.count > printed.reached {
            printed.reached = printed.reached.max(printed.count);
            printed.unsent += text;
        }
        Ok(())
    }

    fn threads(&self) -> Option<Threads> {
        Some(threads::THREADS)
    }
}

struct Moment {
    standstill: Standstill,
    frame: u64,
    printed: usize,
    /// The user changed something here, so a replay has to take this up and can't just pass through.
    is_edited: bool,
}

/// Why playing has stopped.
pub enum Halt {
    /// At the tick that was asked for, or for these reasons.
    Probe(Reasons),
    /// A frame has been made.
    Frame,
    /// Nothing has happened that matters.
    Between,
    Ended,
    Failed(Error),
}

pub struct Timeline {
    session: Session,
    inputs: Script,
    printed: Rc<RefCell<Printed>>,
    store: Option<SaveStore>,
    moments: BTreeMap<u64, Moment>,
    bytes: usize,
    /// The furthest that the run has got.
    last_tick: u64,
    last_frame: u64,
}

impl Timeline {
    pub fn start(cart: &Cart, setup: Setup, store: Option<SaveStore>) -> Self {
        let (printed, inputs) = (Rc::default(), setup.script.clone().unwrap_or_default());
        let setup = Setup { engine: Engine::Interp, ..setup };
        let mut session = Session::start(cart, setup, Box::new(Printer(Rc::clone(&printed))));
        session.console.attach_debugger();
        let mut timeline = Self {
            session,
            inputs,
            printed,
            store,
            moments: BTreeMap::new(),
            bytes: 0,
            last_tick: 0,
            last_frame: 0,
        };
        timeline.keep_moment(false);
        timeline
    }

    pub fn console(&self) -> &Console {
        &self.session.console
    }

    /// Changes to the program last only if [`Self::note_edit`] follows.
    pub fn console_mut(&mut self) -> &mut Console {
        &mut self.session.console
    }

    pub fn ticks(&self) -> u64 {
        self.console().position().ticks
    }

    /// Whether the run has got no further than this before.
    pub fn is_new(&self) -> bool {
        self.ticks() > self.last_tick
    }

    /// Notes that the user has seen all up to here.
    pub fn note_reached(&mut self) {
        self.last_tick = self.last_tick.max(self.ticks());
    }

    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.printed.borrow_mut().unsent)
    }

    /// Does something that is no part of the run.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Console) -> T) -> T {
        self.printed.borrow_mut().is_aside = true;
        let result = work(&mut self.session.console);
        self.printed.borrow_mut().is_aside = false;
        result
    }

    /// Gives input to the first frame that has never been begun, unless a recording has the say there.
    pub fn add_input(&mut self, change: Change) {
        let frame = self.last_frame.max(self.console().frame()) + 1;
        if !self.inputs.is_recording() || frame > self.inputs.last_frame.unwrap_or_default() {
            self.inputs.push(frame, Event::Input(change));
        }
    }

    /// The frame that the script ends in.
    pub fn script_end(&self) -> Option<u64> {
        self.inputs.last_frame
    }

    /// Plays on, no further than a tick, a frame's end or the deadline.
    pub fn advance(&mut self, until: u64, deadline: Option<Deadline>) -> Halt {
        let (ticks, frame) = (self.ticks(), self.console().frame());
        let due = match self.moments.range(..=ticks).next_back() {
            Some((&at, moment)) if frame < moment.frame + FRAMES_APART => at + TICKS_APART,
            _ => 0,
        };
        let next = self.moments.range(ticks + 1..).next().map_or(u64::MAX, |(&at, _)| at);
        let console = &mut self.session.console;
        console.stop_at(until.min(due).min(next));
        if !console.is_in_frame() {
            self.inputs.give_frame(frame + 1, console);
        }
        let Some(result) = console.step_within(deadline) else {
            let Some(reasons) = console.take_reasons() else { return Halt::Between };
            match self.moments.get(&self.ticks()) {
                Some(moment) if moment.is_edited => self.restore(self.ticks()),
                None if self.ticks() >= due => self.keep_moment(false),
                _ => {}
            }
            return if reasons.any() || self.ticks() >= until { Halt::Probe(reasons) } else { Halt::Between };
        };
        self.store_saves();
        match result {
            Ok(Status::Running) => Halt::Frame,
            Ok(_) => Halt::Ended,
            Err(error) => Halt::Failed(error),
        }
    }

    fn store_saves(&mut self) {
        let frame = self.console().frame();
        if frame <= self.last_frame {
            return drop(self.session.console.take_save_changes());
        }
        self.last_frame = frame;
        if let Some((store, update)) = self.store.as_ref().zip(self.session.take_save_update()) {
            store.update(update);
        }
    }

    /// Restores the last snapshot that is before a tick, and gives its own tick.
    pub fn go_before(&mut self, ticks: u64) -> u64 {
        let at = self.moments.range(..ticks).next_back().map_or(0, |(&at, _)| at);
        self.restore(at);
        at
    }

    /// Goes to a tick that has been reached before. No wishes are left.
    pub fn go_to(&mut self, ticks: u64) {
        self.go_before(ticks + 1);
        self.console_mut().set_wishes(Wishes::default());
        while self.ticks() < ticks && !matches!(self.advance(ticks, None), Halt::Ended | Halt::Failed(_)) {}
        self.console_mut().refresh_picture();
    }

    fn restore(&mut self, at: u64) {
        if let Some(moment) = self.moments.get(&at) {
            self.session.console.go_to(&moment.standstill);
            self.printed.borrow_mut().count = moment.printed;
        }
    }

    /// The program has been changed where it stands, so what came after never happened.
    pub fn note_edit(&mut self) {
        let (ticks, frame) = (self.ticks(), self.console().frame());
        self.moments.split_off(&ticks).values().for_each(|moment| self.bytes -= moment.standstill.bytes());
        (self.last_tick, self.last_frame) = (ticks, self.last_frame.min(frame.saturating_sub(1)));
        let count = self.printed.borrow().count;
        self.printed.borrow_mut().reached = count;
        self.keep_moment(true);
    }

    fn keep_moment(&mut self, is_edited: bool) {
        let (ticks, frame, printed) = (self.ticks(), self.console().frame(), self.printed.borrow().count);
        let standstill = self.console_mut().standstill();
        self.bytes += standstill.bytes();
        self.moments.insert(ticks, Moment { standstill, frame, printed, is_edited });
        while self.bytes > limits::DEBUGGER_BYTES
            && let Some(moment) = self.least_needed(ticks).and_then(|at| self.moments.remove(&at))
        {
            self.bytes -= moment.standstill.bytes();
        }
    }

    /// Snapshots thin out with their distance from where the run is.
    fn least_needed(&self, now: u64) -> Option<u64> {
        let all: Vec<(u64, bool)> = self.moments.iter().map(|(&at, moment)| (at, moment.is_edited)).collect();
        let spare = all.windows(3).filter(|three| !three[1].1 && three[1].0 != now);
        let gap = |three: &[(u64, bool)]| (three[2].0 - three[0].0) as f64 / three[1].0.abs_diff(now) as f64;
        spare.min_by(|a, b| gap(a).total_cmp(&gap(b))).map(|three| three[1].0)
    }

    /// Gives what went wrong in writing the saves.
    pub fn finish(self) -> Vec<Error> {
        self.store
            .into_iter()
            .flat_map(SaveStore::finish)
            .map(|problem| Error::new(problem.to_string()))
            .collect()
    }
}
