//! A font in which each character has a size and a step of its own.

use crate::machine::widths::fixed_size;

/// Each byte with its bits in the other order, for which most processors have no instruction.
static REVERSED: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < bytes.len() {
        bytes[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    bytes
};

/// One character. Its box is measured from the pen, which is at the top of the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitmapGlyph {
    pub character: char,
    /// How far the pen moves on afterwards.
    pub advance: u8,
    pub left: i16,
    pub top: i16,
    pub width: u8,
    pub height: u8,
    /// A bit a pixel, highest bit first, with each row filled up to a whole byte.
    pub rows: Box<[u8]>,
}

impl BitmapGlyph {
    pub fn row_bytes(width: u8) -> usize {
        usize::from(width).div_ceil(8)
    }

    /// Sixteen pixels of a row from `x` on, with the first lowest. Those beyond the row mean nothing.
    #[inline]
    pub(super) fn bits(&self, x: i64, y: i64) -> u16 {
        let first = y as usize * Self::row_bytes(self.width) + x as usize / 8;
        let byte =
            |offset: usize| self.rows.get(first + offset).map_or(0, |&byte| REVERSED[usize::from(byte)]);
        let bits =
            if self.width <= 8 { byte(0).into() } else { u32::from_le_bytes([byte(0), byte(1), byte(2), 0]) };
        (bits >> (x & 7)) as u16
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitmapFont {
    /// At least 1.
    pub line_height: u16,
    /// The character that shows in place of any that the font lacks.
    pub stand_in: Option<char>,
    /// In the order of their characters, with none twice.
    pub glyphs: Vec<BitmapGlyph>,
}

impl BitmapFont {
    pub(super) fn glyph(&self, character: char) -> Option<&BitmapGlyph> {
        let index = self.glyphs.binary_search_by_key(&character, |glyph| glyph.character).ok()?;
        Some(&self.glyphs[index])
    }

    /// About how much memory it holds.
    pub fn byte_size(&self) -> usize {
        let rows: usize = self.glyphs.iter().map(|glyph| glyph.rows.len()).sum();
        fixed_size::<Self, 128>() + size_of_val(self.glyphs.as_slice()) + rows
    }
}
