//! Putting a changed file's checksums right. They would refuse nearly every change before it is read.

use memchr::memmem;
use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi, Crc32};
use symphonia::core::io::Monitor;

/// For a cart or a save, which ends in its checksum.
pub fn with_right_ending(file: &[u8]) -> Vec<u8> {
    let checked = &file[..file.len().saturating_sub(size_of::<u32>())];
    [checked, &crc32fast::hash(checked).to_le_bytes()].concat()
}

/// For an image or a recording. Each step stops at the first part that is cut short.
pub fn mended(file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    mend_stored_zlib(&mut file);
    match file.first_chunk() {
        Some(b"\x89PNG") => mend_png(&mut file),
        Some(b"OggS") => mend_ogg(&mut file),
        Some(b"fLaC") => mend_flac(&mut file),
        _ => None,
    };
    file
}

/// Our seeds store their pixels with no compression, so that a change to one is a change to a pixel.
fn mend_stored_zlib(file: &mut [u8]) -> Option<()> {
    const START: &[u8] = b"\x78\x01\x01";
    const MODULUS: u32 = 65_521;
    let mut rest = file;
    loop {
        let start = memmem::find(rest, START)?;
        let (lengths, body) = rest[start + START.len()..].split_first_chunk_mut::<4>()?;
        (lengths[2], lengths[3]) = (!lengths[0], !lengths[1]);
        let (data, after) = body.split_at_mut_checked(u16::from_le_bytes([lengths[0], lengths[1]]).into())?;
        let (mut sum, mut sum_of_sums) = (1, 0);
        for &byte in &*data {
            sum = (sum + u32::from(byte)) % MODULUS;
            sum_of_sums = (sum_of_sums + sum) % MODULUS;
        }
        *after.first_chunk_mut()? = (sum_of_sums << 16 | sum).to_be_bytes();
        rest = after;
    }
}

fn mend_png(file: &mut [u8]) -> Option<()> {
    let mut rest = file.get_mut(8..)?;
    loop {
        let (length, body) = rest.split_first_chunk_mut()?;
        let (name_and_data, after) = body.split_at_mut_checked(4 + u32::from_be_bytes(*length) as usize)?;
        let (checksum, next) = after.split_first_chunk_mut()?;
        *checksum = crc32fast::hash(name_and_data).to_be_bytes();
        rest = next;
    }
}

fn mend_ogg(mut rest: &mut [u8]) -> Option<()> {
    const CHECKSUM: std::ops::Range<usize> = 22..26;
    const HEADER_BYTES: usize = 27;
    loop {
        let segments = usize::from(*rest.get(HEADER_BYTES - 1)?);
        let lengths = rest.get(HEADER_BYTES..HEADER_BYTES + segments)?;
        let body: usize = lengths.iter().copied().map(usize::from).sum();
        let (page, next) = rest.split_at_mut_checked(HEADER_BYTES + segments + body)?;
        page[CHECKSUM].fill(0);
        let checksum = fed(Crc32::new(0), page).crc();
        page[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
        rest = next;
    }
}

/// Nothing gives a frame's length, so each is taken to reach to the next that seems to start.
fn mend_flac(file: &mut [u8]) -> Option<()> {
    const FRAME_START: &[u8] = b"\xFF\xF8";
    // Zeros say that the sound's MD5 sum is not known.
    file.get_mut(26..42)?.fill(0);
    let first = memmem::find(file, FRAME_START)?;
    let mut rest = &mut file[first..];
    loop {
        let length = memmem::find(rest.get(2..)?, FRAME_START).map_or(rest.len(), |at| at + 2);
        let (frame, next) = rest.split_at_mut(length);
        let &[_, _, codes, _, number] = frame.first_chunk()?;
        let size_bytes = match codes >> 4 {
            code @ (6 | 7) => code - 5,
            _ => 0,
        };
        let rate_bytes = match codes & 15 {
            12 => 1,
            13 | 14 => 2,
            _ => 0,
        };
        let header = 4 + number.leading_ones().max(1) as usize + usize::from(size_bytes + rate_bytes);
        let checksum = fed(Crc8Ccitt::new(0), frame.get(..header)?).crc();
        *frame.get_mut(header)? = checksum;
        let (checked, checksum) = frame.split_last_chunk_mut()?;
        *checksum = fed(Crc16Ansi::new(0), checked).crc().to_be_bytes();
        rest = next;
    }
}

fn fed<C: Monitor>(mut checksum: C, bytes: &[u8]) -> C {
    checksum.process_buf_bytes(bytes);
    checksum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzzing::seeds::in_checkout;

    #[test]
    fn a_wrong_checksum_becomes_the_one_that_the_file_was_written_with() {
        for name in ["indexed.png", "tiles.aseprite", "stereo.flac", "flac.ogg"] {
            let file = std::fs::read(in_checkout("tools/fuzz/seeds").join(name)).unwrap();
            let mut changed = file.clone();
            let in_checksum = if name.ends_with(".ogg") { 22 } else { file.len() - 1 };
            changed[in_checksum] ^= 1;
            assert_eq!(mended(&changed), file, "{name}");
        }
    }
}
