//! A run of frames as a looping GIF.
//!
//! Browsers slow down any delay under two centiseconds, so the console's 60 frames a second are
//! laid on a grid of 50, and one in six is left out. Which one varies, or a blink with the same
//! rhythm would never show.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::{check_scale, enlarge};
use crate::machine::palette::{COLOURS, Palette};
use crate::machine::picture::Picture;
use crate::machine::random::Random;
use crate::platform::files::Draft;

const CENTISECONDS_PER_TICK: u64 = 2;
/// The index after the palette's, which leaves a pixel as it was.
const UNCHANGED: u8 = COLOURS as u8;
/// The longest delay that one image can have.
const MOST_TICKS: u64 = u16::MAX as u64 / CENTISECONDS_PER_TICK;

/// Writes frames as they come. Nothing appears at the path until [`finish`](Self::finish).
pub struct GifWriter {
    encoder: Encoder<BufWriter<File>>,
    draft: Draft,
    scale: usize,
    frames: u64,
    /// What the file shows so far, and for how many ticks.
    written: Option<Picture>,
    written_ticks: u64,
    /// The latest picture. It waits for a different one, which settles its delay.
    waiting: Picture,
}

impl GifWriter {
    /// `width` and `height` are those of the pictures to come, before scaling.
    pub fn create(path: &Path, width: usize, height: usize, scale: usize) -> io::Result<Self> {
        check_scale(width, height, scale)?;
        let mut draft = Draft::create(path)?;
        let file = BufWriter::new(draft.file().try_clone()?);
        let colours = colour_table(&Palette::STANDARD);
        let encoder = Encoder::new(file, (width * scale) as u16, (height * scale) as u16, &colours);
        let mut encoder = encoder.map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let waiting = Picture::blank(width, height);
        Ok(Self { encoder, draft, scale, frames: 0, written: None, written_ticks: 0, waiting })
    }

    /// Adds a sixtieth of a second.
    pub fn add_frame(&mut self, picture: &Picture) -> io::Result<()> {
        if (picture.width, picture.height) != (self.waiting.width, self.waiting.height) {
            return Err(io::Error::other("the screen changed size during the GIF"));
        }
        if *picture != self.waiting {
            self.write_until(self.ticks())?;
            self.waiting.pixels.copy_from_slice(&picture.pixels);
            self.waiting.palette = picture.palette;
            self.written.take_if(|written| written.palette != picture.palette);
        }
        self.frames += 1;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        // The last picture is always shown.
        self.write_until(self.ticks().max(self.written_ticks + 1))?;
        self.encoder.into_inner().map_err(io::Error::other)?.flush()?;
        self.draft.finish()
    }

    /// A tick near the end of the frames so far. Each six frames round in a way of their own.
    fn ticks(&self) -> u64 {
        let rounding = Random::new(self.frames / 6).bits() % 6;
        (self.frames * 5 + rounding) / 6
    }

    /// What to write for a span of the waiting picture. Runs compress well, so a pixel that is already right
    /// keeps its colour only if that lengthens a run.
    fn indexes(&self, span: Range<usize>) -> Vec<u8> {
        let mut last = UNCHANGED;
        let index = |at: usize| {
            let pixel = self.waiting.pixels[at];
            let is_shown = self.written.as_ref().is_some_and(|written| written.pixels[at] == pixel);
            let colour = pixel % COLOURS as u8;
            last = if is_shown && colour != last { UNCHANGED } else { colour };
            last
        };
        span.map(index).collect()
    }

    /// Shows the waiting picture up to a tick.
    fn write_until(&mut self, end: u64) -> io::Result<()> {
        while self.written_ticks < end {
            let ticks = (end - self.written_ticks).min(MOST_TICKS);
            let Picture { width, height, palette, .. } = self.waiting;
            let (columns, rows) = match &self.written {
                None => (0..width, 0..height),
                Some(written) => changed_area(written, &self.waiting).unwrap_or((0..1, 0..1)),
            };
            let lines: Vec<_> = rows
                .clone()
                .map(|row| self.indexes(row * width + columns.start..row * width + columns.end))
                .collect();
            let scaled = |length: usize| (length * self.scale) as u16;
            let frame = Frame {
                delay: (ticks * CENTISECONDS_PER_TICK) as u16,
                dispose: DisposalMethod::Keep,
                left: scaled(columns.start),
                top: scaled(rows.start),
                width: scaled(columns.len()),
                height: scaled(rows.len()),
                buffer: enlarge(lines.iter().map(Vec::as_slice), self.scale, |index| [index]).into(),
                transparent: Some(UNCHANGED),
                palette: (palette != Palette::STANDARD).then(|| colour_table(&palette)),
                ..Frame::default()
            };
            self.encoder.write_frame(&frame).map_err(io::Error::other)?;
            self.written = Some(self.waiting.clone());
            self.written_ticks += ticks;
        }
        Ok(())
    }
}

