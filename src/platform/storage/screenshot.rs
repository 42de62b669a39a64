//! Pictures as PNG files.
//!
//! They are in true colour. One from a cart with colours of its own lists them in a `PLTE` chunk, which any
//! PNG file may have, so that it can be read back.

use std::io::{self, Cursor};
use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageFormat, ImageReader, Limits};
use rustc_hash::FxHashMap;

use super::{check_scale, enlarge};
use crate::limits::{ASSET_FILE_BYTES, IMAGE_SIDE};
use crate::machine::palette::{COLOURS, Palette};
use crate::machine::picture::Picture;
use crate::platform::files;

/// A PNG file's signature and first chunk.
const HEADER_BYTES: usize = 33;

/// Writes a picture with each pixel as a square of `scale` by `scale`.
pub fn write_png(path: &Path, picture: &Picture, scale: usize) -> io::Result<()> {
    // Tests wait for small pictures by the hundred, and people keep large ones.
    let compression = CompressionType::Level(if scale == 1 { 1 } else { 2 });
    check_scale(picture.width, picture.height, scale)?;
    let rgb =
        enlarge(picture.pixels.chunks(picture.width.max(1)), scale, |colour| picture.palette.rgb(colour));
    let (width, height) = ((picture.width * scale) as u32, (picture.height * scale) as u32);
    let mut png = Vec::new();
    PngEncoder::new_with_quality(&mut png, compression, FilterType::Up)
        .write_image(&rgb, width, height, ExtendedColorType::Rgb8)
        .map_err(io::Error::other)?;
    if picture.palette != Palette::STANDARD {
        let chunk = [b"PLTE", picture.palette.colours().as_flattened()].concat();
        let (length, checksum) = (3 * COLOURS as u32, crc32fast::hash(&chunk));
        png.splice(
            HEADER_BYTES..HEADER_BYTES,
            [&length.to_be_bytes(), &chunk[..], &checksum.to_be_bytes()].concat(),
        );
    }
    files::write(path, &png)
}

/// The palette that a screenshot lists, or else the console's.
fn palette_in(png: &[u8]) -> Palette {
    let reader = png::Decoder::new(Cursor::new(png)).read_info().ok();
    let listed = reader.as_ref().and_then(|reader| reader.info().palette.as_deref());
    let whole = listed.filter(|bytes| bytes.len() == 3 * COLOURS);
    whole.map_or(Palette::STANDARD, |bytes| Palette::starting_with(bytes.as_chunks().0))
}

/// Reads a screenshot back, at the size that it was written. Every pixel must be a palette colour.
pub fn read_png(path: &Path) -> io::Result<Picture> {
    let invalid = |problem: String| io::Error::new(io::ErrorKind::InvalidData, problem);
    let mut limits = Limits::default();
    limits.max_image_width = Some(IMAGE_SIDE as u32);
    limits.max_image_height = Some(IMAGE_SIDE as u32);
    let png = files::read(path, ASSET_FILE_BYTES)?;
    let mut reader = ImageReader::with_format(Cursor::new(&png), ImageFormat::Png);
    reader.limits(limits);
    let image =
        reader.decode().map_err(|error| invalid(format!("it can't be read as a PNG: {error}")))?.into_rgb8();

    let palette = palette_in(&png);
    // Of two colours that look the same, the lower is put in last, and stays.
    let colours: FxHashMap<_, _> =
        (0..COLOURS as u8).rev().map(|colour| (palette.rgb(colour), colour)).collect();
    let pixels = image.enumerate_pixels().map(|(x, y, pixel)| {
        let foreign = || invalid(format!("the pixel at {x}, {y} is not one of the console's colours"));
        colours.get(&pixel.0).copied().ok_or_else(foreign)
    });
    let pixels = pixels.collect::<io::Result<_>>()?;
    Ok(Picture { width: image.width() as usize, height: image.height() as usize, pixels, palette })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn every_colour() -> Picture {
        Picture { pixels: (0..COLOURS as u8).collect(), ..Picture::blank(8, 7) }
    }

    #[test]
    fn a_picture_comes_back_at_its_scale() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("Zoë ł 日本.png");
        for scale in [1, 3] {
            write_png(&path, &every_colour(), scale).unwrap();
            let read = read_png(&path).unwrap();
            assert_eq!((read.width, read.height), (8 * scale, 7 * scale));
            for (index, &colour) in read.pixels.iter().enumerate() {
                assert_eq!(
                    Some(colour),
                    every_colour().pixel(index % read.width / scale, index / read.width / scale)
                );
            }
        }
    }

    #[test]
    fn a_bad_scale_leaves_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shot.png");
        fs::write(&path, "old").unwrap();
        for scale in [0, 513, usize::MAX] {
            let error = write_png(&path, &every_colour(), scale).unwrap_err();
            assert_eq!(error.to_string(), format!("the scale must be from 1 to 512, not {scale}"));
        }
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[test]
    fn what_is_not_a_screenshot_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shot.png");
        image::save_buffer(&path, &[0, 0, 0, 1, 2, 3], 2, 1, ExtendedColorType::Rgb8).unwrap();
        assert!(read_png(&path).unwrap_err().to_string().contains("pixel at 1, 0"));
        fs::write(&path, "text").unwrap();
        assert_eq!(read_png(&path).unwrap_err().kind(), io::ErrorKind::InvalidData);
    }
}
