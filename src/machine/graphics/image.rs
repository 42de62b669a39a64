//! Images and canvases.

use std::sync::Arc;

use super::error::GraphicsError;
use super::frames::Frames;
use super::geometry::{Area, floor, whole};
use crate::limits::IMAGE_SIDE;
use crate::machine::palette::COLOURS;
use crate::machine::widths::fixed_size;

/// The byte of a pixel that is not drawn.
pub const TRANSPARENT: u8 = 0xFF;

/// A rectangle of pixels, each a colour from 0 to 55 or [`TRANSPARENT`]. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    width: usize,
    height: usize,
    pixels: Vec<u8>,
    /// Only an image from a file of frames has them.
    pub frames: Option<Arc<Frames>>,
}

impl Image {
    /// A transparent image.
    pub fn canvas(width: f64, height: f64) -> Result<Self, GraphicsError> {
        let (width, height) = Self::checked_size(width, height)?;
        Ok(Self { width, height, pixels: vec![TRANSPARENT; width * height], frames: None })
    }

    /// An image from its pixels, row by row. Any that are missing are transparent.
    pub fn from_pixels(
        width: usize,
        height: usize,
        pixels: impl IntoIterator<Item = u8>,
    ) -> Result<Self, GraphicsError> {
        let mut image = Self::canvas(width as f64, height as f64)?;
        for (pixel, byte) in image.pixels.iter_mut().zip(pixels) {
            *pixel = if byte == TRANSPARENT { byte } else { byte % COLOURS as u8 };
        }
        Ok(image)
    }

    /// An image from text, where `0` to `9` and then `a` to `z` pick from the colours and `.` is transparent.
    pub fn art(rows: &[impl AsRef<str>], colours: &[u8]) -> Result<Self, GraphicsError> {
        let width = rows.first().map_or(0, |row| row.as_ref().chars().count());
        let mut image = Self::canvas(width as f64, rows.len() as f64)?;
        for ((row, pixels), number) in rows.iter().zip(image.pixels.chunks_mut(width)).zip(1..) {
            let length = row.as_ref().chars().count();
            if length != width {
                return Err(GraphicsError::UnevenArt { row: number, length, width });
            }
            for (mark, pixel) in row.as_ref().chars().zip(pixels).filter(|(mark, _)| *mark != '.') {
                let digit = mark.to_digit(36).ok_or(GraphicsError::UnknownMark { row: number, mark })?;
                let unlisted = GraphicsError::MarkWithoutColour { row: number, mark, colours: colours.len() };
                let colour = colours.get(digit as usize).ok_or(unlisted)?;
                *pixel = colour % COLOURS as u8;
            }
        }
        Ok(image)
    }

    /// A size in whole pixels, if an image may have it.
    pub fn checked_size(width: f64, height: f64) -> Result<(usize, usize), GraphicsError> {
        if [width, height].iter().all(|&side| (1.0..=IMAGE_SIDE as f64).contains(&floor(side))) {
            Ok((width as usize, height as usize))
        } else {
            Err(GraphicsError::ImageSize { width, height })
        }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// The colour of a pixel, unless it is transparent or outside.
    #[inline]
    pub fn colour_at(&self, x: f64, y: f64) -> Option<u8> {
        let (x, y) = (whole(x), whole(y));
        self.area().contains(x, y).then(|| self.texel(x, y)).filter(|&texel| texel != TRANSPARENT)
    }

    /// Becomes a copy of another image, reusing its own memory.
    pub fn copy_from(&mut self, other: &Self) {
        (self.width, self.height) = (other.width, other.height);
        self.pixels.clone_from(&other.pixels);
        self.frames.clone_from(&other.frames);
    }

    /// The memory that it holds.
    pub fn byte_size(&self) -> usize {
        fixed_size::<Self, 48>() + self.pixels.len() + self.frames.as_deref().map_or(0, Frames::byte_size)
    }

    #[inline]
    pub(super) fn pixels_mut(&mut self) -> &mut [u8] {
        &mut self.pixels
    }

    #[inline]
    pub(super) fn area(&self) -> Area {
        Area::new(0, 0, self.width as i64, self.height as i64)
    }

    /// A row that is outside the image is empty.
    #[inline]
    pub(super) fn row(&self, y: i64) -> &[u8] {
        let is_inside = (0..self.height as i64).contains(&y);
        if is_inside { &self.pixels[y as usize * self.width..][..self.width] } else { &[] }
    }

    #[inline]
    pub(super) fn texel(&self, x: i64, y: i64) -> u8 {
        self.pixels[y as usize * self.width + x as usize]
    }
}
