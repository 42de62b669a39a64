//! The three kinds of file, as content for the editors and back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::Outcome;
use super::map::{self, Recipes};
use super::{picture, song};
use crate::console::data::Data;
use crate::machine::palette::Palette;

/// The files that one document is kept in. The first is its own, and any others are a map's tilesets.
pub type Parts = Vec<(PathBuf, Arc<[u8]>)>;
pub type ReadPart<'a> = &'a mut dyn FnMut(&Path) -> Outcome<Arc<[u8]>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Picture,
    Map,
    Song,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "png" => Some(Self::Picture),
            "tmx" => Some(Self::Map),
            "mml" => Some(Self::Song),
            _ => None,
        }
    }

    pub fn read(
        self,
        path: &Path,
        read: ReadPart,
        palette: &Palette,
        recipes: &mut Recipes,
    ) -> Outcome<Data> {
        match self {
            Self::Picture => picture::read(&read(path)?, palette),
            Self::Map => map::read(path, read, palette, recipes),
            Self::Song => song::read(&read(path)?),
        }
    }

    /// The files that the content was read from, changed as little as will make them hold it.
    pub fn write(self, old: &Parts, content: &Data, palette: &Palette) -> Outcome<Parts> {
        let (path, bytes) = &old[0];
        let bytes = match self {
            Self::Picture => picture::write(bytes, content, palette)?,
            Self::Map => return map::write(old, content),
            Self::Song => song::write(bytes, content)?,
        };
        Ok(vec![(path.clone(), bytes.into())])
    }
}
