//! Recordings into mono samples.

use std::io::Cursor;

use rustc_hash::FxHashMap;
use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::default::formats::{FlacReader, OggReader};

use super::formats::{self, Format};
use super::{Problem, guarded, vorbis, wav};
use crate::limits::{SAMPLE_FRAMES, SAMPLE_HERTZ};
use crate::machine::sound::Sample;

pub fn decode(bytes: &[u8]) -> Result<Sample, Problem> {
    let sound = without_id3_tag(bytes);
    let stream = || MediaSourceStream::new(Box::new(Cursor::new(sound)), MediaSourceStreamOptions::default());
    match formats::format_of(sound) {
        Some(Format::Wav) => wav::decode(sound),
        Some(Format::Ogg) => {
            check_ogg(sound)?;
            compressed("Ogg", || OggReader::try_new(stream(), FormatOptions::default()))
        }
        Some(Format::Flac) => compressed("FLAC", || FlacReader::try_new(stream(), FormatOptions::default())),
        _ => Err(formats::refusal(bytes, "a WAV, Ogg Vorbis or FLAC recording")),
    }
}

/// A sample in the making.
pub struct Recording {
    rate: u32,
    levels: Vec<i16>,
}

impl Recording {
    pub fn new(rate: u32) -> Result<Self, Problem> {
        if !(1..=SAMPLE_HERTZ).contains(&rate) {
            return Err(Problem::Unsupported(format!(
                "its rate is {rate} Hz, and must be from 1 to {SAMPLE_HERTZ}"
            )));
        }
        Ok(Self { rate, levels: Vec::new() })
    }

    /// Adds the average of the channels' levels, each from -1 to 1.
    pub fn add(&mut self, channels: impl ExactSizeIterator<Item = f64>) -> Result<(), Problem> {
        if self.levels.len() == SAMPLE_FRAMES {
            return Err(Problem::OverLimit(SAMPLE_FRAMES, "samples"));
        }
        let count = channels.len() as f64;
        self.levels.push(libm::round(channels.sum::<f64>() * 32_768.0 / count) as i16);
        Ok(())
    }

    pub fn finish(self) -> Sample {
        Sample { rate: self.rate, data: self.levels.into() }
    }
}

fn compressed<R: FormatReader>(
    format: &'static str,
    open: impl FnOnce() -> Result<R, Error>,
) -> Result<Sample, Problem> {
    let failed = |error: Error| match error {
        Error::Unsupported(what) => {
            Problem::Unsupported(format!("this kind of {format} file is not supported ({what})"))
        }
        Error::ResetRequired => {
            Problem::Unsupported("several recordings chained in one file are not supported".into())
        }
        Error::IoError(_) => Problem::damaged(format, "it is cut short"),
        error => Problem::damaged(format, error),
    };
    guarded(format, || {
        let mut reader = open().map_err(failed)?;
        let no_sound = || Problem::damaged(format, "it has no Vorbis or FLAC sound");
        let track = reader.default_track(TrackType::Audio).ok_or_else(no_sound)?;
        let (id, length) = (track.id, track.num_frames);
        let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(no_sound)?;
        let mut recording = Recording::new(parameters.sample_rate.unwrap_or(0))?;
        let options = AudioDecoderOptions::default().verify(true);
        let mut decoder =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &options).map_err(failed)?;

        let mut levels: Vec<f64> = Vec::new();
        while let Some(packet) = reader.next_packet().map_err(failed)? {
            if packet.track_id == id {
                let decoded = decoder.decode(&packet).map_err(failed)?;
                decoded.copy_to_vec_interleaved(&mut levels);
                for channels in levels.chunks_exact(decoded.spec().channels().count().max(1)) {
                    recording.add(channels.iter().copied())?;
                }
            }
        }
        // The readers step over a page or a frame whose checksum is wrong.
        let is_short = length.is_some_and(|length| (recording.levels.len() as u64) < length);
        if is_short || decoder.finalize().verify_ok == Some(false) {
            return Err(Problem::damaged(format, "some of its sound is missing or changed"));
        }
        Ok(recording.finish())
    })
}

/// Some programs put an MP3's kind of tag before any recording.
fn without_id3_tag(bytes: &[u8]) -> &[u8] {
    let Some(([b'I', b'D', b'3', _, _, _, size @ ..], rest)) = bytes.split_first_chunk::<10>() else {
        return bytes;
    };
    let length = size.iter().fold(0, |length, &byte| length << 7 | usize::from(byte & 0x7F));
    rest.get(length..).unwrap_or_default()
}

/// Checks that whole pages follow one another up to one that ends a stream, and checks their packets.
fn check_ogg(mut rest: &[u8]) -> Result<(), Problem> {
    const CONTINUES_PACKET: u8 = 1;
    const ENDS_STREAM: u8 = 4;
    let (mut packets, mut has_ended) = (FxHashMap::<&[u8], Vec<u8>>::default(), false);
    while let Some((header @ [b'O', b'g', b'g', b'S', _, flags, .., segments], body)) =
        rest.split_first_chunk::<27>()
        && let Some((lengths, body)) = body.split_at_checked((*segments).into())
        && let Some((mut body, next)) = body.split_at_checked(lengths.iter().copied().map(usize::from).sum())
    {
        let stream = &header[14..18];
        let packet = packets.entry(stream).or_default();
        if flags & CONTINUES_PACKET == 0 {
            packet.clear();
        }
        for &length in lengths {
            packet.extend(body.split_off(..length.into()).unwrap_or_default());
            // Only a full segment has more of its packet after it.
            if length < u8::MAX {
                vorbis::check_packet(packet)?;
                packet.clear();
            }
        }
        (rest, has_ended) = (next, has_ended || flags & ENDS_STREAM != 0);
    }
    if has_ended { Ok(()) } else { Err(Problem::damaged("Ogg", "it is cut short")) }
}
