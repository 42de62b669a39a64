//! WAV files into samples, and a sample's form in a cart. A sample is its rate and its mono levels.

use std::io::Read;
use std::path::Path;

use hound::{SampleFormat, WavReader};

use super::{ReadFile, load};
use crate::cart::bytes::{Damage, Reader, Writer};
use crate::limits::{SAMPLE_FRAMES, SAMPLE_HERTZ};

/// The channels are averaged.
pub fn load_sample(path: &Path, read: ReadFile) -> Result<(u32, Vec<i16>), String> {
    load(path, read, decode)
}

fn decode(bytes: &[u8]) -> Result<(u32, Vec<i16>), String> {
    let damaged = |error| format!("it is damaged or is not an uncompressed WAV file ({error})");
    let (header, levels) = format_and_data(bytes).unwrap_or((Vec::new(), bytes));
    let mut reader = WavReader::new(header.as_slice().chain(levels)).map_err(damaged)?;
    let spec = reader.spec();
    check(spec.sample_rate.into(), reader.duration() as usize)?;
    if !(1..=32).contains(&spec.bits_per_sample) {
        return Err(format!("it has {} bits a sample, and the most is 32", spec.bits_per_sample));
    }
    let gain = libm::scalbn(1.0, 16 - i32::from(spec.bits_per_sample));
    let levels: Box<dyn Iterator<Item = hound::Result<f64>>> = match spec.sample_format {
        SampleFormat::Int => Box::new(reader.samples::<i32>().map(|level| Ok(f64::from(level?) * gain))),
        SampleFormat::Float => {
            Box::new(reader.samples::<f32>().map(|level| Ok(f64::from(level?) * 32_768.0)))
        }
    };
    let (mut mono, mut sum) = (Vec::new(), 0.0);
    for (level, channel) in levels.zip((1..=spec.channels).cycle()) {
        sum += level.map_err(damaged)?;
        if channel == spec.channels {
            mono.push(libm::round(sum / f64::from(spec.channels)) as i16);
            sum = 0.0;
        }
    }
    Ok((spec.sample_rate, mono))
}

/// A header with no other chunks, and the data. The `hound` crate loses its place at a chunk of odd length.
fn format_and_data(file: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let (start, mut rest) = file.split_first_chunk::<12>()?;
    let mut header = start.to_vec();
    loop {
        let (name, after_name) = rest.split_first_chunk::<4>()?;
        let (length, body) = after_name.split_first_chunk()?;
        let length = u32::from_le_bytes(*length);
        if name == b"data" {
            // A program that writes to a pipe can't go back to fill the length in, and leaves a huge one.
            let length = if length > 1 << 30 { body.len() as u32 } else { length };
            header.extend([*name, length.to_le_bytes()].as_flattened());
            return Some((header, body));
        }
        let (chunk, next) =
            rest.split_at_checked((length as usize).checked_next_multiple_of(2)?.checked_add(8)?)?;
        if name == b"fmt " {
            header.extend(chunk);
        }
        rest = next;
    }
}

fn check(rate: u64, length: usize) -> Result<(), String> {
    if !(1..=SAMPLE_HERTZ.into()).contains(&rate) {
        Err(format!("its rate is {rate} Hz, and must be from 1 to {SAMPLE_HERTZ}"))
    } else if length > SAMPLE_FRAMES {
        Err(format!("it is {length} samples long, and the limit is {SAMPLE_FRAMES}"))
    } else {
        Ok(())
    }
}

pub fn sample_to_bytes(rate: u32, levels: &[i16]) -> Vec<u8> {
    let width = if levels.iter().all(|level| level % 256 == 0) { 1 } else { 2 };
    let mut writer = Writer::default();
    writer.unsigned(rate.into());
    writer.byte(width as u8);
    writer.count(levels.len());
    levels.iter().for_each(|level| writer.raw(&level.to_le_bytes()[2 - width..]));
    writer.finish()
}

pub fn sample_from_bytes(bytes: &[u8]) -> Result<(u32, Vec<i16>), Damage> {
    let mut reader = Reader::new(bytes);
    let (rate, width, length) = (reader.unsigned()?, reader.byte()?, reader.count()?);
    check(rate, length)?;
    let levels = match width {
        1 => reader.raw(length)?.iter().map(|&high| i16::from_le_bytes([0, high])).collect(),
        2 => reader.raw(2 * length)?.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect(),
        _ => return Err(format!("a sample has {width} bytes a level")),
    };
    reader.finish()?;
    Ok((rate as u32, levels))
}
