//! All that a page keeps from one cart to the next, and how it spends each of the display's frames.

use std::time::Duration;

use super::bridge;
use super::game::{Game, Seat, deadline};
use super::keys::Layout;
use super::launcher::Launcher;
use crate::assets::text;
use crate::machine::random::Random;
use crate::player::controls::{Bindings, Event, GamepadEvent};
use crate::player::frontend::{Frontend, Request};
use crate::player::launcher::Fact;
use crate::player::menu::Exit;
use crate::player::pacer::Pacer;
use crate::player::panel::Panel;
use crate::player::screen::Screen;
use crate::player::script::Script;
use crate::player::settings::{CONTROLS_FILE, Store};
use crate::player::{Command, Options, STALL};
use crate::{Button, Cart, Change, Error, Picture, Profile, cart};

/// The longest that a frame may keep the page from answering.
const SLICE: Duration = Duration::from_millis(40);
/// A frame that is late is made up for only if the others have taken less than this.
const TIME_TO_CATCH_UP: Duration = Duration::from_millis(14);
/// Jobs and the launcher's pictures get what a frame leaves of this.
const WORKING_TIME: Duration = Duration::from_millis(8);
/// They get this much even if it leaves none, or they would never end.
const LEAST_SPARE_TIME: Duration = Duration::from_millis(1);

pub struct Tab {
    pub layout: Layout,
    frontend: Frontend,
    game: Seat,
    launcher: Option<Launcher>,
    /// The game is the launcher's menu.
    is_in_launcher: bool,
    /// What waits for the end of the frame in progress.
    commands: Vec<Command>,
    pacer: Pacer,
    entropy: Random,
    gain: f32,
    screen: Screen,
    panels: Vec<Panel>,
    /// The canvas's size, and its pixels.
    size: (usize, usize),
    rgba: Vec<u32>,
}

impl Tab {
    /// Starts the first cart. With a launcher, that is its menu, and the others are on its shelf.
    pub fn new(carts: Vec<Cart>, has_launcher: bool, entropy: u64) -> Option<Self> {
        let (mut carts, mut entropy) = (carts.into_iter(), Random::new(entropy));
        let first = carts.next()?;
        let bindings = Bindings::parse(&LocalStorage.read(CONTROLS_FILE).unwrap_or_default());
        let mut game = Game::start(&first, None, Options::default(), entropy.bits());
        let mut tab = Self {
            layout: Layout::default(),
            frontend: Frontend::new(bindings.unwrap_or_default(), Box::new(LocalStorage)),
            screen: Screen::new(game.console().picture().clone()),
            game: Seat::new(game),
            launcher: has_launcher.then(|| Launcher::new(first, carts)),
            is_in_launcher: has_launcher,
            commands: Vec::new(),
            pacer: Pacer::new(Duration::ZERO),
            entropy,
            gain: 1.0,
            panels: Vec::new(),
            size: (1, 1),
            rgba: Vec::new(),
        };
        tab.open_launcher();
        tab.carry_out_requests();
        Some(tab)
    }

    pub fn hear(&mut self, event: Event) {
        let is_stop = match event {
            Event::Key { key, down } => down && key.is_named(&["escape"]),
            _ => event == Event::Gamepad(0, GamepadEvent::Button("guide", true)),
        };
        if is_stop && self.is_stalled() {
            return self.game.stop_frame();
        }
        self.frontend.hear(event);
        // A browser fills the screen only from within the player's own event.
        self.carry_out_requests();
    }

    /// The place is a share of the canvas's width and height.
    pub fn move_mouse(&mut self, across: f32, down: f32) {
        let place = (across * self.size.0 as f32, down * self.size.1 as f32);
        self.hear(self.screen.mouse_at(place, self.size));
    }

    pub fn write_saves(&mut self) {
        self.game.write_saves();
    }

    /// Plays a cart if there is a launcher, or starts the game again with a recording or a script.
    pub fn open_file(&mut self, name: &str, bytes: &[u8]) {
        let is_cart = cart::format::is_cart(bytes) || name.to_ascii_lowercase().ends_with(".xfb");
        let opened = if is_cart { self.open_cart(name, bytes) } else { self.open_script(bytes) };
        if let Err(cause) = opened {
            self.game.warn(&Error::new(format!("{name}: {}", cause.message())));
        }
    }

