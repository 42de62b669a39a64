//! Gathers changes between frames, and holds them still during one.

use std::collections::VecDeque;

use super::{Button, Change, SECTION_BYTES};
use crate::limits::TYPED_CHARACTERS;
use crate::machine::profile::Profile;

/// Presses of one button that wait for a frame each, so a stall is made up for within half a second.
const WAITING_PRESSES: u8 = 30;

/// A held button first repeats after this many frames, and from then on at the interval.
const REPEAT_DELAY: u8 = 15;
const REPEAT_INTERVAL: u8 = 4;

/// Where the mouse's x, y and wheel steps are, each a little-endian `i16`.
const MOUSE_OFFSET: usize = 0x40;

const HELD: u8 = 0;
const NOT_HELD: u8 = 1;

/// The input devices, as the current frame sees them and as the next one will.
#[derive(Clone, Default)]
pub struct Latch {
    /// The buttons that are down, or were lately. A player has few fingers, so this is short.
    switches: Vec<Switch>,
    mouse: Mouse,
    next_mouse: Mouse,
    typed: VecDeque<char>,
    /// The entry of the menu that has been chosen, and not yet called.
    menu_item: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Mouse {
    x: i16,
    y: i16,
    wheel: i16,
}

#[derive(Clone, Copy)]
struct Switch {
    button: Button,
    down: bool,
    waiting_presses: u8,
    held: bool,
    pressed: bool,
    released: bool,
    frames_to_repeat: u8,
}

impl Switch {
    fn new(button: Button) -> Self {
        let (down, held, pressed, released) = (false, false, false, false);
        Self { button, down, waiting_presses: 0, held, pressed, released, frames_to_repeat: 0 }
    }

