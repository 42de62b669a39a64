//! Icons: the console's own, and an exported game's.

use std::io::Cursor;

use image::imageops::{self, FilterType};
use image::{ImageFormat, ImageReader, ImageResult, Limits, Rgba, RgbaImage};

use crate::Picture;
use crate::limits::IMAGE_SIDE;

/// The side of the square that is kept. Other sizes are made from it.
const SIDE: u32 = 256;

#[derive(Clone)]
pub struct Icon(RgbaImage);

impl Icon {
    pub fn of_xfvm() -> Self {
        Self::from_png(include_bytes!("../../../tools/desktop/xfvm.png"))
            .unwrap_or(Self(RgbaImage::new(1, 1)))
    }

    pub fn from_png(bytes: &[u8]) -> ImageResult<Self> {
        let mut limits = Limits::default();
        (limits.max_image_width, limits.max_image_height) =
            (Some(IMAGE_SIDE as u32), Some(IMAGE_SIDE as u32));
        let mut reader = ImageReader::with_format(Cursor::new(bytes), ImageFormat::Png);
        reader.limits(limits);
        Ok(Self(reader.decode()?.into_rgba8()))
    }

    /// The middle square of a frame, unless that is blank.
    pub fn from_picture(picture: &Picture) -> Option<Self> {
        let side = picture.width.min(picture.height) as u32;
        let left = (picture.width - side as usize) / 2;
        let image = RgbaImage::from_fn(side, side, |x, y| {
            let [red, green, blue] =
                picture.palette.rgb(picture.pixel(left + x as usize, y as usize).unwrap_or(0));
            Rgba([red, green, blue, 255])
        });
        let first = image.pixels().next().copied();
        image.pixels().any(|&pixel| Some(pixel) != first).then_some(Self(image))
    }

    /// Centred in a square. Pixel art is enlarged by a whole number, so that it stays sharp.
    pub fn at_size(&self, side: u32) -> RgbaImage {
        let (width, height) = self.0.dimensions();
        let longest = width.max(height).max(1);
        let (filled, filter) = match side / longest {
            0 => (side, FilterType::Triangle),
            scale => (longest * scale, FilterType::Nearest),
        };
        let [width, height] = [width, height].map(|length| (length * filled / longest).max(1));
        let mut square = RgbaImage::new(side, side);
        let (x, y) = ((side - width) / 2, (side - height) / 2);
        imageops::replace(&mut square, &imageops::resize(&self.0, width, height, filter), x.into(), y.into());
        square
    }

    pub fn png_at_size(&self, side: u32) -> Vec<u8> {
        let mut png = Cursor::new(Vec::new());
        // Nothing can go wrong in writing to memory.
        let _ = self.at_size(side).write_to(&mut png, ImageFormat::Png);
        png.into_inner()
    }

    pub fn png(&self) -> Vec<u8> {
        self.png_at_size(SIDE)
    }
}
