//! Copying images and cells, pixel for pixel. A cell that a sheet lacks draws nothing.

use super::blend::Blend;
use super::geometry::{Area, floor, whole};
use super::image::{Image, TRANSPARENT};
use super::lanes::{LANES, Lanes};
use super::pen::Pen;
use super::screen::STRIDE;
use super::sheet::{Flips, Sheet};
use super::state::DrawState;

/// The way through an image as a part of it is laid down.
#[derive(Clone, Copy)]
struct Walk<'a> {
    texels: &'a [u8],
    /// The index of the texel for the top left pixel that is seen.
    first: usize,
    /// How a step on the surface changes the index.
    across: isize,
    down: isize,
}

impl Walk<'_> {
    #[inline(always)]
    fn index(self, across: i64, down: i64) -> usize {
        self.first.wrapping_add_signed(across as isize * self.across + down as isize * self.down)
    }
}

/// Up to this many changed colours, it is quicker to compare with each than to look every texel up.
const FEW_COLOURS: usize = 8;

/// The draw palette, made ready for many texels.
struct Recolouring<'a> {
    state: &'a DrawState,
    count: usize,
    /// The first few colours that change, each with its ink.
    swaps: [(Lanes, Lanes); FEW_COLOURS],
}

impl<'a> Recolouring<'a> {
    #[inline(never)]
    fn new(state: &'a DrawState) -> Self {
        let (mut recolouring, mut left) = (
            Self { state, count: 0, swaps: [(Lanes::splat(0), Lanes::splat(0)); FEW_COLOURS] },
            state.recoloured,
        );
        while left != 0 && recolouring.count < FEW_COLOURS {
            let colour = left.trailing_zeros() as u8;
            recolouring.swaps[recolouring.count] = (Lanes::splat(colour), Lanes::splat(state.ink(colour)));
            recolouring.count += 1;
            left &= left - 1;
        }
        recolouring.count += usize::from(left != 0);
        recolouring
    }

    #[inline(always)]
    fn inks(&self, texels: Lanes, width: usize) -> Lanes {
        match self.swaps.get(..self.count) {
            Some(swaps) => {
                swaps.iter().fold(texels, |inks, &(from, to)| to.over(inks, texels.equal_to(from)))
            }
            None => {
                let texels = texels.bytes();
                Lanes::gather(width, |lane| self.state.ink(texels[lane]))
            }
        }
    }
}

