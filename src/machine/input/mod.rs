//! Pads, mouse and keyboard: what the player does, and what a frame sees of it.

mod button;
mod latch;

pub use button::Button;
pub use button::PADS;
pub use latch::Latch;

/// The size of the read-only section that shows the input devices.
pub const SECTION_BYTES: usize = 0x200;

/// One thing that the player does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// A button or key goes down. This does nothing if it is down already.
    Down(Button),
    /// A button or key goes up.
    Up(Button),
    /// The mouse moves to a place on the screen.
    Mouse {
        /// Pixels from the left edge.
        x: i16,
        /// Pixels from the top edge.
        y: i16,
    },
    /// The wheel turns by some steps, positive away from the player.
    Wheel(i16),
    /// A character is typed. Enter types `\n`.
    Typed(char),
    /// One of the entries that the game has added to the menu is chosen. The first is 0.
    MenuItem(usize),
}
