//! The thread that runs the cart while a window shows it.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Instant, SystemTime};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::{Command, Report};
use crate::host::audio::Speaker;
use crate::host::play::captures::cannot_write;
use crate::host::play::pacer::Pacer;
use crate::host::play::session::{Mode, Session};
use crate::host::play::watch::Watch;
use crate::host::play::window::Panel;
use crate::host::play::{Failure, Plan};
use crate::host::terminal;
use crate::lang::text::harmless;
use crate::{Cart, Error, Status};

struct MainContext<'a> {
    cart: &'a Cart,
    plan: &'a Plan,
    session: Session<'a>,
    reports: Sender<Report>,
    speaker: Speaker,
    /// A program that is neither seen nor heard never touches the sound device.
    uses_speaker: bool,
    /// The program has failed, and its error is on show.
    is_halted: bool,
}

pub fn run(
    cart: &Cart,
    plan: &Plan,
    watch: &Watch,
    commands: Receiver<Command>,
    reports: Sender<Report>,
) -> Result<(), Failure> {
    let was_refused = Rc::new(Cell::new(false));
    let open_window = {
        let (reports, watch, was_refused) = (reports.clone(), watch.clone(), Rc::clone(&was_refused));
        move || {
            let (opened, reply) = bounded(1);
            if reports.send(Report::Open(opened)).is_err() || reply.recv().is_err() {
                was_refused.set(true);
                watch.stop();
            }
        }
    };
    let session = Session::start(cart, plan, Mode::Live, watch, open_window)?;
    let speaker = Speaker::new(plan.mute);
    let mut context =
        MainContext { cart, plan, session, reports, speaker, uses_speaker: false, is_halted: false };
    let mut pacer = Pacer::new(Instant::now());
    while !watch.is_leaving() && !was_refused.get() {
        match context.make_frame() {
            Err(error) if !was_refused.get() => context.halt(&error),
            _ => {}
        }
        if context.is_done() {
            break;
        }
        let deadline = pacer.next_deadline(Instant::now());
        while let Ok(command) = commands.recv_deadline(deadline) {
            context.obey(command);
        }
    }
    // The window's thread knows why it couldn't open one, and says so.
    if was_refused.get() { Err(Failure::Reported) } else { context.session.finish() }
}

impl MainContext<'_> {
    fn obey(&mut self, command: Command) {
        match command {
            Command::Input(_) if self.is_halted => {}
            Command::Input(change) => self.session.apply(change),
        }
    }

    fn make_frame(&mut self) -> Result<(), Error> {
        let outcome = if self.is_halted { Ok(()) } else { self.session.step() };
        let (console, is_shown) = (&self.session.console, self.session.is_shown());
        self.uses_speaker |= is_shown || console.samples().iter().any(|&sample| sample != 0);
        if self.uses_speaker && !self.is_halted {
            self.speaker.play(console.samples());
        }
        if is_shown {
            // A window that has fallen behind misses this frame, and never holds the game up.
            let _ = self.reports.try_send(Report::Frame(console.picture().clone()));
        }
        outcome
    }

    /// A picture or an error stays up until the window is closed, unless the run has a set length.
    fn is_done(&self) -> bool {
        let (session, frames) = (&self.session, self.plan.frames);
        match session.status() {
            _ if frames.is_some_and(|last| self.is_halted || session.console.frame() >= last) => true,
            Status::Running => false,
            Status::Ended => !session.is_shown() && (self.is_halted || !session.is_sounding()),
            Status::Quit => true,
        }
    }

    fn halt(&mut self, error: &Error) {
        self.is_halted = true;
        self.session.fail(error);
        if !self.session.is_shown() {
            return;
        }
        let mut text = error.to_string();
        match self.keep_recording() {
            Ok(path) => {
                let note = format!("To see this again, replay its recording with --input {}", path.display());
                let _ = writeln!(io::stderr(), "{}", harmless(&note));
                text = format!("{text}\n\n{note}");
            }
            Err(problem) => terminal::warn(&problem),
        }
        let _ = self.reports.send(Report::Overlay(Some(Panel::error(&text))));
    }

    /// Writes the recording where the plan says, or else in the user's data folder.
    fn keep_recording(&mut self) -> Result<PathBuf, Error> {
        let path = match &self.plan.record {
            Some(path) => path.clone(),
            None => {
                let folder =
                    dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("xfvm").join("recordings");
                std::fs::create_dir_all(&folder).map_err(cannot_write(&folder))?;
                let name = self.cart.name.chars().filter(|letter| letter.is_alphanumeric()).take(40);
                let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
                folder.join(format!("{}-{seconds}.txt", name.collect::<String>()))
            }
        };
        self.session.write_recording(&path).map(|()| path)
    }
}
