//! WAV files, with any uncompressed type of sample and any of the headers in use.
//!
//! The `hound` crate, which writes ours, misreads or refuses several of those.

use super::Problem;
use super::sounds::Recording;
use crate::limits::SAMPLE_FRAMES;
use crate::machine::sound::Sample;

mod tag {
    pub const INTEGER: u64 = 1;
    pub const FLOAT: u64 = 3;
    pub const A_LAW: u64 = 6;
    pub const MU_LAW: u64 = 7;
    pub const EXTENSIBLE: u64 = 0xFFFE;
}

fn damaged(detail: &str) -> Problem {
    Problem::damaged("WAV", detail)
}

/// A file that starts with `RIFX` has its numbers' highest bytes first.
#[derive(Clone, Copy)]
struct Order {
    is_big_endian: bool,
}

impl Order {
    fn number(self, bytes: &[u8]) -> u64 {
        let add = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rfold(0, add) }
    }

    fn field(self, chunk: &[u8], start: usize, length: usize) -> Result<u64, Problem> {
        let bytes = chunk.get(start..start + length).ok_or_else(|| damaged("its header is cut short"))?;
        Ok(self.number(bytes))
    }
}

pub fn decode(bytes: &[u8]) -> Result<Sample, Problem> {
    let order = Order { is_big_endian: bytes.starts_with(b"RIFX") };
    let (format, data) = format_and_data(bytes, order)?;
    let field = |start, length| order.field(format, start, length);
    let (tag, channels, block_bytes, mut bits) = (field(0, 2)?, field(2, 2)?, field(12, 2)?, field(14, 2)?);
    let width = block_bytes.checked_div(channels).ok_or_else(|| damaged("it has no channels"))?;
    let width = width.max(bits.div_ceil(8)) as usize;
    let tag = if tag == tag::EXTENSIBLE {
        bits = Some(field(18, 2)?).filter(|valid| (1..bits).contains(valid)).unwrap_or(bits);
        field(24, 2)?
    } else {
        tag
    };

    let level: &dyn Fn(u64) -> f64 = match (tag, width) {
        (tag::INTEGER, 1) => &|number| (number as f64 - 128.0) / 128.0,
        (tag::INTEGER, 2..=8) if bits > 0 => {
            let shift = 64 - significant_bits(data, order, width, bits as u32);
            &move |number| (number << shift) as i64 as f64 / -(i64::MIN as f64)
        }
        (tag::FLOAT, 4) => &|number| f32::from_bits(number as u32).into(),
        (tag::FLOAT, 8) => &f64::from_bits,
        (tag::A_LAW, 1) => &|number| a_law(number as u8),
        (tag::MU_LAW, 1) => &|number| mu_law(number as u8),
        (tag::INTEGER | tag::FLOAT | tag::A_LAW | tag::MU_LAW, _) => {
            return Err(Problem::Unsupported(format!(
                "samples of {bits} bits in {width} bytes are not supported"
            )));
        }
        _ => return Err(compressed(tag)),
    };
    let mut recording = Recording::new(field(4, 4)? as u32)?;
    for block in data.chunks_exact(width * channels as usize) {
        recording.add(block.chunks_exact(width).map(|sample| level(order.number(sample))))?;
    }
    Ok(recording.finish())
}

fn format_and_data(file: &[u8], order: Order) -> Result<(&[u8], &[u8]), Problem> {
    let (mut format, mut data, mut long_length) = (None, None, None);
    let mut rest = &file[12..];
    while let Some((header, body)) = rest.split_first_chunk::<8>()
        && (format.is_none() || data.is_none())
    {
        let (name, mut length) = (&header[..4], order.number(&header[4..]));
        // A program that writes to a pipe can't go back to fill lengths in, and leaves them huge or zero.
        let is_unknown = length > 1 << 30 || (length == 0 && order.number(&file[4..8]) <= 36);
        if name == b"data" && is_unknown {
            length = long_length.unwrap_or(body.len() as u64);
        }
        let block_bytes =
            format.and_then(|format| order.field(format, 12, 2).ok()).filter(|&bytes| bytes > 0);
        if name == b"data" && block_bytes.is_some_and(|bytes| length / bytes > SAMPLE_FRAMES as u64) {
            return Err(Problem::OverLimit(SAMPLE_FRAMES, "samples"));
        }
        let chunk = usize::try_from(length).ok().and_then(|length| body.get(..length));
        let chunk = chunk.ok_or_else(|| damaged("it is cut short"))?;
        match name {
            b"fmt " => format = Some(chunk),
            b"data" => data = Some(chunk),
            b"ds64" => long_length = Some(order.field(chunk, 8, 8)?).filter(|&length| length > 0),
            _ => {}
        }
        // A chunk of odd length is followed by a zero, unless its writer forgot.
        rest = &body[chunk.len()..];
        if chunk.len() % 2 == 1 && !rest.starts_with(b"data") && !rest.starts_with(b"fmt ") {
            rest = rest.get(1..).unwrap_or_default();
        }
    }
    format.zip(data).ok_or_else(|| damaged("it ends before its sound starts"))
}

/// How many of the low bits of each container make its level. Valid bits belong at the top, above zeros, so
/// that is all of them. ALSA and a few libraries put them at the bottom instead, which shows in the levels.
fn significant_bits(data: &[u8], order: Order, width: usize, valid_bits: u32) -> u32 {
    let all_bits = 8 * width as u32;
    let spare_bits = all_bits - valid_bits;
    let numbers = || data.chunks_exact(width).map(|sample| order.number(sample));
    let has_low_bits = |number: u64| number.trailing_zeros() < spare_bits;
    let fits_below = |number: u64| [0, (1 << spare_bits) - 1].contains(&(number >> valid_bits));
    let is_at_bottom = spare_bits > 0 && numbers().any(has_low_bits) && numbers().all(fits_below);
    if is_at_bottom { valid_bits } else { all_bits }
}

/// The telephone's two codes, G.711, hold a sign, three bits of exponent and four of mantissa.
fn a_law(byte: u8) -> f64 {
    let code = byte ^ 0x55;
    let (exponent, step) = (code >> 4 & 7, (i32::from(code & 15) << 4) + 8);
    let size = if exponent == 0 { step } else { (step + 256) << (exponent - 1) };
    f64::from(if code & 0x80 == 0 { -size } else { size }) / 32_768.0
}

fn mu_law(byte: u8) -> f64 {
    const BIAS: i32 = 132;
    let code = !byte;
    let size = (((i32::from(code & 15) << 3) + BIAS) << (code >> 4 & 7)) - BIAS;
    f64::from(if code & 0x80 == 0 { size } else { -size }) / 32_768.0
}

fn compressed(tag: u64) -> Problem {
    let codec = match tag {
        0x02 => "Microsoft ADPCM".into(),
        0x11 => "IMA ADPCM".into(),
        0x31 => "GSM".into(),
        0x50 | 0x55 => "MP3".into(),
        other => format!("codec {other:#06x}"),
    };
    Problem::Unsupported(format!(
        "it is a WAV file compressed with {codec}; save it as PCM, Ogg Vorbis or FLAC"
    ))
}
