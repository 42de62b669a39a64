//! The surface being drawn on, and the pixels and spans that everything else is made of.

use super::geometry::{Area, floor, whole_pair};
use super::image::{Image, TRANSPARENT};
use super::lanes::{LANES, Lanes, Mask, fill, store};
use super::screen::{STRIDE, Screen};
use super::state::DrawState;
use crate::machine::palette::COLOURS;
use crate::machine::picture::Picture;

/// Draws on borrowed pixels. It is cheap enough to make for each call.
pub struct Pen<'a> {
    pub(super) state: &'a DrawState,
    /// The surface, and any bytes that follow it. Those may be read and written back, but never change.
    pub(super) pixels: &'a mut [u8],
    pub(super) width: usize,
    pub(super) height: usize,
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
        Self { state, pixels, width, height, clip, is_canvas: false }
    }

    #[inline]
    pub fn on_image(state: &'a DrawState, image: &'a mut Image) -> Self {
        let (width, height) = (image.width(), image.height());
        Self { is_canvas: true, ..Self::new(state, image.pixels_mut(), width, height) }
    }

    pub fn on_picture(state: &'a DrawState, picture: &'a mut Picture) -> Self {
        Self::new(state, &mut picture.pixels, picture.width, picture.height)
    }

    /// For a rare call out of line. Passing the pen itself would keep it out of registers all the time.
    #[inline(always)]
    pub(super) fn aside(&mut self) -> Pen<'_> {
        Pen { pixels: self.pixels, ..*self }
    }

    /// Fills the whole surface, whatever the state.
    pub fn cls(&mut self, colour: u8) {
        self.pixels[..self.width * self.height].fill(colour % COLOURS as u8);
    }

    /// Makes a whole canvas transparent again, or the screen black.
    pub fn erase(&mut self) {
        self.pixels[..self.width * self.height].fill(if self.is_canvas { TRANSPARENT } else { 0 });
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
    #[inline(always)]
    pub(super) fn place(&self, x: f64, y: f64) -> (i64, i64) {
        let (x, y) = whole_pair(x, y);
        (x - self.state.camera_x, y - self.state.camera_y)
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

    /// The quick way to draw a solid shape in an area that needs no clipping, if this surface has one.
    #[inline(always)]
    pub(super) fn screen_for(&mut self, area: Area) -> Option<Screen<'_>> {
        let is_plain = self.width == STRIDE && self.height <= STRIDE && self.state.is_solid();
        if is_plain && self.clip.covers(area) { self.pixels.first_chunk_mut().map(Screen) } else { None }
    }

    /// Draws a pixel that is known to be inside the clip.
    #[inline]
    pub(super) fn plot(&mut self, x: i64, y: i64, ink: u8) {
        if self.state.lets_through(x, y) {
            self.pixels[self.index(x, y)] = ink;
        }
    }

    /// Draws the texel that is given for each pixel of a span that is known to be inside the clip.
    #[inline(always)]
    pub(super) fn texel_span(&mut self, left: i64, right: i64, y: i64, texel_at: impl Fn(i64) -> u8) {
        let (state, range) = (self.state, self.index(left, y)..self.index(right, y));
        let pattern = state.pattern(0, y).bits();
        for (pixel, x) in self.pixels[range].iter_mut().zip(left..) {
            let ink = state.ink(texel_at(x));
            let is_drawn = (ink != TRANSPARENT) & (pattern >> (x & 3) & 1 != 0);
            *pixel = std::hint::select_unpredictable(is_drawn, ink, *pixel);
        }
    }

    /// Draws one of the [`Area::strips`] of an area inside the clip. `row` is asked for each from the top.
    #[inline(always)]
    pub(super) fn strip(&mut self, strip: Area, mut row: impl FnMut(i64) -> (Lanes, Mask)) {
        let (mut at, stride) = (self.index(strip.left, strip.top), self.width);
        let (state, pixels) = (self.state, &mut *self.pixels);
        let inside = Mask::first(strip.width() as usize);
        let mut open = [inside; 4];
        if !state.is_solid() {
            for (mask, y) in open.iter_mut().zip(0..) {
                *mask = inside & state.pattern(strip.left, y);
            }
        }
        for y in strip.top..strip.bottom {
            let (inks, mask) = row(y);
            inks.draw(mask & open[(y & 3) as usize], pixels, at);
            at += stride;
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
            let start = self.index(left, y);
            fill(self.pixels, start, (right - left) as usize, ink);
        } else {
            self.dithered_span(left, right, y, ink);
        }
    }

    /// Draws a span on each row of an area that is inside the clip, from the top, and no more than the area.
    #[inline(always)]
    pub(super) fn spans(&mut self, area: Area, ink: u8, mut span_at: impl FnMut(i64) -> (i64, i64)) {
        if !self.state.is_solid() {
            for y in area.top..area.bottom {
                let (left, right) = span_at(y);
                self.span(left.max(area.left), right.min(area.right), y, ink);
            }
            return;
        }
        let (mut row, width, pixels) = (self.index(0, area.top), self.width, &mut *self.pixels);
        for y in area.top..area.bottom {
            let (left, right) = span_at(y);
            let (left, right) = (left.max(area.left), right.min(area.right));
            if left < right {
                fill(pixels, row + left as usize, (right - left) as usize, ink);
            }
            row += width;
        }
    }

    #[inline(never)]
    fn dithered_span(&mut self, left: i64, right: i64, y: i64, ink: u8) {
        let (ink, pattern) = (Lanes::splat(ink), self.state.pattern(left, y));
        let (mut at, end, pixels) = (self.index(left, y), self.index(right, y), &mut *self.pixels);
        while end - at > LANES {
            ink.draw(pattern, pixels, at);
            at += LANES;
        }
        ink.draw(pattern & Mask::first(end - at), pixels, at);
    }

    pub(super) fn fill_area(&mut self, area: Area, ink: u8) {
        let area = area.within(self.clip);
        if area.is_empty() {
            return;
        }
        if !self.state.is_solid() {
            let ink = Lanes::splat(ink);
            return area.strips().for_each(|strip| self.strip(strip, |_| (ink, Mask::first(LANES))));
        }
        let (start, width, stride) = (self.index(area.left, area.top), area.width() as usize, self.width);
        let end = start + (area.height() - 1) as usize * stride + width;
        let rows = &mut self.pixels[start..end];
        match width {
            _ if width == stride => rows.fill(ink),
            1 => fill_both_ends::<1>(rows, stride, width, ink),
            2..4 => fill_both_ends::<2>(rows, stride, width, ink),
            4..8 => fill_both_ends::<4>(rows, stride, width, ink),
            8..16 => fill_both_ends::<8>(rows, stride, width, ink),
            16..=32 => fill_both_ends::<16>(rows, stride, width, ink),
            33..=64 => fill_both_ends::<32>(rows, stride, width, ink),
            _ => rows.chunks_mut(stride).for_each(|row| row[..width].fill(ink)),
        }
    }
}

/// Fills the first `width` pixels of each row, which is from `N` to twice that.
#[inline(always)]
fn fill_both_ends<const N: usize>(mut rows: &mut [u8], stride: usize, width: usize, ink: u8) {
    while let Some(row) = rows.get_mut(..width) {
        store(row, [ink; N]);
        store(&mut row[width - N..], [ink; N]);
        let Some(rest) = rows.get_mut(stride..) else { break };
        rows = rest;
    }
}
