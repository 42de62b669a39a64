//! The keys that work the console itself. A cart never sees them.

use crate::{Button, Change};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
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

impl Shortcut {
    /// Whether it is for making a game, and would spoil playing one.
    pub fn is_for_makers(self) -> bool {
        matches!(self, Self::Inspect | Self::Step | Self::SaveState | Self::LoadState | Self::Rewind)
    }
}

/// F1 opens the menu, which lists these.
pub const SHORTCUTS: [(&str, Shortcut, &str); 10] = [
    ("F2", Shortcut::Inspect, "Time, memory and variables"),
    ("F3", Shortcut::Pause, "Pause, or carry on"),
    ("F4", Shortcut::Step, "Step one frame"),
    ("F5", Shortcut::Restart, "Restart"),
    ("F6", Shortcut::SaveState, "Save the state"),
    ("F7", Shortcut::LoadState, "Load the state"),
    ("F8", Shortcut::Rewind, "Rewind, while held"),
    ("F9", Shortcut::Screenshot, "Save a screenshot"),
    ("F10", Shortcut::Gif, "A GIF of the last 10 seconds"),
    ("F11", Shortcut::Mute, "Mute, or unmute"),
];

/// The shortcut whose key has moved, and whether it went down.
pub fn of(change: Change) -> Option<(Shortcut, bool)> {
    let (Change::Down(button) | Change::Up(button)) = change else { return None };
    let name = button.key_name()?;
    let &(_, shortcut, _) = SHORTCUTS.iter().find(|(key, ..)| key.eq_ignore_ascii_case(name))?;
    Some((shortcut, matches!(change, Change::Down(_))))
}

pub fn is_one(key: Button) -> bool {
    of(Change::Down(key)).is_some()
}
