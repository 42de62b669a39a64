//! Playing with no window and no speaker, at full speed.

use super::run::prompt::Repl;
use super::run::runner::Runner;
use super::run::watchdog::Watch;
use super::run::{Failure, Plan, PromptKind};
use crate::platform::terminal;
use crate::player::session::{Mode, Session};
use crate::vm::engine::interrupt::PATIENCE;
use crate::vm::runtime::typing::Keyboard;
use crate::{Cart, Error, Status};

/// Plays to the plan's last frame, or the script's, or else until the program ends.
pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    let watch = Watch::start(plan.timeout)?;
    let (mut runner, mut session) = Runner::start(cart, plan, Mode::Repeatable, &watch, || {})?;
    // A recording holds nothing of standard input, so a run that makes or follows one reads little of it.
    if plan.script.is_none() && plan.record.is_none() {
        session.console.set_keyboard(Keyboard::StandardInput);
    }
    let outcome = converse(&mut runner, &mut session, cart, plan, &watch);
    conclude(runner, session, outcome)?;
    // With nobody to play it, a game that the launcher's script chose is only named.
    if let Some(game) = plan.launcher.as_ref().and_then(|launcher| launcher.take_choice()) {
        terminal::say(&format!("Chose {}\n", game?.title()))?;
    }
    Ok(())
}

/// Plays only for the sake of the plan's last frame, so stopping short of it is an error.
pub fn reach_frame(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    let watch = Watch::start(plan.timeout)?;
    let (mut runner, mut session) = Runner::start(cart, plan, Mode::Repeatable, &watch, || {})?;
    let outcome = run(&mut runner, &mut session, plan, &watch).and_then(|()| match watch.is_leaving() {
        true => Err(Error::new(format!("Interrupted after frame {}", session.console.frame()))),
        false => Ok(()),
    });
    session.console.abandon_code();
    conclude(runner, session, outcome)
}

/// Plays where there can't be a window, for the reason given, and gives up if the program needs one.
pub(super) fn play_unless_shown(cart: &Cart, plan: &Plan, cause: &str) -> Result<(), Failure> {
    if plan.launcher.is_some() || plan.workbench.is_some() {
        return Err(Failure::no_display(cause));
    }
    let watch = Watch::start(plan.timeout)?;
    if plan.prompt == Some(PromptKind::Alone) {
        let warning = Error::new(format!("What is drawn can't be shown: {cause}"));
        let (mut runner, mut session) =
            Runner::start(cart, plan, Mode::Repeatable, &watch, move || terminal::warn(&warning))?;
        session.console.set_keyboard(Keyboard::StandardInput);
        let outcome = converse(&mut runner, &mut session, cart, plan, &watch);
        return conclude(runner, session, outcome);
    }
    let stopper = watch.clone();
    let (mut runner, mut session) = Runner::start(cart, plan, Mode::Repeatable, &watch, move || {
        stopper.leave();
        stopper.stop();
    })?;
    let outcome = converse(&mut runner, &mut session, cart, plan, &watch);
    if session.is_shown() { Err(Failure::no_display(cause)) } else { conclude(runner, session, outcome) }
}

/// Plays, with the plan's prompt if it has one. After the first, frames then pass only when an entry flips.
fn converse(
    runner: &mut Runner,
    session: &mut Session,
    cart: &Cart,
    plan: &Plan,
    watch: &Watch,
) -> Result<(), Error> {
    let Some(mut repl) = Repl::open(cart, plan)? else { return run(runner, session, plan, watch) };
    while !watch.is_leaving() && !repl.is_closed() && session.status() != Status::Quit {
        let frame = session.console.frame();
        if frame == 0 || session.console.has_entry() {
            if plan.frames == Some(frame) {
                return Ok(());
            }
            match step(runner, session) {
                Err(error) if watch.is_leaving() => return Err(error),
                outcome => outcome.unwrap_or_else(|error| fail(session, &error)),
            }
        }
        if !watch.is_leaving() {
            repl.serve(runner, session, PATIENCE);
        }
    }
    if last_frame(plan).is_some() { run(runner, session, plan, watch) } else { Ok(()) }
}

pub fn last_frame(plan: &Plan) -> Option<u64> {
    plan.frames.or(plan.script.as_ref().and_then(|script| script.last_frame))
}

fn run(runner: &mut Runner, session: &mut Session, plan: &Plan, watch: &Watch) -> Result<(), Error> {
    let last_frame = last_frame(plan);
    while !watch.is_leaving() && last_frame.is_none_or(|last| session.console.frame() < last) {
        match session.status() {
            Status::Running => {}
            // The frames after the end are all alike, and matter only to the length of a capture.
            Status::Ended if last_frame.is_some() && (plan.wav.is_some() || plan.gif.is_some()) => {}
            Status::Ended if plan.wav.is_some() && session.is_sounding() => {}
            _ => break,
        }
        step(runner, session)?;
    }
    Ok(())
}

fn step(runner: &mut Runner, session: &mut Session) -> Result<(), Error> {
    let outcome = runner.step(session);
    runner.store_saves(session);
    outcome
}

fn fail(session: &mut Session, error: &Error) {
    terminal::report(error);
    session.halt();
}

pub fn conclude(runner: Runner, mut session: Session, outcome: Result<(), Error>) -> Result<(), Failure> {
    if let Err(error) = outcome {
        fail(&mut session, &error);
    }
    runner.finish(session)
}
