//! What playing a cart needs on every platform. It knows no files, threads or clocks.
//!
//! A [`Session`] is one run of a cart, with or without a person. A [`Player`] puts a person in front of
//! it. Sixty times a second, a platform does this:
//!
//! 1. Passes on the input that has come, with [`Player::hear`].
//! 2. Calls [`Player::tick`]. If that asks for a frame, it makes one in the session, and gives the
//!    outcome to [`Player::frame_made`].
//! 3. Carries out [`Player::take_requests`], and stores [`Session::take_save_update`].
//! 4. Shows the console's picture, with [`Player::take_changed_panels`] over it.

pub mod controls;
pub mod function_keys;
mod history;
mod input;
mod inspector;
pub mod launcher;
mod overlays;
pub mod pacer;
pub mod panel;
mod reloads;
pub mod saves;
pub mod script;
pub mod session;
pub mod text_file;
pub mod viewport;

use std::time::Duration;

use crate::{Error, Status};
use history::History;
use input::Input;
use inspector::Inspector;
use overlays::Overlays;
use panel::Panel;
use reloads::Versions;
use session::{Bookmark, Session};

/// What a player is told of its surroundings.
#[derive(Default)]
pub struct Options {
    /// The launcher started the game, and is waiting behind it.
    pub has_launcher: bool,
    /// The function keys are the console's, and so there is rewinding. A browser has its own uses for them.
    pub has_function_keys: bool,
    /// The game is reloaded when its source is edited.
    pub follows_edits: bool,
    /// Which keys work the pad's buttons.
    pub pad_help: String,
    /// Where the mouse is, since a platform tells only of its moves.
    pub mouse: (i16, i16),
}

/// Something that only the platform can do.
pub enum Request {
    /// The game has stopped with this error, which is on the screen.
    Halted(Error),
    /// An edit has this mistake, which is on the screen.
    Mistake(Error),
    Screenshot,
    /// Save the last few seconds.
    Gif,
    ToggleMute,
}

/// A game with a person in front of it.
pub struct Player {
    pub session: Session,
    options: Options,
    input: Input,
    versions: Versions,
    history: History,
    saved_state: Option<Bookmark>,
    inspector: Inspector,
    overlays: Overlays,
    requests: Vec<Request>,
    wants_launcher: bool,
}

impl Player {
    pub fn new(session: Session, options: Options) -> Self {
        Self {
            input: Input::with_mouse(options.mouse),
            versions: Versions::new(session.cart()),
            history: History::new(),
            saved_state: None,
            inspector: Inspector::default(),
            overlays: Overlays::new(&options),
            requests: Vec::new(),
            wants_launcher: false,
            session,
            options,
        }
    }

    /// Lets a sixtieth of a second pass, and says whether it calls for a frame.
    pub fn tick(&mut self) -> bool {
        self.overlays.tick();
        if self.input.is_rewinding {
            self.rewind();
            return false;
        }
        let session = &self.session;
        // At a prompt with nothing to see or hear, time stands still.
        let is_idle = session.status() != Status::Running && !session.is_shown() && !session.is_sounding();
        let is_due =
            session.console.has_entry() || (!session.is_halted() && !is_idle && self.input.allows_frame());
        if is_due {
            self.input.catch_up(&mut self.session);
        }
        is_due
    }

    /// Takes what [`Session::end_frame`] gave, and how long the frame took.
    pub fn frame_made(&mut self, outcome: Result<(), Error>, time: Duration) {
        self.inspector.note(time);
        // An error in the first frame of new code is taken for a mistake in that code.
        match (outcome, self.versions.fallback.take()) {
            (Err(mistake), Some(fallback)) => self.fall_back(&fallback, mistake),
            (Err(error), None) => {
                self.session.halt();
                (self.overlays.error, self.overlays.mistake) = (Some(error.to_string()), None);
                self.requests.push(Request::Halted(error));
            }
            (Ok(()), _) if self.options.has_function_keys && self.session.is_shown() => {
                self.history.note(&mut self.session);
            }
            (Ok(()), _) => {}
        }
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// Whether the person has asked to leave the game for the launcher.
    pub fn wants_launcher(&self) -> bool {
        self.wants_launcher
    }

    pub fn mouse(&self) -> (i16, i16) {
        self.input.mouse
    }

    /// Shows a line over the game for a few seconds.
    pub fn remark(&mut self, text: impl Into<String>) {
        self.overlays.remark(text);
    }

    /// Adds a paragraph to the error that is on the screen.
    pub fn add_to_error(&mut self, note: &str) {
        self.overlays.error.iter_mut().for_each(|error| *error += &format!("\n\n{note}"));
    }

    /// The panels to show over the game, if they differ from the last that were taken.
    pub fn take_changed_panels(&mut self) -> Option<Vec<Panel>> {
        let is_halted = self.session.is_halted();
        if !is_halted {
            self.overlays.error = None;
        }
        let state = self.input.describe(self.session.console.frame());
        let state = state.or_else(|| self.ways_on().filter(|_| is_halted).map(str::to_owned));
        self.overlays
            .take_changed(state, || self.inspector.describe(&mut self.session.console, &self.history))
    }

    /// What can be done about a game that has failed.
    fn ways_on(&self) -> Option<&'static str> {
        let Options { has_launcher, has_function_keys, follows_edits, .. } = self.options;
        match (has_function_keys, has_launcher) {
            (true, true) => Some("Escape returns to the menu, F5 restarts, F8 rewinds"),
            (true, false) if follows_edits => Some("Save a fix to carry on. F5 restarts, F8 rewinds"),
            (true, false) => Some("F5 restarts, F8 rewinds"),
            (false, true) => Some(function_keys::WAY_BACK),
            (false, false) => None,
        }
    }
}
