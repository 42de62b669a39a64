//! A finished frame, as the player sees it.

use super::palette::{COLOURS, Palette};

/// What the screen shows: a colour from 0 to 55 for each pixel, row by row, and what those colours look
/// like. Two pictures are equal if they look the same.
#[derive(Clone, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<u8>,
    pub(crate) palette: Palette,
}

impl Picture {
    pub(crate) fn blank(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![0; width * height], palette: Palette::STANDARD }
    }

    /// The width in pixels.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The colour of every pixel, row by row.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// The colour at a place, or `None` off the screen.
    pub fn pixel(&self, x: usize, y: usize) -> Option<u8> {
        (x < self.width && y < self.height).then(|| self.pixels[y * self.width + x])
    }

    /// The red, green and blue of each colour: the console's, unless the cart has a `palette`.
    pub fn palette(&self) -> [[u8; 3]; COLOURS] {
        self.palette.colours()
    }

    /// How many pixels don't look as they do in another picture. If the sizes differ, all of the larger.
    pub fn differences(&self, other: &Self) -> usize {
        if (self.width, self.height) != (other.width, other.height) {
            return self.pixels.len().max(other.pixels.len());
        }
        self.changes(other).filter(|&is_changed| is_changed).count()
    }

    /// Whether each pixel looks different in another picture of the same size.
    pub(crate) fn changes(&self, other: &Self) -> impl Iterator<Item = bool> {
        let pairs = self.pixels.iter().zip(&other.pixels);
        pairs.map(|(&own, &others)| self.palette.packed(own) != other.palette.packed(others))
    }

    /// Red, green and blue bytes for every pixel, row by row.
    pub fn to_rgb(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&colour| self.palette.rgb(colour)).collect()
    }
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        let is_identical = || self.palette == other.palette && self.pixels == other.pixels;
        (self.width, self.height) == (other.width, other.height)
            && (is_identical() || !self.changes(other).any(|is_changed| is_changed))
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let checksum = crc32fast::hash(&self.pixels);
        write!(formatter, "Picture({}×{}, checksum {checksum:08x})", self.width, self.height)
    }
}