/// The palette, and an entry for [`UNCHANGED`].
fn colour_table(palette: &Palette) -> Vec<u8> {
    [palette.colours().as_flattened(), &[0; 3]].concat()
}

/// The columns and rows of the smallest rectangle that holds every difference.
fn changed_area(old: &Picture, new: &Picture) -> Option<(Range<usize>, Range<usize>)> {
    let rows = old.pixels.chunks(old.width).zip(new.pixels.chunks(new.width)).enumerate();
    rows.filter(|(_, (old, new))| old != new)
        .filter_map(|(row, (old, new))| {
            let differs = |&column: &usize| old[column] != new[column];
            Some(((0..old.len()).find(differs)?..(0..old.len()).rfind(differs)? + 1, row..row + 1))
        })
        .reduce(|(columns, rows), (more_columns, row)| {
            (columns.start.min(more_columns.start)..columns.end.max(more_columns.end), rows.start..row.end)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A 16×8 picture with one pixel set.
    fn dot(x: usize, y: usize) -> Picture {
        let mut picture = Picture::blank(16, 8);
        picture.pixels[y * 16 + x] = 55;
        picture
    }

    fn write_and_read(pictures: impl Iterator<Item = Picture>, scale: usize) -> Vec<Frame<'static>> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("play.gif");
        let mut writer = GifWriter::create(&path, 16, 8, scale).unwrap();
        pictures.for_each(|picture| writer.add_frame(&picture).unwrap());
        writer.finish().unwrap();
        let decoder = gif::DecodeOptions::new().read_info(File::open(path).unwrap()).unwrap();
        assert_eq!(decoder.global_palette().unwrap()[55 * 3..][..3], Palette::STANDARD.rgb(55));
        decoder.into_iter().map(Result::unwrap).collect()
    }

    #[test]
    fn two_seconds_of_movement_last_two_seconds_and_show_the_right_pictures() {
        let picture = |frame: usize| dot(frame % 16, frame / 16);
        let images = write_and_read((0..120).map(picture), 1);
        assert_eq!(images.iter().map(|image| image.delay).collect::<Vec<_>>(), [2; 100]);
        let mut canvas = Picture::blank(16, 8);
        for (tick, image) in images.iter().enumerate() {
            for (row, line) in (usize::from(image.top)..).zip(image.buffer.chunks(image.width.into())) {
                let shown = canvas.pixels[row * 16 + usize::from(image.left)..].iter_mut().zip(line);
                shown.filter(|(_, new)| Some(**new) != image.transparent).for_each(|(old, new)| *old = *new);
            }
            assert!((0..2).any(|late| canvas == picture(tick * 6 / 5 + late)), "at tick {tick}");
        }
    }

    #[test]
    fn a_blink_of_any_rhythm_shows() {
        for (period, phase) in
            [2, 3, 6, 12, 30].into_iter().flat_map(|period| (0..period).map(move |at| (period, at)))
        {
            let frames = (0..10 * period).map(|frame| dot(usize::from(frame % period == phase), 0));
            assert!(write_and_read(frames, 1).len() >= 8, "frame {phase} of each {period}");
        }
    }

    #[test]
    fn still_frames_are_merged_and_only_the_change_is_stored() {
        let images = write_and_read((0..90).map(|frame| if frame < 60 { dot(3, 2) } else { dot(5, 3) }), 2);
        let shapes =
            images.iter().map(|image| [image.delay, image.left, image.top, image.width, image.height]);
        assert_eq!(shapes.collect::<Vec<_>>(), [[100, 0, 0, 32, 16], [50, 6, 4, 6, 4]]);
    }

    #[test]
    fn a_stillness_too_long_for_one_delay_keeps_its_length() {
        let images = write_and_read(std::iter::repeat_n(dot(0, 0), 60 * 700), 1);
        assert_eq!(images.iter().map(|image| u32::from(image.delay)).sum::<u32>(), 70_000);
    }
}
