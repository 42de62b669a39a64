//! A tileset's pictures, packed into one image with no margins for the editor to cut up.

use std::path::{Path, PathBuf};

use image::RgbaImage;
use rustc_hash::FxHashMap;

use super::xml::Element;
use crate::assets::import::images::{self, Wanted};
use crate::console::data::{Data, table};
use crate::devtools::edit::error::{EditError, Outcome};
use crate::devtools::edit::picture;
use crate::limits::{ASSET_FILE_BYTES, IMAGE_SIDE, UNPACKED_BYTES};
use crate::machine::graphics::TRANSPARENT;
use crate::machine::palette::Palette;
use crate::platform::files;

/// How many tiles of a collection stand side by side.
const COLLECTION_COLUMNS: u32 = 8;

/// How many more pixels may be read or packed. A line of a map can ask for millions.
pub struct Room(usize);

impl Room {
    pub fn of_a_map() -> Self {
        Self(UNPACKED_BYTES)
    }

    fn take(&mut self, width: u32, height: u32) -> Outcome {
        let left = self.0.checked_sub(width as usize * height as usize);
        self.0 = left.ok_or(EditError::OverLimit(UNPACKED_BYTES, "pixels in all its tilesets"))?;
        Ok(())
    }
}

/// How to make the image, so that it can be made again when one of its files changes.
#[derive(Clone, PartialEq, Eq)]
pub struct Recipe {
    pub width: u32,
    pub height: u32,
    source: Source,
}

#[derive(Clone, PartialEq, Eq)]
enum Source {
    Sheet {
        path: PathBuf,
        margin: u32,
        spacing: u32,
        transparent: Option<[u8; 3]>,
    },
    /// A file for each tile, by its id.
    Collection(Vec<(u32, PathBuf)>),
}

impl Recipe {
    pub fn of_sheet(path: PathBuf, side: u32) -> Self {
        Self {
            width: side,
            height: side,
            source: Source::Sheet { path, margin: 0, spacing: 0, transparent: None },
        }
    }

    /// `folder` is that of the file that the tileset is in.
    pub fn of(tileset: &Element, folder: &Path) -> Outcome<Self> {
        let measure = |name| tileset.number::<u32>(name).unwrap_or(0).min(IMAGE_SIDE as u32);
        let (width, height) = (measure("tilewidth"), measure("tileheight"));
        let path_of = |image: &Element| {
            image.get("source").map(|name| folder.join(name)).ok_or(EditError::Unsupported("embedded images"))
        };
        let source = if let Some(image) = tileset.all("image").next() {
            let transparent = image.colour("trans");
            let (margin, spacing) = (measure("margin"), measure("spacing"));
            Source::Sheet { path: path_of(image)?, margin, spacing, transparent }
        } else {
            let pictured =
                tileset.all("tile").filter_map(|tile| tile.number("id").zip(tile.all("image").next()));
            Source::Collection(pictured.map(|(id, image)| Ok((id, path_of(image)?))).collect::<Outcome<_>>()?)
        };
        Ok(Self { width: width.max(1), height: height.max(1), source })
    }

    pub fn paths(&self) -> Vec<&Path> {
        match &self.source {
            Source::Sheet { path, .. } => vec![path],
            Source::Collection(tiles) => tiles.iter().map(|(_, path)| path.as_path()).collect(),
        }
    }

    /// A table with the `picture:`, how many tiles are `across:` it, and their `count:`.
    pub fn cook(&self, palette: &Palette, room: &mut Room) -> Outcome<Data> {
        let (width, height) = (self.width, self.height);
        match &self.source {
            Source::Sheet { path, margin, spacing, transparent } => {
                let sheet = load(path, room)?;
                let fit = |side: u32, tile: u32| {
                    ((side + spacing).saturating_sub(*margin) / (tile + spacing)).max(1)
                };
                let (across, down) = (fit(sheet.width(), width), fit(sheet.height(), height));
                let spaced = |at: u32, tile: u32| margin + at + at / tile * spacing;
                let table = self.pack(across, across * down, palette, room, |x, y| {
                    let pixel = sheet.get_pixel_checked(spaced(x, width), spaced(y, height))?.0;
                    transparent.is_none_or(|key| key != pixel[..3]).then_some(pixel)
                })?;
                Ok(table.with("source-width", sheet.width()).with("source-height", sheet.height()))
            }
            Source::Collection(tiles) => {
                let count = tiles.iter().map(|(id, _)| id.saturating_add(1)).max().unwrap_or(1);
                let across = COLLECTION_COLUMNS.min(IMAGE_SIDE as u32 / width).min(count);
                let load_tile = |(id, path): &(u32, PathBuf)| Ok((*id, load(path, room)?));
                let tiles: FxHashMap<u32, RgbaImage> = tiles.iter().map(load_tile).collect::<Outcome<_>>()?;
                // A small tile stands in the bottom left corner, as it does in its cell.
                self.pack(across, count, palette, room, |x, y| {
                    let tile = tiles.get(&(y / height * across + x / width))?;
                    let y = (y % height + tile.height()).checked_sub(height)?;
                    tile.get_pixel_checked(x % width, y).map(|pixel| pixel.0)
                })
            }
        }
    }

    fn pack(
        &self,
        across: u32,
        count: u32,
        palette: &Palette,
        room: &mut Room,
        pixel_at: impl Fn(u32, u32) -> Option<[u8; 4]>,
    ) -> Outcome<Data> {
        let (width, height) = (across * self.width, count.div_ceil(across).saturating_mul(self.height));
        if height as usize > IMAGE_SIDE {
            return Err(EditError::OverLimit(IMAGE_SIDE, "pixels a side for a tileset"));
        }
        room.take(width, height)?;
        let mut colour_of = picture::matcher(palette);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let colours = places.map(|(x, y)| pixel_at(x, y).map_or(TRANSPARENT, &mut colour_of)).collect();
        let image = picture::image_of(width as usize, height as usize, colours)?;
        Ok(table! { "picture": image, "across": across, "count": count })
    }
}

/// Reads a picture as a build does.
fn load(path: &Path, room: &mut Room) -> Outcome<RgbaImage> {
    let decode = || -> Outcome<_> {
        let bytes = files::read(path, ASSET_FILE_BYTES)?;
        Ok(images::decode(&bytes, Wanted::FirstFrame).map_err(EditError::Import)?.pixels)
    };
    let picture = decode().map_err(|error| error.within(path))?;
    room.take(picture.width(), picture.height())?;
    Ok(picture)
}
