//! A window for a game that can't be built yet.

use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};

use super::main_thread::{Command, Report, Stage};
use super::rebuilder::Rebuilder;
use crate::platform::run::Rebuild;
use crate::platform::terminal;
use crate::player::panel::Panel;
use crate::{Cart, Error};

const LOOK_INTERVAL: Duration = Duration::from_millis(15);

/// Shows each mistake until the game builds, or gives `None` if the window is closed first.
pub(super) fn wait(title: &str, mistake: &Error, rebuild: &Rebuild, stage: &mut Stage) -> Option<Cart> {
    let show = |mistake: &Error| {
        let panels = vec![Panel::error(&mistake.to_string()), Panel::notice("Save a fix to start the game")];
        stage.reports.send(Report::Overlay(panels)).ok()
    };
    terminal::report(mistake);
    let (opened, reply) = bounded(1);
    stage.reports.send(Report::Open(title.to_owned(), opened)).ok()?;
    reply.recv().ok()?;
    show(mistake)?;
    let rebuilder = Rebuilder::start(Err(mistake), rebuild);
    while !stage.watch.is_leaving() {
        match rebuilder.take() {
            Some(Ok(cart)) => return Some(cart),
            Some(Err(mistake)) => {
                terminal::report(&mistake);
                show(&mistake)?;
            }
            None => match stage.commands.recv_timeout(LOOK_INTERVAL) {
                Ok(Command::Gain(gain)) => stage.speaker.set_gain(gain),
                Err(RecvTimeoutError::Disconnected) => break,
                _ => {}
            },
        }
    }
    None
}
