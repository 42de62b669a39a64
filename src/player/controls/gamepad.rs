//! Gamepads, which come and go during play.

use crate::machine::input::PADS;

// The gap between these keeps a stick that rests near the threshold from chattering.
const PRESSED_BEYOND: f32 = 0.5;
const RELEASED_WITHIN: f32 = 0.35;

/// A button or one end of an axis, by its name in the controls file.
pub type Part = &'static str;

#[derive(Clone, Copy, PartialEq)]
pub enum GamepadEvent {
    Connected,
    Disconnected,
    /// A button has gone down or up.
    Button(Part, bool),
    /// An axis, given by its negative and positive ends, now leans from -1 to 1.
    Axis([Part; 2], f32),
}

/// Which gamepad each player has, or had last.
#[derive(Default)]
pub struct Seats([Option<Seat>; PADS]);

#[derive(Clone, Copy)]
struct Seat {
    gamepad: usize,
    plugged_in: bool,
}

impl Seats {
    fn of(&self, gamepad: usize) -> Option<usize> {
        self.0.iter().position(|seat| seat.is_some_and(|seat| seat.gamepad == gamepad))
    }

    /// A gamepad gets the number that it had, or else the lowest that is free.
    pub fn take(&mut self, gamepad: usize) -> Option<usize> {
        let free = || self.0.iter().position(|seat| seat.is_none_or(|seat| !seat.plugged_in));
        let player = self.of(gamepad).or_else(free)?;
        self.0[player] = Some(Seat { gamepad, plugged_in: true });
        Some(player)
    }

    pub fn leave(&mut self, gamepad: usize) -> Option<usize> {
        let player = self.of(gamepad)?;
        self.0[player] = Some(Seat { gamepad, plugged_in: false });
        Some(player)
    }
}

impl GamepadEvent {
    /// The parts that it moves, and whether each is now down.
    pub fn movements(self) -> Vec<(Part, bool)> {
        match self {
            Self::Button(part, is_down) => vec![(part, is_down)],
            Self::Axis(ends, value) => (ends.into_iter().zip([-value, value]))
                .filter(|(_, lean)| !(RELEASED_WITHIN..=PRESSED_BEYOND).contains(lean))
                .map(|(part, lean)| (part, lean > PRESSED_BEYOND))
                .collect(),
            Self::Connected | Self::Disconnected => Vec::new(),
        }
    }
}
