//! Turns what happens on real keyboards, mice and gamepads into the console's input.

mod bindings;
mod event;
pub mod file_edits;
mod gamepad;
mod keys;

pub use bindings::{Bindings, Device};
pub use event::*;
pub use gamepad::{GamepadEvent, Part, Seats};
pub use keys::Key;

use crate::machine::input::{Button, Change};

/// Knows which controls hold each button, so that it goes up only when the last of them lets go.
#[derive(Default)]
pub struct Holds(Vec<(Control, Button)>);

impl Holds {
    /// Gives a change for each button that was not held already.
    pub fn press(&mut self, control: Control, buttons: Vec<Button>) -> Vec<Change> {
        let mut changes = Vec::new();
        for button in buttons {
            changes.extend((!self.is_held(button)).then_some(Change::Down(button)));
            self.0.push((control, button));
        }
        changes
    }

    /// Gives a change for each button that nothing else holds.
    pub fn release(&mut self, control: Control) -> Vec<Change> {
        let mut changes = Vec::new();
        while let Some(index) = self.0.iter().position(|&(holder, _)| holder == control) {
            let (_, button) = self.0.remove(index);
            changes.extend((!self.is_held(button)).then_some(Change::Up(button)));
        }
        changes
    }

    pub fn is_held(&self, button: Button) -> bool {
        self.0.iter().any(|&(_, held)| held == button)
    }
}
