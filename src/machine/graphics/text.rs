//! Text, in the built-in font or a cart's own.

use super::font::{self, Glyph};
use super::geometry::Area;
use super::image::{Image, TRANSPARENT};
use super::pen::Pen;
use super::sheet::Sheet;
use super::state::DrawState;

/// A row of this many built-in glyphs fills a vector register.
const GROUP: usize = 4;

/// What text is drawn in. Every character of a font has the same width.
#[derive(Clone, Copy)]
pub enum Font<'a> {
    BuiltIn,
    /// Cell 0 is the character `first_code`. Opaque pixels take the colour of the text, and a character
    /// with no cell shows as the built-in stand-in, or as nothing if it is a space.
    Sheet {
        image: &'a Image,
        sheet: &'a Sheet,
        first_code: u32,
    },
}

impl Font<'_> {
    /// The step from one character to the next, and from one line to the next, before scaling.
    pub fn cell_size(&self) -> (i64, i64) {
        match self {
            Self::BuiltIn => (font::WIDTH, font::HEIGHT),
            Self::Sheet { sheet, .. } => (sheet.cell_width().into(), sheet.cell_height().into()),
        }
    }
}

impl DrawState {
    /// The width of the longest line, at the current scale.
    pub fn text_width(&self, font: Font, text: &str) -> f64 {
        let longest = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
        longest as f64 * (font.cell_size().0 * self.text_scale) as f64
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
        let (width, height) = font.cell_size();
        let (width, height) = (width * self.state.text_scale, height * self.state.text_scale);
        let is_plain = matches!(font, Font::BuiltIn) && self.state.text_scale == 1 && self.state.is_solid();
        if is_plain && self.print_simple_line(text.as_bytes(), left, y, ink) {
            return;
        }
        for line in text.lines() {
            if y >= self.clip.bottom {
                break;
            }
            if y + height > self.clip.top
                && !(is_plain && self.print_simple_line(line.as_bytes(), left, y, ink))
            {
                let mut x = left;
                for character in line.chars() {
                    if x >= self.clip.right {
                        break;
                    }
                    if x + width > self.clip.left {
                        self.character(font, character, Area::new(x, y, width, height), ink);
                    }
                    x += width;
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
    fn character(&mut self, font: Font, character: char, place: Area, ink: u8) {
        let glyph = match font {
            Font::BuiltIn => font::glyph(character),
            Font::Sheet { image, sheet, first_code } => {
                let cell = sheet.cell(i64::from(u32::from(character)) - i64::from(first_code));
                if let Some(cell) = cell.filter(|&cell| cell.within(image.area()) == cell) {
                    let is_set = |x, y| image.texel(cell.left + x, cell.top + y) != TRANSPARENT;
                    return self.stencil(place, ink, is_set);
                }
                if character == ' ' { font::glyph(' ') } else { font::STAND_IN }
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
