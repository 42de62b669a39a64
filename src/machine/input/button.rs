//! Everything that can be held down, with its name and its place in memory.

use std::fmt;
use std::str::FromStr;

use crate::machine::profile::Profile;

/// How many pads the largest profile has.
pub const PADS: usize = 4;

const PAD_STRIDE: usize = 0x10;
const FIRST_MOUSE_BUTTON: usize = 0x48;
const FIRST_KEY: usize = 0x100;

// Carts read these by address, so each list may only grow at its end.
const PAD_NAMES: [&str; 10] = ["up", "right", "down", "left", "select", "start", "a", "b", "l", "r"];
const MOUSE_NAMES: [&str; 3] = ["left", "right", "middle"];
#[rustfmt::skip]
const KEY_NAMES: [&str; 103] = [
    "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m",
    "n", "o", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z",
    "up", "right", "down", "left",
    "space", "enter", "tab", "backspace", "escape",
    "insert", "delete", "home", "end", "page-up", "page-down",
    "left-shift", "right-shift", "left-ctrl", "right-ctrl", "left-alt", "right-alt", "left-super", "right-super",
    "apostrophe", "backquote", "backslash", "comma", "equal", "left-bracket", "minus", "period",
    "right-bracket", "semicolon", "slash",
    "f1", "f2", "f3", "f4", "f5", "f6", "f7", "f8", "f9", "f10", "f11", "f12",
    "numpad-0", "numpad-1", "numpad-2", "numpad-3", "numpad-4",
    "numpad-5", "numpad-6", "numpad-7", "numpad-8", "numpad-9",
    "numpad-period", "numpad-slash", "numpad-asterisk", "numpad-minus", "numpad-plus", "numpad-enter",
    "caps-lock", "num-lock", "scroll-lock", "pause", "menu",
];

/// A pad button, a mouse button or a key.
///
/// It is parsed from, and shown as, its name in input scripts: `left`, `p2-a`, `mouse-left`, `key-space`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Button(u16);

/// Which device a button is on, and its name there.
enum Place {
    Pad(usize, &'static str),
    Mouse(&'static str),
    Key(&'static str),
}

impl Button {
    /// The button whose byte is at this offset from `pads`.
    pub(crate) fn at_offset(offset: usize) -> Option<Self> {
        place(offset).map(|_| Self(offset as u16))
    }

    pub(crate) const fn offset(self) -> usize {
        self.0 as usize
    }

    /// The button with this name in scripts.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.split_once('-') {
            None => find(&PAD_NAMES, name, 0),
            Some(("key", key)) => Self::key(key),
            Some(("mouse", button)) => find(&MOUSE_NAMES, button, FIRST_MOUSE_BUTTON),
            Some((pad, button)) => {
                let pad = ["p1", "p2", "p3", "p4"].iter().position(|&prefix| prefix == pad)?;
                find(&PAD_NAMES, button, pad * PAD_STRIDE)
            }
        }
    }

    /// The key with this name, such as `space`.
    pub(crate) fn key(name: &str) -> Option<Self> {
        find(&KEY_NAMES, name, FIRST_KEY)
    }

    /// A key's name without `key-`.
    pub(crate) fn key_name(self) -> Option<&'static str> {
        KEY_NAMES.get(self.offset().checked_sub(FIRST_KEY)?).copied()
    }

    /// What a key types whatever the layout, if that is a control character.
    pub(crate) fn control_character(self) -> Option<char> {
        match self.key_name()? {
            "enter" | "numpad-enter" => Some('\n'),
            "tab" => Some('\t'),
            "backspace" => Some('\x08'),
            "escape" => Some('\x1b'),
            _ => None,
        }
    }

    /// The pad that this button is on, counting from 0.
    pub(crate) fn pad(self) -> Option<usize> {
        Some(self.offset() / PAD_STRIDE).filter(|&pad| pad < PADS)
    }

    /// The same pad button on another pad, counting from 0.
    pub(crate) fn on_pad(self, pad: usize) -> Option<Self> {
        (self.pad().is_some() && pad < PADS)
            .then(|| Self((pad * PAD_STRIDE + self.offset() % PAD_STRIDE) as u16))
    }

