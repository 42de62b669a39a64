//! A layer's cells, read from and written to a `<data>` element in whichever form it has.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};

use super::xml::Element;
use crate::assets::import::bytes_of;
use crate::devtools::edit::error::{EditError, Outcome};
use crate::limits::EDITED_CELLS;

/// The side of the chunks that Tiled writes for an infinite map.
const CHUNK_SIDE: i64 = 16;

/// A rectangle of cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    pub left: i64,
    pub top: i64,
    pub columns: i64,
    pub rows: i64,
}

impl Extent {
    /// Of a map, a layer or a chunk. Only a chunk starts anywhere but at 0, 0.
    pub fn of(element: &Element) -> Outcome<Self> {
        let side = |name| element.number::<i32>(name).filter(|&side| side > 0).map(i64::from);
        let start = |name| element.number::<i32>(name).filter(|_| element.name == "chunk").unwrap_or(0);
        let (columns, rows) =
            side("width").zip(side("height")).ok_or(EditError::Invalid("a width or a height is missing"))?;
        Self { left: start("x").into(), top: start("y").into(), columns, rows }.checked()
    }

    pub fn joined(self, other: Self) -> Outcome<Self> {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        let right = (self.left + self.columns).max(other.left + other.columns);
        let bottom = (self.top + self.rows).max(other.top + other.rows);
        Self { left, top, columns: right - left, rows: bottom - top }.checked()
    }

    fn checked(self) -> Outcome<Self> {
        let fits = self.columns.saturating_mul(self.rows) <= EDITED_CELLS as i64;
        if fits { Ok(self) } else { Err(EditError::OverLimit(EDITED_CELLS, "cells")) }
    }

    pub fn area(self) -> usize {
        (self.columns * self.rows) as usize
    }

    fn places(self) -> impl Iterator<Item = (i64, i64)> {
        let row = move |y| (self.left..self.left + self.columns).map(move |x| (x, y));
        (self.top..self.top + self.rows).flat_map(row)
    }

    fn index(self, (x, y): (i64, i64)) -> Option<usize> {
        let (x, y) = (x - self.left, y - self.top);
        let is_inside = (0..self.columns).contains(&x) && (0..self.rows).contains(&y);
        is_inside.then(|| (y * self.columns + x) as usize)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Elements,
    Csv,
    Base64,
    Zlib,
    Gzip,
    Zstd,
}

impl Form {
    fn of(data: &Element) -> Outcome<Self> {
        let [encoding, compression] = ["encoding", "compression"].map(|it| data.get(it).unwrap_or_default());
        Ok(match (encoding.as_str(), compression.as_str()) {
            ("", "") => Self::Elements,
            ("csv", "") => Self::Csv,
            ("base64", "") => Self::Base64,
            ("base64", "zlib") => Self::Zlib,
            ("base64", "gzip") => Self::Gzip,
            ("base64", "zstd") => Self::Zstd,
            _ => return Err(EditError::Unsupported("a layer in this encoding")),
        })
    }

    /// Unpacks no more than one cell too many, since a kilobyte can stand for gigabytes.
    fn read(self, holder: &Element, count: usize) -> Option<Vec<u32>> {
        let compression = match self {
            Self::Elements => {
                return holder.all("tile").map(|tile| tile.get("gid").map_or(Some(0), cell_of)).collect();
            }
            Self::Csv => {
                let numbers = holder.text.split(|letter: char| letter == ',' || letter.is_whitespace());
                return numbers.filter(|number| !number.is_empty()).map(cell_of).collect();
            }
            Self::Base64 => "",
            Self::Zlib => "zlib",
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        };
        let bytes = bytes_of(compression, &holder.text, 4 * (count + 1)).ok()?;
        Some(bytes.as_chunks().0.iter().map(|&cell| u32::from_le_bytes(cell)).collect())
    }

