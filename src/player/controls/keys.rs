//! What a key is called, in any keyboard layout.
//!
//! A key has a *place*, which is its name on a US keyboard, and a *name*, which follows the player's
//! layout. On a French keyboard the key left of X has the place `z` and the name `w`. The pad's default
//! keys go by place, so they stay under the same fingers. Carts and `controls.toml` go by name.

use crate::machine::input::Button;

/// The keys, other than letters and digits, that are named for the character that they type.
const PUNCTUATION: [(char, &str); 12] = [
    (' ', "space"),
    ('\'', "apostrophe"),
    ('`', "backquote"),
    ('\\', "backslash"),
    (',', "comma"),
    ('=', "equal"),
    ('[', "left-bracket"),
    ('-', "minus"),
    ('.', "period"),
    (']', "right-bracket"),
    (';', "semicolon"),
    ('/', "slash"),
];

/// A key of a real keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub place: Button,
    /// `None` if the console has no name for what it types, as with `ö`.
    pub name: Option<Button>,
}

impl Key {
    /// A key that is the same in every layout, such as Enter.
    pub fn fixed(button: Button) -> Self {
        Self { place: button, name: Some(button) }
    }

    /// The key at a place, given what it types when no modifier is held.
    pub fn in_layout(
        place: Option<Button>,
        typed: Option<char>,
        layout_is_latin: impl FnOnce() -> bool,
    ) -> Option<Self> {
        let name = typed.and_then(named_for);
        let Some((place, usual)) = place.and_then(|place| Some((place, typed_in_us_layout(place)?))) else {
            return name.or(place).map(Self::fixed);
        };
        // An on-screen keyboard may send any letter from any place, and no real digit row has letters.
        let is_letter_or_digit = typed.is_some_and(|typed| typed.is_ascii_alphanumeric());
        Some(match name {
            Some(name) if usual.is_ascii_digit() && is_letter_or_digit => Self::fixed(name),
            _ if usual.is_ascii_digit() || !(is_letter_or_digit || layout_is_latin()) => Self::fixed(place),
            _ => Self { place, name },
        })
    }

    /// Whether it has one of these names.
    pub fn is_named(self, names: &[&str]) -> bool {
        self.name.and_then(Button::key_name).is_some_and(|name| names.contains(&name))
    }
}

fn named_for(typed: char) -> Option<Button> {
    match PUNCTUATION.iter().find(|pair| pair.0 == typed) {
        Some((_, name)) => Button::key(name),
        None => Button::key(typed.to_ascii_lowercase().encode_utf8(&mut [0; 4])),
    }
}

fn typed_in_us_layout(place: Button) -> Option<char> {
    let name = place.key_name()?;
    let punctuation = PUNCTUATION.iter().find(|pair| pair.1 == name).map(|pair| pair.0);
    punctuation.or_else(|| name.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_the_layout_and_places_and_digits_do_not() {
        for (layout, place, typed, is_latin, expected) in [
            ("US", "z", Some('z'), true, "z z"),
            ("German", "z", Some('y'), true, "z y"),
            ("German", "slash", Some('-'), true, "slash minus"),
            ("German", "minus", Some('ß'), true, "minus none"),
            ("German", "equal", None, true, "equal none"),
            ("French", "m", Some(','), true, "m comma"),
            ("French", "2", Some('é'), true, "2 2"),
            ("French", "6", Some('-'), true, "6 6"),
            ("Russian", "z", Some('я'), false, "z z"),
            ("Russian", "slash", Some('.'), false, "slash slash"),
            ("Greek", "q", Some(';'), false, "q q"),
            ("any", "right-alt", None, true, "right-alt right-alt"),
            ("on-screen", "1", Some('x'), false, "x x"),
            ("on-screen", "escape", Some('Z'), false, "z z"),
        ] {
            let key = Key::in_layout(Button::key(place), typed, || is_latin).unwrap();
            let [place, name] =
                [Some(key.place), key.name].map(|it| it.and_then(Button::key_name).unwrap_or("none"));
            assert_eq!(format!("{place} {name}"), expected, "{layout}");
        }
    }
}
