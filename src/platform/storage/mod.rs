//! What the console keeps on disk: captures of its picture and sound, and carts' saves.
//!
//! A capture takes its name only when it is finished, so a failure never harms an earlier file.
//! Its errors don't name the path, which the caller knows.

mod animation;
mod picture;
mod saves;
mod screenshot;
mod wav;

use std::io;

pub use animation::GifWriter;
pub use saves::SaveStore;
pub use screenshot::{read_png, write_png};
pub use wav::WavWriter;

use crate::limits::IMAGE_SIDE;

/// Refuses a scale at which a picture of this size would be empty or huge.
fn check_scale(width: usize, height: usize, scale: usize) -> io::Result<()> {
    let largest = IMAGE_SIDE / width.max(height).max(1);
    if (1..=largest).contains(&scale) {
        return Ok(());
    }
    Err(io::Error::new(
        io::ErrorKind::InvalidInput,
        format!("the scale must be from 1 to {largest}, not {scale}"),
    ))
}

/// Rows of colours as the bytes of an image, with each pixel made a square of `scale` by `scale`.
fn enlarge<'a, const BYTES: usize>(
    rows: impl Iterator<Item = &'a [u8]>,
    scale: usize,
    encode: impl Fn(u8) -> [u8; BYTES],
) -> Vec<u8> {
    let encoded: [[u8; BYTES]; 256] = std::array::from_fn(|colour| encode(colour as u8));
    let mut pixels = Vec::new();
    for row in rows {
        let start = pixels.len();
        pixels.resize(start + row.len() * scale, [0; BYTES]);
        for (run, &colour) in pixels[start..].chunks_exact_mut(scale).zip(row) {
            run.fill(encoded[usize::from(colour)]);
        }
        let line = start..pixels.len();
        for _ in 1..scale {
            pixels.extend_from_within(line.clone());
        }
    }
    pixels.into_flattened()
}
