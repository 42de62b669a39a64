//! From minifb's keyboard events to the console's keys and characters.

use std::cell::RefCell;
use std::rc::Rc;

use minifb::{InputCallback, Key};

use crate::machine::input::{Button, Change};
use crate::player::controls::Controls;

/// Hears every key event. Polling minifb's key state instead would miss quick taps.
pub struct Listener(pub Rc<RefCell<Controls>>);

impl InputCallback for Listener {
    fn add_char(&mut self, code: u32) {
        // macOS sends its arrow and function keys as these private characters.
        let is_text = |letter: &char| !letter.is_control() && !('\u{F700}'..='\u{F8FF}').contains(letter);
        if let Some(letter) = char::from_u32(code).filter(is_text) {
            self.0.borrow_mut().pass(Change::Typed(letter));
        }
    }

    fn set_key_state(&mut self, key: Key, down: bool) {
        let Some(button) = button(key) else { return };
        let mut controls = self.0.borrow_mut();
        controls.set(button, down);
        // Only some platforms send these as characters, so they are made from their keys on all.
        if let Some(letter) = button.control_character().filter(|_| down) {
            controls.pass(Change::Typed(letter));
        }
    }
}

fn button(key: Key) -> Option<Button> {
    Button::key(KEYS.iter().find(|pair| pair.0 == key)?.1)
}

#[rustfmt::skip]
const KEYS: [(Key, &str); 103] = {
    use Key::*;
    [
        (Key0, "0"), (Key1, "1"), (Key2, "2"), (Key3, "3"), (Key4, "4"),
        (Key5, "5"), (Key6, "6"), (Key7, "7"), (Key8, "8"), (Key9, "9"),
        (A, "a"), (B, "b"), (C, "c"), (D, "d"), (E, "e"), (F, "f"), (G, "g"), (H, "h"), (I, "i"),
        (J, "j"), (K, "k"), (L, "l"), (M, "m"), (N, "n"), (O, "o"), (P, "p"), (Q, "q"), (R, "r"),
        (S, "s"), (T, "t"), (U, "u"), (V, "v"), (W, "w"), (X, "x"), (Y, "y"), (Z, "z"),
        (Up, "up"), (Right, "right"), (Down, "down"), (Left, "left"),
        (Space, "space"), (Enter, "enter"), (Tab, "tab"), (Backspace, "backspace"), (Escape, "escape"),
        (Insert, "insert"), (Delete, "delete"), (Home, "home"), (End, "end"),
        (PageUp, "page-up"), (PageDown, "page-down"),
        (LeftShift, "left-shift"), (RightShift, "right-shift"), (LeftCtrl, "left-ctrl"), (RightCtrl, "right-ctrl"),
        (LeftAlt, "left-alt"), (RightAlt, "right-alt"), (LeftSuper, "left-super"), (RightSuper, "right-super"),
        (Apostrophe, "apostrophe"), (Backquote, "backquote"), (Backslash, "backslash"), (Comma, "comma"),
        (Equal, "equal"), (LeftBracket, "left-bracket"), (Minus, "minus"), (Period, "period"),
        (RightBracket, "right-bracket"), (Semicolon, "semicolon"), (Slash, "slash"),
        (F1, "f1"), (F2, "f2"), (F3, "f3"), (F4, "f4"), (F5, "f5"), (F6, "f6"),
        (F7, "f7"), (F8, "f8"), (F9, "f9"), (F10, "f10"), (F11, "f11"), (F12, "f12"),
        (NumPad0, "numpad-0"), (NumPad1, "numpad-1"), (NumPad2, "numpad-2"), (NumPad3, "numpad-3"),
        (NumPad4, "numpad-4"), (NumPad5, "numpad-5"), (NumPad6, "numpad-6"), (NumPad7, "numpad-7"),
        (NumPad8, "numpad-8"), (NumPad9, "numpad-9"), (NumPadDot, "numpad-period"), (NumPadSlash, "numpad-slash"),
        (NumPadAsterisk, "numpad-asterisk"), (NumPadMinus, "numpad-minus"), (NumPadPlus, "numpad-plus"),
        (NumPadEnter, "numpad-enter"),
        (CapsLock, "caps-lock"), (NumLock, "num-lock"), (ScrollLock, "scroll-lock"), (Pause, "pause"), (Menu, "menu"),
    ]
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::player::controls::Bindings;

    #[test]
    fn every_key_of_the_console_can_be_pressed() {
        let reached: Vec<Button> = KEYS.iter().filter_map(|pair| button(pair.0)).collect();
        assert_eq!(reached, Button::all().filter(|button| button.key_name().is_some()).collect::<Vec<_>>());
    }

    #[test]
    fn enter_types_one_line_end_whether_or_not_the_platform_sends_a_character() {
        let mut listener = Listener(Rc::new(RefCell::new(Controls::new(Bindings::default()))));
        listener.set_key_state(Key::Enter, true);
        "\ré\u{F700}".chars().for_each(|letter| listener.add_char(letter.into()));
        listener.set_key_state(Key::Enter, false);
        let mut changes = listener.0.borrow_mut().take_changes();
        changes.retain(|change| matches!(change, Change::Typed(_)));
        assert_eq!(changes, [Change::Typed('\n'), Change::Typed('é')]);
    }
}
