//! Where a picture goes in the window, and the pass that puts it there.

use std::iter::repeat_n;
use std::ops::Range;

use crate::machine::picture::Picture;

/// The colour of every byte, so that looking one up needs no bounds check.
type Colours = [u32; 256];

fn colours_of(picture: &Picture) -> Colours {
    std::array::from_fn(|byte| picture.palette.packed(byte as u8))
}

/// Changes are found in bands of this many of the picture's rows.
const BAND: usize = 8;

/// A part of the window.
#[allow(dead_code, reason = "only some systems can send part of a window")]
pub struct Patch {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Patch {
    pub fn whole((width, height): (usize, usize)) -> Self {
        Self { columns: 0..width, rows: 0..height }
    }
}

/// A picture's place in the window. It starts outside a window that is too small for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    pub left: isize,
    pub top: isize,
    pub scale: usize,
}

impl Viewport {
    /// The largest whole-number scale that fits, centred.
    pub fn fit(picture: &Picture, (width, height): (usize, usize)) -> Self {
        let scale = (width / picture.width).min(height / picture.height).max(1);
        let margin = |outer: usize, inner: usize| (outer as isize - (inner * scale) as isize) / 2;
        Self { left: margin(width, picture.width), top: margin(height, picture.height), scale }
    }

    /// The pixel of the picture that is nearest to a place in the window.
    pub fn pixel_at(self, picture: &Picture, (x, y): (f32, f32)) -> (i16, i16) {
        let along = |place: f32, start: isize, pixels: usize| {
            let pixel = ((place - start as f32) / self.scale as f32).floor() as i16;
            pixel.clamp(0, pixels as i16 - 1)
        };
        (along(x, self.left, picture.width), along(y, self.top, picture.height))
    }

    /// Draws a picture into rows of `0xRRGGBB` that are `width` long, cutting off what does not fit.
    /// If the buffer holds an `old` picture, only the rows that differ are drawn.
    pub fn draw(self, picture: &Picture, old: Option<&Picture>, buffer: &mut [u32], width: usize) {
        let (rgb, old) = (colours_of(picture), old.filter(|old| old.palette == picture.palette));
        let (left, top) = (self.left.max(0) as usize, self.top.max(0) as usize);
        let hidden = |start: isize| start.min(0).unsigned_abs() / self.scale;
        let (first_column, first_row) = (hidden(self.left), hidden(self.top));
        let columns = (picture.width - first_column).min((width - left) / self.scale);
        let span = left..left + columns * self.scale;
        let bands = buffer[top * width..].chunks_exact_mut(width * self.scale);
        for ((y, row), band) in
            picture.pixels.chunks_exact(picture.width).enumerate().skip(first_row).zip(bands)
        {
            if old.is_some_and(|old| old.pixels[y * picture.width..].starts_with(row)) {
                continue;
            }
            widen(&row[first_column..], &rgb, &mut band[span.clone()], self.scale);
            for copy in 1..self.scale {
                band.copy_within(span.clone(), copy * width + left);
            }
        }
    }

    /// Parts of the window that cover all that differs between two pictures of one size.
    pub fn changes(self, old: &Picture, new: &Picture) -> Vec<Patch> {
        let place = |pixels: Range<usize>, origin: isize| {
            let edge = |pixel: usize| (pixel * self.scale).saturating_add_signed(origin);
            edge(pixels.start)..edge(pixels.end)
        };
        if old.palette != new.palette {
            return vec![Patch {
                columns: place(0..new.width, self.left),
                rows: place(0..new.height, self.top),
            }];
        }
        let band = |(number, (old, new_band)): (usize, (&[u8], &[u8]))| {
            let rows = old.chunks(new.width).zip(new_band.chunks(new.width)).filter(|(old, new)| old != new);
            let columns = rows.filter_map(|(old, new)| {
                let differs = |(old, new): (&u8, &u8)| old != new;
                Some(old.iter().zip(new).position(differs)?..old.iter().zip(new).rposition(differs)? + 1)
            });
            let columns = columns.reduce(|one, other| one.start.min(other.start)..one.end.max(other.end))?;
            let rows = number * BAND..(number + 1) * BAND;
            Some(Patch { columns: place(columns, self.left), rows: place(rows, self.top) })
        };
        let bands = old.pixels.chunks(BAND * new.width).zip(new.pixels.chunks(BAND * new.width));
        bands.enumerate().filter_map(band).collect()
    }

