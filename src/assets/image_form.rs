//! An image's form in a cart: the colours that it uses, then as few bits a pixel as they need, in runs
//! if that is shorter.

use std::array::from_fn;
use std::sync::Arc;

use super::{Form, runs};
use crate::cart::bytes::{Damage, Reader, Writer};
use crate::cart::format::Version;
use crate::limits::{IMAGE_FRAMES, IMAGE_SIDE};
use crate::machine::graphics::{Frames, Image, Sheet, TRANSPARENT, Tag};
use crate::machine::palette::COLOURS;

/// Stands for a pixel whose colour is missing from the list. It is neither a colour nor transparent.
const UNLISTED: u8 = COLOURS as u8;

fn bits_a_pixel(colours: usize) -> usize {
    match colours {
        ..=2 => 1,
        3..=4 => 2,
        5..=16 => 4,
        _ => 8,
    }
}

/// An image with frames has them as its extension.
pub fn image_to_form(image: &Image) -> Form {
    let Some(Frames { sheet, milliseconds, tags }) = image.frames.as_deref() else {
        return Form::plain(image_to_bytes(image));
    };
    let mut writer = Writer::default();
    writer.unsigned(sheet.cell_width().into());
    writer.unsigned(sheet.cell_height().into());
    writer.count(milliseconds.len());
    milliseconds.iter().for_each(|&duration| writer.unsigned(duration.into()));
    writer.count(tags.len());
    for tag in tags {
        writer.text(&tag.name);
        let direction = u32::from(tag.is_reversed) | u32::from(tag.bounces) << 1;
        for number in [tag.first, tag.last - tag.first, direction, tag.passes.into()] {
            writer.unsigned(number.into());
        }
    }
    Form { bytes: image_to_bytes(image), extension: writer.finish(), version: Version::Second }
}

pub fn image_from_form(bytes: &[u8], extension: &[u8]) -> Result<Image, Damage> {
    let mut image = image_from_bytes(bytes)?;
    if !extension.is_empty() {
        image.frames = Some(Arc::new(read_frames(Reader::new(extension), &image)?));
    }
    Ok(image)
}

fn read_frames(mut reader: Reader, image: &Image) -> Result<Frames, Damage> {
    let mut side = || reader.below(IMAGE_SIDE + 1, "a frame's side").map(|side| side as f64);
    let sheet = Sheet::new(image, side()?, side()?)?;
    let count = reader.below(IMAGE_FRAMES.min(sheet.count() as usize) + 1, "the number of frames")?;
    let mut milliseconds = Vec::new();
    for _ in 0..count {
        milliseconds.push(reader.below(1 << 24, "duration")? as u32);
    }
    if count == 0 || milliseconds.contains(&0) {
        return Err("an animation takes no time".into());
    }
    let mut tags = Vec::new();
    for _ in 0..reader.below(IMAGE_FRAMES + 1, "the number of tags")? {
        let name = reader.text()?.to_owned();
        let first = reader.below(count, "a tag's first frame")?;
        let last = first + reader.below(count - first, "a tag's length")?;
        let direction = reader.below(4, "direction")?;
        let passes = reader.below(1 << 16, "repeat")? as u16;
        let (is_reversed, bounces) = (direction & 1 != 0, direction & 2 != 0);
        tags.push(Tag { name, first: first as u32, last: last as u32, is_reversed, bounces, passes });
    }
    reader.finish()?;
    Ok(Frames { sheet: sheet.first_cells(count as u32), milliseconds, tags })
}

pub fn image_to_bytes(image: &Image) -> Vec<u8> {
    let mut is_used = [false; 256];
    image.pixels().iter().for_each(|&pixel| is_used[usize::from(pixel)] = true);
    let colours: Vec<u8> = (0..=u8::MAX).filter(|&colour| is_used[usize::from(colour)]).collect();
    let mut indexes = [0; 256];
    for (index, &colour) in colours.iter().enumerate() {
        indexes[usize::from(colour)] = index as u8;
    }

    let mut writer = Writer::default();
    writer.count(image.width());
    writer.count(image.height());
    writer.blob(&colours);
    let bits = bits_a_pixel(colours.len());
    let pack = |pixels: &[u8]| -> u8 {
        pixels.iter().enumerate().map(|(at, &pixel)| indexes[usize::from(pixel)] << (at * bits)).sum()
    };
    let packed: Vec<u8> = image.pixels().chunks(8 / bits).map(pack).collect();
    let runs = runs::shorten(&packed, image.width() * bits / 8);
    writer.raw(if runs.len() < packed.len() { &runs } else { &packed });
    writer.finish()
}

pub fn image_from_bytes(bytes: &[u8]) -> Result<Image, Damage> {
    let mut reader = Reader::new(bytes);
    let (width, height) = Image::checked_size(reader.unsigned()? as f64, reader.unsigned()? as f64)?;
    let colours = reader.blob()?;
    if let Some(colour) = colours.iter().find(|&&colour| colour >= COLOURS as u8 && colour != TRANSPARENT) {
        return Err(Damage::OutOfRange("colour", (*colour).into()));
    }
    let bits = bits_a_pixel(colours.len());
    let length = (width * height * bits).div_ceil(8);
    let packed = &match reader.remaining() < length {
        true => runs::restore(&mut reader, length)?,
        false => reader.raw(length)?.to_vec(),
    };
    reader.finish()?;

    let mut pixels = match bits {
        1 => unpack::<8>(packed, colours),
        2 => unpack::<4>(packed, colours),
        4 => unpack::<2>(packed, colours),
        _ => unpack::<1>(packed, colours),
    };
    pixels.truncate(width * height);
    if pixels.contains(&UNLISTED) {
        return Err("a pixel has a colour that its image does not list".into());
    }
    Ok(Image::from_pixels(width, height, pixels)?)
}

/// Looks up all of a byte's pixels at once. Every start and every reload waits for this.
fn unpack<const PIXELS: usize>(packed: &[u8], colours: &[u8]) -> Vec<u8> {
    let bits = 8 / PIXELS;
    let colour = |byte: usize, at: usize| colours.get(byte >> (at * bits) & ((1 << bits) - 1)).copied();
    let table: [[u8; PIXELS]; 256] = from_fn(|byte| from_fn(|at| colour(byte, at).unwrap_or(UNLISTED)));
    packed.iter().map(|&byte| table[usize::from(byte)]).collect::<Vec<_>>().into_flattened()
}
