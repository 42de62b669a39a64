//! Image files into true colour, and true colour into the palette's.

use std::io::Cursor;
use std::sync::Arc;

use image::codecs::gif::GifDecoder;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbaImage,
    imageops,
};
use rustc_hash::FxHashMap;

use super::error::COUNTED_COLOURS;
use super::formats::{self, Format};
use super::{Problem, Remark, aseprite, guarded};
use crate::limits::{IMAGE_FRAMES, IMAGE_SIDE};
use crate::machine::graphics::{Frames, Image, Sheet, TRANSPARENT, Tag};
use crate::machine::palette::{COLOURS, Palette, Rgb};

/// A pixel that is less opaque than this is transparent.
pub const HALF_OPAQUE: u8 = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    AllFrames,
    FirstFrame,
}

/// An image file in true colour.
pub struct Artwork {
    /// The frames side by side, in more rows if one would be wider than an image can be.
    pub pixels: RgbaImage,
    frame_size: (u32, u32),
    /// How long each frame lasts. A still picture has none.
    milliseconds: Vec<u32>,
    pub tags: Vec<Tag>,
}

impl Artwork {
    fn still(pixels: RgbaImage) -> Self {
        Self { frame_size: pixels.dimensions(), pixels, milliseconds: Vec::new(), tags: Vec::new() }
    }

    /// Room for frames, which are then added in order.
    pub fn for_frames(count: usize, (width, height): (u32, u32)) -> Result<Self, Problem> {
        let columns = frames_that_fit(count, (width, height))?.min(count as u32);
        let pixels = RgbaImage::new(columns * width, (count as u32).div_ceil(columns.max(1)) * height);
        Ok(Self { frame_size: (width, height), ..Self::still(pixels) })
    }

    pub fn add_frame(&mut self, frame: &RgbaImage, milliseconds: u32) {
        let ((width, height), index) = (self.frame_size, self.milliseconds.len() as u32);
        let columns = self.pixels.width() / width;
        let (x, y) = (index % columns * width, index / columns * height);
        imageops::replace(&mut self.pixels, frame, x.into(), y.into());
        self.milliseconds.push(milliseconds.max(1));
    }
}

/// How many frames fit in a row, if `count` of them fit in an image at all.
fn frames_that_fit(count: usize, (width, height): (u32, u32)) -> Result<u32, Problem> {
    let (across, down) = Image::checked_size(width.into(), height.into())?;
    let most = IMAGE_FRAMES.min((IMAGE_SIDE / across) * (IMAGE_SIDE / down));
    if count > most {
        return Err(Problem::OverLimit(most, "frames of this size"));
    }
    Ok((IMAGE_SIDE / across) as u32)
}

pub fn decode(bytes: &[u8], wanted: Wanted) -> Result<Artwork, Problem> {
    match formats::format_of(bytes) {
        Some(Format::Png) => still(bytes, ImageFormat::Png, "PNG"),
        Some(Format::Bmp) => still(bytes, ImageFormat::Bmp, "BMP"),
        Some(Format::Jpeg) => still(bytes, ImageFormat::Jpeg, "JPEG"),
        Some(Format::Gif) if wanted == Wanted::FirstFrame => still(bytes, ImageFormat::Gif, "GIF"),
        Some(Format::Gif) => guarded("GIF", || gif(bytes)),
        Some(Format::Aseprite) => aseprite::decode(bytes, wanted),
        _ => Err(formats::refusal(bytes, "a PNG, Aseprite, GIF, BMP or JPEG image")),
    }
}

fn problem(format: &'static str, error: ImageError) -> Problem {
    match error {
        ImageError::Unsupported(error) => Problem::Unsupported(error.to_string()),
        ImageError::Limits(_) => Problem::OverLimit(IMAGE_SIDE, "pixels a side"),
        error => Problem::damaged(format, error),
    }
}

fn still(bytes: &[u8], format: ImageFormat, name: &'static str) -> Result<Artwork, Problem> {
    // The decoder fills in what a JPEG file lacks with grey.
    if format == ImageFormat::Jpeg && !is_whole_jpeg(bytes) {
        return Err(Problem::damaged(name, "it is cut short"));
    }
    guarded(name, || {
        let failed = |error| problem(name, error);
        let mut decoder =
            ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(failed)?;
        let (width, height) = decoder.dimensions();
        Image::checked_size(width.into(), height.into())?;
        let turn = decoder.orientation().ok().filter(|_| format == ImageFormat::Jpeg);
        let mut picture = DynamicImage::from_decoder(decoder).map_err(failed)?;
        turn.into_iter().for_each(|turn| picture.apply_orientation(turn));
        Ok(Artwork::still(picture.into_rgba8()))
    })
}

