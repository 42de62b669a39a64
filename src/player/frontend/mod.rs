//! What stands between the player's devices and the game: the controls, the shortcuts and the menu.
//!
//! A platform tells it of each [`Event`], carries out its [`Request`]s, and shows its [`Look`]. It needs
//! nothing of the cart, so it goes on working during a frame that never ends.
//!
//! It decides once, when a control goes down, whether that is the game's or the console's. So a shortcut or
//! a press in the menu never reaches the cart, whatever it is bound to, and neither do its repeats, its text
//! or its release.

#[cfg(test)]
pub mod tests;

use super::controls::{
    Bindings, Control, Device, Event, GamepadEvent, Holds, Key, MouseButton, Pointer, Seats, file_edits,
};
use super::menu::{Choice, Exit, Facts, Game, Menu, Step};
use super::screen::Look;
use super::settings::{CONTROLS_FILE, SETTINGS_FILE, Settings, Store};
use super::text_file::Fault;
use super::{Command, function_keys};
use crate::{Button, Change, Error};

/// What the platform is to do.
#[derive(Debug, PartialEq)]
pub enum Request {
    /// Pass this on to [`Player::obey`](super::Player::obey).
    Player(Command),
    FullScreen(bool),
    /// Multiply the samples by this, on their way to the speaker.
    Gain(f32),
    Quit,
}

#[derive(Clone, Copy)]
enum Shortcut {
    Menu,
    BackToEditors,
    FullScreen,
    /// It is passed on as itself alone, for the player to obey.
    FunctionKey(Key),
    /// Such as Alt+F4, which is for the desktop.
    Desktop,
}

pub struct Frontend {
    store: Box<dyn Store>,
    bindings: Bindings,
    settings: Settings,
    game: Game,
    menu: Option<Menu>,
    seats: Seats,
    /// The controls that are down, and whether each is the game's.
    down: Vec<(Control, bool)>,
    holds: Holds,
    /// The last key to go down was the console's, so the text that it types is too.
    swallows_text: bool,
    mouse: (i16, i16),
    pointer: Pointer,
    layout: Vec<Key>,
    is_full_screen: bool,
    /// The player has asked for full screen or a window, which is remembered once it has happened.
    has_asked_for_size: bool,
    requests: Vec<Request>,
}

impl Frontend {
    /// Its first requests bring back what was chosen last time.
    pub fn new(bindings: Bindings, store: Box<dyn Store>) -> Self {
        let settings = Settings::parse(&store.read(SETTINGS_FILE).unwrap_or_default());
        let mut requests = vec![Request::Gain(settings.gain())];
        requests.extend(settings.is_full_screen.then_some(Request::FullScreen(true)));
        Self {
            store,
            bindings,
            settings,
            game: Game::default(),
            menu: None,
            seats: Seats::default(),
            down: Vec::new(),
            holds: Holds::default(),
            swallows_text: false,
            mouse: (0, 0),
            pointer: Pointer::default(),
            layout: Vec::new(),
            is_full_screen: false,
            has_asked_for_size: false,
            requests,
        }
    }

    /// Takes what [`Player::take_changed_game`](super::Player::take_changed_game) gave.
    pub fn set_game(&mut self, game: Game) {
        if game.exit != self.game.exit {
            self.close_menu();
            if game.exit == Exit::Launcher {
                let pad = self.bindings.describe(&self.layout);
                self.remark(format!("{pad}\nEscape, or start and select together, opens the menu"));
            } else if game.exit == Exit::Editors {
                self.remark("Escape goes back to the editors".into());
            }
        }
        self.game = game;
    }

    /// Shows a line in the menu if that is open, or else over the game.
    pub fn remark(&mut self, text: String) {
        match &mut self.menu {
            Some(menu) => menu.problem = Some(text),
            None => self.command(Command::Remark(text)),
        }
    }

