//! The standard screen, as the quickest ways of drawing see it.
//!
//! Its rows are 256 bytes apart, so a pixel's place is a `u16`. Memory goes on beyond it for long enough that
//! a span from any `u16` is in bounds, and the compiler needs no check to know it.

use super::lanes::{Lanes, store};

pub const STRIDE: usize = 256;
/// A surface that is [`STRIDE`] wide is drawn on fastest if it is the start of this many bytes.
pub const SCREEN_REACH: usize = (1 << 16) + STRIDE;

pub struct Screen<'a>(pub &'a mut [u8; SCREEN_REACH]);

/// The place of a pixel that is on the screen.
#[inline(always)]
pub fn spot(x: i64, y: i64) -> u16 {
    (y * STRIDE as i64 + x) as u16
}

impl Screen<'_> {
    #[inline(always)]
    pub fn lend(&mut self) -> Screen<'_> {
        Screen(self.0)
    }

    #[inline(always)]
    pub fn set<const N: usize>(&mut self, at: u16, ink: u8) {
        store(&mut self.0[usize::from(at)..], [ink; N]);
    }

    /// Fills a span of up to [`SHORT_SPAN`](super::lanes::SHORT_SPAN) pixels.
    #[inline(always)]
    pub fn fill(&mut self, start: u16, length: u8, ink: Lanes) {
        let filled = ink.try_fill(self.0, start.into(), length.into());
        debug_assert!(filled.is_some());
    }
}
