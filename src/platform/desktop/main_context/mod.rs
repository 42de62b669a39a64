//! The thread that runs the cart while a window shows it.

mod keys;
mod reloads;

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use crossbeam_channel::{Sender, bounded};

use super::history::History;
use super::inspector::Inspector;
use super::main_thread::{Command, Report, Stage};
use super::overlays::Overlays;
use super::quick_captures::{self, QuickCaptures};
use crate::platform::desktop::audio::Speaker;
use crate::platform::run::captures::cannot_write;
use crate::platform::run::prompt::Repl;
use crate::platform::run::session::{Bookmark, Mode, Session};
use crate::platform::run::{Failure, Plan, PromptKind};
use crate::platform::terminal;
use crate::player::pacer::Pacer;
use crate::{Cart, Error, Status};
use keys::Player;
use reloads::Reloads;

/// What started a cart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    CommandLine,
    Launcher,
}

struct MainContext<'a> {
    plan: &'a Plan,
    session: Session<'a>,
    origin: Origin,
    /// The player has asked for the launcher's menu.
    is_going_back: bool,
    reports: &'a Sender<Report>,
    speaker: &'a mut Speaker,
    /// A program that is neither seen nor heard never touches the sound device.
    uses_speaker: bool,
    /// The program asked for a window, and there can't be one.
    was_refused: Rc<Cell<bool>>,
    repl: Option<Repl>,
    reloads: Reloads,
    player: Player,
    history: History,
    saved_state: Option<Bookmark>,
    quick_captures: QuickCaptures,
    inspector: Inspector,
    overlays: Overlays,
}

pub(super) fn run(cart: &Cart, plan: &Plan, origin: Origin, stage: &mut Stage) -> Result<(), Failure> {
    let Stage { watch, commands, reports, speaker, mouse } = stage;
    let was_refused = Rc::new(Cell::new(false));
    let open_window = {
        let (reports, watch, was_refused) = (reports.clone(), watch.clone(), Rc::clone(&was_refused));
        let title = cart.title().to_owned();
        move || {
            let (opened, reply) = bounded(1);
            if reports.send(Report::Open(title, opened)).is_err() || reply.recv().is_err() {
                was_refused.set(true);
                watch.stop();
            }
        }
    };
    let session = Session::start(cart, plan, Mode::Live, watch, open_window)?;
    let mut context = MainContext {
        plan,
        reloads: Reloads::new(session.cart()),
        session,
        origin,
        is_going_back: false,
        reports,
        speaker,
        uses_speaker: false,
        was_refused: Rc::clone(&was_refused),
        repl: Repl::open(cart, plan)?,
        player: Player::with_mouse(*mouse),
        history: History::new(),
        saved_state: None,
        quick_captures: QuickCaptures::new(cart, plan.scale.unwrap_or(1)),
        inspector: Inspector::default(),
        overlays: Overlays::new(origin),
    };
    let mut pacer = Pacer::new(Instant::now());
    while !watch.is_leaving() && !was_refused.get() && !context.is_going_back {
        match context.pass_time() {
            _ if was_refused.get() => break,
            Err(error) => context.halt(&error),
            Ok(()) => {}
        }
        if let Some(repl) = &mut context.repl {
            repl.serve(&mut context.session, Duration::ZERO);
        }
        context.show();
        if context.is_done() {
            break;
        }
        let deadline = pacer.next_deadline(Instant::now());
        while let Ok(Command::Input(change)) = commands.recv_deadline(deadline) {
            context.hear(change);
        }
    }
    (context.repl, *mouse) = (None, context.player.mouse);
    context.announce_quick_captures(true);
    // The window's thread knows why it couldn't open one, and says so.
    if was_refused.get() { Err(Failure::Reported) } else { context.session.finish() }
}

