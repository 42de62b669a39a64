//! Carts: portable bytecode and assets in the `.xfb` format. This part doesn't know how code runs.

pub mod bytes;
pub mod code;
mod damage;
pub mod format;
pub mod listing;

use crate::machine::profile::Profile;
use code::Instruction;

/// The language that a program is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Language {
    /// X-Forth, in `.xf` files.
    #[default]
    #[value(name = "xforth")]
    XForth,
    /// Forth 2012, in `.fs`, `.fth`, `.4th`, `.f` and `.fr` files.
    Forth,
    /// The goforth dialect, in `.gof` files.
    Goforth,
    /// The first draft of X-Forth, in `.forth` files.
    Draft,
}

impl Language {
    pub(crate) const ALL: [Self; 4] = [Self::XForth, Self::Forth, Self::Goforth, Self::Draft];

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::XForth => "xforth",
            Self::Forth => "forth",
            Self::Goforth => "goforth",
            Self::Draft => "draft",
        }
    }
}

/// What a cart says about itself. Empty text means that it wasn't given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub language: Language,
    pub profile: Profile,
    pub title: String,
    pub author: String,
    pub id: String,
}

/// A place in the source. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// What an asset's bytes hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssetKind {
    /// A file as it was. These make up the data section, in order.
    Bytes,
    Text,
    Image,
    Map,
    Sample,
    /// Source in a language that compiles by running. The first is the main file.
    Source,
    /// The cart's own colours. It has at most one.
    Palette,
    Font,
    Song,
}

impl AssetKind {
    pub const ALL: [Self; 9] = {
        use AssetKind::*;
        [Bytes, Text, Image, Map, Sample, Source, Palette, Font, Song]
    };

    pub const fn name(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Text => "text",
            Self::Image => "image",
            Self::Map => "map",
            Self::Sample => "sample",
            Self::Source => "source",
            Self::Palette => "palette",
            Self::Font => "font",
            Self::Song => "song",
        }
    }
}

/// A file packed into a cart, named by its path from the main source file's folder.
#[derive(Clone, Debug, PartialEq)]
pub struct Asset {
    pub kind: AssetKind,
    pub name: String,
    pub bytes: Vec<u8>,
    /// What an image or a map has beyond its first form. It is kept in a section that a player may skip.
    pub extension: Vec<u8>,
}

impl Asset {
    /// An asset with no extension.
    pub fn new(kind: AssetKind, name: String, bytes: Vec<u8>) -> Self {
        Self { kind, name, bytes, extension: Vec::new() }
    }

    /// The room that it takes in a cart.
    pub fn size(&self) -> usize {
        self.bytes.len() + self.extension.len()
    }
}

/// Everything in a cart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    /// The oldest version of the format whose players show the cart rightly.
    pub version: format::Version,
    pub details: Details,
    /// The names, strings and documentation that the code refers to by index.
    pub strings: Vec<String>,
    /// The source files that places refer to by index.
    pub files: Vec<String>,
    pub code: Vec<Instruction>,
    pub assets: Vec<Asset>,
}
