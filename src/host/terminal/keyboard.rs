//! A terminal's keys, as they are pressed.

use std::io;

#[cfg(unix)]
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

/// While this lasts, keys arrive without waiting for Enter, and are not echoed. Ctrl-C still interrupts.
pub struct SingleKeys {
    #[cfg(unix)]
    usual: Termios,
}

impl SingleKeys {
    /// `None` unless standard input is a terminal.
    #[cfg(unix)]
    pub fn start() -> Option<Self> {
        let usual = termios::tcgetattr(io::stdin()).ok()?;
        let mut single = usual.clone();
        single.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        (single.special_codes[SpecialCodeIndex::VMIN], single.special_codes[SpecialCodeIndex::VTIME]) =
            (1, 0);
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &single).ok().map(|()| Self { usual })
    }

    #[cfg(not(unix))]
    pub fn start() -> Option<Self> {
        use io::IsTerminal;
        (io::stdin().is_terminal() && crossterm::terminal::enable_raw_mode().is_ok()).then_some(Self {})
    }
}

impl Drop for SingleKeys {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &self.usual);
        #[cfg(not(unix))]
        let _ = crossterm::terminal::disable_raw_mode();
    }
}