    fn write(self, holder: &mut Element, cells: &[u32], columns: usize) -> io::Result<()> {
        let (line_end, new_line) = (holder.line_end(), holder.new_line());
        holder.set_text(String::new());
        if self == Self::Elements {
            for &cell in cells {
                let tile = holder.add(None, "tile");
                if cell != 0 {
                    tile.set("gid", cell);
                }
            }
        } else if self == Self::Csv {
            let row = |row: &[u32]| row.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
            let rows: Vec<String> = cells.chunks(columns).map(row).collect();
            holder.set_text(format!("{line_end}{}{line_end}", rows.join(&format!(",{line_end}"))));
        } else {
            let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
            holder.set_text(format!("{new_line} {}{new_line}", BASE64_STANDARD.encode(self.pack(bytes)?)));
        }
        Ok(())
    }

    fn pack(self, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
        match self {
            Self::Zlib => {
                let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
                packer.write_all(&bytes).and_then(|()| packer.finish())
            }
            Self::Gzip => {
                let mut packer = GzEncoder::new(Vec::new(), Compression::default());
                packer.write_all(&bytes).and_then(|()| packer.finish())
            }
            Self::Zstd => zstd::encode_all(&bytes[..], 0),
            _ => Ok(bytes),
        }
    }
}

/// Some exporters write a flipped cell as a negative number.
fn cell_of(number: impl AsRef<str>) -> Option<u32> {
    let number = number.as_ref();
    number.parse().or_else(|_| number.parse().map(i32::cast_unsigned)).ok()
}

/// The layer's cells over the whole of the map, which is infinite or not.
pub fn read(layer: &Element, map: Extent, is_infinite: bool) -> Outcome<Vec<f64>> {
    let mut cells = vec![0.0; map.area()];
    let Some(data) = layer.all("data").next() else { return Ok(cells) };
    let form = Form::of(data)?;
    let mut lay = |holder: &Element, extent: Extent| -> Outcome {
        let found = form.read(holder, extent.area()).filter(|found| found.len() == extent.area());
        let found = found.ok_or(EditError::Invalid("a layer's cells are not as many numbers as it needs"))?;
        for (place, cell) in extent.places().zip(found) {
            let index =
                map.index(place).ok_or(EditError::Unsupported("a layer that is larger than its map"))?;
            cells[index] = cell.into();
        }
        Ok(())
    };
    if is_infinite {
        data.all("chunk").try_for_each(|chunk| lay(chunk, Extent::of(chunk)?))?;
    } else {
        lay(data, Extent::of(layer).unwrap_or(map))?;
    }
    Ok(cells)
}

pub fn write(layer: &mut Element, cells: &[f64], map: Extent, is_infinite: bool) -> Outcome {
    if cells.len() != map.area() {
        return Err(EditError::Invalid("a layer's cells don't match its size"));
    }
    if !is_infinite || layer.get("width").is_none() {
        layer.set("width", map.columns).set("height", map.rows);
    }
    if layer.all("data").next().is_none() {
        layer.add(None, "data").set("encoding", "csv");
    }
    let data = layer.child_or_add(None, "data");
    let form = Form::of(data)?;
    let part = |extent: Extent| -> Vec<u32> {
        extent.places().map(|place| map.index(place).map_or(0, |index| cells[index] as u32)).collect()
    };
    if !is_infinite {
        return Ok(form.write(data, &part(map), map.columns as usize)?);
    }
    data.set_text(String::new());
    let starts =
        |from: i64, length| (from - from.rem_euclid(CHUNK_SIDE)..from + length).step_by(CHUNK_SIDE as usize);
    for top in starts(map.top, map.rows) {
        for left in starts(map.left, map.columns) {
            let cells = part(Extent { left, top, columns: CHUNK_SIDE, rows: CHUNK_SIDE });
            if cells.iter().any(|&cell| cell != 0) {
                let chunk = data.add(None, "chunk").set("x", left).set("y", top);
                chunk.set("width", CHUNK_SIDE).set("height", CHUNK_SIDE);
                form.write(chunk, &cells, CHUNK_SIDE as usize)?;
            }
        }
    }
    Ok(())
}
