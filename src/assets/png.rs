//! PNG files into images.

use std::io::Cursor;
use std::path::Path;

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, Limits};
use rustc_hash::FxHashMap;

use super::{ReadFile, load};
use crate::machine::graphics::{Image, TRANSPARENT};
use crate::machine::palette::{self, COLOURS};

/// Each pixel goes to the nearest colour, or is transparent if it is less than half opaque.
pub fn load_image(path: &Path, read: ReadFile) -> Result<Image, String> {
    load(path, read, |bytes| decode(bytes, None))
}

/// `key` is one more colour that is transparent, which a tileset may name.
pub(super) fn decode(bytes: &[u8], key: Option<[u8; 3]>) -> Result<Image, String> {
    let damaged = |error: ImageError| format!("it is damaged or is not a PNG file ({error})");
    let decoder = PngDecoder::with_limits(Cursor::new(bytes), Limits::default()).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let (width, height) = Image::checked_size(width.into(), height.into())?;
    let picture = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    let mut known = FxHashMap::default();
    let mut colour_of = |pixel: [u8; 4]| match pixel {
        [rgb @ .., alpha] if alpha < 128 || key == Some(rgb) => TRANSPARENT,
        [rgb @ .., _] if known.len() < REMEMBERED_COLOURS => {
            *known.entry(rgb).or_insert_with(|| nearest(rgb))
        }
        [rgb @ .., _] => nearest(rgb),
    };
    // Pixel art is mostly runs of one colour.
    let mut pixels = Vec::with_capacity(width * height);
    for run in picture.as_chunks().0.chunk_by(PartialEq::eq) {
        pixels.resize(pixels.len() + run.len(), colour_of(run[0]));
    }
    Image::from_pixels(width, height, pixels)
}

/// More than pixel art ever has. A photograph's millions are not worth remembering.
const REMEMBERED_COLOURS: usize = 65_536;

fn nearest(rgb: [u8; 3]) -> u8 {
    let distance = |&colour: &u8| -> u32 {
        palette::rgb(colour)
            .into_iter()
            .zip(rgb)
            .map(|(one, other)| u32::from(one.abs_diff(other)).pow(2))
            .sum()
    };
    (0..COLOURS as u8).min_by_key(distance).unwrap_or(0)
}