impl MainContext<'_> {
    /// Does what a sixtieth of a second calls for, which is usually to make a frame.
    fn pass_time(&mut self) -> Result<(), Error> {
        if !self.player.is_rewinding {
            self.follow_files();
        }
        let session = &self.session;
        // At a prompt with nothing to see or hear, time stands still.
        let is_idle = session.status() != Status::Running && !session.is_shown() && !session.is_sounding();
        if self.player.is_rewinding {
            self.rewind();
        } else if session.console.has_entry()
            || (!session.is_halted() && !is_idle && self.player.allows_frame())
        {
            return self.make_frame();
        }
        Ok(())
    }

    fn make_frame(&mut self) -> Result<(), Error> {
        self.player.catch_up(&mut self.session);
        let start = Instant::now();
        let outcome = self.session.step();
        self.inspector.note(start.elapsed());
        let (made, outcome) = (outcome.is_ok(), self.judge_new_code(outcome));
        let (console, is_shown) = (&self.session.console, self.session.is_shown());
        self.uses_speaker |= is_shown || console.samples().iter().any(|&sample| sample != 0);
        if self.uses_speaker && made && !self.was_refused.get() {
            self.speaker.play(console.samples());
        }
        if is_shown && made {
            self.quick_captures.note(console.frame(), console.picture());
            self.history.note(&mut self.session);
        }
        outcome
    }

    fn show(&mut self) {
        self.announce_quick_captures(false);
        if !self.session.is_shown() {
            return;
        }
        // A window that has fallen behind misses this frame, and never holds the game up.
        let _ = self.reports.try_send(Report::Frame(self.session.console.picture().clone()));
        if !self.session.is_halted() {
            self.overlays.error = None;
        }
        let state = self.player.describe(self.session.console.frame());
        let state = state.or_else(|| self.session.is_halted().then(|| self.ways_on().to_owned()));
        let inspect = || self.inspector.describe(&mut self.session.console, &self.history);
        if let Some(panels) = self.overlays.take_changed(state, inspect) {
            let _ = self.reports.send(Report::Overlay(panels));
        }
    }

    /// What can be done about a game that has failed.
    fn ways_on(&self) -> &'static str {
        match self.origin {
            Origin::Launcher => "Escape returns to the menu, F5 restarts, F8 rewinds",
            _ if self.plan.rebuild.is_some() => "Save a fix to carry on. F5 restarts, F8 rewinds",
            _ => "F5 restarts, F8 rewinds",
        }
    }

    fn announce_quick_captures(&mut self, waits: bool) {
        for outcome in self.quick_captures.take_finished(waits) {
            match outcome {
                Ok(path) => {
                    let text = format!("Saved {}", path.display());
                    terminal::tell(&text);
                    self.overlays.remark(text);
                }
                Err(problem) => self.warn(&problem),
            }
        }
    }

    fn warn(&mut self, problem: &Error) {
        terminal::warn(problem);
        self.overlays.remark(problem.message());
    }

    /// A picture or an error stays up until the window is closed, unless the run has a set length.
    fn is_done(&self) -> bool {
        let (session, frames) = (&self.session, self.plan.frames);
        match session.status() {
            _ if frames.is_some_and(|last| session.is_halted() || session.console.frame() >= last) => true,
            Status::Running => false,
            Status::Ended if self.repl.as_ref().is_some_and(|repl| !repl.is_closed()) => false,
            Status::Ended => !session.is_shown() && (session.is_halted() || !session.is_sounding()),
            Status::Quit => true,
        }
    }

    fn halt(&mut self, error: &Error) {
        self.session.fail(error);
        let mut text = error.to_string();
        if self.session.is_shown() && self.plan.prompt != Some(PromptKind::Alone) {
            match self.keep_recording() {
                Ok(path) => {
                    let start = match self.session.can_be_replayed() {
                        true => "To see this again, replay its recording",
                        false => "The code was changed during play, but you can try its recording",
                    };
                    let note = format!("{start} with --input {}", path.display());
                    terminal::tell(&note);
                    text = format!("{text}\n\n{note}");
                }
                Err(problem) => terminal::warn(&problem),
            }
        }
        (self.overlays.error, self.overlays.mistake) = (Some(text), None);
    }

    /// Writes the recording where the plan says, or else in the user's data folder.
    fn keep_recording(&mut self) -> Result<PathBuf, Error> {
        let path = match &self.plan.record {
            Some(path) => path.clone(),
            None => {
                let folder =
                    dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("xfvm").join("recordings");
                std::fs::create_dir_all(&folder).map_err(cannot_write(&folder))?;
                let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
                folder.join(format!("{}-{seconds}.txt", quick_captures::file_name(self.session.cart())))
            }
        };
        self.session.write_recording(&path).map(|()| path)
    }
}
