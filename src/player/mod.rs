//! What playing a cart needs on every platform. It knows no files, threads or clocks.
//!
//! A [`Session`] is one run of a cart, with or without a person. A [`Player`] puts a person in front of
//! it. Sixty times a second, a platform does this:
//!
//! 1. Tells a [`Frontend`](frontend::Frontend) of the input that has come, and passes its commands on to
//!    [`Player::obey`]. The frontend's menu needs [`Player::take_changed_game`] in return.
//! 2. Calls [`Player::tick`]. If that asks for a frame, it makes one in the session, and gives the
//!    outcome to [`Player::frame_made`].
//! 3. Carries out [`Player::take_requests`], and stores [`Session::take_save_update`].
//! 4. Paints a [`Screen`](screen::Screen) with the console's picture, [`Player::take_changed_panels`] and
//!    the frontend's look.

mod colours;
pub mod controls;
pub mod frontend;
pub mod function_keys;
mod hindsight;
mod history;
mod in_order;
mod input;
mod inspector;
pub mod launcher;
pub mod menu;
mod overlays;
pub mod pacer;
pub mod panel;
mod reloads;
pub mod saves;
pub mod screen;
pub mod script;
pub mod session;
pub mod settings;
pub mod text_file;
pub mod viewport;

use std::rc::Rc;
use std::time::Duration;

use crate::{Cart, Change, Error, Status};
use function_keys::{SHORTCUTS, Shortcut};
use history::History;
use in_order::InOrder;
use input::Input;
use inspector::Inspector;
use menu::{Exit, Game};
use overlays::Overlays;
use panel::Panel;
use reloads::Versions;
use session::{Bookmark, Session};

/// How long a frame runs before the person is offered to stop it.
pub const STALL: Duration = Duration::from_secs(2);

/// What a player is told of its surroundings.
#[derive(Default)]
pub struct Options {
    pub exit: Exit,
    /// The function keys are the console's. A browser has its own uses for them.
    pub has_function_keys: bool,
    /// Those that inspect, step and rewind are off, as in an exported game.
    pub hides_makers_keys: bool,
    /// The game is reloaded when its source is edited.
    pub follows_edits: bool,
    /// Where the mouse is, since a platform tells only of its moves.
    pub mouse: (i16, i16),
}

impl Options {
    fn has(&self, shortcut: Shortcut) -> bool {
        self.has_function_keys && !(self.hides_makers_keys && shortcut.is_for_makers())
    }
}

/// What the frontend asks of the game.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Input(Change),
    /// Stand still while the menu is open, or go on.
    Hold(bool),
    Restart,
    /// Go back to the launcher or the editors.
    Leave,
    Remark(String),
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
    in_order: InOrder,
    versions: Versions,
    history: History,
    saved_state: Option<Bookmark>,
    inspector: Inspector,
    overlays: Overlays,
    requests: Vec<Request>,
    wants_launcher: bool,
    /// What the menu was last told, and of which version of the cart.
    described: Option<(Rc<Cart>, Game)>,
}

impl Player {
    pub fn new(session: Session, options: Options) -> Self {
        Self {
            input: Input::with_mouse(options.mouse),
            in_order: InOrder::default(),
            versions: Versions::new(session.cart()),
            history: History::new(),
            saved_state: None,
            inspector: Inspector::default(),
            overlays: Overlays::default(),
            requests: Vec::new(),
            wants_launcher: false,
            described: None,
            session,
            options,
        }
    }

    /// Lets a sixtieth of a second pass, and says whether it calls for a frame.
    pub fn tick(&mut self) -> bool {
        self.overlays.tick();
        self.in_order.take_frame().into_iter().for_each(|change| self.hear(change));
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
        self.overlays.answer = None;
        // An error in the first frame of new code is taken for a mistake in that code.
        match (outcome, self.versions.fallback.take()) {
            (Err(mistake), Some(fallback)) => self.fall_back(&fallback, mistake),
            (Err(error), None) => {
                self.session.halt();
                (self.overlays.error, self.overlays.mistake) = (Some(error.to_string()), None);
                if self.options.has(Shortcut::Inspect)
                    && time < hindsight::LONGEST_FRAME
                    && let Some(values) = hindsight::around_error(&mut self.session, &self.history, &error)
                {
                    self.add_to_error(&values);
                }
                self.requests.push(Request::Halted(error));
            }
            (Ok(()), _) if self.options.has(Shortcut::Rewind) && self.session.is_shown() => {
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
        let is_still = is_halted || self.input.is_paused;
        let state = self.input.describe(self.session.console.frame(), self.options.has(Shortcut::Step));
        let state = state.or_else(|| is_halted.then(|| self.ways_on().to_owned()));
        self.overlays
            .take_changed(state, || self.inspector.describe(&self.session.console, &self.history, is_still))
    }

    /// What can be done about a game that has failed.
    fn ways_on(&self) -> &'static str {
        match self.options.has(Shortcut::Rewind) {
            true if self.options.follows_edits => "Save a fix to carry on. F5 restarts, F8 rewinds",
            true => "F1 opens the menu, F5 restarts, F8 rewinds",
            false => "F1, or start and select together, opens the menu",
        }
    }

    /// What the menu needs to know, if it differs from the last that was taken.
    pub fn take_changed_game(&mut self) -> Option<Game> {
        let (cart, exit) = (self.session.cart(), self.options.exit);
        let is_running = self.session.status() == Status::Running && !self.session.is_halted();
        let items = if is_running { self.session.console.menu_items() } else { Vec::new() };
        let known = self.described.as_ref().filter(|(described, _)| Rc::ptr_eq(described, cart));
        let game = match known {
            Some((_, game)) if game.items == items => return None,
            Some((_, game)) => Game { items, ..game.clone() },
            None => {
                let keys = SHORTCUTS.into_iter().filter(|&(_, shortcut, _)| self.options.has(shortcut));
                Game {
                    title: cart.title().to_owned(),
                    items,
                    // A game that the launcher started always leaves the player that way back.
                    has_escape: exit != Exit::Launcher && cart.may_read_escape(),
                    exit,
                    keys: keys.map(|(key, _, does)| (key, does)).collect(),
                }
            }
        };
        self.described = Some((Rc::clone(cart), game.clone()));
        Some(game)
    }
}
