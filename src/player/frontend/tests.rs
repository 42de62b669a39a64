use std::collections::BTreeMap;

use super::*;

#[derive(Default)]
struct Memory(BTreeMap<String, String>);

impl Store for Memory {
    fn read(&self, name: &str) -> Result<String, Error> {
        Ok(self.0.get(name).cloned().unwrap_or_default())
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.0.insert(name.into(), text.into());
        Ok(())
    }
}

pub fn frontend(controls_file: &str) -> Frontend {
    let store = Memory([(CONTROLS_FILE.into(), controls_file.into())].into());
    let mut frontend = Frontend::new(Bindings::parse(controls_file).unwrap(), Box::new(store));
    frontend.set_game(Game { exit: Exit::Quit, items: vec!["Easy".into()], ..Game::default() });
    frontend.take_requests();
    frontend
}

/// The requests that some events lead to, if each comes in a poll of its own.
pub fn send(frontend: &mut Frontend, events: impl IntoIterator<Item = Event>) -> String {
    let show = |request| match request {
        Request::Player(Command::Input(Change::Down(button))) => format!("+{button}"),
        Request::Player(Command::Input(Change::Up(button))) => format!("-{button}"),
        Request::Player(Command::Input(other)) => format!("{other:?}"),
        Request::Player(other) => format!("{other:?}"),
        other => format!("{other:?}"),
    };
    let requests = events.into_iter().flat_map(|event| {
        frontend.hear(event);
        frontend.take_requests()
    });
    requests.map(show).collect::<Vec<_>>().join(" ")
}

fn key(name: &str) -> Key {
    let (place, name) = name.split_once('/').unwrap_or((name, name));
    Key { place: Button::key(place).unwrap(), name: Button::key(name) }
}

/// Presses each `+key` and releases each `-key`. `z/y` is the key at Z's place, with the name Y.
pub fn keys(frontend: &mut Frontend, moves: &str) -> String {
    let event = |word: &str| Event::Key { key: key(&word[1..]), down: word.starts_with('+') };
    send(frontend, moves.split(' ').map(event))
}

/// Taps parts of a gamepad.
fn pad(frontend: &mut Frontend, parts: &'static str) -> String {
    let tap = |part| [true, false].map(|down| Event::Gamepad(0, GamepadEvent::Button(part, down)));
    send(frontend, parts.split(' ').flat_map(tap))
}

#[test]
fn a_button_stays_down_until_its_last_key_goes_up() {
    let frontend = &mut frontend("");
    assert_eq!(keys(frontend, "+z +z +space"), "+a +key-z +key-space");
    assert_eq!(keys(frontend, "-z -space"), "-key-z -a -key-space");
}

#[test]
fn default_keys_go_by_place_and_chosen_keys_by_name() {
    assert_eq!(keys(&mut frontend(""), "+z/y +y/z -z/z"), "+a +key-y +key-z -a -key-y");
    assert_eq!(keys(&mut frontend("keyboard.up = 'z'"), "+z/y +y/z"), "+a +key-y +up +key-z");
}

#[test]
fn focus_brings_held_keys_and_takes_them_away() {
    let frontend = &mut frontend("");
    let held = |names: &[&str]| [Event::FocusGained(names.iter().copied().map(key).collect())];
    assert_eq!(send(frontend, held(&["tab", "f5", "escape"])), "+select +key-tab");
    assert_eq!(send(frontend, [Event::FocusLost]), "-select -key-tab");
    assert_eq!(send(frontend, held(&["enter", "left-alt"])), "+key-left-alt");
    assert_eq!(keys(frontend, "+enter"), "", "it is a repeat");
}

#[test]
fn a_shortcut_presses_and_types_nothing_whatever_its_key_is_bound_to() {
    let frontend = &mut frontend("keyboard.a = ['f5', 'enter']");
    assert_eq!(keys(frontend, "+f5 -f5"), "+key-f5 -key-f5");
    let requests = keys(frontend, "+left-alt +f4 +enter -left-alt +enter -enter");
    assert_eq!(requests, "+key-left-alt FullScreen(true) -key-left-alt");
    assert_eq!(keys(frontend, "+enter +enter"), r"+a +key-enter Typed('\n') Typed('\n')");
    assert_eq!(send(frontend, ['\r', 'é'].map(Event::Text)), "Typed('é')");
}

#[test]
fn the_game_sees_nothing_of_the_menu() {
    let frontend = &mut frontend("");
    assert_eq!(keys(frontend, "+left +f1 -f1"), "+left +key-left Hold(true)");
    assert_eq!(keys(frontend, "+down -down +up -up -left +z +z"), "-left -key-left Hold(false)");
    assert_eq!(send(frontend, [Event::Text('z')]) + &keys(frontend, "-z"), "");
    assert_eq!(keys(frontend, "+escape +escape -escape +escape +escape"), "Hold(true) Hold(false)");
    frontend.set_game(Game { has_escape: true, ..Game::default() });
    assert_eq!(keys(frontend, "-escape +escape"), r"+key-escape Typed('\u{1b}')");
}

#[test]
fn start_and_select_of_one_pad_open_the_menu() {
    let press = |gamepad, part| Event::Gamepad(gamepad, GamepadEvent::Button(part, true));
    let presses = [press(0, "select"), press(1, "start"), press(1, "select")];
    assert_eq!(send(&mut frontend(""), presses), "+select +p2-start Hold(true)");
    let frontend = &mut frontend("");
    frontend.hear(press(0, "start"));
    assert_eq!(send(frontend, [press(0, "select")]), "Hold(true) +start", "they came in one poll");
}

#[test]
fn a_pad_alone_works_every_entry_and_the_choices_are_remembered() {
    let frontend = &mut frontend("# mine\n");
    assert_eq!(pad(frontend, "guide dpad-down south"), "Hold(true) MenuItem(0) Hold(false)");
    assert_eq!(pad(frontend, "guide dpad-down dpad-down start"), "Hold(true) Restart Hold(false)");
    pad(frontend, "guide dpad-down dpad-down dpad-down dpad-left dpad-left dpad-left dpad-left");
    assert_eq!(pad(frontend, "dpad-left dpad-down south"), "Gain(0.25) FullScreen(true)");
    frontend.hear(Event::FullScreen(true));
    pad(frontend, "dpad-down south dpad-down south dpad-down dpad-down dpad-down dpad-down south east");
    assert_eq!(frontend.store.read(CONTROLS_FILE).unwrap(), "# mine\n\n[gamepad]\na = \"east\"\n");
    assert_eq!(pad(frontend, "west dpad-down dpad-down east"), "Quit");

    let store = std::mem::replace(&mut frontend.store, Box::new(Memory::default()));
    let next_time = &mut Frontend::new(Bindings::default(), store);
    assert_eq!(next_time.take_requests(), [Request::Gain(0.25), Request::FullScreen(true)]);
    assert!(next_time.look().is_crt);
}

#[test]
fn a_controls_file_that_has_become_wrong_is_left_alone() {
    let frontend = &mut frontend("");
    frontend.store.write(CONTROLS_FILE, "[keybord]").unwrap();
    pad(frontend, "guide dpad-up dpad-up dpad-up south south north");
    assert!(frontend.look().menu.unwrap().hint.starts_with("controls.toml:1: expected"));
    assert_eq!(frontend.store.read(CONTROLS_FILE).unwrap(), "[keybord]");
}
