//! The desktop's window as a [`Viewer`].

use std::time::{Duration, Instant};

use crossbeam_channel::{TryRecvError, bounded};

use super::main_thread::{self, Command, Report, Stage};
use crate::platform::run::{Failure, Plan};
use crate::platform::viewer::Viewer;
use crate::player::pacer::Pacer;
use crate::{Cart, Change, Console, Error, player};

struct Window<'a, 'stage> {
    stage: &'a mut Stage<'stage>,
    /// Until the window has been asked for.
    title: Option<String>,
    start: Instant,
    pacer: Pacer,
    next_frame: Instant,
}

pub fn show_while(
    cart: &Cart,
    work: impl FnOnce(Option<&mut dyn Viewer>) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let shown = main_thread::show_while(cart, &Plan::default(), |stage| {
        let (title, start) = (Some(cart.title().to_owned()), Instant::now());
        Ok(work(Some(&mut Window {
            stage,
            title,
            start,
            pacer: Pacer::new(Duration::ZERO),
            next_frame: start,
        }))?)
    });
    match shown {
        Err(Failure::Error(error) | Failure::NoDisplay(error)) => Err(error),
        Ok(()) | Err(Failure::Reported) => Ok(()),
    }
}

impl Viewer for Window<'_, '_> {
    fn show(&mut self, console: &Console, is_whole_frame: bool) {
        if !console.is_shown() {
            return;
        }
        if let Some(title) = self.title.take() {
            let (opened, reply) = bounded(1);
            let _ = self.stage.reports.send(Report::Open(title, opened)).map(|()| reply.recv());
        }
        let _ = self.stage.reports.send(Report::Frame(console.picture().clone()));
        if is_whole_frame {
            self.stage.speaker.play(console.samples());
            self.next_frame = self.start + self.pacer.next_deadline(self.start.elapsed());
        }
    }

    fn time_to_next_frame(&self) -> Duration {
        self.next_frame.saturating_duration_since(Instant::now())
    }

    fn take_input(&mut self) -> Option<Vec<Change>> {
        let mut changes = Vec::new();
        loop {
            match self.stage.commands.try_recv() {
                // The function keys are the editor's to stand in for.
                Ok(Command::Player(player::Command::Input(change))) => {
                    changes.extend(player::function_keys::of(change).is_none().then_some(change));
                }
                Ok(Command::Gain(gain)) => self.stage.speaker.set_gain(gain),
                Ok(_) => {}
                Err(TryRecvError::Empty) if !self.stage.watch.is_leaving() => return Some(changes),
                Err(_) => return None,
            }
        }
    }
}
