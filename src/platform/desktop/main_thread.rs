//! Playing in a window. This thread keeps the window alive, whatever the main context's is doing.

use std::collections::VecDeque;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::launcher_loop;
use super::window::{Owner, Window};
use crate::platform::desktop::audio::Speaker;
use crate::platform::run::watchdog::Watch;
use crate::platform::run::{Failure, Plan};
use crate::platform::text_files::ConfigFolder;
use crate::platform::threads;
use crate::player::controls::{Bindings, Event};
use crate::player::frontend::{Frontend, Request};
use crate::player::menu::{Exit, Game};
use crate::player::panel::Panel;
use crate::{Cart, Change, Error, Picture, player};

/// How long after a frame comes the window looks for input again, which is just before the next is made.
const POLL_INTERVAL: Duration = Duration::from_millis(14);

/// Changes that wait for the main context, in the channel and again outside it.
const WAITING_CHANGES: usize = 1_024;

/// From the window to the main context, which obeys between frames.
#[derive(PartialEq)]
pub(super) enum Command {
    Player(player::Command),
    /// What to multiply the samples by.
    Gain(f32),
    /// The user wants to close a window that holds the editors.
    Close,
}

/// From the main context to the window.
pub(super) enum Report {
    /// A program needs the window, with this title. It waits for a reply, and gets none if that can't be opened.
    Open(String, Sender<()>),
    /// What the menu and the title bar need to know.
    Game(Game),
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
    /// A [`Command::Close`] has come, and the editors have yet to hear of it.
    pub is_closing: bool,
}

pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    show_while(cart, plan, |stage| launcher_loop::run(cart, plan, stage))
}

/// Keeps the window for some work, which has a thread of its own.
pub(super) fn show_while(
    cart: &Cart,
    plan: &Plan,
    work: impl FnOnce(&mut Stage) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    let watch = &Watch::start(plan.timeout)?;
    let (command_sender, commands) = bounded(WAITING_CHANGES);
    let (report_sender, reports) = bounded(2);
    let run = move || {
        let speaker = Speaker::new(plan.mute);
        work(&mut Stage {
            watch,
            commands,
            reports: report_sender,
            speaker,
            mouse: (0, 0),
            is_closing: false,
        })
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
    let open = |title: &str| {
        let owner = plan.own_icon.as_ref().map_or(Owner::Xfvm, |icon| Owner::Game { name: &cart.name, icon });
        Window::open(title, owner, blank.clone(), plan.scale).map_err(|cause| Failure::no_display(&cause.0))
    };
    let mut window = open(&title)?;
    let mut frontend = Frontend::new(bindings, Box::new(ConfigFolder));
    frontend.set_game(Game { title, has_escape: true, exit: Exit::Quit, ..Game::default() });
    if plan.is_full_screen {
        set_full_screen(&mut window, true, &mut frontend);
    }
    let _ = opened.send(());

    let stalled = Panel::stalled("Escape");
    let (mut overlay, mut backlog) = (Vec::new(), VecDeque::new());
    let mut poll_at = Instant::now();
    // The title, while the window holds the editors or a game that they are playing.
    let mut guarded: Option<String> = None;
    loop {
        if !window.is_open() {
            let Some(title) = &guarded else { break };
            // Some systems take the window away without asking.
            if !window.keep_open() {
                drop(window);
                window = open(title)?;
                frontend.hear(Event::FocusLost);
            }
            queue(&mut backlog, Command::Close);
        }
        let first = match reports.recv_deadline(poll_at) {
            Err(RecvTimeoutError::Disconnected) => break,
            received => received.ok(),
        };
        poll_at = Instant::now() + POLL_INTERVAL;
        for report in first.into_iter().chain(reports.try_iter()) {
            match report {
                Report::Game(game) => {
                    window.set_title(&game.title);
                    guarded = matches!(game.exit, Exit::Guarded | Exit::Editors).then(|| game.title.clone());
                    frontend.set_game(game);
                }
                Report::Frame(picture) => window.screen.set_picture(picture),
                Report::Overlay(panels) => overlay = panels,
                Report::Open(title, opened) => {
                    window.set_title(&title);
                    overlay.clear();
                    let _ = opened.send(());
                }
            }
        }
        let is_stalled = watch.busy_for() > player::STALL;
        window.screen.set_overlay(if is_stalled { std::slice::from_ref(&stalled) } else { &overlay });
        window.screen.set_look(frontend.look());
        for event in window.update() {
            match event {
                Event::Key { key, down: true } if is_stalled && key.is_named(&["escape"]) => watch.stop(),
                event => frontend.hear(event),
            }
        }
        for request in frontend.take_requests() {
            match request {
                Request::Player(command) => queue(&mut backlog, Command::Player(command)),
                Request::Gain(gain) => queue(&mut backlog, Command::Gain(gain)),
                Request::FullScreen(is_on) => set_full_screen(&mut window, is_on, &mut frontend),
                Request::Quit => return Ok(()),
            }
        }
        // This is the only sender, so it never has to wait.
        while let Some(command) = backlog.pop_front_if(|_| !commands.is_full()) {
            let _ = commands.send(command);
        }
    }
    Ok(())
}

fn set_full_screen(window: &mut Window, is_on: bool, frontend: &mut Frontend) {
    if !window.set_full_screen(is_on) {
        frontend.remark("For full screen, use your desktop's own key".into());
    }
}

/// A full backlog still takes each button's release, so that none is left stuck after a long stall, and what
/// the menu asks for.
fn queue(backlog: &mut VecDeque<Command>, command: Command) {
    let is_needed = || match command {
        Command::Player(player::Command::Input(Change::Up(_))) => {
            !backlog.iter().skip(WAITING_CHANGES).any(|waiting| *waiting == command)
        }
        Command::Player(player::Command::Input(_)) => false,
        _ => true,
    };
    if backlog.len() < WAITING_CHANGES || is_needed() {
        backlog.push_back(command);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_backlog_is_bounded_and_ends_with_the_release() {
        let (mut backlog, a) = (VecDeque::new(), "a".parse().unwrap());
        let input = |change| Command::Player(player::Command::Input(change));
        for change in [Change::Up(a), Change::Down(a)].repeat(WAITING_CHANGES) {
            queue(&mut backlog, input(change));
        }
        assert!((backlog.len(), backlog.back()) == (WAITING_CHANGES + 1, Some(&input(Change::Up(a)))));
    }
}
