//! Which keys and gamepad controls work which pad buttons, and the file that changes that.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Control, Key};
use crate::machine::input::Button;
use crate::player::text_file::{Fault, quoted};

/// Each button, with the places of its keys.
const DEFAULT_KEYS: [(&str, &[&str]); 16] = [
    ("up", &["up"]),
    ("right", &["right"]),
    ("down", &["down"]),
    ("left", &["left"]),
    ("select", &["tab"]),
    ("start", &["enter", "numpad-enter"]),
    ("a", &["z", "space"]),
    ("b", &["x", "left-shift"]),
    ("l", &["q"]),
    ("r", &["e"]),
    ("p2-up", &["w"]),
    ("p2-right", &["d"]),
    ("p2-down", &["s"]),
    ("p2-left", &["a"]),
    ("p2-a", &["f"]),
    ("p2-b", &["g"]),
];

/// Every control of a gamepad, with the button that it works by default.
const GAMEPAD_CONTROLS: [(&str, Option<&str>); 24] = [
    ("south", Some("a")),
    ("east", Some("b")),
    ("west", Some("b")),
    ("north", None),
    ("left-shoulder", Some("l")),
    ("right-shoulder", Some("r")),
    ("left-trigger", None),
    ("right-trigger", None),
    ("select", Some("select")),
    ("start", Some("start")),
    ("dpad-up", Some("up")),
    ("dpad-right", Some("right")),
    ("dpad-down", Some("down")),
    ("dpad-left", Some("left")),
    ("left-stick-up", Some("up")),
    ("left-stick-right", Some("right")),
    ("left-stick-down", Some("down")),
    ("left-stick-left", Some("left")),
    ("left-stick-press", None),
    ("right-stick-up", None),
    ("right-stick-right", None),
    ("right-stick-down", None),
    ("right-stick-left", None),
    ("right-stick-press", None),
];

