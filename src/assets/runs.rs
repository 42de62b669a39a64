//! Packed pixels as stretches of new bytes and of bytes that came before.
//!
//! This is ours and not deflate because a cart's bytes may never depend on a library's version.

use crate::cart::bytes::{Damage, Reader, Writer};

/// A shorter repeat saves nothing.
const SHORTEST_REPEAT: usize = 4;

/// Repeats are looked for just behind, and in the rows above as far as a dither pattern goes.
pub fn shorten(bytes: &[u8], row_bytes: usize) -> Vec<u8> {
    let distances = [1, 2, row_bytes, 2 * row_bytes, 4 * row_bytes];
    let (mut writer, mut written, mut at) = (Writer::default(), 0, 0);
    while at < bytes.len() {
        let repeat = |distance: usize| {
            (
                bytes[at..].iter().zip(&bytes[at - distance..]).take_while(|(new, old)| new == old).count(),
                distance,
            )
        };
        let repeats = distances.into_iter().filter(|distance| (1..=at).contains(distance)).map(repeat);
        match repeats.rev().max_by_key(|&(length, _)| length).filter(|&(length, _)| length >= SHORTEST_REPEAT)
        {
            Some((length, distance)) => {
                writer.blob(&bytes[written..at]);
                writer.count(length);
                writer.count(distance);
                at += length;
                written = at;
            }
            None => at += 1,
        }
    }
    writer.blob(&bytes[written..]);
    writer.finish()
}

pub fn restore(reader: &mut Reader, length: usize) -> Result<Vec<u8>, Damage> {
    let mut bytes = reader.blob()?.to_vec();
    while bytes.len() < length {
        let end = bytes.len() + reader.below(length - bytes.len() + 1, "a repeat's length")?;
        let distance = reader.below(bytes.len() + 1, "a repeat's distance")?;
        if distance == 0 {
            return Err("a repeat has no distance".into());
        }
        let start = bytes.len() - distance;
        while bytes.len() < end {
            bytes.extend_from_within(start..bytes.len().min(start + end - bytes.len()));
        }
        bytes.extend(reader.blob()?);
    }
    if bytes.len() == length { Ok(bytes) } else { Err("an image has too many pixels".into()) }
}
