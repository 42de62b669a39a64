//! What the player's keys do: to the game, or to the console around it.

use std::rc::Rc;

use super::{MainContext, Origin};
use crate::platform::desktop::history::History;
use crate::platform::run::session::Session;
use crate::player::function_keys::{self, Shortcut};
use crate::{Button, Cart, Change};

const NEEDS_CALLBACKS: &str = "This needs a game that is running with update or draw";
const TOO_LARGE: &str = "This game holds too much data to be rewound";

#[derive(Default)]
pub struct Player {
    pub is_rewinding: bool,
    is_paused: bool,
    /// Frames that have been asked for during a pause.
    steps: u32,
    down: Vec<Button>,
    pub mouse: (i16, i16),
    /// The game may have missed some input, or gone back to a time with other buttons down.
    pub is_out_of_step: bool,
}

impl Player {
    /// The window tells of the mouse only when it moves, which may have been during an earlier cart.
    pub fn with_mouse(mouse: (i16, i16)) -> Self {
        Self { mouse, is_out_of_step: mouse != (0, 0), ..Self::default() }
    }

    pub fn allows_frame(&mut self) -> bool {
        let is_stepping = self.steps > 0;
        self.steps -= u32::from(is_stepping);
        is_stepping || !self.is_paused
    }

    pub fn catch_up(&mut self, session: &mut Session) {
        if std::mem::take(&mut self.is_out_of_step) {
            session.catch_up(&self.down, self.mouse);
        }
    }

    pub fn describe(&self, frame: u64) -> Option<String> {
        match self.is_rewinding {
            true => Some(format!("Rewinding: frame {frame}")),
            false => self.is_paused.then(|| format!("Paused after frame {frame}. F3 carries on, F4 steps")),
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

impl MainContext<'_> {
    pub(super) fn hear(&mut self, change: Change) {
        self.is_going_back |=
            self.origin == Origin::Launcher && function_keys::goes_back(change, &self.player.down);
        match function_keys::of(change) {
            _ if self.is_going_back => {}
            Some((Shortcut::Rewind, false)) => self.player.is_rewinding = false,
            Some((shortcut, true)) => self.obey(shortcut),
            Some(_) => {}
            None if self.player.is_paused || self.player.is_rewinding || self.session.is_halted() => {
                self.player.note(change);
                self.player.is_out_of_step = true;
            }
            None => {
                self.player.catch_up(&mut self.session);
                self.player.note(change);
                self.session.apply(change);
            }
        }
    }

    fn obey(&mut self, shortcut: Shortcut) {
        let (overlays, picture) = (&mut self.overlays, self.session.console.picture());
        match shortcut {
            Shortcut::Help => overlays.shows_help ^= true,
            Shortcut::Inspect => {
                (overlays.shows_inspector, overlays.shows_help) = (!overlays.shows_inspector, false)
            }
            Shortcut::Pause if self.session.is_halted() => {
                self.session.carry_on();
                self.player.is_paused = false;
            }
            Shortcut::Pause => self.player.is_paused ^= true,
            Shortcut::Step if self.player.is_paused && !self.session.is_halted() => self.player.steps += 1,
            Shortcut::Step => self.player.is_paused = true,
            Shortcut::Restart => {
                self.restart_newest();
                self.player.is_paused = false;
            }
            Shortcut::SaveState => self.save_state(),
            Shortcut::LoadState => self.load_state(),
            Shortcut::Rewind => {
                self.player.is_rewinding = true;
                self.rewind();
            }
            Shortcut::Screenshot => {
                self.quick_captures
                    .save_screenshot(picture.clone())
                    .unwrap_or_else(|problem| self.warn(&problem));
            }
            Shortcut::Gif => {
                let started = self.quick_captures.save_gif(picture.width(), picture.height());
                started.unwrap_or_else(|problem| self.warn(&problem));
            }
            Shortcut::Mute => {
                self.speaker.set_muted(!self.speaker.is_muted());
                overlays.remark(if self.speaker.is_muted() { "Sound off" } else { "Sound on" });
            }
        }
    }

    pub(super) fn restart(&mut self, cart: Rc<Cart>) {
        self.session.restart(cart);
        (self.history, self.player.is_out_of_step) = (History::new(), true);
    }

    pub(super) fn rewind(&mut self) {
        (self.player.is_out_of_step, self.reloads.fallback) = (true, None);
        if !self.history.rewind(&mut self.session) {
            self.player.is_rewinding = false;
            self.overlays.remark(if self.history.is_outgrown() { TOO_LARGE } else { NEEDS_CALLBACKS });
        }
    }

    fn save_state(&mut self) {
        let Some(state) = self.session.bookmark() else { return self.overlays.remark(NEEDS_CALLBACKS) };
        self.saved_state = Some(state);
        self.overlays.remark("State saved. F7 loads it");
    }

    fn load_state(&mut self) {
        let Some(state) = &self.saved_state else {
            return self.overlays.remark("No state has been saved. F6 saves one");
        };
        self.session.go_to(state);
        self.reloads.fallback = None;
        (self.history, self.player.is_out_of_step) = (History::new(), true);
        self.overlays.remark("State loaded");
    }
}