/// Pairs of a key's or control's name and the pad button that it works.
type Pairs = Vec<(&'static str, Button)>;

/// What one device's controls do. One that the file lists has only the jobs that it is given there.
#[derive(Debug, Default, PartialEq, Eq)]
struct Jobs {
    /// For the buttons that the file doesn't list. Keys are here by their places.
    usual: Pairs,
    /// Keys are here by their names.
    chosen: Pairs,
}

impl Jobs {
    fn of(&self, place: &str, name: Option<&str>) -> Vec<Button> {
        let among = |pairs: &Pairs, wanted| -> Vec<Button> {
            pairs.iter().filter(|pair| Some(pair.0) == wanted).map(|pair| pair.1).collect()
        };
        let chosen = among(&self.chosen, name);
        if chosen.is_empty() { among(&self.usual, Some(place)) } else { chosen }
    }
}

/// What each key and gamepad control does.
#[derive(Debug, PartialEq, Eq)]
pub struct Bindings {
    keyboard: Jobs,
    gamepad: Jobs,
}

impl Default for Bindings {
    fn default() -> Self {
        let keys = DEFAULT_KEYS.iter().flat_map(|&(button, keys)| keys.iter().map(move |&key| (key, button)));
        let controls = GAMEPAD_CONTROLS.iter().filter_map(|&(control, button)| Some((control, button?)));
        let pair = |(name, button)| Some((name, Button::named(button)?));
        let jobs = |usual| Jobs { usual, chosen: Pairs::new() };
        Self {
            keyboard: jobs(keys.filter_map(pair).collect()),
            gamepad: jobs(controls.filter_map(pair).collect()),
        }
    }
}

impl Bindings {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let text = with_plain_spaces(text);
        Self::from_toml(&text).map_err(|(span, cause)| Fault {
            line: 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count(),
            cause,
        })
    }

    fn from_toml(text: &str) -> Result<Self, Mistake> {
        let document = DeTable::parse(text).map_err(|error| syntax_mistake(text, &error))?;
        let mut bindings = Self::default();
        for (name, section) in document.get_ref() {
            match (name.get_ref().as_ref(), section.get_ref()) {
                ("keyboard", DeValue::Table(table)) => {
                    rebind(&mut bindings.keyboard, table, Device::Keyboard)?
                }
                ("gamepad", DeValue::Table(table)) => rebind(&mut bindings.gamepad, table, Device::Gamepad)?,
                (other, _) => {
                    let cause = format!("expected `[keyboard]` or `[gamepad]`, but found {}", quoted(other));
                    return Err((name.span(), cause));
                }
            }
        }
        Ok(bindings)
    }

    /// The pad buttons that a control works.
    pub fn buttons(&self, control: Control) -> Vec<Button> {
        match control {
            Control::Key(Key { place, name }) => {
                self.keyboard.of(place.key_name().unwrap_or_default(), name.and_then(Button::key_name))
            }
            Control::Mouse(_) => Vec::new(),
            Control::Gamepad(player, part) => {
                self.gamepad.of(part, Some(part)).into_iter().filter_map(|it| it.on_pad(player)).collect()
            }
        }
    }

    /// The names of the controls that work a button. `layout` has the keys that are not named for their places.
    pub fn controls_of(&self, device: Device, button: Button, layout: &[Key]) -> Vec<&'static str> {
        let jobs = self.jobs(device);
        let name_at = |place: &'static str| {
            let key = layout.iter().find(|key| key.place.key_name() == Some(place));
            key.map_or(Some(place), |key| key.name?.key_name())
        };
        let is_free = |name: &&str| jobs.chosen.iter().all(|pair| pair.0 != *name);
        let names = |pairs: &Pairs| Vec::from_iter(pairs.iter().filter(|it| it.1 == button).map(|it| it.0));
        let usual = names(&jobs.usual).into_iter().filter_map(name_at).filter(is_free);
        names(&jobs.chosen).into_iter().chain(usual).collect()
    }

    /// Whether the file gives a button any controls.
    pub(super) fn has_chosen(&self, device: Device, button: Button) -> bool {
        self.jobs(device).chosen.iter().any(|pair| pair.1 == button)
    }

    fn jobs(&self, device: Device) -> &Jobs {
        match device {
            Device::Keyboard => &self.keyboard,
            Device::Gamepad => &self.gamepad,
        }
    }

    /// Tells a player the first key of each button that games name on their screens.
    pub fn describe(&self, layout: &[Key]) -> String {
        let first_key = |name: &str| {
            let keys = self.controls_of(Device::Keyboard, Button::named(&name.to_lowercase())?, layout);
            Some(format!("{name}: {} key", keys.first()?.to_uppercase()))
        };
        ["A", "B", "Start", "Select"].into_iter().filter_map(first_key).collect::<Vec<_>>().join("   ")
    }
}

/// TOML allows only spaces and tabs, and no name in this file holds any other kind of space. Every other
/// character keeps its offset.
pub(super) fn with_plain_spaces(text: &str) -> String {
    let plain = |letter: char| match letter.is_whitespace() && letter != '\n' {
        true => std::iter::repeat_n(' ', letter.len_utf8()),
        false => std::iter::repeat_n(letter, 1),
    };
    text.chars().flat_map(plain).collect()
}

/// A place in the text, and what is wrong there.
type Mistake = (Range<usize>, String);

fn syntax_mistake(text: &str, error: &toml::de::Error) -> Mistake {
    let span = error.span().unwrap_or_default();
    let line = text.get(span.start..).and_then(|rest| rest.lines().next()).unwrap_or_default();
    if line.contains(['“', '”', '„', '‘', '’']) {
        return (span, "names go in straight quotes, not curly ones".into());
    }
    (span, error.message().to_owned())
}

