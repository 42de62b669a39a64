//! The place of each key of a PC keyboard, by the number that it sends.

use std::ops::RangeInclusive;

use crate::machine::input::Button;

/// From code 1. Windows and Linux agree on these, since both took them from the IBM PC.
const PLACES: &str = "escape 1 2 3 4 5 6 7 8 9 0 minus equal backspace \
    tab q w e r t y u i o p left-bracket right-bracket enter \
    left-ctrl a s d f g h j k l semicolon apostrophe backquote \
    left-shift backslash z x c v b n m comma period slash right-shift \
    numpad-asterisk left-alt space caps-lock f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 num-lock scroll-lock \
    numpad-7 numpad-8 numpad-9 numpad-minus numpad-4 numpad-5 numpad-6 numpad-plus \
    numpad-1 numpad-2 numpad-3 numpad-0 numpad-period ? ? ? f11 f12";

/// The keys that type a character, among a few that don't.
pub const TYPING_KEYS: RangeInclusive<u32> = 2..=53;

/// The letters of the middle row.
const HOME_ROW: RangeInclusive<u32> = 30..=38;

pub fn place(code: u32) -> Option<Button> {
    Button::key(PLACES.split_whitespace().nth(code.checked_sub(1)? as usize)?)
}

/// Whether a layout has Latin letters, given what each code types in it.
pub fn is_latin(typed_by: impl Fn(u32) -> Option<char>) -> bool {
    HOME_ROW.filter_map(typed_by).any(|typed| typed.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_three_codes_up_to_f12_have_no_place() {
        let unplaced: Vec<u32> = (0..=89).filter(|&code| place(code).is_none()).collect();
        assert_eq!(unplaced, [0, 84, 85, 86, 89]);
        assert_eq!([30, 44, 57, 88].map(place), ["a", "z", "space", "f12"].map(Button::key));
    }
}
