//! Why an image, a sheet or a map could not be made or changed.

use std::fmt;

use crate::limits::{IMAGE_SIDE, MAP_CELLS, QUOTED_CHARACTERS};

/// It displays in lower case, since a file's name may come before it.
#[derive(Clone, Debug, PartialEq)]
pub enum GraphicsError {
    ImageSize { width: f64, height: f64 },
    UnevenArt { row: usize, length: usize, width: usize },
    UnknownMark { row: usize, mark: char },
    MarkWithoutColour { row: usize, mark: char, colours: usize },
    Spacing,
    CellSize { image: (usize, usize), width: f64, height: f64 },
    NoSuchTag { name: String, known: Vec<String> },
    MapSize { columns: f64, rows: f64 },
    NoSuchLayer { name: String, known: Vec<String> },
    NoLayerAt { position: f64, count: usize },
    NoTileLayer,
    NoSuchTile { tile: f64, count: u32 },
}

impl fmt::Display for GraphicsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ImageSize { width, height } => {
                write!(out, "an image can't be {width}×{height}: each side is from 1 to {IMAGE_SIDE} pixels")
            }
            Self::UnevenArt { row, length, width } => {
                write!(out, "row {row} of the art is {length} wide, but the first is {width}")
            }
            Self::UnknownMark { row, mark } => {
                write!(out, "row {row} of the art has {mark:?}, not a digit or a dot")
            }
            Self::MarkWithoutColour { row, mark, colours } => write!(
                out,
                "row {row} of the art has {mark:?}, but its colours count from 0 and there are {colours}"
            ),
            Self::Spacing => write!(out, "a margin or spacing can't be over {IMAGE_SIDE} pixels"),
            Self::CellSize { image: (across, down), width, height } => {
                write!(out, "a {across}×{down} image can't be cut into cells of {width}×{height}")
            }
            Self::NoSuchTag { name, known } => {
                write!(out, "the image has no tag \"{name:.QUOTED_CHARACTERS$}\"; it has {}", listed(known))
            }
            Self::MapSize { columns, rows } => {
                write!(out, "a map can't be {columns}×{rows}: it has from 1 to {MAP_CELLS} cells")
            }
            Self::NoSuchLayer { name, known } => {
                write!(out, "the map has no layer \"{name:.QUOTED_CHARACTERS$}\"; it has {}", listed(known))
            }
            Self::NoLayerAt { position, count } => {
                write!(out, "the map has no layer {position}: its {count} layers count from 0")
            }
            Self::NoTileLayer => write!(out, "there is no layer of tiles to change"),
            Self::NoSuchTile { tile, count } => {
                write!(out, "the map has no tile {tile}: its {count} tiles count from 0")
            }
        }
    }
}

fn listed(names: &[String]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
    if quoted.is_empty() { "none".into() } else { quoted.join(", ") }
}
