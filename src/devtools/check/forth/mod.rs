//! Standard Forth: undefined words, and definitions that don't match their stack comments.
//!
//! Forth is compiled by running it, and the checker runs nothing. So this reads the source as the text
//! interpreter would, knowing of each word only its effect and how much of the source it takes for itself.
//! When a word runs that may take any amount, as `evaluate` or a comment of the program's own does, there is
//! no telling what the rest means, and the reading ends.

mod body;
mod comment;
mod definitions;
mod glossary;
mod reader;
mod source;

use crate::Error;
use crate::cart::AssetKind;
use crate::lang::build::Built;
use reader::Reader;
use source::File;

pub use source::included_names;

/// The warnings for a cart, in the order that its source is read.
pub fn warnings(cart: &Built) -> Vec<Error> {
    let assets = cart.contents.assets.iter().filter(|asset| asset.kind == AssetKind::Source);
    let files = assets.enumerate().map(|(index, asset)| File {
        name: &asset.name,
        path: cart.sources.get(index).map_or(&asset.name, |(path, _)| path),
        text: str::from_utf8(&asset.bytes).unwrap_or_default(),
    });
    Reader::new(files.collect(), cart.contents.strings.as_chunks().0).read_program()
}