    fn start_frame(&mut self) {
        self.pressed = self.waiting_presses > 0;
        self.waiting_presses -= u8::from(self.pressed);
        // A new press means that the last one has ended, though no frame saw the gap.
        self.released = self.held && (self.pressed || !self.down);
        self.held = self.down || self.pressed;
        self.frames_to_repeat = match self.frames_to_repeat {
            _ if self.pressed => REPEAT_DELAY,
            0 => REPEAT_INTERVAL - 1,
            frames => frames - 1,
        };
    }
}

impl Latch {
    /// Notes a change, for the next frame to see.
    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Down(button) => {
                let switch = self.switch_mut(button);
                if !switch.down {
                    switch.down = true;
                    switch.waiting_presses = WAITING_PRESSES.min(switch.waiting_presses + 1);
                }
            }
            Change::Up(button) => self.switch_mut(button).down = false,
            Change::Mouse { x, y } => (self.next_mouse.x, self.next_mouse.y) = (x, y),
            Change::Wheel(steps) => self.next_mouse.wheel = self.next_mouse.wheel.saturating_add(steps),
            Change::Typed(letter) if self.typed.len() < TYPED_CHARACTERS => self.typed.push_back(letter),
            Change::Typed(_) => {}
            Change::MenuItem(index) => self.menu_item = Some(index),
        }
    }

    /// Starts a frame, and writes the `SECTION_BYTES` of `section`. What the profile lacks is never held.
    pub fn latch(&mut self, profile: Profile, section: &mut [u8]) {
        self.switches.iter_mut().for_each(Switch::start_frame);
        self.switches.retain(|switch| (switch.held || switch.released) && switch.button.exists_in(profile));
        if profile == Profile::Standard {
            self.mouse = self.next_mouse;
        }
        self.next_mouse.wheel = 0;

        section[..SECTION_BYTES].fill(NOT_HELD);
        for switch in self.switches.iter().filter(|switch| switch.held) {
            section[switch.button.offset()] = HELD;
        }
        let mouse = [self.mouse.x, self.mouse.y, self.mouse.wheel].map(i16::to_le_bytes);
        section[MOUSE_OFFSET..][..size_of_val(&mouse)].copy_from_slice(mouse.as_flattened());
    }

    pub fn held(&self, button: Button) -> bool {
        self.switch(button).is_some_and(|switch| switch.held)
    }

    /// Whether the last change to a button put it down, even if no frame has seen that yet.
    pub fn is_down(&self, button: Button) -> bool {
        self.switch(button).is_some_and(|switch| switch.down)
    }

    /// Whether this is the first frame of a press.
    pub fn pressed(&self, button: Button) -> bool {
        self.switch(button).is_some_and(|switch| switch.pressed)
    }

    /// Whether this is the first frame of a press, or one in which a held button repeats.
    pub fn repeated(&self, button: Button) -> bool {
        self.switch(button).is_some_and(|it| it.pressed || (it.held && it.frames_to_repeat == 0))
    }

    /// Pad 1's directions as -1, 0 or 1 across and down. Opposite ones cancel out.
    pub fn axis(&self) -> (i8, i8) {
        let held = |name| i8::from(Button::named(name).is_some_and(|button| self.held(button)));
        (held("right") - held("left"), held("down") - held("up"))
    }

    /// Whether this is the first frame after a press has ended.
    pub fn released(&self, button: Button) -> bool {
        self.switch(button).is_some_and(|switch| switch.released)
    }

    pub fn mouse(&self) -> (i16, i16) {
        (self.mouse.x, self.mouse.y)
    }

    /// This frame's steps of the wheel.
    pub fn wheel(&self) -> i16 {
        self.mouse.wheel
    }

    pub fn has_typed(&self) -> bool {
        !self.typed.is_empty()
    }

    /// The oldest typed character that has not been read.
    pub fn take_typed(&mut self) -> Option<char> {
        self.typed.pop_front()
    }

    pub fn take_menu_item(&mut self) -> Option<usize> {
        self.menu_item.take()
    }

    fn switch(&self, button: Button) -> Option<&Switch> {
        self.switches.iter().find(|switch| switch.button == button)
    }

    fn switch_mut(&mut self, button: Button) -> &mut Switch {
        let index = self.switches.iter().position(|switch| switch.button == button).unwrap_or_else(|| {
            self.switches.push(Switch::new(button));
            self.switches.len() - 1
        });
        &mut self.switches[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn button(name: &str) -> Button {
        name.parse().unwrap()
    }

    fn next_frame(latch: &mut Latch, profile: Profile) -> [u8; SECTION_BYTES] {
        let mut section = [9; SECTION_BYTES];
        latch.latch(profile, &mut section);
        section
    }

    /// Plays `v` (down), `^` (up) and `|` (a frame), and gives each frame's held, pressed and released.
    fn seen(events: &str) -> String {
        let (mut latch, a) = (Latch::default(), button("a"));
        let mut frames = Vec::new();
        for event in events.chars() {
            match event {
                'v' => latch.apply(Change::Down(a)),
                '^' => latch.apply(Change::Up(a)),
                _ => {
                    assert_eq!(next_frame(&mut latch, Profile::Standard)[6] == HELD, latch.held(a));
                    let flags = [(latch.held(a), "H"), (latch.pressed(a), "P"), (latch.released(a), "R")];
                    frames.push(flags.map(|(set, letter)| if set { letter } else { "-" }).concat());
                }
            }
        }
        frames.join(" ")
    }

    #[test]
    fn presses_holds_and_releases() {
        assert_eq!(seen("|v||^||"), "--- HP- H-- --R ---");
        assert_eq!(seen("v^|||"), "HP- --R ---", "a tap is held for one frame");
        assert_eq!(seen("v|vv|v^|"), "HP- H-- --R", "auto-repeat is no press");
        assert_eq!(seen("v|^v||"), "HP- HPR H--", "a gap between two frames still counts");
        assert_eq!(seen("v^v^|||"), "HP- HPR --R", "taps during a slow frame each get one");
        assert_eq!(seen("^|"), "---");
    }

    #[test]
    fn every_tap_is_one_press_and_one_release_however_frames_fall() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut events = String::new();
            for event in "vv^".repeat(20).chars() {
                events.push(event);
                events += &"|".repeat(random.usize(..5).saturating_sub(2));
            }
            let frames = seen(&(events + &"|".repeat(21)));
            assert_eq!((frames.matches('P').count(), frames.matches('R').count()), (20, 20));
        }
    }

    #[test]
    fn memory_shows_only_what_the_profile_has() {
        for (profile, held, mouse) in [
            (Profile::Standard, &[0x06, 0x13, 0x15, 0x49, 0x128][..], [0x2C, 1, 0xFF, 0xFF, 3, 0]),
            (Profile::Chip8, &[0x06, 0x13], [0; 6]),
            (Profile::Nes, &[0x06], [0; 6]),
        ] {
            let mut latch = Latch::default();
            for name in ["a", "p2-left", "p2-start", "mouse-right", "key-space"] {
                latch.apply(Change::Down(button(name)));
            }
            for change in [Change::Mouse { x: 300, y: -1 }, Change::Wheel(4), Change::Wheel(-1)] {
                latch.apply(change);
            }
            let mut expected = [NOT_HELD; SECTION_BYTES];
            held.iter().for_each(|&offset| expected[offset] = HELD);
            expected[0x40..0x46].copy_from_slice(&mouse);
            assert_eq!(next_frame(&mut latch, profile), expected, "{profile}");
            next_frame(&mut latch, profile);
            assert_eq!(latch.wheel(), 0);
        }
    }

    #[test]
    fn typed_characters_queue_in_order_up_to_a_limit() {
        let mut latch = Latch::default();
        "hé".repeat(TYPED_CHARACTERS).chars().for_each(|letter| latch.apply(Change::Typed(letter)));
        assert!(latch.has_typed());
        let read: String = std::iter::from_fn(|| latch.take_typed()).collect();
        assert_eq!(read, "hé".repeat(TYPED_CHARACTERS / 2));
    }
}
