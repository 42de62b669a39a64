//! The colours of the menu and the panels, in the standard palette.

pub const PAPER: u8 = 1;
pub const INK: u8 = 7;
pub const RED: u8 = 30;
pub const YELLOW: u8 = 39;
pub const BLUE: u8 = 11;
/// Behind the menu's chosen row.
pub const HIGHLIGHT: u8 = 8;
