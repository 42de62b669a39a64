//! The forms of samples, palettes and songs in a cart.

use crate::cart::bytes::{Damage, Reader, Writer};
use crate::cart::{AssetKind, Contents};
use crate::limits::{SAMPLE_FRAMES, SAMPLE_HERTZ};
use crate::machine::palette::{COLOURS, Palette};
use crate::machine::sound::{MML_CHANNELS, Sample};

pub fn sample_to_bytes(sample: &Sample) -> Vec<u8> {
    let width = if sample.data.iter().all(|level| level % 256 == 0) { 1 } else { 2 };
    let mut writer = Writer::default();
    writer.unsigned(sample.rate.into());
    writer.byte(width as u8);
    writer.count(sample.data.len());
    sample.data.iter().for_each(|level| writer.raw(&level.to_le_bytes()[2 - width..]));
    writer.finish()
}

pub fn sample_from_bytes(bytes: &[u8]) -> Result<Sample, Damage> {
    let mut reader = Reader::new(bytes);
    let rate = match reader.below(SAMPLE_HERTZ as usize + 1, "rate")? {
        0 => return Err(Damage::OutOfRange("rate", 0)),
        rate => rate as u32,
    };
    let (width, length) = (reader.byte()?, reader.below(SAMPLE_FRAMES + 1, "length")?);
    let data = match width {
        1 => reader.raw(length)?.iter().map(|&high| i16::from_le_bytes([0, high])).collect(),
        2 => reader.raw(2 * length)?.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect(),
        _ => return Err(Damage::OutOfRange("a level's width", width.into())),
    };
    reader.finish()?;
    Ok(Sample { rate, data })
}

/// The bytes are the red, green and blue of each of the cart's own colours.
pub fn palette_from_bytes(bytes: &[u8]) -> Result<Palette, Damage> {
    match bytes.as_chunks() {
        (colours, []) if colours.len() <= COLOURS => Ok(Palette::starting_with(colours)),
        _ => Err(Damage::OutOfRange("a palette's length", bytes.len() as u64)),
    }
}

/// What a cart's colours look like.
pub fn palette_of(contents: &Contents) -> Palette {
    let own = contents.assets.iter().find(|asset| asset.kind == AssetKind::Palette);
    own.and_then(|asset| palette_from_bytes(&asset.bytes).ok()).unwrap_or_default()
}

pub fn song_to_bytes(parts: &[String]) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.count(parts.len());
    parts.iter().for_each(|part| writer.text(part));
    writer.finish()
}

/// The MML of each channel.
pub fn song_from_bytes(bytes: &[u8]) -> Result<Vec<&str>, Damage> {
    let mut reader = Reader::new(bytes);
    let count = reader.below(MML_CHANNELS + 1, "the number of channels")?;
    let parts = (0..count).map(|_| reader.text()).collect::<Result<_, _>>()?;
    reader.finish()?;
    Ok(parts)
}
