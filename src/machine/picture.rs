//! A finished frame, as the player sees it.

use super::palette;

/// What the screen shows: a colour from 0 to 55 for each pixel, row by row.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<u8>,
}

impl Picture {
    pub(crate) fn blank(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![0; width * height] }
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

    /// How many pixels are not as they are in another picture. If the sizes differ, all of the larger.
    pub fn differences(&self, other: &Self) -> usize {
        if (self.width, self.height) != (other.width, other.height) {
            return self.pixels.len().max(other.pixels.len());
        }
        self.pixels.iter().zip(&other.pixels).filter(|(own, other)| own != other).count()
    }

    /// Red, green and blue bytes for every pixel, row by row.
    pub fn to_rgb(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&colour| palette::rgb(colour)).collect()
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let checksum = crc32fast::hash(&self.pixels);
        write!(formatter, "Picture({}×{}, checksum {checksum:08x})", self.width, self.height)
    }
}
