//! The surface being drawn on, and the pixels and spans that everything else is made of.

use super::geometry::{Area, floor, whole};
use super::image::{Image, TRANSPARENT};
use super::state::DrawState;
use crate::machine::palette::COLOURS;
use crate::machine::picture::Picture;

/// Draws on borrowed pixels. It is cheap enough to make for each call.
pub struct Pen<'a> {
    pub(super) state: &'a DrawState,
    pub(super) pixels: &'a mut [u8],
    pub(super) width: usize,
    height: usize,
    /// The pixels that may change: the state's clip, within the surface.
    pub(super) clip: Area,
    /// On the screen, the byte that means transparent in an image is just another colour.
    is_canvas: bool,
}

impl<'a> Pen<'a> {
    /// A pen for the screen, which is the first `width * height` bytes of `pixels`.
    #[inline]
    pub fn new(state: &'a DrawState, pixels: &'a mut [u8], width: usize, height: usize) -> Self {
        let right = state.clip.right.min(width as i64);
        let bottom = state.clip.bottom.min(height as i64);
        let clip = Area { right, bottom, ..state.clip };
        Self { state, pixels: &mut pixels[..width * height], width, height, clip, is_canvas: false }
    }

    #[inline]
    pub fn on_image(state: &'a DrawState, image: &'a mut Image) -> Self {
        let (width, height) = (image.width(), image.height());
        Self { is_canvas: true, ..Self::new(state, image.pixels_mut(), width, height) }
    }

    pub fn on_picture(state: &'a DrawState, picture: &'a mut Picture) -> Self {
        Self::new(state, &mut picture.pixels, picture.width, picture.height)
    }

    /// Fills the whole surface, whatever the state.
    pub fn cls(&mut self, colour: u8) {
        self.pixels.fill(colour % COLOURS as u8);
    }

    /// Makes a whole canvas transparent again, or the screen black.
    pub fn erase(&mut self) {
        self.pixels.fill(if self.is_canvas { TRANSPARENT } else { 0 });
    }

    /// The same for a rectangle, within the clip and the dither.
    pub fn erase_part(&mut self, x: f64, y: f64, width: f64, height: f64) {
        self.fill_area(self.place_area(x, y, width, height), if self.is_canvas { TRANSPARENT } else { 0 });
    }

    #[inline]
    pub fn pset(&mut self, x: f64, y: f64, colour: u8) {
        let (x, y) = self.place(x, y);
        if self.clip.contains(x, y) {
            self.plot(x, y, self.state.ink(colour));
        }
    }

    /// The colour where `pset` would draw: 0 off the surface, or where a canvas is transparent.
    #[inline]
    pub fn pget(&self, x: f64, y: f64) -> u8 {
        let (x, y) = self.place(x, y);
        if !Area::new(0, 0, self.width as i64, self.height as i64).contains(x, y) {
            return 0;
        }
        self.colour_at(x, y).unwrap_or(0)
    }

    /// The colour of a pixel of the surface, unless it is transparent.
    #[inline]
    pub(super) fn colour_at(&self, x: i64, y: i64) -> Option<u8> {
        let byte = self.pixels[self.index(x, y)];
        (!self.is_canvas || byte != TRANSPARENT).then_some(byte % COLOURS as u8)
    }

    /// The pixel of the surface that a cart's coordinates mean.
    #[inline]
    pub(super) fn place(&self, x: f64, y: f64) -> (i64, i64) {
        (whole(x) - self.state.camera_x, whole(y) - self.state.camera_y)
    }

    /// As [`Self::place`], for shapes whose distant points decide what is seen.
    #[inline]
    pub(super) fn place_unbounded(&self, x: f64, y: f64) -> (f64, f64) {
        (floor(x) - self.state.camera_x as f64, floor(y) - self.state.camera_y as f64)
    }

    #[inline]
    pub(super) fn index(&self, x: i64, y: i64) -> usize {
        y as usize * self.width + x as usize
    }

    /// Draws a pixel that is known to be inside the clip.
    #[inline]
    pub(super) fn plot(&mut self, x: i64, y: i64, ink: u8) {
        if self.state.lets_through(x, y) {
            self.pixels[self.index(x, y)] = ink;
        }
    }

    /// Draws a pixel of an image at a place that is known to be inside the clip.
    #[inline]
    pub(super) fn plot_texel(&mut self, x: i64, y: i64, texel: u8) {
        if texel != TRANSPARENT {
            self.plot(x, y, self.state.ink(texel));
        }
    }

    /// Draws from `left` up to but not including `right`, on a row that is known to be inside the clip.
    #[inline(always)]
    pub(super) fn span(&mut self, left: i64, right: i64, y: i64, ink: u8) {
        let (left, right) = (left.max(self.clip.left), right.min(self.clip.right));
        if left >= right {
            return;
        }
        if self.state.is_solid() {
            let range = self.index(left, y)..self.index(right, y);
            fill(&mut self.pixels[range], &[ink; 16]);
        } else {
            self.dithered_span(left, right, y, ink);
        }
    }

    #[inline(never)]
    fn dithered_span(&mut self, left: i64, right: i64, y: i64, ink: u8) {
        let mask: [u8; 16] =
            std::array::from_fn(
                |offset| if self.state.lets_through(left + offset as i64, y) { 0xFF } else { 0 },
            );
        let range = self.index(left, y)..self.index(right, y);
        let blend = |pixels: &mut [u8]| {
            pixels.iter_mut().zip(mask).for_each(|(pixel, mask)| *pixel = *pixel & !mask | ink & mask);
        };
        let (chunks, rest) = self.pixels[range].as_chunks_mut::<16>();
        chunks.iter_mut().for_each(|chunk| blend(chunk));
        blend(rest);
    }

    pub(super) fn fill_area(&mut self, area: Area, ink: u8) {
        let area = area.within(self.clip);
        if !area.is_empty() {
            (area.top..area.bottom).for_each(|y| self.span(area.left, area.right, y, ink));
        }
    }
}

/// Most spans are short, and two stores that overlap cost much less than a call to `memset`.
#[inline(always)]
pub(super) fn fill(pixels: &mut [u8], ink: &[u8; 16]) {
    #[inline(always)]
    fn both_ends<const N: usize>(pixels: &mut [u8], ink: &[u8; 16]) {
        let last = pixels.len() - N;
        pixels[..N].copy_from_slice(&ink[..N]);
        pixels[last..].copy_from_slice(&ink[..N]);
    }
    let length = pixels.len();
    if length >= 16 {
        if length > 64 {
            return pixels.fill(ink[0]);
        }
        both_ends::<16>(pixels, ink);
        if length > 32 {
            pixels[16..32].copy_from_slice(ink);
            pixels[length - 32..length - 16].copy_from_slice(ink);
        }
    } else if length >= 8 {
        both_ends::<8>(pixels, ink);
    } else if length >= 4 {
        both_ends::<4>(pixels, ink);
    } else if length > 0 {
        [pixels[0], pixels[length / 2], pixels[length - 1]] = [ink[0]; 3];
    }
}
