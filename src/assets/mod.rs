//! PNG, Tiled and WAV files into cart data, at build time, and that data back into what the machine uses.
//!
//! Each loader's error names the file. The byte forms are in `docs/cart-assets.md`.

mod image_form;
mod map_form;
mod png;
mod runs;
#[cfg(test)]
mod tests;
mod tiled_cells;
mod tiled_map;
mod tiled_properties;
mod tiled_xml;
mod wav;

use std::io;
use std::path::Path;

pub use self::png::load_image;
pub use image_form::{image_from_bytes, image_to_bytes};
pub use map_form::{map_from_bytes, map_to_bytes};
pub use tiled_map::load_map;
pub use wav::{load_sample, sample_from_bytes, sample_to_bytes};

use crate::cart::bytes::Reader;
use crate::limits::ASSET_FILE_BYTES;

/// How every file is read, so that the caller can list and watch them.
pub type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// The pixels of a packed image, or the cells in one layer of a packed map. Both start with their size.
pub fn packed_area(bytes: &[u8]) -> usize {
    let mut reader = Reader::new(bytes);
    let mut side = || reader.unsigned().map_or(0, |side| side as usize);
    side().saturating_mul(side())
}

/// Reads a file and decodes it, putting its name before any error.
fn load<T>(
    path: &Path,
    read: ReadFile,
    decode: impl FnOnce(&[u8]) -> Result<T, String>,
) -> Result<T, String> {
    let bytes = read(path).map_err(|error| format!("can't read {}: {error}", path.display()))?;
    let decoded = if bytes.len() > ASSET_FILE_BYTES {
        Err(format!("it has {} bytes, and the limit is {ASSET_FILE_BYTES}", bytes.len()))
    } else {
        decode(&bytes)
    };
    decoded.map_err(|error| format!("{}: {error}", path.display()))
}
