//! Text, in the built-in font or a cart's own.

use super::bitmap_font::{BitmapFont, BitmapGlyph};
use super::font::{self, Glyph};
use super::geometry::Area;
use super::image::{Image, TRANSPARENT};
use super::lanes::{LANES, Lanes, Mask};
use super::pen::Pen;
use super::screen::STRIDE;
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
    BuiltIn(Glyph),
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
                let cell = cell.filter(|&cell| image.area().covers(cell));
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
    #[inline(always)]
    pub fn print(&mut self, font: Font, text: &str, x: f64, y: f64, colour: u8) {
        if self.state.hides_text {
            return;
        }
        let ((x, y), ink) = (self.place(x, y), self.state.ink(colour));
        if !(matches!(font, Font::BuiltIn) && self.print_simple_line(text.as_bytes(), x, y, ink)) {
            self.aside().print_lines(font, text, x, y, ink);
        }
    }

    #[inline(never)]
    fn print_lines(&mut self, font: Font, text: &str, left: i64, mut y: i64, ink: u8) {
        let scale = self.state.text_scale;
        let height = font.cell_size().1 * scale;
        // A bitmap font's accents and tails may stand out of their characters' boxes.
        let overhang = if matches!(font, Font::Bitmap(_)) { height } else { 0 };
        for line in composed(text).lines() {
            if y - overhang >= self.clip.bottom {
                break;
            }
            if y + height + overhang <= self.clip.top {
                // It is above the clip.
            } else if matches!(font, Font::BuiltIn) {
                self.print_built_in_line(line, left, y, ink);
            } else {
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

    /// Draws printable ASCII that is solid, unscaled and needs no clipping. If it gives false, the
    /// line is still to be drawn.
    #[inline(always)]
    fn print_simple_line(&mut self, text: &[u8], x: i64, y: i64, ink: u8) -> bool {
        let area = Area::new(x, y, text.len() as i64 * font::WIDTH, font::HEIGHT);
        if !(self.state.text_scale == 1 && self.state.is_solid() && self.clip.covers(area)) {
            return false;
        }
        let start = self.index(x, y);
        let printed = match self.width {
            STRIDE => print_on_screen(&mut self.pixels[start..], text, ink),
            stride => print_ascii(&mut self.pixels[start..], stride, text, ink),
        };
        printed.is_some()
    }

    fn print_built_in_line(&mut self, line: &str, mut x: i64, y: i64, ink: u8) {
        if self.print_simple_line(line.as_bytes(), x, y, ink) {
            return;
        }
        let (scale, mut characters) = (self.state.text_scale, line.chars());
        while x < self.clip.right && !characters.as_str().is_empty() {
            let (mut glyphs, mut width) = ([0; GROUP], 0);
            for (glyph, character) in glyphs.iter_mut().zip(&mut characters) {
                (*glyph, width) = (font::glyph(character), width + font::WIDTH * scale);
            }
            self.built_in_glyphs(glyphs, Area::new(x, y, width, font::HEIGHT * scale), ink);
            x += width;
        }
    }

    fn built_in_glyphs(&mut self, glyphs: [Glyph; GROUP], place: Area, ink: u8) {
        let columns = Lanes::from_quads(glyphs);
        self.stencil(place, ink, |x, y| columns.with_bit(y as u32).bits() >> x);
    }

    fn character(&mut self, shape: Shape, place: Area, ink: u8) {
        let scale = self.state.text_scale;
        match shape {
            Shape::BuiltIn(glyph) => {
                let own = Area::new(place.left, place.top, font::WIDTH * scale, font::HEIGHT * scale);
                self.built_in_glyphs([glyph, 0, 0, 0], own.within(place), ink);
            }
            Shape::Part(image, part) => {
                let place = Area { right: place.left + part.width() * scale, ..place };
                let (texels, stride) = (image.pixels(), image.width() as i64);
                self.stencil(place, ink, |x, y| {
                    let first = (part.top + y) * stride + part.left + x;
                    Lanes::read(texels, first as usize).opaque().bits()
                });
            }
            Shape::Bitmap(glyph) => {
                let [left, top] = [glyph.left, glyph.top].map(|offset| i64::from(offset) * scale);
                let [width, height] = [glyph.width, glyph.height].map(|side| i64::from(side) * scale);
                let place = Area::new(place.left + left, place.top + top, width, height);
                self.stencil(place, ink, |x, y| glyph.bits(x, y));
            }
        }
    }

    /// Draws a square of the text scale for each pixel of a shape that is set. `bits` gives sixteen pixels of
    /// the shape, from one rightwards, with the first lowest.
    #[inline(never)]
    fn stencil(&mut self, place: Area, ink: u8, bits: impl Fn(i64, i64) -> u16) {
        let (scale, ink) = (self.state.text_scale, Lanes::splat(ink));
        for strip in place.within(self.clip).strips() {
            let mut columns = Enlarged::new(strip.left - place.left, scale);
            let mut rows = Enlarged::new(strip.top - place.top, scale);
            let first = columns.source;
            let bit_of_lane = match scale {
                1 => std::array::from_fn(|lane| 1 << lane),
                _ => std::array::from_fn(|_| 1 << (columns.step() - first)),
            };
            self.strip(strip, |_| (ink, Mask::from_bits(bits(first, rows.step()), bit_of_lane)));
        }
    }
}

/// With a known stride, the rows of a group of glyphs need one bounds check between them.
#[inline(never)]
fn print_on_screen(pixels: &mut [u8], text: &[u8], ink: u8) -> Option<()> {
    print_ascii(pixels, STRIDE, text, ink)
}

/// Prints from the first pixel, and gives up before anything but printable ASCII.
#[inline(always)]
fn print_ascii(mut pixels: &mut [u8], stride: usize, mut text: &[u8], ink: u8) -> Option<()> {
    let (ink, mut columns) = (Lanes::splat(ink), next_ascii_group(&mut text)?);
    loop {
        // The next group is read first, as it may start with an accent for this one's last letter.
        let next = if text.is_empty() { None } else { Some(next_ascii_group(&mut text)?) };
        let rows = pixels.get_mut(..(font::HEIGHT as usize - 1) * stride + LANES)?;
        for row in 1..7 {
            ink.try_draw(columns.with_bit(row), rows, row as usize * stride)?;
        }
        // Few characters reach the last row.
        if columns.with_bit(7).bits() != 0 {
            ink.try_draw(columns.with_bit(7), rows, 7 * stride)?;
        }
        let Some(next) = next else { return Some(()) };
        (columns, pixels) = (next, &mut pixels[LANES..]);
    }
}

/// Takes a group of glyphs from the text, if they are all printable ASCII.
#[inline(always)]
fn next_ascii_group(text: &mut &[u8]) -> Option<Lanes> {
    let glyph = |index: usize| text.get(index).map_or(0, |&byte| font::ascii_glyph(byte));
    let columns = match text.first_chunk::<GROUP>() {
        Some(_) => Lanes::from_quads([glyph(0), glyph(1), glyph(2), glyph(3)]),
        None => Lanes::from_quads([glyph(0), glyph(1), glyph(2), 0]),
    };
    *text = text.get(GROUP..).unwrap_or_default();
    (columns.with_bit(0).bits() == 0).then_some(columns)
}

/// Goes along the pixels of something enlarged, and tells which of its own pixels each shows.
struct Enlarged {
    source: i64,
    shown: i64,
    scale: i64,
}

impl Enlarged {
    #[inline(always)]
    fn new(start: i64, scale: i64) -> Self {
        let (source, shown) = if start < scale { (0, start) } else { (start / scale, start % scale) };
        Self { source, shown, scale }
    }

    #[inline(always)]
    fn step(&mut self) -> i64 {
        let source = self.source;
        self.shown += 1;
        if self.shown == self.scale {
            (self.source, self.shown) = (source + 1, 0);
        }
        source
    }
}
