//! From a browser's keyboard events to the console's keys.

use std::collections::BTreeMap;

use crate::Button;
use crate::player::controls::Key;

/// What has been learnt of the keyboard's layout, which a browser tells only a key at a time.
#[derive(Default)]
pub struct Layout {
    /// What each place types when no modifier is held.
    typed: BTreeMap<Button, char>,
    has_other_alphabet: bool,
}

impl Layout {
    /// `code` and `key` are those of the event: the key's place, and what it types or is called.
    pub fn key(&mut self, code: &str, key: &str, is_modified: bool) -> Option<Key> {
        // A phone's keyboard gives no places.
        let place = place_of(code).or_else(|| place_of(key).filter(|_| key.len() > 1));
        let typed = key.parse::<char>().ok().filter(|typed| !is_modified || typed.is_ascii_alphabetic());
        let Some(place) = place else { return Key::in_layout(None, typed, || true) };
        if code.starts_with("Numpad") {
            return Some(Key::fixed(place));
        }
        if let Some(typed) = typed {
            self.typed.insert(place, typed);
            if code.starts_with("Key") && typed.is_alphabetic() {
                // Latin letters with accents end here.
                self.has_other_alphabet = typed > '\u{24F}';
            }
        }
        match self.typed.get(&place) {
            None if is_modified => Some(Key::fixed(place)),
            typed => Key::in_layout(Some(place), typed.copied(), || !self.has_other_alphabet),
        }
    }
}

/// Most codes are the console's own names, in another style.
fn place_of(code: &str) -> Option<Button> {
    let name = match code {
        "Quote" => "apostrophe",
        "ContextMenu" => "menu",
        "MetaLeft" => "left-super",
        "MetaRight" => "right-super",
        "ControlLeft" => "left-ctrl",
        "ControlRight" => "right-ctrl",
        "NumpadAdd" => "numpad-plus",
        "NumpadSubtract" => "numpad-minus",
        "NumpadMultiply" => "numpad-asterisk",
        "NumpadDivide" => "numpad-slash",
        "NumpadDecimal" => "numpad-period",
        _ => "",
    };
    let bare = ["Key", "Digit", "Arrow"].iter().find_map(|prefix| code.strip_prefix(prefix)).unwrap_or(code);
    let sided = ["Left", "Right"].iter().find_map(|side| Some(format!("{side}{}", bare.strip_suffix(side)?)));
    let spelling = sided.as_deref().unwrap_or(bare);
    let is_spelt = |own: &str| own.replace('-', "").eq_ignore_ascii_case(spelling);
    Button::key(name).or_else(|| Button::all().find(|button| button.key_name().is_some_and(is_spelt)))
}
