//! The keys that work the console itself. A cart never sees them.

use crate::{Button, Change};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    Help,
    Inspect,
    Pause,
    Step,
    Restart,
    SaveState,
    LoadState,
    Rewind,
    Screenshot,
    Gif,
    Mute,
}

const SHORTCUTS: [(&str, Shortcut, &str); 11] = [
    ("f1", Shortcut::Help, "Show or hide this list"),
    ("f2", Shortcut::Inspect, "Frame time, memory, stack and variables"),
    ("f3", Shortcut::Pause, "Pause, or carry on"),
    ("f4", Shortcut::Step, "Step one frame"),
    ("f5", Shortcut::Restart, "Restart"),
    ("f6", Shortcut::SaveState, "Save the state"),
    ("f7", Shortcut::LoadState, "Load the state"),
    ("f8", Shortcut::Rewind, "Rewind, while held"),
    ("f9", Shortcut::Screenshot, "Save a screenshot"),
    ("f10", Shortcut::Gif, "Save the last 10 seconds as a GIF"),
    ("f11", Shortcut::Mute, "Mute, or unmute"),
];

/// The shortcut whose key has moved, and whether it went down.
pub fn of(change: Change) -> Option<(Shortcut, bool)> {
    let (Change::Down(button) | Change::Up(button)) = change else { return None };
    let &(_, shortcut, _) = SHORTCUTS.iter().find(|(key, ..)| Button::key(key) == Some(button))?;
    Some((shortcut, matches!(change, Change::Down(_))))
}

/// What a game that the launcher has started says of [`goes_back`].
pub const WAY_BACK: &str = "Escape, or start and select together, returns to the menu";

/// Whether a change asks for the launcher's menu, given the buttons that were down before it.
pub fn goes_back(change: Change, down: &[Button]) -> bool {
    let Change::Down(pressed) = change else { return false };
    let is_pressed = |name: &str| name.parse().is_ok_and(|button: Button| button == pressed);
    let is_down = |name: &str| name.parse().is_ok_and(|button: Button| down.contains(&button));
    is_pressed("key-escape")
        || is_pressed("start") && is_down("select")
        || is_pressed("select") && is_down("start")
}

pub fn list() -> String {
    let line = |(key, _, text): &(&str, Shortcut, &str)| format!("\n{:5}{text}", key.to_uppercase());
    "Keys".to_owned() + &SHORTCUTS.iter().map(line).collect::<String>()
}
