//! What a new map takes over from another: the size of its tiles, and its tilesets.

use std::path::Path;

use super::{Recipes, parse, read};
use crate::devtools::edit::error::Outcome;
use crate::limits::ASSET_FILE_BYTES;
use crate::machine::palette::Palette;
use crate::platform::files;

pub struct Tiling {
    pub tile_width: u32,
    pub tile_height: u32,
    /// The `<tileset>` elements as XML, whose paths hold only for a map in the same folder.
    pub tilesets: String,
}

impl Tiling {
    /// Fails for a map that the editor can't open, as a new one with its tilesets might not open either.
    pub fn of_map(path: &Path) -> Outcome<Self> {
        let mut read_part = |part: &Path| Ok(files::read(part, ASSET_FILE_BYTES)?.into());
        read(path, &mut read_part, &Palette::STANDARD, &mut Recipes::new())?;
        let map = parse(&read_part(path)?, "map")?.root;
        let side = |name| map.number(name).unwrap_or(1);
        let tilesets: String = map.all("tileset").map(ToString::to_string).collect();
        let tilesets = tilesets.replace(map.line_end(), "\n");
        Ok(Self { tile_width: side("tilewidth"), tile_height: side("tileheight"), tilesets })
    }
}