    fn open_cart(&mut self, file_name: &str, bytes: &[u8]) -> Result<(), Error> {
        let launcher =
            self.launcher.as_mut().ok_or_else(|| Error::new("This page plays only its own game"))?;
        let name = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem).to_owned();
        let cart = Cart { name, ..Cart::from_bytes(bytes)? };
        launcher.add(Fact::file(file_name), cart.clone());
        self.play(&cart, None, false);
        Ok(())
    }

    fn open_script(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let text = text::decode(bytes).map_err(|cause| Error::new(cause.to_string()))?;
        let refused = |fault| Error::new(format!("This is neither a cart nor a recording ({fault})"));
        let (script, cart) =
            (Script::parse(&text).map_err(refused)?, Cart::clone(self.game.player.session.cart()));
        let warning = script.warning_for(&cart);
        self.play(&cart, Some(script), self.is_in_launcher);
        warning.iter().for_each(|warning| self.game.warn(warning));
        Ok(())
    }

    fn play(&mut self, cart: &Cart, script: Option<Script>, is_launcher: bool) {
        self.game.write_saves();
        let exit = if self.launcher.is_some() && !is_launcher { Exit::Launcher } else { Exit::Nowhere };
        let options = Options { exit, mouse: self.game.player.mouse(), ..Options::default() };
        self.launcher.iter_mut().for_each(Launcher::put_off_picture);
        self.game.pass_to(|| Game::start(cart, script, options, self.entropy.bits()));
        self.is_in_launcher = is_launcher;
        self.panels.clear();
    }

    fn open_launcher(&mut self) {
        let Some(menu) = self.launcher.as_ref().map(|launcher| launcher.menu.clone()) else { return };
        self.play(&menu, None, true);
        // So that the menu has its facts in time for its first frame.
        if let Err(error) = self.game.console().run_top_level(&menu) {
            self.game.warn(&error);
        }
    }

    /// Makes the frames that are due at `now`, and shows the last. The canvas may take `room`, in device
    /// pixels. It gives true if a frame is still not finished.
    pub fn advance(&mut self, now: Duration, room: (usize, usize)) -> bool {
        let start = bridge::now();
        let due = self.pacer.frames_due(now);
        for index in 0..due.max(u32::from(self.game.busy_for().is_some())) {
            if index > 0 && bridge::now() > start + TIME_TO_CATCH_UP {
                break;
            }
            if self.game.busy_for().is_none() {
                self.tick();
            }
            self.game.run_frame(start + SLICE, self.gain);
        }
        self.show(room);
        let is_busy = self.game.busy_for().is_some();
        if due > 0 && !is_busy {
            self.use_spare_time((start + WORKING_TIME).max(bridge::now() + LEAST_SPARE_TIME));
        }
        is_busy
    }

    fn tick(&mut self) {
        for command in std::mem::take(&mut self.commands) {
            let is_start =
                Button::named("start").is_some_and(|it| command == Command::Input(Change::Down(it)));
            let restarts = is_start && self.game.has_quit();
            self.game.obey(if restarts { Command::Restart } else { command });
        }
        if self.game.has_quit() || self.game.player.wants_launcher() {
            let launcher = self.launcher.as_mut().filter(|_| self.is_in_launcher);
            match launcher.and_then(|launcher| launcher.take_choice(self.game.console())) {
                Some(cart) => self.play(&cart, None, false),
                None => self.open_launcher(),
            }
        }
        if let Some(launcher) = self.launcher.as_ref().filter(|_| self.is_in_launcher) {
            launcher.shelf.inform(self.game.console());
        }
        self.game.tick();
        if let Some(game) = self.game.player.take_changed_game() {
            self.frontend.set_game(game);
            self.carry_out_requests();
        }
    }

    fn use_spare_time(&mut self, end: Duration) {
        self.game.console().work_on_jobs(&deadline(end));
        if let Some(launcher) = self.launcher.as_mut().filter(|_| self.is_in_launcher) {
            launcher.make_pictures(self.game.console(), end);
        }
    }

    fn carry_out_requests(&mut self) {
        for request in self.frontend.take_requests() {
            match request {
                Request::Player(command) => self.commands.push(command),
                Request::FullScreen(is_on) => bridge::fill_screen(is_on),
                Request::Gain(gain) => self.gain = gain,
                // The menu offers that only where there is somewhere to go.
                Request::Quit => {}
            }
        }
    }

    fn is_stalled(&self) -> bool {
        self.game.busy_for().is_some_and(|time| time > STALL)
    }

    fn show(&mut self, room: (usize, usize)) {
        if self.game.busy_for().is_none() {
            self.screen.set_picture(self.game.console().picture().clone());
            self.panels = self.game.player.take_changed_panels().unwrap_or(std::mem::take(&mut self.panels));
        }
        let notice = match self.is_stalled() {
            true => Some(Panel::stalled("Escape, or the menu's button,")),
            false if self.launcher.is_some() => None,
            false => self.game.has_quit().then(|| Panel::notice("The game has ended. Start plays it again")),
        };
        self.screen.set_overlay(notice.as_ref().map_or(&self.panels, std::slice::from_ref));
        let look = self.frontend.look();
        self.size = canvas_size(self.game.console().picture(), look.is_crt.then_some(room));
        self.screen.set_look(look);
        if !self.screen.paint(self.size).is_empty() {
            self.rgba.clear();
            self.rgba.extend(self.screen.pixels().iter().map(|rgb| (rgb << 8 | 0xFF).to_be()));
            bridge::show(&self.rgba, self.size.0);
        }
    }
}

/// The browser enlarges the canvas, so it needs only the width that panels are laid out for. The CRT look
/// is drawn in device pixels, and so takes all that it can of the room.
fn canvas_size(picture: &Picture, room: Option<(usize, usize)>) -> (usize, usize) {
    let width = Profile::Standard.budget().screen_width;
    let height = picture.height() * width / picture.width();
    let scale = room.map_or(1, |room| (room.0 / width).min(room.1 / height).max(1));
    (scale * width, scale * height)
}

/// Keeps the menu's choices, for every game on the same site.
struct LocalStorage;

impl Store for LocalStorage {
    fn read(&self, name: &str) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&bridge::load(&format!("xfvm/{name}")).unwrap_or_default()).into())
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let is_stored = bridge::store(&format!("xfvm/{name}"), text.as_bytes());
        if is_stored { Ok(()) } else { Err(Error::new("This browser can't remember that")) }
    }
}
