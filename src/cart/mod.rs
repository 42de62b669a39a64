//! Carts: portable bytecode and assets in the `.xfb` format. This part doesn't know how code runs.

pub mod bytes;
pub mod code;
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
}

impl AssetKind {
    pub const ALL: [Self; 6] = [Self::Bytes, Self::Text, Self::Image, Self::Map, Self::Sample, Self::Source];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Text => "text",
            Self::Image => "image",
            Self::Map => "map",
            Self::Sample => "sample",
            Self::Source => "source",
        }
    }
}

/// A file packed into a cart, named by its path from the main source file's folder.
#[derive(Clone, Debug, PartialEq)]
pub struct Asset {
    pub kind: AssetKind,
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Everything in a cart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    pub details: Details,
    /// The names, strings and documentation that the code refers to by index.
    pub strings: Vec<String>,
    /// The source files that places refer to by index.
    pub files: Vec<String>,
    pub code: Vec<Instruction>,
    pub assets: Vec<Asset>,
}