impl Pen<'_> {
    pub fn blit(&mut self, image: &Image, x: f64, y: f64) {
        self.copy(image, image.area(), self.place(x, y), Flips::NONE, None);
    }

    /// `part` is `[x, y, width, height]` in the image. What lies outside the image is transparent.
    pub fn blit_part(&mut self, image: &Image, part: [f64; 4], x: f64, y: f64) {
        let inside = Area::from_doubles(part[0], part[1], part[2], part[3]).within(image.area());
        if !inside.is_empty() {
            let (x, y) = self.place(floor(x) - floor(part[0]), floor(y) - floor(part[1]));
            self.copy(image, inside, (x + inside.left, y + inside.top), Flips::NONE, None);
        }
    }

    #[inline(always)]
    pub fn spr(&mut self, image: &Image, sheet: &Sheet, number: f64, x: f64, y: f64) {
        if let Some(cell) = sheet.cell(whole(number)) {
            self.copy_inline(image, cell, self.place(x, y), Flips::NONE, None);
        }
    }

    pub fn spr_flip(&mut self, image: &Image, sheet: &Sheet, number: f64, x: f64, y: f64, flips: Flips) {
        if let Some(cell) = sheet.cell(whole(number)) {
            self.copy(image, cell, self.place(x, y), flips, None);
        }
    }

    /// Copies part of an image, with its top left corner at a pixel of the surface. If there is a `blend`,
    /// it mixes each pixel with the one underneath.
    #[inline(never)]
    pub(super) fn copy(
        &mut self,
        image: &Image,
        part: Area,
        place: (i64, i64),
        flips: Flips,
        blend: Option<&Blend>,
    ) {
        self.copy_inline(image, part, place, flips, blend);
    }

    #[inline(always)]
    fn copy_inline(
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
        if seen.is_empty() || !image.area().covers(part) {
            return;
        }
        // Where the first visible pixel is in the image, and how a step across or down moves from it.
        let stride = image.width() as i64;
        let (across, down) = if flips.diagonal() { (stride, 1) } else { (1, stride) };
        let column = if flips.across() { x + width - 1 - seen.left } else { seen.left - x };
        let row = if flips.down() { y + height - 1 - seen.top } else { seen.top - y };
        let first = part.top * stride + part.left + column * across + row * down;
        let walk = Walk {
            texels: image.pixels(),
            first: first as usize,
            across: if flips.across() { -across } else { across } as isize,
            down: if flips.down() { -down } else { down } as isize,
        };
        if let Some(blend) = blend {
            self.aside().blend_each_pixel(walk, seen, blend);
        } else if flips.diagonal() || self.state.recoloured != 0 || !self.state.is_solid() {
            self.aside().copy_anyhow(walk, seen);
        } else if flips.across() {
            self.copy_plainly::<true>(walk, seen);
        } else {
            self.copy_plainly::<false>(walk, seen);
        }
    }

    #[inline(never)]
    fn blend_each_pixel(&mut self, walk: Walk, seen: Area, blend: &Blend) {
        for y in seen.top..seen.bottom {
            for x in seen.left..seen.right {
                let texel = walk.texels[walk.index(x - seen.left, y - seen.top)];
                if texel != TRANSPARENT
                    && let Some(colour) = blend.mix(self.state.ink(texel), self.colour_at(x, y))
                {
                    self.plot(x, y, colour);
                }
            }
        }
    }

    /// With any flips, palette and dither.
    #[inline(never)]
    fn copy_anyhow(&mut self, walk: Walk, seen: Area) {
        let recolouring = Recolouring::new(self.state);
        for strip in seen.strips() {
            let (mut from, width) = (walk.index(strip.left - seen.left, 0), strip.width() as usize);
            self.strip(strip, |_| {
                let texels = match walk.across {
                    1 => Lanes::read(walk.texels, from),
                    -1 => Lanes::read(walk.texels, from.wrapping_sub(LANES - 1)).mirrored::<LANES>(),
                    step => Lanes::gather(width, move |lane| {
                        let index = from.wrapping_add_signed(lane as isize * step);
                        walk.texels.get(index).copied().unwrap_or(TRANSPARENT)
                    }),
                };
                from = from.wrapping_add_signed(walk.down);
                (recolouring.inks(texels, width), texels.opaque())
            });
        }
    }

    /// Solid, in its own colours, and with no diagonal flip.
    #[inline(always)]
    fn copy_plainly<const MIRROR: bool>(&mut self, walk: Walk, seen: Area) {
        let (to, stride) = (self.index(seen.left, seen.top), self.width);
        let size = (seen.width() as usize, seen.height() as usize);
        let is_tile = stride == STRIDE && size.1.is_multiple_of(8);
        let copied = match size {
            (LANES, rows) if is_tile => copy_tile::<LANES, MIRROR>(self.pixels, to, walk, rows),
            (8, rows) if is_tile => copy_tile::<8, MIRROR>(self.pixels, to, walk, rows),
            (LANES.., _) => copy_strips::<LANES, MIRROR>(self.pixels, to, stride, walk, size),
            (8.., _) => copy_strips::<8, MIRROR>(self.pixels, to, stride, walk, size),
            (4.., _) => copy_strips::<4, MIRROR>(self.pixels, to, stride, walk, size),
            _ => copy_strips::<1, MIRROR>(self.pixels, to, stride, walk, size),
        };
        debug_assert!(copied.is_some(), "no strip is wider than what it copies");
    }
}

/// Copies in upright strips `N` wide. The last strip overlaps the one before, as copying twice is harmless.
#[inline(never)]
fn copy_strips<const N: usize, const MIRROR: bool>(
    pixels: &mut [u8],
    to: usize,
    stride: usize,
    walk: Walk,
    (width, height): (usize, usize),
) -> Option<()> {
    // Bands of rows keep a large copy inside the cache.
    const BAND: usize = 32;
    for band in 0..height.div_ceil(BAND) {
        let top = band * BAND;
        for strip in 0..width.div_ceil(N) {
            let left = (strip * N).min(width - N);
            let (mut from, mut to) = (walk.index(left as i64, top as i64), to + top * stride + left);
            for _ in 0..BAND.min(height - top) {
                copy_row::<N, MIRROR>(pixels, to, walk.texels, from)?;
                (from, to) = (from.wrapping_add_signed(walk.down), to + stride);
            }
        }
    }
    Some(())
}

/// Copies one strip to the screen, eight rows at a time. With a known stride, those share a bounds check.
#[inline(always)]
fn copy_tile<const N: usize, const MIRROR: bool>(
    pixels: &mut [u8],
    mut to: usize,
    walk: Walk,
    rows: usize,
) -> Option<()> {
    let mut from = walk.first;
    for _ in 0..rows / 8 {
        let block = pixels.get_mut(to..)?.get_mut(..7 * STRIDE + N)?;
        for row in 0..8 {
            copy_row::<N, MIRROR>(block, row * STRIDE, walk.texels, from)?;
            from = from.wrapping_add_signed(walk.down);
        }
        to += 8 * STRIDE;
    }
    Some(())
}

/// `from` is the index of the texel for the leftmost pixel.
#[inline(always)]
fn copy_row<const N: usize, const MIRROR: bool>(
    pixels: &mut [u8],
    to: usize,
    texels: &[u8],
    from: usize,
) -> Option<()> {
    let texels = Lanes::try_read::<N>(texels, if MIRROR { from.wrapping_sub(N - 1) } else { from })?;
    if MIRROR { texels.mirrored::<N>() } else { texels }.try_overlay::<N>(pixels, to)
}
