//! A font's form in a cart.

use crate::cart::bytes::{Damage, Reader, Writer};
use crate::limits::{FONT_GLYPHS, IMAGE_SIDE};
use crate::machine::graphics::{BitmapFont, BitmapGlyph};

pub fn font_to_bytes(font: &BitmapFont) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.unsigned(font.line_height.into());
    writer.unsigned(font.stand_in.map_or(0, |character| u64::from(character) + 1));
    writer.count(font.glyphs.len());
    let mut next_code = 0;
    for glyph in &font.glyphs {
        writer.unsigned(u64::from(glyph.character) - next_code);
        next_code = u64::from(glyph.character) + 1;
        writer.signed(glyph.left.into());
        writer.signed(glyph.top.into());
        writer.raw(&[glyph.advance, glyph.width, glyph.height]);
        writer.raw(&glyph.rows);
    }
    writer.finish()
}

pub fn font_from_bytes(bytes: &[u8]) -> Result<BitmapFont, Damage> {
    let mut reader = Reader::new(bytes);
    let line_height = match reader.below(IMAGE_SIDE + 1, "line height")? {
        0 => return Err(Damage::OutOfRange("line height", 0)),
        height => height as u16,
    };
    let stand_in = reader.unsigned()?.checked_sub(1).map(character).transpose()?;
    let (mut glyphs, mut next_code) = (Vec::new(), 0_u64);
    for _ in 0..reader.below(FONT_GLYPHS + 1, "the number of characters")? {
        let character = character(next_code.saturating_add(reader.unsigned()?))?;
        next_code = u64::from(character) + 1;
        let (left, top) = (offset(&mut reader)?, offset(&mut reader)?);
        let (advance, width, height) = (reader.byte()?, reader.byte()?, reader.byte()?);
        let rows = reader.raw(BitmapGlyph::row_bytes(width) * usize::from(height))?.into();
        glyphs.push(BitmapGlyph { character, advance, left, top, width, height, rows });
    }
    reader.finish()?;
    Ok(BitmapFont { line_height, stand_in, glyphs })
}

fn character(code: u64) -> Result<char, Damage> {
    u32::try_from(code).ok().and_then(char::from_u32).ok_or(Damage::OutOfRange("character", code))
}

fn offset(reader: &mut Reader) -> Result<i16, Damage> {
    i16::try_from(reader.signed()?).map_err(|_| "a character's offset is out of range".into())
}
