//! The screen as a terminal of 64 columns and 30 rows, in white on black. It ignores the drawing state.

use unicode_normalization::char::compose;

use super::font;

const COLUMNS: usize = 64;
const ROWS: usize = 30;
const CELL_WIDTH: usize = font::WIDTH as usize;
const WIDTH: usize = COLUMNS * CELL_WIDTH;
const ROW_BYTES: usize = WIDTH * font::HEIGHT as usize;
const INK: u8 = 7;
const TAB: usize = 8;

/// The cursor. Its methods take the 256×240 pixels of the screen.
#[derive(Clone, Copy, Default)]
pub struct TextScreen {
    /// It stays past the last column until another character comes, so that a full line is not followed by an empty one.
    column: usize,
    row: usize,
    /// The character just before the cursor, which an accent that comes next joins.
    last: Option<char>,
}

impl TextScreen {
    /// Its rows and columns.
    pub const SIZE: (usize, usize) = (ROWS, COLUMNS);

    pub fn clear(&mut self, pixels: &mut [u8]) {
        pixels.fill(0);
        *self = Self::default();
    }

    pub fn move_to(&mut self, column: usize, row: usize) {
        *self = Self { column: column.min(COLUMNS - 1), row: row.min(ROWS - 1), last: None };
    }

    pub fn write(&mut self, pixels: &mut [u8], text: &str) {
        for character in text.chars() {
            let accented = self.last.take().and_then(|last| compose(last, character));
            self.column -= usize::from(accented.is_some());
            match accented.unwrap_or(character) {
                '\n' => self.new_line(pixels),
                '\r' => self.column = 0,
                '\t' => self.column = (self.column + 1).next_multiple_of(TAB).min(COLUMNS - 1),
                '\x08' => self.column = self.column.saturating_sub(1),
                _ if character.is_control() => {}
                shown => self.put(pixels, shown),
            }
        }
    }

    fn put(&mut self, pixels: &mut [u8], character: char) {
        if self.column == COLUMNS {
            self.new_line(pixels);
        }
        let lines = pixels[self.row * ROW_BYTES + self.column * CELL_WIDTH..].chunks_mut(WIDTH);
        let glyph = font::glyph(character);
        for (line, y) in lines.zip(0..font::HEIGHT as usize) {
            line[..CELL_WIDTH].copy_from_slice(&font::row(glyph, y).map(|is_set| is_set * INK));
        }
        (self.column, self.last) = (self.column + 1, Some(character));
    }

    fn new_line(&mut self, pixels: &mut [u8]) {
        if self.row == ROWS - 1 {
            pixels.copy_within(ROW_BYTES.., 0);
            pixels[self.row * ROW_BYTES..].fill(0);
        }
        self.move_to(0, self.row + 1);
    }
}
