//! The cells of a tile layer, unpacked within the size that the layer claims.

use std::io::{self, Read};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::bufread::{GzDecoder, ZlibDecoder};

use super::damaged;
use super::element::Element;
use crate::assets::import::Problem;
use crate::limits::{MAP_CELLS, MAP_REACH};
use crate::machine::graphics::Flips;

const BYTES_A_CELL: usize = 4;

/// A cell as Tiled has it: a number among the tiles of all the map's tilesets, from 1, under four flags.
#[derive(Clone, Copy)]
pub struct Gid(pub u32);

impl Gid {
    /// 0 is no tile.
    pub fn id(self) -> u32 {
        self.0 & 0x0FFF_FFFF
    }

    pub fn flips(self) -> Flips {
        Flips::from_bits(self.0.reverse_bits() as u8)
    }
}

/// A rectangle of cells. A finite layer is one of them.
pub struct Chunk {
    corner: (i32, i32),
    width: usize,
    cells: Vec<Gid>,
}

impl Chunk {
    /// The column and row of each cell that is not empty.
    pub fn tiles(&self) -> impl Iterator<Item = (i32, i32, Gid)> {
        let filled = self.cells.iter().enumerate().filter(|(_, gid)| gid.id() != 0);
        filled.map(|(at, &gid)| {
            (self.corner.0 + (at % self.width) as i32, self.corner.1 + (at / self.width) as i32, gid)
        })
    }
}

pub fn too_many_cells() -> Problem {
    Problem::OverLimit(MAP_CELLS, "cells in all its layers")
}

/// `room` is how many more cells the map may unpack.
pub fn chunks(layer: &Element, room: &mut usize) -> Result<Vec<Chunk>, Problem> {
    let Some(data) = layer.child("data") else { return Ok(Vec::new()) };
    let mut read = |bounds: &Element, corner, text: &str| {
        let (width, height): (usize, usize) = (bounds.required("width")?, bounds.required("height")?);
        *room = room.checked_sub(width.saturating_mul(height)).ok_or_else(too_many_cells)?;
        Ok(Chunk { corner, width, cells: unpack(data, text, width * height)? })
    };
    if data.child("chunk").is_none() && !data.text.trim().is_empty() {
        return Ok(vec![read(layer, (0, 0), &data.text)?]);
    }
    let chunk = |chunk: &Element| {
        let place = |key| {
            let is_in_reach = |&place: &i32| i64::from(place).abs() <= MAP_REACH;
            Some(chunk.required(key)?).filter(is_in_reach).ok_or_else(|| chunk.wrong(key))
        };
        read(chunk, (place("x")?, place("y")?), &chunk.text)
    };
    data.all("chunk").map(chunk).collect()
}

/// A kilobyte can stand for gigabytes, so nothing is unpacked beyond `count` cells.
fn unpack(data: &Element, text: &str, count: usize) -> Result<Vec<Gid>, Problem> {
    let cells: Vec<Gid> = match data.word("encoding") {
        "" | "csv" => {
            let numbers = text.split([',', '\n', ' ', '\t']).filter(|number| !number.is_empty());
            // Some exporters write a flipped cell as a negative number.
            let cell = |number: &str| number.parse().or_else(|_| number.parse().map(i32::cast_unsigned));
            let cells = numbers.take(count + 1).map(|number| cell(number).map(Gid));
            cells.collect::<Result<_, _>>().map_err(|_| damaged("a cell is not a number"))?
        }
        "base64" => {
            let bytes = bytes_of(data.word("compression"), text, (count + 1) * BYTES_A_CELL)?;
            bytes.as_chunks().0.iter().map(|&cell| Gid(u32::from_le_bytes(cell))).collect()
        }
        other => return Err(Problem::Unsupported(format!("the encoding {other:?} is not supported"))),
    };
    match cells.len().cmp(&count) {
        std::cmp::Ordering::Less => Err(damaged("a layer has fewer cells than its size needs")),
        std::cmp::Ordering::Equal => Ok(cells),
        std::cmp::Ordering::Greater => Err(damaged("a layer has more cells than its size allows")),
    }
}

/// Up to `most` bytes of base64.
pub fn bytes_of(compression: &str, text: &str, most: usize) -> Result<Vec<u8>, Problem> {
    let letters: String = text.split_ascii_whitespace().collect();
    let packed = &BASE64_STANDARD.decode(letters).map_err(damaged)?[..];
    let reader: io::Result<Box<dyn Read>> = match compression {
        "" => Ok(Box::new(packed)),
        "zlib" => Ok(Box::new(ZlibDecoder::new(packed))),
        "gzip" => Ok(Box::new(GzDecoder::new(packed))),
        "zstd" => zstd::Decoder::with_buffer(packed).map(|decoder| Box::new(decoder) as _),
        other => return Err(Problem::Unsupported(format!("the compression {other:?} is not supported"))),
    };
    let mut bytes = Vec::new();
    reader.and_then(|reader| reader.take(most as u64).read_to_end(&mut bytes)).map_err(damaged)?;
    Ok(bytes)
}