    /// Every button, in the order of memory.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..FIRST_KEY + KEY_NAMES.len()).filter_map(Self::at_offset)
    }

    pub(crate) fn exists_in(self, profile: Profile) -> bool {
        match (profile, place(self.offset())) {
            (Profile::Standard, _) | (_, Some(Place::Pad(0, _))) => true,
            (Profile::Chip8, Some(Place::Pad(1, name))) => !matches!(name, "select" | "start" | "l" | "r"),
            _ => false,
        }
    }

    /// The button whose name is most like a mistaken one, if any is close.
    pub(crate) fn nearest(name: &str) -> Option<Self> {
        let name: String = name.trim_end_matches(':').chars().take(32).flat_map(char::to_lowercase).collect();
        Self::named(&name).or_else(|| Self::key(&name)).or_else(|| {
            let distance = |button: Self| strsim::damerau_levenshtein(&name, &button.to_string());
            Self::all()
                .min_by_key(|&button| distance(button))
                .filter(|&best| distance(best) <= name.len() / 3)
        })
    }
}

fn find(names: &[&str], name: &str, first: usize) -> Option<Button> {
    names.iter().position(|&known| known == name).map(|index| Button((first + index) as u16))
}

fn place(offset: usize) -> Option<Place> {
    match offset {
        FIRST_KEY.. => KEY_NAMES.get(offset - FIRST_KEY).map(|name| Place::Key(name)),
        FIRST_MOUSE_BUTTON.. => MOUSE_NAMES.get(offset - FIRST_MOUSE_BUTTON).map(|name| Place::Mouse(name)),
        _ if offset / PAD_STRIDE >= PADS => None,
        _ => PAD_NAMES.get(offset % PAD_STRIDE).map(|name| Place::Pad(offset / PAD_STRIDE, name)),
    }
}

impl FromStr for Button {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::named(name).ok_or_else(|| {
            let shown: String = name.chars().take(40).flat_map(char::escape_debug).collect();
            match Self::nearest(name) {
                Some(near) => format!("`{shown}` is not a button; did you mean `{near}`?"),
                None => {
                    format!("`{shown}` is not a button, as `left`, `p2-a`, `mouse-left` and `key-space` are")
                }
            }
        })
    }
}

impl fmt::Display for Button {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match place(self.offset()).ok_or(fmt::Error)? {
            Place::Pad(0, name) => formatter.write_str(name),
            Place::Pad(pad, name) => write!(formatter, "p{}-{name}", pad + 1),
            Place::Mouse(name) => write!(formatter, "mouse-{name}"),
            Place::Key(name) => write!(formatter, "key-{name}"),
        }
    }
}

impl fmt::Debug for Button {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_button_is_found_by_its_name_and_its_offset() {
        assert_eq!(Button::all().count(), 40 + 3 + 103);
        for button in Button::all() {
            assert_eq!(button.to_string().parse(), Ok(button));
            assert_eq!(Button::at_offset(button.offset()), Some(button));
        }
        for gap in [0x0A, 0x3F, 0x40, 0x4B, 0x1FF, 0x1_0000, usize::MAX] {
            assert_eq!(Button::at_offset(gap), None);
        }
    }

    #[test]
    fn offsets_never_move() {
        let offsets = [
            ("up", 0),
            ("a", 6),
            ("p1-r", 9),
            ("p2-up", 0x10),
            ("p4-r", 0x39),
            ("mouse-left", 0x48),
            ("key-0", 0x100),
            ("key-a", 0x10A),
            ("key-space", 0x128),
            ("key-menu", 0x166),
        ];
        for (name, offset) in offsets {
            assert_eq!(Button::named(name).map(Button::offset), Some(offset), "{name}");
        }
    }

    #[test]
    fn small_profiles_have_ten_and_sixteen_buttons() {
        let count = |profile| Button::all().filter(|button| button.exists_in(profile)).count();
        assert_eq!((count(Profile::Nes), count(Profile::Chip8)), (10, 16));
    }

    #[test]
    fn a_mistaken_name_gets_the_nearest() {
        for (wrong, right) in [("rigth", "right"), ("space", "key-space"), ("A", "a"), ("left:", "left")] {
            assert!(wrong.parse::<Button>().unwrap_err().ends_with(&format!("did you mean `{right}`?")));
        }
    }
}