/// Each button in the table gets just what is listed.
fn rebind(jobs: &mut Jobs, table: &DeTable, device: Device) -> Result<(), Mistake> {
    for (name, value) in table {
        let button = device.button(name.get_ref()).map_err(|cause| (name.span(), cause))?;
        jobs.usual.retain(|pair| pair.1 != button);
        let items: &[Spanned<DeValue>] = match value.get_ref() {
            DeValue::Array(items) => items,
            _ => std::slice::from_ref(value),
        };
        for item in items {
            let control = match item.get_ref() {
                DeValue::String(name) => device.control(name),
                _ => Err(format!("`{button}` needs a name in quotes, or a list of them")),
            };
            jobs.chosen.push((control.map_err(|cause| (item.span(), cause))?, button));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub enum Device {
    Keyboard,
    Gamepad,
}

impl Device {
    /// Its table in the file.
    pub(super) fn section(self) -> &'static str {
        match self {
            Self::Keyboard => "keyboard",
            Self::Gamepad => "gamepad",
        }
    }

    fn button(self, name: &str) -> Result<Button, String> {
        let button: Button = name.to_lowercase().parse()?;
        match (self, button.pad()) {
            (_, None) => {
                Err(format!("`{button}` is not a pad's button; write the button first, as in `a = \"z\"`"))
            }
            (Self::Gamepad, Some(1..)) => {
                Err(format!("all gamepads share one layout, so `{button}` can't be set"))
            }
            _ => Ok(button),
        }
    }

    fn control(self, name: &str) -> Result<&'static str, String> {
        let (kind, known): (_, Vec<&str>) = match self {
            Self::Keyboard => ("a key", Button::all().filter_map(Button::key_name).collect()),
            Self::Gamepad => ("a gamepad's control", GAMEPAD_CONTROLS.map(|(control, _)| control).into()),
        };
        let plain: String = name.trim().to_lowercase().trim_start_matches("key-").chars().take(32).collect();
        let nearest =
            known.into_iter().map(|known| (strsim::damerau_levenshtein(&plain, known), known)).min();
        match nearest {
            Some((0, known)) => Ok(known),
            Some((distance, near)) if distance <= plain.len() / 3 => {
                Err(format!("{} is not {kind}; did you mean `{near}`?", quoted(name)))
            }
            _ => Err(format!("{} is not {kind}; the manual's page on input lists them", quoted(name))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worked_by(bindings: &Bindings, key: &str) -> String {
        format!("{:?}", bindings.buttons(Control::Key(Key::fixed(Button::key(key).unwrap()))))
    }

    #[test]
    fn every_default_names_a_real_key_and_button() {
        let bindings = Bindings::default();
        assert_eq!((bindings.keyboard.usual.len(), bindings.gamepad.usual.len()), (19, 15));
        assert!(bindings.keyboard.usual.iter().all(|pair| Button::key(pair.0).is_some()));
        assert_eq!(Bindings::parse("# nothing\n"), Ok(bindings));
    }

    #[test]
    fn a_listed_button_and_a_listed_key_lose_their_defaults() {
        let bindings =
            Bindings::parse("[keyboard]\nA\u{a0}= ['Y', 'x']\np3-l = 'key-y'\nselect = []").unwrap();
        let worked = ["y", "x", "z", "left-shift", "tab", "up"].map(|key| worked_by(&bindings, key));
        assert_eq!(worked, ["[a, p3-l]", "[a]", "[]", "[b]", "[]", "[up]"]);
        assert_eq!(bindings.describe(&[]), "A: Y key   B: LEFT-SHIFT key   Start: ENTER key");
    }

    #[test]
    fn the_manuals_example_is_accepted() {
        let (_, rest) = include_str!("../../../docs/guide/input.md").split_once("```toml\n").unwrap();
        let bindings = Bindings::parse(rest.split_once("```").unwrap().0).unwrap();
        assert_eq!(["y", "z", "tab"].map(|key| worked_by(&bindings, key)), ["[a]", "[]", "[]"]);
    }

    #[test]
    fn faults_name_their_line_and_cause() {
        for (text, line, cause) in [
            ("\n[keybord]", 2, "expected `[keyboard]` or `[gamepad]`, but found `keybord`"),
            ("a = 'z'", 1, "expected `[keyboard]`"),
            ("[keyboard]\nstrat = 'z'", 2, "did you mean `start`?"),
            ("[keyboard]\nkey-z = 'a'", 2, "write the button first"),
            ("[keyboard]\na = ['z',\n'spcae']", 3, "`spcae` is not a key; did you mean `space`?"),
            ("[keyboard]\na = 1", 2, "a name in quotes"),
            ("[keyboard]\na = “z”", 2, "not curly"),
            ("[keyboard]\na = 'z'\na = 'y'", 3, "duplicate"),
            ("[gamepad]\np2-a = 'south'", 2, "share one layout"),
            ("[gamepad]\na = 'cross'", 2, "`cross` is not a gamepad's control"),
        ] {
            let fault = Bindings::parse(text).unwrap_err();
            assert!(fault.line == line && fault.cause.contains(cause), "{text}: {fault}");
        }
    }
}
