//! The thread that runs the cart while a window shows it.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use crossbeam_channel::bounded;

use super::launcher_loop::later_plan;
use super::main_thread::{Command, Report, Stage};
use super::quick_captures::QuickCaptures;
use super::rebuilder::Rebuilder;
use crate::platform::run::captures::cannot_write;
use crate::platform::run::prompt::Repl;
use crate::platform::run::runner::{self, Runner};
use crate::platform::run::{Failure, Plan, PromptKind};
use crate::platform::{folders, terminal};
use crate::player::menu::Exit;
use crate::player::pacer::Pacer;
use crate::player::session::Mode;
use crate::player::{Options, Player, Request};
use crate::{Cart, Error, Status};

/// What started a cart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    CommandLine,
    Launcher,
    Editors,
}

struct MainContext<'a, 'stage> {
    plan: &'a Plan,
    stage: &'a mut Stage<'stage>,
    player: Player,
    runner: Runner<'a>,
    /// A program that is neither seen nor heard never touches the sound device.
    uses_speaker: bool,
    /// The program asked for a window, and there can't be one.
    was_refused: Rc<Cell<bool>>,
    repl: Option<Repl>,
    /// Started when the window opens.
    rebuilder: Option<Rebuilder>,
    quick_captures: QuickCaptures,
}

pub(super) fn run(cart: &Cart, plan: &Plan, origin: Origin, stage: &mut Stage) -> Result<(), Failure> {
    let (watch, was_refused) = (stage.watch, Rc::new(Cell::new(false)));
    let open_window = {
        let (reports, watch, was_refused) = (stage.reports.clone(), watch.clone(), Rc::clone(&was_refused));
        let title = cart.title().to_owned();
        move || {
            let (opened, reply) = bounded(1);
            if reports.send(Report::Open(title, opened)).is_err() || reply.recv().is_err() {
                was_refused.set(true);
                watch.stop();
            }
        }
    };
    let (runner, session) = Runner::start(cart, plan, Mode::Live, watch, open_window)?;
    let options = Options {
        exit: match origin {
            _ if plan.workbench.is_some() => Exit::Guarded,
            Origin::CommandLine => Exit::Quit,
            Origin::Launcher => Exit::Launcher,
            Origin::Editors => Exit::Editors,
        },
        // Restarting or rewinding the editors would lose work.
        has_function_keys: plan.workbench.is_none(),
        follows_edits: plan.rebuild.is_some(),
        hides_makers_keys: plan.hides_makers_keys,
        mouse: stage.mouse,
    };
    let mut context = MainContext {
        plan,
        stage,
        player: Player::new(session, options),
        runner,
        uses_speaker: false,
        was_refused,
        repl: Repl::open(cart, plan)?,
        rebuilder: None,
        quick_captures: QuickCaptures::new(cart, plan.scale.unwrap_or(1)),
    };
    context.play();
    context.finish()
}

impl MainContext<'_, '_> {
    fn play(&mut self) {
        let (start, mut pacer) = (Instant::now(), Pacer::new(Duration::ZERO));
        while !self.stage.watch.is_leaving() && !self.was_refused.get() && !self.player.wants_launcher() {
            self.follow_edits();
            if self.player.tick() {
                self.make_frame();
            }
            if self.was_refused.get() {
                return;
            }
            self.carry_out_requests();
            if !self.player.session.console.has_entry() {
                self.stage.watch.end_entry();
            }
            if let Some(repl) = &mut self.repl {
                repl.serve(&self.runner, &mut self.player.session, Duration::ZERO);
            }
            self.serve_editors();
            self.show();
            if self.is_done() {
                return;
            }
            let deadline = start + pacer.next_deadline(start.elapsed());
            while let Ok(command) = self.stage.commands.recv_deadline(deadline) {
                match command {
                    Command::Player(command) => self.player.obey(command),
                    Command::Gain(gain) => self.stage.speaker.set_gain(gain),
                    Command::Close => self.stage.is_closing = true,
                }
                self.carry_out_requests();
            }
        }
    }

    /// If the cart is the editors, plays the game that they ask for, and tells them of a wish to close.
    fn serve_editors(&mut self) {
        let Some(workbench) = &self.plan.workbench else { return };
        if let Some(rebuild) = workbench.take_game() {
            self.stage.mouse = self.player.mouse();
            let built = (rebuild.build)().map_err(Failure::from);
            let plan = Plan { rebuild: Some(rebuild), ..later_plan(self.plan) };
            if let Err(Failure::Error(error)) =
                built.and_then(|game| run(&game, &plan, Origin::Editors, self.stage))
            {
                terminal::report(&error);
                workbench.report(&error);
            }
            self.player.come_back(self.stage.mouse);
            let _ = self.stage.reports.send(Report::Overlay(Vec::new()));
        }
        let is_ready = !self.player.session.is_halted() && !self.player.is_behind();
        if is_ready && std::mem::take(&mut self.stage.is_closing) {
            workbench.ask_to_close();
        }
    }

    fn finish(mut self) -> Result<(), Failure> {
        (self.repl, self.stage.mouse) = (None, self.player.mouse());
        self.announce_quick_captures(true);
        // The window's thread knows why it couldn't open one, and says so.
        if self.was_refused.get() { Err(Failure::Reported) } else { self.runner.finish(self.player.session) }
    }

