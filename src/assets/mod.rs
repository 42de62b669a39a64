//! A cart's assets: their forms in a cart, which `docs/internals/cart-assets.md` specifies, and the
//! way there from artists' files.
//!
//! Only building a cart uses [`import`] and the crates behind it. Playing one needs just the forms.

pub mod files;
mod font_form;
mod image_form;
pub mod import;
mod map_form;
mod runs;
mod small_forms;
#[cfg(test)]
mod tests;
pub mod text;

pub use font_form::font_from_bytes;
pub use image_form::image_from_form;
pub use map_form::map_from_form;
pub use small_forms::{palette_of, sample_from_bytes, song_from_bytes};

use crate::cart::bytes::{Damage, Reader};
use crate::cart::format::Version;
use crate::cart::{Asset, AssetKind};

/// An asset as a cart holds it.
pub struct Form {
    pub bytes: Vec<u8>,
    pub extension: Vec<u8>,
    /// The oldest version of the cart format that can hold it.
    pub version: Version,
}

impl Form {
    fn plain(bytes: Vec<u8>) -> Self {
        Self { bytes, extension: Vec::new(), version: Version::First }
    }

    fn of_second_version(bytes: Vec<u8>) -> Self {
        Self { version: Version::Second, ..Self::plain(bytes) }
    }
}

/// Checks the whole of an asset, and gives the memory that it takes once it is unpacked.
pub fn verify(asset: &Asset) -> Result<usize, Damage> {
    let Asset { bytes, extension, .. } = asset;
    Ok(match asset.kind {
        AssetKind::Image => image_from_form(bytes, extension)?.byte_size(),
        AssetKind::Map => map_from_form(bytes, extension)?.byte_size(),
        AssetKind::Bytes => bytes.len(),
        AssetKind::Text | AssetKind::Source => str::from_utf8(bytes).map_err(|_| "it is not UTF-8")?.len(),
        AssetKind::Sample => sample_from_bytes(bytes).map(|_| bytes.len())?,
        AssetKind::Palette => small_forms::palette_from_bytes(bytes).map(|_| bytes.len())?,
        AssetKind::Font => font_from_bytes(bytes)?.byte_size(),
        AssetKind::Song => song_from_bytes(bytes).map(|_| bytes.len())?,
    })
}

/// The pixels of a packed image, or the cells in one layer of a packed map. Both start with their size.
pub fn packed_area(bytes: &[u8]) -> usize {
    let mut reader = Reader::new(bytes);
    let mut side = || reader.below(usize::MAX, "side").unwrap_or(0);
    side().saturating_mul(side())
}