    /// Draws a picture that starts inside the window. Its `paper` only dims what is there, to a quarter.
    pub fn draw_over(self, picture: &Picture, paper: u8, buffer: &mut [u32], width: usize) {
        let rgb = colours_of(picture);
        let rows = picture.pixels.chunks_exact(picture.width).flat_map(|row| repeat_n(row, self.scale));
        for (row, line) in rows.zip(buffer.chunks_exact_mut(width).skip(self.top as usize)) {
            for (&colour, run) in row.iter().zip(line[self.left as usize..].chunks_mut(self.scale)) {
                for pixel in run {
                    *pixel =
                        if colour == paper { *pixel >> 2 & 0x003F_3F3F } else { rgb[usize::from(colour)] };
                }
            }
        }
    }
}

/// Turns each colour into `scale` pixels. Small scales are unrolled, as a loop would cost most of the time.
fn widen(colours: &[u8], rgb: &Colours, pixels: &mut [u32], scale: usize) {
    fn by<const SCALE: usize>(colours: &[u8], rgb: &Colours, pixels: &mut [u32]) {
        for (run, &colour) in pixels.as_chunks_mut::<SCALE>().0.iter_mut().zip(colours) {
            *run = [rgb[usize::from(colour)]; SCALE];
        }
    }
    match scale {
        1 => by::<1>(colours, rgb, pixels),
        2 => by::<2>(colours, rgb, pixels),
        3 => by::<3>(colours, rgb, pixels),
        4 => by::<4>(colours, rgb, pixels),
        _ => (pixels.chunks_exact_mut(scale).zip(colours))
            .for_each(|(run, &colour)| run.fill(rgb[usize::from(colour)])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::palette::Palette;

    #[test]
    fn the_scale_is_whole_and_the_picture_centred() {
        let fit = |size| Viewport::fit(&Picture::blank(256, 240), size);
        assert_eq!(fit((768, 720)), Viewport { left: 0, top: 0, scale: 3 });
        assert_eq!(fit((767, 720)), Viewport { left: 127, top: 120, scale: 2 });
        assert_eq!(fit((1920, 1080)), Viewport { left: 448, top: 60, scale: 4 });
        assert_eq!(fit((56, 300)), Viewport { left: -100, top: 30, scale: 1 });
    }

    #[test]
    fn at_any_size_each_place_shows_the_pixel_that_the_mouse_finds_there() {
        let mut random = fastrand::Rng::with_seed(5);
        let pixels = (0..12 * 9).map(|_| random.u8(..56)).collect();
        let picture = Picture { pixels, ..Picture::blank(12, 9) };
        for _ in 0..200 {
            let (width, height) = (random.usize(1..90), random.usize(1..70));
            let viewport = Viewport::fit(&picture, (width, height));
            let mut buffer = vec![u32::MAX; width * height];
            viewport.draw(&picture, None, &mut buffer, width);
            let drawn = buffer.iter().enumerate().filter(|&(_, &rgb)| rgb != u32::MAX);
            assert_eq!(
                drawn.clone().count(),
                width.min(12 * viewport.scale) * height.min(9 * viewport.scale)
            );
            for (index, &rgb) in drawn {
                let (x, y) = viewport.pixel_at(&picture, ((index % width) as f32, (index / width) as f32));
                assert_eq!(rgb, picture.palette.packed(picture.pixel(x as usize, y as usize).unwrap()));
            }
        }
    }

    #[test]
    fn the_changes_cover_each_place_that_differs_and_little_else() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..200 {
            let (old, mut new) = (Picture::blank(24, 20), Picture::blank(24, 20));
            new.pixels[random.usize(..24 * 20)] = 7;
            let (width, height) = (random.usize(1..90), random.usize(1..70));
            let (viewport, mut buffer) = (Viewport::fit(&old, (width, height)), vec![0; width * height]);
            viewport.draw(&new, Some(&old), &mut buffer, width);
            let [Patch { columns, rows }] = &viewport.changes(&old, &new)[..] else {
                panic!("not one patch")
            };
            assert!(columns.len() <= viewport.scale);
            for index in (0..buffer.len()).filter(|&index| buffer[index] != 0) {
                assert!(columns.contains(&(index % width)) && rows.contains(&(index / width)));
            }
        }
    }

    #[test]
    fn a_mouse_outside_the_picture_is_at_its_edge() {
        let picture = Picture::blank(256, 240);
        assert_eq!(Viewport::fit(&picture, (600, 600)).pixel_at(&picture, (-1e9, 599.0)), (0, 239));
    }

    #[test]
    fn a_new_palette_redraws_the_pixels_that_are_as_they_were() {
        let old = Picture::blank(2, 2);
        let new = Picture { palette: Palette::starting_with(&[[1, 2, 3]]), ..old.clone() };
        let (viewport, mut buffer) = (Viewport::fit(&old, (2, 2)), [0; 4]);
        viewport.draw(&new, Some(&old), &mut buffer, 2);
        assert_eq!(buffer, [0x01_0203; 4]);
        assert!(
            matches!(&viewport.changes(&old, &new)[..], [all] if all.rows == (0..2) && all.columns == (0..2))
        );
    }
}