    /// The requests since the last call, in order.
    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    pub fn look(&self) -> Look {
        Look { is_crt: self.settings.is_crt, menu: self.menu.as_ref().map(|menu| menu.view(self.facts())) }
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Key { key, down } => self.hear_key(key, down),
            Event::Text(_) | Event::Wheel(_) if self.menu.is_some() => {}
            Event::Text(letter) if letter.is_control() || self.swallows_text => {}
            Event::Text(letter) => self.pass([Change::Typed(letter)]),
            Event::Wheel(steps) => self.pass([Change::Wheel(steps)]),
            Event::Mouse { x, y, pointer } => {
                self.pointer = pointer;
                if std::mem::replace(&mut self.mouse, (x, y)) != (x, y) {
                    self.pass([Change::Mouse { x, y }]);
                }
            }
            Event::MouseButton { button, down } => self.hear_mouse_button(button, down),
            Event::Gamepad(gamepad, event) => self.hear_gamepad(gamepad, event),
            Event::FocusGained(held) => self.gain_focus(held),
            Event::FocusLost => self.release(|control| !matches!(control, Control::Gamepad(..))),
            Event::Layout(keys) => self.layout = keys,
            Event::FullScreen(is_on) if is_on == self.is_full_screen => {}
            Event::FullScreen(is_on) => {
                self.is_full_screen = is_on;
                if std::mem::take(&mut self.has_asked_for_size) {
                    self.remember(Settings { is_full_screen: is_on, ..self.settings });
                }
            }
        }
    }

    fn hear_key(&mut self, key: Key, down: bool) {
        let control = Control::Key(key);
        let is_repeat = down && self.is_for_game(control).is_some();
        self.set(control, down);
        let is_for_game = self.is_for_game(control);
        self.swallows_text = is_for_game == Some(false);
        match &self.menu {
            None if is_for_game == Some(true) => self.pass(key.place.control_character().map(Change::Typed)),
            Some(menu) if is_repeat && is_for_game == Some(false) && menu.awaited.is_none() => {
                let step = Step::of(key.place).filter(|step| !matches!(step, Step::Choose | Step::Back));
                step.into_iter().for_each(|step| self.step_menu(step));
            }
            _ => {}
        }
    }

    /// The menu waits for the release, since a browser fills the screen only as a finger lifts.
    fn hear_mouse_button(&mut self, button: MouseButton, down: bool) {
        let control = Control::Mouse(button);
        let was_pressed_in_menu = self.is_for_game(control) == Some(false);
        self.set(control, down);
        if button == MouseButton::Left && was_pressed_in_menu && !down {
            let pointer = self.pointer;
            self.work_menu(|menu, facts| menu.click(pointer, facts));
        }
    }

    fn hear_gamepad(&mut self, gamepad: usize, event: GamepadEvent) {
        if event == GamepadEvent::Disconnected {
            let left = self.seats.leave(gamepad);
            self.release(|control| matches!(control, Control::Gamepad(player, _) if Some(player) == left));
        } else if let Some(player) = self.seats.take(gamepad) {
            for (part, down) in event.movements() {
                self.set(Control::Gamepad(player, part), down);
            }
        }
    }

    /// Keys that are held already work their buttons, but type nothing and are no shortcuts.
    fn gain_focus(&mut self, mut held: Vec<Key>) {
        held.sort_by_key(|&key| !is_alt(key));
        for control in held.into_iter().map(Control::Key) {
            if self.is_for_game(control).is_none() {
                self.take_hold(control, self.menu.is_none() && self.shortcut(control).is_none());
            }
        }
    }

    /// `None` if it is not down.
    fn is_for_game(&self, control: Control) -> Option<bool> {
        self.down.iter().find(|(down, _)| down.is_same_as(control)).map(|&(_, is_for_game)| is_for_game)
    }

    fn set(&mut self, control: Control, down: bool) {
        if !down {
            self.release(|held| held.is_same_as(control));
        } else if self.is_for_game(control).is_none() {
            let shortcut = self.shortcut(control);
            self.take_hold(control, self.menu.is_none() && shortcut.is_none());
            match shortcut {
                Some(shortcut) => self.obey(shortcut, control),
                None => self.press_in_menu(control),
            }
        }
    }

    fn take_hold(&mut self, control: Control, is_for_game: bool) {
        self.down.push((control, is_for_game));
        if is_for_game {
            let mut buttons = self.bindings.buttons(control);
            buttons.extend(match control {
                Control::Key(key) => key.name,
                Control::Mouse(button) => button.button(),
                Control::Gamepad(..) => None,
            });
            let changes = self.holds.press(control, buttons);
            self.pass(changes);
        }
    }

    fn release(&mut self, lets_go: impl Fn(Control) -> bool) {
        while let Some(index) = self.down.iter().position(|&(control, _)| lets_go(control)) {
            let changes = self.holds.release(self.down.remove(index).0);
            self.pass(changes);
        }
    }

    fn pass(&mut self, changes: impl IntoIterator<Item = Change>) {
        changes.into_iter().for_each(|change| self.command(Command::Input(change)));
    }

    fn command(&mut self, command: Command) {
        self.requests.push(Request::Player(command));
    }

    fn shortcut(&self, control: Control) -> Option<Shortcut> {
        let has_alt = self.down.iter().any(|&(down, _)| matches!(down, Control::Key(key) if is_alt(key)));
        let is_playing = self.menu.is_none();
        match control {
            Control::Key(key) if is_playing && self.goes_back_to_editors(key) => {
                Some(Shortcut::BackToEditors)
            }
            Control::Key(key) if key.is_named(&["f1"]) || function_keys::is_one(key.place) => {
                let plain = if key.is_named(&["f1"]) { Shortcut::Menu } else { Shortcut::FunctionKey(key) };
                Some(if has_alt { Shortcut::Desktop } else { plain })
            }
            Control::Key(key) if has_alt && key.is_named(&["enter", "numpad-enter"]) => {
                Some(Shortcut::FullScreen)
            }
            Control::Key(key) if is_playing && !self.game.has_escape && key.is_named(&["escape"]) => {
                Some(Shortcut::Menu)
            }
            Control::Gamepad(_, "guide") => Some(Shortcut::Menu),
            _ => (is_playing && self.completes_start_and_select(control)).then_some(Shortcut::Menu),
        }
    }

    /// Escape does, and so do the keys that started the game.
    fn goes_back_to_editors(&self, key: Key) -> bool {
        let is_ctrl = |key: Key| key.is_named(&["left-ctrl", "right-ctrl", "left-super", "right-super"]);
        let has_ctrl = self.down.iter().any(|&(down, _)| matches!(down, Control::Key(key) if is_ctrl(key)));
        self.game.exit == Exit::Editors && (key.is_named(&["escape"]) || has_ctrl && key.is_named(&["r"]))
    }

    fn completes_start_and_select(&self, control: Control) -> bool {
        self.bindings.buttons(control).into_iter().any(|pressed| {
            let on_same_pad = |name| Button::named(name)?.on_pad(pressed.pad()?);
            let is_held = |name| on_same_pad(name).is_some_and(|button| self.holds.is_held(button));
            let pairs = [("start", "select"), ("select", "start")];
            pairs.into_iter().any(|(one, other)| on_same_pad(one) == Some(pressed) && is_held(other))
        })
    }

    fn obey(&mut self, shortcut: Shortcut, control: Control) {
        match (shortcut, &mut self.menu) {
            (Shortcut::Menu, Some(menu)) if menu.awaited.is_some() => menu.awaited = None,
            (Shortcut::Menu, Some(_)) => self.close_menu(),
            (Shortcut::Menu, None) if self.game.exit == Exit::Guarded => {}
            (Shortcut::Menu, None) => self.open_menu(),
            (Shortcut::BackToEditors, _) => self.command(Command::Leave),
            (Shortcut::FullScreen, _) => self.carry_out(Choice::FullScreen),
            (Shortcut::FunctionKey(key), _) => {
                self.close_menu();
                let changes = self.holds.press(control, vec![key.place]);
                self.pass(changes);
            }
            (Shortcut::Desktop, _) => {}
        }
    }

    /// If start and select came within one poll, the pause goes ahead of both, and the game sees neither.
    fn open_menu(&mut self) {
        self.menu = Some(Menu::default());
        let is_input = |request: &&Request| matches!(request, Request::Player(Command::Input(_)));
        let is_half_of_it = |request: &Request| match *request {
            Request::Player(Command::Input(Change::Down(button))) => {
                let on_first_pad = button.on_pad(0);
                self.holds.is_held(button) && ["start", "select"].map(Button::named).contains(&on_first_pad)
            }
            _ => false,
        };
        let mut waiting_input = self.requests.iter().rev().take_while(is_input);
        let overtaken = waiting_input.position(is_half_of_it).map_or(0, |distance| distance + 1);
        self.requests.insert(self.requests.len() - overtaken, Request::Player(Command::Hold(true)));
    }

    fn close_menu(&mut self) {
        if self.menu.take().is_some() {
            self.command(Command::Hold(false));
        }
    }

    /// The arrows, Enter and Escape, and a gamepad's directions and start, work the menu however they are
    /// bound. So no change to the controls can lock a player out of it.
    fn press_in_menu(&mut self, control: Control) {
        let Some(menu) = &mut self.menu else { return };
        if matches!(control, Control::Mouse(_)) {
            return;
        }
        if let Some(button) = menu.awaited.take() {
            return self.rebind(button, control);
        }
        let usual = Bindings::default().buttons(control).into_iter().find_map(Step::of);
        let fixed = match control {
            Control::Key(key) => Step::of(key.place),
            Control::Gamepad(_, "south" | "east" | "west") | Control::Mouse(_) => None,
            Control::Gamepad(..) => usual,
        };
        let bound = self.bindings.buttons(control).into_iter().find_map(Step::of);
        fixed.or(bound).or(usual).into_iter().for_each(|step| self.step_menu(step));
    }

    fn facts(&self) -> Facts<'_> {
        let Self { game, bindings, layout, .. } = self;
        Facts { game, settings: self.settings, is_full_screen: self.is_full_screen, bindings, layout }
    }

    fn step_menu(&mut self, step: Step) {
        self.work_menu(|menu, facts| menu.step(step, facts));
    }

    fn work_menu(&mut self, work: impl FnOnce(&mut Menu, Facts) -> Option<Choice>) {
        let Some(mut menu) = self.menu.take() else { return };
        let choice = work(&mut menu, self.facts());
        self.menu = Some(menu);
        choice.into_iter().for_each(|choice| self.carry_out(choice));
    }

    fn carry_out(&mut self, choice: Choice) {
        match choice {
            Choice::Resume => {}
            Choice::Item(index) => self.pass([Change::MenuItem(index)]),
            Choice::Restart => self.command(Command::Restart),
            Choice::Exit if matches!(self.game.exit, Exit::Launcher | Exit::Editors) => {
                self.command(Command::Leave)
            }
            Choice::Exit => return self.requests.push(Request::Quit),
            Choice::Volume(volume) => {
                self.remember(Settings { volume, ..self.settings });
                return self.requests.push(Request::Gain(self.settings.gain()));
            }
            Choice::FullScreen => {
                self.has_asked_for_size = true;
                return self.requests.push(Request::FullScreen(!self.is_full_screen));
            }
            Choice::Crt => return self.remember(Settings { is_crt: !self.settings.is_crt, ..self.settings }),
            Choice::ResetControls => return self.edit_controls(file_edits::reset),
        }
        self.close_menu();
    }

    fn remember(&mut self, settings: Settings) {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.write(SETTINGS_FILE, &settings.to_string());
        }
    }

    fn rebind(&mut self, button: Button, control: Control) {
        let (device, name, button) = match control {
            Control::Key(key) if key.is_named(&["escape"]) => return,
            Control::Key(key) => (Device::Keyboard, key.name.and_then(Button::key_name), button),
            Control::Gamepad(_, part) => (Device::Gamepad, Some(part), button.on_pad(0).unwrap_or(button)),
            Control::Mouse(_) => return,
        };
        let Some(name) = name else {
            return self.remark("That key has no name here, so choose another".into());
        };
        let layout = self.layout.clone();
        self.edit_controls(|text| file_edits::rebind(text, (device, name), button, &layout));
    }

    /// The file is read afresh, so that nothing which was typed in it since the start is lost.
    fn edit_controls(&mut self, edit: impl FnOnce(&str) -> Result<String, Fault>) {
        let in_file = |fault: Fault| Error::new(format!("{CONTROLS_FILE}:{}: {}", fault.line, fault.cause));
        let edited = self.store.read(CONTROLS_FILE).and_then(|old| {
            let new = edit(&old).map_err(in_file)?;
            Ok((Bindings::parse(&new).map_err(in_file)?, (new != old).then_some(new)))
        });
        match edited {
            Ok((bindings, new)) => {
                self.bindings = bindings;
                new.into_iter().for_each(|text| self.write(CONTROLS_FILE, &text));
            }
            Err(error) => self.remark(error.message().to_owned()),
        }
    }

    /// A choice that can't be kept still holds for this run.
    fn write(&mut self, name: &str, text: &str) {
        if let Err(error) = self.store.write(name, text) {
            self.remark(error.message().to_owned());
        }
    }
}

fn is_alt(key: Key) -> bool {
    key.is_named(&["left-alt", "right-alt"])
}
