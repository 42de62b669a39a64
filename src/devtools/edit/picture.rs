//! PNG files. `carts/editors/sprites/editor.xf` says how a pixel is held as one number.

use std::io::Cursor;

use image::codecs::png::{CompressionType, FilterType, PngDecoder, PngEncoder};
use image::{ColorType, DynamicImage, GenericImageView, ImageBuffer, ImageDecoder, Limits, Pixel, Rgba};
use rustc_hash::FxHashMap;

use super::error::{EditError, Outcome};
use crate::console::data::{Data, table};
use crate::limits::{EDITED_CELLS, IMAGE_SIDE};
use crate::machine::graphics::{Image, TRANSPARENT};
use crate::machine::palette::Palette;

/// A pixel's number, mod this, is 0 for transparent and otherwise one more than its colour.
const LOOKS: u64 = 64;
const SIGNATURE_BYTES: usize = 8;

pub fn decode(bytes: &[u8]) -> Outcome<DynamicImage> {
    let decoder = PngDecoder::with_limits(Cursor::new(bytes), Limits::default())?;
    let (width, height) = decoder.dimensions();
    if width.max(height) as usize > IMAGE_SIDE {
        return Err(EditError::OverLimit(IMAGE_SIDE, "pixels a side"));
    }
    Ok(DynamicImage::from_decoder(decoder)?)
}

/// Gives each pixel the colour that a game shows for it.
pub fn matcher(palette: &Palette) -> impl FnMut([u8; 4]) -> u8 {
    let mut known = FxHashMap::default();
    move |[rgb @ .., alpha]| match alpha {
        ..128 => TRANSPARENT,
        _ => *known.entry(rgb).or_insert_with(|| palette.nearest(rgb)),
    }
}

pub fn image_of(width: usize, height: usize, colours: Vec<u8>) -> Outcome<Image> {
    Image::from_pixels(width, height, colours).map_err(|_| EditError::OverLimit(IMAGE_SIDE, "pixels a side"))
}

pub fn read(bytes: &[u8], palette: &Palette) -> Outcome<Data> {
    let picture = decode(bytes)?.into_rgba8();
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    if width * height > EDITED_CELLS {
        return Err(EditError::OverLimit(EDITED_CELLS, "pixels"));
    }
    if chunks(bytes).any(|chunk| name_of(chunk) == b"acTL") {
        return Err(EditError::Unsupported("an animated PNG file"));
    }
    let (mut colour_of, mut colours, mut cells) = (matcher(palette), Vec::new(), Vec::new());
    for run in picture.as_chunks::<4>().0.chunk_by(PartialEq::eq) {
        let colour = colour_of(run[0]);
        let number = exact_part(run[0]) * LOOKS + u64::from(colour.wrapping_add(1));
        colours.resize(colours.len() + run.len(), colour);
        cells.resize(colours.len(), number as f64);
    }
    Ok(
        table! { "columns": width, "rows": height, "cells": cells, "picture": image_of(width, height, colours)? },
    )
}

/// Pixels that can't be seen at all are alike to the editor, whatever colour they hide.
fn exact_part(pixel: [u8; 4]) -> u64 {
    if pixel[3] == 0 { 0 } else { u32::from_be_bytes(pixel).into() }
}

/// The old file, with the pixels that differ changed.
pub fn write(old_bytes: &[u8], content: &Data, palette: &Palette) -> Outcome<Vec<u8>> {
    let old = decode(old_bytes)?;
    let side = |key| content.get(key).number().unwrap_or_default() as u32;
    let (width, height, cells) = (side("columns"), side("rows"), content.get("cells").numbers());
    if cells.is_empty() || cells.len() as u64 != u64::from(width) * u64::from(height) {
        return Err(EditError::Invalid("its pixels don't match its size"));
    }
    let shown = old.to_rgba8();
    let changed = |x: u32, y: u32| {
        let number = cells[(y * width + x) as usize] as u64;
        let pixel = match (number / LOOKS, number % LOOKS) {
            (0, 1..) => {
                let [red, green, blue] = palette.rgb(number as u8 - 1);
                [red, green, blue, u8::MAX]
            }
            (exact, _) => (exact as u32).to_be_bytes(),
        };
        let before = shown.get_pixel_checked(x, y);
        before.is_none_or(|before| exact_part(before.0) != exact_part(pixel)).then_some(pixel)
    };
    let is_resized = (width, height) != old.dimensions();
    if !is_resized && (0..height).all(|y| (0..width).all(|x| changed(x, y).is_none())) {
        return Ok(old_bytes.to_vec());
    }
    let is_deep = old.color().bytes_per_pixel() > old.color().channel_count();
    let new: DynamicImage = if is_deep {
        let deepen = |pixel: [u8; 4]| Rgba(pixel.map(|level| u16::from(level) * 0x101));
        overlay(&old.to_rgba16(), width, height, |x, y| changed(x, y).map(deepen)).into()
    } else {
        overlay(&shown, width, height, |x, y| changed(x, y).map(Rgba)).into()
    };
    Ok(with_notes(&encode(&new)?, old_bytes, old.color()))
}

fn overlay<P: Pixel>(
    old: &ImageBuffer<P, Vec<P::Subpixel>>,
    width: u32,
    height: u32,
    changed: impl Fn(u32, u32) -> Option<P>,
) -> ImageBuffer<P, Vec<P::Subpixel>> {
    ImageBuffer::from_fn(width, height, |x, y| changed(x, y).unwrap_or_else(|| *old.get_pixel(x, y)))
}

pub fn encode(picture: &DynamicImage) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let (compression, filter) = (CompressionType::Level(3), FilterType::NoFilter);
    picture.write_with_encoder(PngEncoder::new_with_quality(&mut bytes, compression, filter))?;
    Ok(bytes)
}

/// Carries over the old file's text, resolution, colour space and whatever else says that it may be copied.
fn with_notes(new: &[u8], old: &[u8], old_colour: ColorType) -> Vec<u8> {
    let is_kept = |chunk: &&[u8]| match name_of(chunk) {
        b"gAMA" | b"cHRM" | b"sRGB" | b"cICP" => true,
        b"iCCP" => old_colour.has_color(),
        name => name[0].is_ascii_lowercase() && name[3].is_ascii_lowercase(),
    };
    let (header, rest) = new.split_at(SIGNATURE_BYTES + chunks(new).next().map_or(0, <[u8]>::len));
    let parts: Vec<&[u8]> = [header].into_iter().chain(chunks(old).filter(is_kept)).chain([rest]).collect();
    parts.concat()
}

/// Each chunk whole: its length, name, data and checksum.
fn chunks(png: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = png.get(SIGNATURE_BYTES..).unwrap_or_default();
    std::iter::from_fn(move || {
        let length = u32::from_be_bytes(*rest.first_chunk()?) as usize;
        rest.split_off(..length.checked_add(12)?)
    })
}

fn name_of(chunk: &[u8]) -> &[u8] {
    &chunk[4..8]
}