/// Whether an end marker follows the start of the first scan. Headers may hold a thumbnail with its own.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xDA;
    let mut rest = &bytes[2..];
    while let &[0xFF, marker, high, low, ..] = rest
        && marker != START_OF_SCAN
    {
        let length = if marker == 0xFF { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
        rest = rest.get(length..).unwrap_or_default();
    }
    rest.windows(2).any(|marker| marker == b"\xFF\xD9")
}

fn gif(bytes: &[u8]) -> Result<Artwork, Problem> {
    /// What browsers show a frame for when it asks for next to no time.
    const USUAL_MILLISECONDS: u32 = 100;
    let failed = |error| problem("GIF", error);
    let mut decoder = GifDecoder::new(Cursor::new(bytes)).map_err(failed)?;
    decoder.set_limits(Limits::default()).map_err(failed)?;
    let (size, mut frames) = (decoder.dimensions(), Vec::new());
    frames_that_fit(1, size)?;
    for frame in decoder.into_frames() {
        frames.push(frame.map_err(failed)?);
        frames_that_fit(frames.len(), size)?;
    }
    if frames.len() <= 1 {
        let only = frames.pop().ok_or_else(|| Problem::damaged("GIF", "it has no picture"))?;
        return Ok(Artwork::still(only.into_buffer()));
    }
    let mut artwork = Artwork::for_frames(frames.len(), size)?;
    for frame in &frames {
        let (dividend, divisor) = frame.delay().numer_denom_ms();
        let milliseconds = Some(dividend / divisor).filter(|&asked| asked > 10);
        artwork.add_frame(frame.buffer(), milliseconds.unwrap_or(USUAL_MILLISECONDS));
    }
    Ok(artwork)
}

/// Takes pixels to the nearest colours of a palette, and counts the colours that it has met.
pub struct Matcher {
    palette: Palette,
    known: FxHashMap<Rgb, u8>,
}

impl Matcher {
    pub fn new(palette: Palette) -> Self {
        Self { palette, known: FxHashMap::default() }
    }

    pub fn image(&mut self, artwork: &Artwork) -> Result<Image, Problem> {
        let mut image = self.still_image(&artwork.pixels, None)?;
        let Artwork { frame_size: (width, height), milliseconds, tags, .. } = artwork;
        if !milliseconds.is_empty() {
            let sheet = Sheet::new(&image, (*width).into(), (*height).into())?;
            let sheet = sheet.first_cells(milliseconds.len() as u32);
            image.frames =
                Some(Arc::new(Frames { sheet, milliseconds: milliseconds.clone(), tags: tags.clone() }));
        }
        Ok(image)
    }

    /// `key` is one more colour that is transparent, which a tileset may name.
    pub fn still_image(&mut self, picture: &RgbaImage, key: Option<Rgb>) -> Result<Image, Problem> {
        let (width, height) = Image::checked_size(picture.width().into(), picture.height().into())?;
        let mut pixels = Vec::with_capacity(width * height);
        // Pixel art is mostly runs of one colour.
        for run in picture.as_chunks::<4>().0.chunk_by(PartialEq::eq) {
            let colour = match run[0] {
                [rgb @ .., alpha] if alpha < HALF_OPAQUE || key == Some(rgb) => TRANSPARENT,
                [rgb @ .., _] if self.known.len() < COUNTED_COLOURS => {
                    *self.known.entry(rgb).or_insert_with(|| self.palette.nearest(rgb))
                }
                [rgb @ .., _] => self.palette.nearest(rgb),
            };
            pixels.resize(pixels.len() + run.len(), colour);
        }
        Ok(Image::from_pixels(width, height, pixels)?)
    }

    /// What to say if colours that differed have become one.
    pub fn merging(&self, tileset: Option<&str>) -> Option<Remark> {
        let mut is_used = [false; COLOURS];
        self.known.values().for_each(|&colour| is_used[usize::from(colour)] = true);
        let (before, after) = (self.known.len(), is_used.iter().filter(|&&is_used| is_used).count());
        (after < before).then(|| Remark::MergedColours { tileset: tileset.map(Into::into), before, after })
    }
}
