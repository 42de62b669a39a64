//! What the person's keys do: to the game, or to the console around it.

use std::rc::Rc;

use super::function_keys::{self, Shortcut};
use super::hindsight;
use super::history::History;
use super::menu::Exit;
use super::session::Session;
use super::{Command, Player, Request};
use crate::{Button, Cart, Change};

const NOT_RUNNING: &str = "This needs a game that is running";
const TOO_LARGE: &str = "This game holds too much data to be rewound";

#[derive(Default)]
pub struct Input {
    pub is_rewinding: bool,
    pub is_paused: bool,
    /// The menu is open.
    is_held: bool,
    /// Frames that have been asked for during a pause.
    steps: u32,
    down: Vec<Button>,
    pub mouse: (i16, i16),
    /// The game may have missed some input, or gone back to a time with other buttons down.
    pub is_out_of_step: bool,
}

impl Input {
    pub fn with_mouse(mouse: (i16, i16)) -> Self {
        Self { mouse, is_out_of_step: mouse != (0, 0), ..Self::default() }
    }

    pub fn allows_frame(&mut self) -> bool {
        let is_stepping = self.steps > 0;
        self.steps -= u32::from(is_stepping);
        is_stepping || !(self.is_paused || self.is_held)
    }

    pub fn catch_up(&mut self, session: &mut Session) {
        if std::mem::take(&mut self.is_out_of_step) {
            session.catch_up(&self.down, self.mouse);
        }
    }

    pub fn describe(&self, frame: u64, can_step: bool) -> Option<String> {
        match self.is_rewinding {
            true => Some(format!("Rewinding: frame {frame}")),
            false if !self.is_paused => None,
            false if can_step => Some(format!("Paused after frame {frame}. F3 carries on, F4 steps")),
            false => Some("Paused. F3 carries on".into()),
        }
    }

    fn note(&mut self, change: Change) {
        match change {
            Change::Down(button) => self.down.push(button),
            Change::Up(button) => self.down.retain(|&down| down != button),
            Change::Mouse { x, y } => self.mouse = (x, y),
            _ => {}
        }
    }
}

impl Player {
    /// Takes what the frontend asks for. Call it between frames.
    pub fn obey(&mut self, command: Command) {
        match command {
            Command::Input(change) if self.options.exit == Exit::Guarded => self.in_order.push(change),
            Command::Input(change) => self.hear(change),
            Command::Hold(is_held) => self.input.is_held = is_held,
            Command::Restart => self.use_shortcut(Shortcut::Restart),
            Command::Leave => self.wants_launcher = true,
            Command::Remark(text) => self.remark(text),
        }
    }

    pub fn hear(&mut self, change: Change) {
        let is_stopped = self.input.is_paused || self.input.is_held || self.input.is_rewinding;
        match function_keys::of(change) {
            _ if self.wants_launcher => {}
            Some((Shortcut::Rewind, false)) => self.input.is_rewinding = false,
            Some((shortcut, true)) if self.options.has(shortcut) => self.use_shortcut(shortcut),
            Some(_) => {}
            None if matches!(change, Change::MenuItem(_)) => {
                self.input.is_paused = false;
                self.session.apply(change);
            }
            None if is_stopped || self.session.is_halted() => {
                self.input.note(change);
                self.input.is_out_of_step = true;
                if let Change::Down(button) = change
                    && !self.input.is_held
                    && self.options.has(Shortcut::Inspect)
                {
                    self.look_into_game(button);
                }
            }
            None => {
                self.input.catch_up(&mut self.session);
                self.input.note(change);
                self.session.apply(change);
            }
        }
    }

    /// What the mouse and the keys do while the game stands still.
    fn look_into_game(&mut self, button: Button) {
        if "mouse-left".parse().ok() == Some(button) {
            self.overlays.answer =
                Some(hindsight::who_drew(&mut self.session, &self.history, self.input.mouse));
        } else if self.overlays.shows_inspector {
            self.inspector.press(button, &self.session.console);
        }
    }

    /// Carries on after another cart has had the window, and with it the releases of all that was held.
    pub fn come_back(&mut self, mouse: (i16, i16)) {
        self.input = Input { is_out_of_step: true, ..Input::with_mouse(mouse) };
        self.described = None;
    }

    /// Whether the cart has yet to see some of the input that has come.
    pub fn is_behind(&self) -> bool {
        !self.in_order.is_empty()
    }

    fn use_shortcut(&mut self, shortcut: Shortcut) {
        self.overlays.answer.take_if(|_| shortcut != Shortcut::Screenshot);
        match shortcut {
            Shortcut::Inspect => self.overlays.shows_inspector ^= true,
            Shortcut::Pause if self.session.is_halted() => {
                self.session.carry_on();
                self.input.is_paused = false;
            }
            Shortcut::Pause => self.input.is_paused ^= true,
            Shortcut::Step if self.input.is_paused && !self.session.is_halted() => self.input.steps += 1,
            Shortcut::Step => self.input.is_paused = true,
            Shortcut::Restart => {
                self.restart_newest();
                self.input.is_paused = false;
            }
            Shortcut::SaveState => self.save_state(),
            Shortcut::LoadState => self.load_state(),
            Shortcut::Rewind => {
                self.input.is_rewinding = true;
                self.rewind();
            }
            Shortcut::Screenshot => self.requests.push(Request::Screenshot),
            Shortcut::Gif => self.requests.push(Request::Gif),
            Shortcut::Mute => self.requests.push(Request::ToggleMute),
        }
    }

    pub(super) fn restart(&mut self, cart: Rc<Cart>) {
        self.session.restart(cart);
        (self.history, self.input.is_out_of_step) = (History::new(), true);
    }

    pub(super) fn rewind(&mut self) {
        (self.input.is_out_of_step, self.versions.fallback) = (true, None);
        if !self.history.rewind(&mut self.session) {
            self.input.is_rewinding = false;
            self.remark(if self.history.is_outgrown() { TOO_LARGE } else { NOT_RUNNING });
        }
    }

    fn save_state(&mut self) {
        let Some(state) = self.session.bookmark() else { return self.remark(NOT_RUNNING) };
        self.saved_state = Some(state);
        self.remark("State saved. F7 loads it");
    }

    fn load_state(&mut self) {
        let Some(state) = &self.saved_state else {
            return self.remark("No state has been saved. F6 saves one");
        };
        self.session.go_to(state);
        self.versions.fallback = None;
        (self.history, self.input.is_out_of_step) = (History::new(), true);
        self.remark("State loaded");
    }
}