    fn follow_edits(&mut self) {
        let session = &self.player.session;
        let Some(rebuild) = self.plan.rebuild.as_ref().filter(|_| session.is_shown()) else { return };
        let rebuilder = self.rebuilder.get_or_insert_with(|| Rebuilder::start(Ok(session.cart()), rebuild));
        let (frame, interrupt) = (session.console.frame() + 1, session.console.interrupt());
        self.stage.watch.during(frame, interrupt, || self.player.follow_edits(|| rebuilder.take()));
    }

    fn make_frame(&mut self) {
        let start = Instant::now();
        let outcome = self.runner.step(&mut self.player.session);
        let (time, console) = (start.elapsed(), &self.player.session.console);
        if outcome.is_ok() && !self.was_refused.get() {
            self.uses_speaker |= console.is_shown() || console.samples().iter().any(|&sample| sample != 0);
            if self.uses_speaker {
                self.stage.speaker.play(console.samples());
            }
            if console.is_shown() {
                self.quick_captures.note(console.picture());
            }
        }
        self.player.frame_made(outcome, time);
        self.runner.store_saves(&mut self.player.session);
    }

    fn carry_out_requests(&mut self) {
        for request in self.player.take_requests() {
            let picture = self.player.session.console.picture();
            match request {
                Request::Halted(error) => self.halt(&error),
                Request::Mistake(mistake) => terminal::report(&mistake),
                Request::Screenshot => {
                    let started = self.quick_captures.save_screenshot(picture.clone());
                    started.unwrap_or_else(|problem| self.warn(&problem));
                }
                Request::Gif => {
                    let started = self.quick_captures.save_gif(picture.width(), picture.height());
                    started.unwrap_or_else(|problem| self.warn(&problem));
                }
                Request::ToggleMute => {
                    let speaker = &mut self.stage.speaker;
                    speaker.set_muted(!speaker.is_muted());
                    self.player.remark(if speaker.is_muted() { "Sound off" } else { "Sound on" });
                }
            }
        }
    }

    fn show(&mut self) {
        self.announce_quick_captures(false);
        let (session, reports) = (&self.player.session, &self.stage.reports);
        if !session.is_shown() {
            return;
        }
        // A window that has fallen behind misses this frame, and never holds the game up.
        let _ = reports.try_send(Report::Frame(session.console.picture().clone()));
        if let Some(game) = self.player.take_changed_game() {
            let _ = reports.send(Report::Game(game));
        }
        if let Some(panels) = self.player.take_changed_panels() {
            let _ = reports.send(Report::Overlay(panels));
        }
    }

    fn announce_quick_captures(&mut self, waits: bool) {
        for outcome in self.quick_captures.take_finished(waits) {
            match outcome {
                Ok(path) => {
                    let text = format!("Saved {}", path.display());
                    terminal::tell(&text);
                    self.player.remark(text);
                }
                Err(problem) => self.warn(&problem),
            }
        }
    }

    fn warn(&mut self, problem: &Error) {
        terminal::warn(problem);
        self.player.remark(problem.message());
    }

    /// A picture or an error stays up until the window is closed, unless the run has a set length.
    fn is_done(&self) -> bool {
        let (session, frames) = (&self.player.session, self.plan.frames);
        match session.status() {
            _ if self.stage.is_closing && !self.player.is_behind() => true,
            _ if frames.is_some_and(|last| session.is_halted() || session.console.frame() >= last) => true,
            Status::Running => false,
            Status::Ended if self.repl.as_ref().is_some_and(|repl| !repl.is_closed()) => false,
            Status::Ended => !session.is_shown() && (session.is_halted() || !session.is_sounding()),
            Status::Quit => true,
        }
    }

    fn halt(&mut self, error: &Error) {
        terminal::report(error);
        let session = &mut self.player.session;
        if !session.is_shown() {
            if !self.stage.watch.is_leaving() && self.plan.waits_for_fix() {
                session.console.show_screen();
            }
        } else if self.plan.prompt != Some(PromptKind::Alone) {
            let start = match session.can_be_replayed() {
                true => "To see this again, replay its recording",
                false => "The code was changed during play, but you can try its recording",
            };
            match self.keep_recording() {
                Ok(path) => {
                    let note = format!("{start} with --input {}", path.display());
                    terminal::tell(&note);
                    self.player.add_to_error(&note);
                }
                Err(problem) => terminal::warn(&problem),
            }
        }
    }

    /// Writes the recording where the plan says, or else in the user's data folder.
    fn keep_recording(&mut self) -> Result<PathBuf, Error> {
        let session = &mut self.player.session;
        let path = match &self.plan.record {
            Some(path) => path.clone(),
            None => {
                let folder =
                    folders::data().unwrap_or_else(|| std::env::temp_dir().join("xfvm")).join("recordings");
                std::fs::create_dir_all(&folder).map_err(cannot_write(&folder))?;
                let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
                folder.join(format!("{}-{seconds}.txt", session.cart().plain_name()))
            }
        };
        runner::write_recording(session, &path).map(|()| path)
    }
}
