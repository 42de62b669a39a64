//! Turns what happens on real keyboards, mice and gamepads into the console's input.

mod bindings;
mod gamepad;

pub use bindings::Bindings;
pub use gamepad::{GamepadEvent, Part};

use crate::machine::input::{Button, Change};

/// Something real that can hold buttons down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// A key or a mouse button.
    Window(Button),
    /// A gamepad's player number from 0, and one of its controls.
    Gamepad(usize, gamepad::Part),
}

/// Knows who holds each button, so that it goes up only when the last of them lets go.
pub struct Controls {
    bindings: Bindings,
    holds: Vec<(Source, Button)>,
    changes: Vec<Change>,
    seats: gamepad::Seats,
}

impl Controls {
    pub fn new(bindings: Bindings) -> Self {
        Self { bindings, holds: Vec::new(), changes: Vec::new(), seats: gamepad::Seats::default() }
    }

    /// A key or a mouse button moves. It works as itself, and as the pad buttons that it is bound to.
    pub fn set(&mut self, button: Button, down: bool) {
        let source = Source::Window(button);
        if down {
            let bound: Vec<Button> = self.bindings.for_key(button).collect();
            self.hold(source, bound.into_iter().chain([button]));
        } else {
            self.release(|holder| holder == source);
        }
    }

    /// A change that holds nothing down, such as a typed character.
    pub fn pass(&mut self, change: Change) {
        self.changes.push(change);
    }

    /// The window will not hear of keys going up, so they go up now. Gamepads are still heard.
    pub fn lose_focus(&mut self) {
        self.release(|holder| matches!(holder, Source::Window(_)));
    }

    /// The changes since the last call, in order.
    pub fn take_changes(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.changes)
    }

    fn is_held(&self, button: Button) -> bool {
        self.holds.iter().any(|&(_, held)| held == button)
    }

    fn hold(&mut self, source: Source, buttons: impl IntoIterator<Item = Button>) {
        for button in buttons {
            if !self.is_held(button) {
                self.changes.push(Change::Down(button));
            }
            if !self.holds.contains(&(source, button)) {
                self.holds.push((source, button));
            }
        }
    }

    fn release(&mut self, lets_go: impl Fn(Source) -> bool) {
        while let Some(index) = self.holds.iter().position(|&(source, _)| lets_go(source)) {
            let (_, button) = self.holds.remove(index);
            if !self.is_held(button) {
                self.changes.push(Change::Up(button));
            }
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn changes(controls: &mut Controls) -> String {
        let show = |change| match change {
            Change::Down(button) => format!("+{button}"),
            Change::Up(button) => format!("-{button}"),
            other => format!("{other:?}"),
        };
        controls.take_changes().into_iter().map(show).collect::<Vec<_>>().join(" ")
    }

    pub fn key(controls: &mut Controls, name: &str, down: bool) -> String {
        controls.set(Button::key(name).unwrap(), down);
        changes(controls)
    }

    #[test]
    fn a_button_stays_down_until_its_last_key_goes_up() {
        let controls = &mut Controls::new(Bindings::default());
        assert_eq!(key(controls, "z", true), "+a +key-z");
        assert_eq!(key(controls, "z", true), "", "auto-repeat");
        assert_eq!(key(controls, "space", true), "+key-space");
        assert_eq!(key(controls, "z", false), "-key-z");
        assert_eq!(key(controls, "space", false), "-a -key-space");
    }

    #[test]
    fn losing_focus_releases_keys_and_mouse_buttons() {
        let controls = &mut Controls::new(Bindings::default());
        controls.set("mouse-left".parse().unwrap(), true);
        assert_eq!(key(controls, "left", true), "+mouse-left +left +key-left");
        controls.lose_focus();
        assert_eq!(changes(controls), "-mouse-left -left -key-left");
        assert_eq!(key(controls, "left", false), "");
    }
}
