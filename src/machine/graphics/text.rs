//! Text, in the built-in font or a cart's own.

use super::bitmap_font::{BitmapFont, BitmapGlyph};
use super::font::{self, Glyph};
use super::geometry::Area;
use super::image::{Image, TRANSPARENT};
use super::pen::Pen;
use super::sheet::Sheet;
use super::state::DrawState;
use crate::machine::unicode::composed;

/// A row of this many built-in glyphs fills a vector register.
const GROUP: usize = 4;

/// What text is drawn in.
#[derive(Clone, Copy)]
pub enum Font<'a> {
    BuiltIn,
    /// Cell 0 is the character `first_code`. Opaque pixels take the colour of the text, and a character
    /// with no cell shows as the built-in stand-in, or as nothing if it is a space.
    Sheet {
        image: &'a Image,
        sheet: &'a Sheet,
        first_code: u32,
        /// With it, a character is only as wide as its opaque pixels, and this many more.
        gap: Option<u8>,
    },
    Bitmap(&'a BitmapFont),
}

/// The pixels of a character.
#[derive(Clone, Copy)]
enum Shape<'a> {
    BuiltIn(&'static Glyph),
    Part(&'a Image, Area),
    Bitmap(&'a BitmapGlyph),
}

impl<'a> Font<'a> {
    /// The step of a character that the font lacks, and the step from line to line, before scaling.
    pub fn cell_size(&self) -> (i64, i64) {
        match self {
            Self::BuiltIn => (font::WIDTH, font::HEIGHT),
            Self::Sheet { sheet, .. } => (sheet.cell_width().into(), sheet.cell_height().into()),
            Self::Bitmap(bitmap) => (font::WIDTH, bitmap.line_height.into()),
        }
    }

    /// What a character looks like, and how far it moves the pen before scaling.
    #[inline]
    fn shape(self, character: char) -> (Shape<'a>, i64) {
        let own = match self {
            Self::BuiltIn => return (Shape::BuiltIn(font::glyph(character)), font::WIDTH),
            Self::Sheet { image, sheet, first_code, gap } => {
                let cell = sheet.cell(i64::from(u32::from(character)) - i64::from(first_code));
                let cell = cell.filter(|&cell| cell.within(image.area()) == cell);
                match (cell, gap) {
                    (Some(cell), None) => Some((Shape::Part(image, cell), cell.width())),
                    (Some(cell), Some(gap)) if let Some(part) = opaque_columns(image, cell) => {
                        Some((Shape::Part(image, part), part.width() + i64::from(gap)))
                    }
                    (_, Some(_)) if cell.is_some() || character == ' ' => {
                        Some((Shape::BuiltIn(font::glyph(' ')), sheet.cell_width().div_ceil(2).into()))
                    }
                    _ => None,
                }
            }
            Self::Bitmap(bitmap) => {
                let stand_in = || bitmap.glyph(bitmap.stand_in.filter(|_| character != ' ')?);
                let glyph = bitmap.glyph(character).or_else(stand_in);
                glyph.map(|glyph| (Shape::Bitmap(glyph), glyph.advance.into()))
            }
        };
        let stand_in = if character == ' ' { font::glyph(' ') } else { font::STAND_IN };
        own.unwrap_or((Shape::BuiltIn(stand_in), self.cell_size().0))
    }
}

/// A cell without the transparent columns at its sides, unless it has no others.
fn opaque_columns(image: &Image, cell: Area) -> Option<Area> {
    let has_ink = |&x: &i64| (cell.top..cell.bottom).any(|y| image.texel(x, y) != TRANSPARENT);
    let columns = || cell.left..cell.right;
    Some(Area { left: columns().find(has_ink)?, right: columns().rfind(has_ink)? + 1, ..cell })
}

impl DrawState {
    /// The width of the longest line, at the current scale.
    pub fn text_width(&self, font: Font, text: &str) -> f64 {
        let width = |line: &str| -> i64 { line.chars().map(|character| font.shape(character).1).sum() };
        composed(text).lines().map(width).max().unwrap_or(0) as f64 * self.text_scale as f64
    }

    /// The height of all the lines, at the current scale.
    pub fn text_height(&self, font: Font, text: &str) -> f64 {
        text.lines().count() as f64 * (font.cell_size().1 * self.text_scale) as f64
    }
}

impl Pen<'_> {
    /// Draws text from its top left corner. Each new line starts under the first.
    pub fn print(&mut self, font: Font, text: &str, x: f64, y: f64, colour: u8) {
        if self.state.hides_text {
            return;
        }
        let ((left, mut y), ink) = (self.place(x, y), self.state.ink(colour));
        let scale = self.state.text_scale;
        let height = font.cell_size().1 * scale;
        let is_plain = matches!(font, Font::BuiltIn) && scale == 1 && self.state.is_solid();
        if is_plain && self.print_simple_line(text.as_bytes(), left, y, ink) {
            return;
        }
        // A bitmap font's accents and tails may stand out of their characters' boxes.
        let overhang = if matches!(font, Font::Bitmap(_)) { height } else { 0 };
        for line in composed(text).lines() {
            if y - overhang >= self.clip.bottom {
                break;
            }
            if y + height + overhang > self.clip.top
                && !(is_plain && self.print_simple_line(line.as_bytes(), left, y, ink))
            {
                let mut x = left;
                for character in line.chars() {
                    if x - overhang >= self.clip.right {
                        break;
                    }
                    let (shape, advance) = font.shape(character);
                    if x + advance * scale + overhang > self.clip.left {
                        self.character(shape, Area::new(x, y, advance * scale, height), ink);
                    }
                    x += advance * scale;
                }
            }
            y += height;
        }
    }

    /// Draws printable ASCII that needs no clipping, several glyphs at a time. False for anything else.
    #[inline(always)]
    fn print_simple_line(&mut self, text: &[u8], x: i64, y: i64, ink: u8) -> bool {
        let area = Area::new(x, y, text.len().next_multiple_of(GROUP) as i64 * font::WIDTH, font::HEIGHT);
        let is_simple =
            area.within(self.clip) == area && text.iter().all(|byte| (b' '..=b'~').contains(byte));
        if is_simple {
            for (number, group) in text.chunks(GROUP).enumerate() {
                let glyph = |index: usize| font::ascii_glyph(group.get(index).copied().unwrap_or(b' '));
                let left = x + (number * GROUP) as i64 * font::WIDTH;
                self.whole_glyphs::<GROUP>(std::array::from_fn(glyph), left, y, ink);
            }
        }
        is_simple
    }

    #[inline(never)]
    fn character(&mut self, shape: Shape, place: Area, ink: u8) {
        let scale = self.state.text_scale;
        let glyph = match shape {
            Shape::BuiltIn(glyph) => glyph,
            Shape::Part(image, part) => {
                let place = Area { right: place.left + part.width() * scale, ..place };
                return self
                    .stencil(place, ink, |x, y| image.texel(part.left + x, part.top + y) != TRANSPARENT);
            }
            Shape::Bitmap(glyph) => {
                let [left, top] = [glyph.left, glyph.top].map(|offset| i64::from(offset) * scale);
                let [width, height] = [glyph.width, glyph.height].map(|side| i64::from(side) * scale);
                let place = Area::new(place.left + left, place.top + top, width, height);
                return self.stencil(place, ink, |x, y| glyph.is_set(x, y));
            }
        };
        let is_life_size = (place.width(), place.height()) == (font::WIDTH, font::HEIGHT);
        if is_life_size
            && self.state.text_scale == 1
            && self.state.is_solid()
            && place.within(self.clip) == place
        {
            self.whole_glyphs([glyph], place.left, place.top, ink);
        } else {
            self.stencil(place, ink, |x, y| {
                x < font::WIDTH && y < font::HEIGHT && glyph[y as usize][x as usize] != 0
            });
        }
    }

    /// Solid, unscaled glyphs that need no clipping: one masked store a row.
    #[inline(never)]
    fn whole_glyphs<const COUNT: usize>(&mut self, glyphs: [&Glyph; COUNT], x: i64, y: i64, ink: u8) {
        let (index, stride) = (self.index(x, y), self.width);
        let (pixels, ink) = (&mut *self.pixels, u32::from_ne_bytes([ink; 4]));
        let Some(last_start) = pixels.len().checked_sub(4 * COUNT) else { return };
        for row in 0..font::HEIGHT as usize {
            let start = index + row * stride;
            assert!(start <= last_start);
            let under = &mut pixels[start..][..4 * COUNT];
            let mut blended = [0_u32; COUNT];
            bytemuck::cast_slice_mut(&mut blended).copy_from_slice(under);
            for (pixels, glyph) in blended.iter_mut().zip(glyphs) {
                *pixels ^= (*pixels ^ ink) & u32::from_ne_bytes(glyph[row]);
            }
            under.copy_from_slice(bytemuck::cast_slice(&blended));
        }
    }

    /// Draws a square of the text scale for each visible pixel of a character that is set.
    #[inline(never)]
    fn stencil(&mut self, place: Area, ink: u8, is_set: impl Fn(i64, i64) -> bool) {
        let (seen, scale) = (place.within(self.clip), self.state.text_scale);
        if seen.is_empty() {
            return;
        }
        let columns = (seen.left - place.left) / scale..(seen.right - 1 - place.left) / scale + 1;
        for y in seen.top..seen.bottom {
            let row = (y - place.top) / scale;
            for column in columns.clone().filter(|&column| is_set(column, row)) {
                let left = place.left + column * scale;
                self.span(left, left + scale, y, ink);
            }
        }
    }
}
