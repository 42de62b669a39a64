//! A terminal's keys, as they are pressed.

#[cfg(unix)]
use std::{io, sync::Mutex};

#[cfg(unix)]
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

/// The terminal's modes as they were. This is global, so that [`restore`] works from any thread.
#[cfg(unix)]
static USUAL: Mutex<Option<Termios>> = Mutex::new(None);

/// While this lasts, keys arrive without waiting for Enter, and are not echoed. Ctrl-C still interrupts.
pub struct SingleKeys(());

impl SingleKeys {
    /// `None` unless standard input is a terminal.
    #[cfg(unix)]
    pub fn start() -> Option<Self> {
        let usual = termios::tcgetattr(io::stdin()).ok()?;
        let mut single = usual.clone();
        single.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        (single.special_codes[SpecialCodeIndex::VMIN], single.special_codes[SpecialCodeIndex::VTIME]) =
            (1, 0);
        USUAL.lock().ok()?.get_or_insert(usual);
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &single).ok().map(Self)
    }

    #[cfg(windows)]
    pub fn start() -> Option<Self> {
        super::windows_console::read_single_keys().then_some(Self(()))
    }
}

impl Drop for SingleKeys {
    fn drop(&mut self) {
        restore();
    }
}

pub fn restore() {
    #[cfg(unix)]
    if let Some(usual) = USUAL.lock().ok().and_then(|mut usual| usual.take()) {
        let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &usual);
    }
    #[cfg(windows)]
    super::windows_console::read_whole_lines();
}
