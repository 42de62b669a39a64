//! What a platform tells of its keyboard, mouse, gamepads and window.

use super::{GamepadEvent, Key, Part};
use crate::machine::input::Button;

#[derive(Clone, PartialEq)]
#[allow(dead_code, reason = "no platform tells of them all")]
pub enum Event {
    /// A key that is down already goes down again when it repeats.
    Key {
        key: Key,
        down: bool,
    },
    /// It follows the press that typed it. Control characters are ignored, and made from their keys.
    Text(char),
    /// The mouse is over this pixel of the picture.
    Mouse {
        x: i16,
        y: i16,
        /// For the menu, which isn't laid out in the picture's pixels.
        pointer: Pointer,
    },
    MouseButton {
        button: MouseButton,
        down: bool,
    },
    Wheel(i16),
    /// The number is any that the platform keeps for one device.
    Gamepad(usize, GamepadEvent),
    /// With the keys that are held, whose presses went elsewhere.
    FocusGained(Vec<Key>),
    /// Nothing will tell of keys and mouse buttons going up. Gamepads are still heard.
    FocusLost,
    /// The keys whose names depend on the layout, as they are now.
    Layout(Vec<Key>),
    /// The window now fills the screen, or no longer does, whoever asked for that.
    FullScreen(bool),
}

/// Where the mouse is in a window of some size, in that window's pixels.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pointer {
    pub place: (f32, f32),
    pub window: (usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseButton {
    Left,
    Middle,
    Right,
}

impl MouseButton {
    pub fn moves(self, down: bool) -> Event {
        Event::MouseButton { button: self, down }
    }

    pub fn button(self) -> Option<Button> {
        Button::named(match self {
            Self::Left => "mouse-left",
            Self::Middle => "mouse-middle",
            Self::Right => "mouse-right",
        })
    }
}

/// Something real that can be held down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Key(Key),
    Mouse(MouseButton),
    /// A gamepad's player number from 0, and one of its parts.
    Gamepad(usize, Part),
}

impl Control {
    /// A key is still the same key if the layout has changed while it was held.
    pub fn is_same_as(self, other: Self) -> bool {
        match (self, other) {
            (Self::Key(one), Self::Key(other)) => one.place == other.place,
            _ => self == other,
        }
    }
}
