//! Playing in a window. This thread keeps the window alive, whatever the main context's is doing.

use std::collections::VecDeque;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::launcher_loop;
use super::window::Window;
use crate::platform::desktop::audio::Speaker;
use crate::platform::run::watchdog::Watch;
use crate::platform::run::{Failure, Plan};
use crate::platform::threads;
use crate::player::controls::Bindings;
use crate::player::panel::Panel;
use crate::{Button, Cart, Change, Error, Picture};

/// How long after a frame comes the window looks for input again, which is just before the next is made.
const POLL_INTERVAL: Duration = Duration::from_millis(14);

/// How long a frame runs before the window offers to stop it.
const STALL: Duration = Duration::from_secs(2);

/// Changes that wait for the main context, in the channel and again outside it.
const WAITING_CHANGES: usize = 1_024;

/// From the window to the main context, which obeys between frames.
pub(super) enum Command {
    Input(Change),
}

/// From the main context to the window.
pub(super) enum Report {
    /// A program needs the window, with this title. It waits for a reply, and gets none if that can't be opened.
    Open(String, Sender<()>),
    Title(String),
    Frame(Picture),
    Overlay(Vec<Panel>),
}

/// What the main context keeps from one cart to the next.
pub(super) struct Stage<'a> {
    pub watch: &'a Watch,
    pub commands: Receiver<Command>,
    pub reports: Sender<Report>,
    pub speaker: Speaker,
    pub mouse: (i16, i16),
}

pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    let watch = &Watch::start(plan.timeout)?;
    let (command_sender, commands) = bounded(WAITING_CHANGES);
    let (report_sender, reports) = bounded(2);
    let run = move || {
        let speaker = Speaker::new(plan.mute);
        launcher_loop::run(
            cart,
            plan,
            &mut Stage { watch, commands, reports: report_sender, speaker, mouse: (0, 0) },
        )
    };
    thread::scope(|scope| {
        let context = thread::Builder::new()
            .name("main context".into())
            .spawn_scoped(scope, run)
            .map_err(threads::refused)?;
        let shown = show(cart, plan, watch, reports, command_sender);
        watch.leave();
        shown.and(context.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Opens the window when it is asked for, and runs it until it is closed or the main context is done.
fn show(
    cart: &Cart,
    plan: &Plan,
    watch: &Watch,
    reports: Receiver<Report>,
    commands: Sender<Command>,
) -> Result<(), Failure> {
    let Ok(Report::Open(title, opened)) = reports.recv() else { return Ok(()) };
    let bindings = Bindings::load().map_err(Error::new)?;
    let screen = cart.profile().budget();
    let blank = Picture::blank(screen.screen_width, screen.screen_height);
    let mut window =
        Window::open(&title, blank, plan.scale, bindings).map_err(|cause| Failure::no_display(&cause))?;
    let _ = opened.send(());

    let stalled =
        Panel::notice("The program is still busy with one frame.\nPress Escape to stop it and see where.");
    let stop = Button::key("escape").map(Change::Down);
    let (mut overlay, mut backlog) = (Vec::new(), VecDeque::new());
    let mut poll_at = Instant::now();
    while window.is_open() {
        let first = match reports.recv_deadline(poll_at) {
            Err(RecvTimeoutError::Disconnected) => break,
            received => received.ok(),
        };
        poll_at = Instant::now() + POLL_INTERVAL;
        for report in first.into_iter().chain(reports.try_iter()) {
            match report {
                Report::Title(title) => window.set_title(&title),
                Report::Frame(picture) => window.set_picture(picture),
                Report::Overlay(panels) => overlay = panels,
                Report::Open(title, opened) => {
                    window.set_title(&title);
                    overlay.clear();
                    let _ = opened.send(());
                }
            }
        }
        let is_stalled = watch.busy_for() > STALL;
        window.set_overlay(if is_stalled { std::slice::from_ref(&stalled) } else { &overlay });
        for change in window.update() {
            if is_stalled && Some(change) == stop {
                watch.stop();
            } else {
                queue(&mut backlog, change);
            }
        }
        while backlog.pop_front_if(|change| commands.try_send(Command::Input(*change)).is_ok()).is_some() {}
    }
    Ok(())
}

/// A full backlog still takes each button's release, so that none is left stuck after a long stall.
fn queue(backlog: &mut VecDeque<Change>, change: Change) {
    let is_release = || matches!(change, Change::Up(_));
    let is_repeat = || backlog.iter().skip(WAITING_CHANGES).any(|&waiting| waiting == change);
    if backlog.len() < WAITING_CHANGES || is_release() && !is_repeat() {
        backlog.push_back(change);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_backlog_is_bounded_and_ends_with_the_release() {
        let (mut backlog, a) = (VecDeque::new(), "a".parse().unwrap());
        for change in [Change::Up(a), Change::Down(a)].repeat(WAITING_CHANGES) {
            queue(&mut backlog, change);
        }
        assert_eq!((backlog.len(), backlog.back()), (WAITING_CHANGES + 1, Some(&Change::Up(a))));
    }
}
