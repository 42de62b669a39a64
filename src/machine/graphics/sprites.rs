//! Copying images and cells, pixel for pixel. A cell that a sheet lacks draws nothing.

use super::blend::Blend;
use super::geometry::{Area, floor, whole};
use super::image::{Image, TRANSPARENT};
use super::pen::Pen;
use super::sheet::{Flips, Sheet};

/// The rows of a copy, as indexes into the image and the surface.
#[derive(Clone, Copy)]
struct Rows {
    from: usize,
    from_step: isize,
    to: usize,
    to_step: usize,
    width: usize,
    count: usize,
}

impl Pen<'_> {
    pub fn blit(&mut self, image: &Image, x: f64, y: f64) {
        self.copy(image, image.area(), self.place(x, y), Flips::NONE);
    }

    /// `part` is `[x, y, width, height]` in the image. What lies outside the image is transparent.
    pub fn blit_part(&mut self, image: &Image, part: [f64; 4], x: f64, y: f64) {
        let inside = Area::from_doubles(part[0], part[1], part[2], part[3]).within(image.area());
        if !inside.is_empty() {
            let (x, y) = self.place(floor(x) - floor(part[0]), floor(y) - floor(part[1]));
            self.copy(image, inside, (x + inside.left, y + inside.top), Flips::NONE);
        }
    }

    #[inline]
    pub fn spr(&mut self, image: &Image, sheet: &Sheet, number: f64, x: f64, y: f64) {
        self.spr_flip(image, sheet, number, x, y, Flips::NONE);
    }

    #[inline]
    pub fn spr_flip(&mut self, image: &Image, sheet: &Sheet, number: f64, x: f64, y: f64, flips: Flips) {
        if let Some(cell) = sheet.cell(whole(number)) {
            self.copy(image, cell, self.place(x, y), flips);
        }
    }

    /// Copies part of an image, with its top left corner at a pixel of the surface.
    #[inline]
    pub(super) fn copy(&mut self, image: &Image, part: Area, place: (i64, i64), flips: Flips) {
        self.copy_blended(image, part, place, flips, None);
    }

    /// The same, mixing each pixel with the one underneath if there is a `blend`.
    pub(super) fn copy_blended(
        &mut self,
        image: &Image,
        part: Area,
        (x, y): (i64, i64),
        flips: Flips,
        blend: Option<&Blend>,
    ) {
        let (width, height) =
            if flips.diagonal() { (part.height(), part.width()) } else { (part.width(), part.height()) };
        let seen = Area::new(x, y, width, height).within(self.clip);
        if seen.is_empty() || part.within(image.area()) != part {
            return;
        }
        // Where the first visible pixel is in the image, and how a step across or down moves from it.
        let stride = image.width() as i64;
        let (across, down) = if flips.diagonal() { (stride, 1) } else { (1, stride) };
        let column = if flips.across() { x + width - 1 - seen.left } else { seen.left - x };
        let row = if flips.down() { y + height - 1 - seen.top } else { seen.top - y };
        let first = part.top * stride + part.left + column * across + row * down;
        let across = if flips.across() { -across } else { across };
        let down = if flips.down() { -down } else { down };

        if let Some(blend) = blend {
            return self.blend_each_pixel(image.pixels(), seen, first, (across, down), blend);
        }
        if flips.diagonal() || self.state.recolours || !self.state.is_solid() {
            return self.copy_each_pixel(image.pixels(), seen, first, (across, down));
        }
        let rows = Rows {
            from: if flips.across() { first + 1 - seen.width() } else { first } as usize,
            from_step: down as isize,
            to: self.index(seen.left, seen.top),
            to_step: self.width,
            width: seen.width() as usize,
            count: seen.height() as usize,
        };
        if flips.across() {
            copy_rows::<true>(self.pixels, image.pixels(), rows);
        } else {
            copy_rows::<false>(self.pixels, image.pixels(), rows);
        }
    }

    #[inline(never)]
    fn blend_each_pixel(&mut self, texels: &[u8], seen: Area, first: i64, step: (i64, i64), blend: &Blend) {
        for y in seen.top..seen.bottom {
            for x in seen.left..seen.right {
                let texel = texels[(first + (x - seen.left) * step.0 + (y - seen.top) * step.1) as usize];
                if texel != TRANSPARENT
                    && let Some(colour) = blend.mix(self.state.ink(texel), self.colour_at(x, y))
                {
                    self.plot(x, y, colour);
                }
            }
        }
    }

    #[inline(never)]
    fn copy_each_pixel(&mut self, texels: &[u8], seen: Area, first: i64, (across, down): (i64, i64)) {
        let state = self.state;
        for y in seen.top..seen.bottom {
            let mut from = first + (y - seen.top) * down;
            let range = self.index(seen.left, y)..self.index(seen.right, y);
            for (pixel, x) in self.pixels[range].iter_mut().zip(seen.left..) {
                let texel = texels[from as usize];
                if texel != TRANSPARENT && (state.is_solid() || state.lets_through(x, y)) {
                    *pixel = state.ink(texel);
                }
                from += across;
            }
        }
    }
}

#[inline(always)]
fn copy_rows<const MIRROR: bool>(pixels: &mut [u8], texels: &[u8], rows: Rows) {
    match rows.width {
        16.. => copy_strips::<16, MIRROR>(pixels, texels, rows),
        8.. => copy_strips::<8, MIRROR>(pixels, texels, rows),
        4.. => copy_strips::<4, MIRROR>(pixels, texels, rows),
        _ => copy_strips::<1, MIRROR>(pixels, texels, rows),
    }
}

/// Copies in upright strips `N` wide. The last strip overlaps the one before, as copying twice is harmless.
#[inline(never)]
fn copy_strips<const N: usize, const MIRROR: bool>(pixels: &mut [u8], texels: &[u8], rows: Rows) {
    // Bands of rows keep a large copy inside the cache.
    const BAND: usize = 32;
    let last = rows.width - N;
    let (Some(last_texel), Some(last_pixel)) = (texels.len().checked_sub(N), pixels.len().checked_sub(N))
    else {
        return;
    };
    for band in 0..rows.count.div_ceil(BAND) {
        let top = band * BAND;
        for strip in 0..rows.width.div_ceil(N) {
            let offset = (strip * N).min(last);
            let mut to = rows.to + top * rows.to_step + offset;
            let mut from = (rows.from + if MIRROR { last - offset } else { offset })
                .wrapping_add_signed(top as isize * rows.from_step);
            for _ in 0..BAND.min(rows.count - top) {
                // This one check costs less than the four that it lets the compiler drop.
                assert!(from <= last_texel && to <= last_pixel);
                let mut chunk = [0; N];
                chunk.copy_from_slice(&texels[from..][..N]);
                if MIRROR {
                    chunk.reverse();
                }
                overlay(&mut pixels[to..][..N], chunk);
                to += rows.to_step;
                from = from.wrapping_add_signed(rows.from_step);
            }
        }
    }
}

/// Written with masks on whole arrays, so that it becomes a few vector instructions and no branch.
#[inline(always)]
fn overlay<const N: usize>(pixels: &mut [u8], texels: [u8; N]) {
    let mut blended = [0; N];
    blended.copy_from_slice(pixels);
    for (pixel, texel) in blended.iter_mut().zip(texels) {
        // A transparent texel has every bit set, and a colour is never negative as a signed byte.
        let opaque = !(texel.cast_signed() >> 7).cast_unsigned();
        *pixel = (*pixel | opaque) & texel;
    }
    pixels.copy_from_slice(&blended);
}
