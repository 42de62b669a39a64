//! Playing with no window and no speaker, at full speed.

use super::session::{Mode, Session};
use super::watch::Watch;
use super::{Failure, Plan};
use crate::vm::frames::Keyboard;
use crate::{Cart, Error, Status};

/// Plays to the plan's last frame, or the script's, or else until the program ends.
pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    let watch = Watch::start(plan.timeout)?;
    let mut session = Session::start(cart, plan, Mode::Repeatable, &watch, || {})?;
    // A recording holds nothing of standard input, so a run that makes or follows one reads little of it.
    if plan.script.is_none() && plan.record.is_none() {
        session.console.vm.frames.keyboard = Keyboard::StandardInput;
    }
    let outcome = run(&mut session, plan, &watch);
    conclude(session, outcome)
}

/// Plays only for the sake of the plan's last frame, so stopping short of it is an error.
pub fn reach_frame(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    let watch = Watch::start(plan.timeout)?;
    let mut session = Session::start(cart, plan, Mode::Repeatable, &watch, || {})?;
    let outcome = run(&mut session, plan, &watch).and_then(|()| match watch.is_leaving() {
        true => Err(Error::new(format!("Interrupted after frame {}", session.console.frame()))),
        false => Ok(()),
    });
    conclude(session, outcome)
}

/// Plays where there can't be a window, for the reason given, and gives up if the program needs one.
pub(super) fn play_unless_shown(cart: &Cart, plan: &Plan, cause: &str) -> Result<(), Failure> {
    let watch = Watch::start(plan.timeout)?;
    let stopper = watch.clone();
    let mut session = Session::start(cart, plan, Mode::Repeatable, &watch, move || {
        stopper.leave();
        stopper.stop();
    })?;
    let outcome = run(&mut session, plan, &watch);
    if session.is_shown() { Err(Failure::no_display(cause)) } else { conclude(session, outcome) }
}

fn run(session: &mut Session, plan: &Plan, watch: &Watch) -> Result<(), Error> {
    let last_frame = plan.frames.or(plan.script.as_ref().and_then(|script| script.last_frame));
    while !watch.is_leaving() && last_frame.is_none_or(|last| session.console.frame() < last) {
        match session.status() {
            Status::Running => {}
            // The frames after the end are all alike, and matter only to the length of a capture.
            Status::Ended if last_frame.is_some() && (plan.wav.is_some() || plan.gif.is_some()) => {}
            Status::Ended if plan.wav.is_some() && session.is_sounding() => {}
            _ => break,
        }
        session.step()?;
    }
    Ok(())
}

fn conclude(mut session: Session, outcome: Result<(), Error>) -> Result<(), Failure> {
    if let Err(error) = outcome {
        session.fail(&error);
    }
    session.finish()
}
