//! What a new file holds.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use image::{DynamicImage, GenericImageView};

use super::error::{EditError, Outcome};
use super::format::Format;
use super::map::Tiling;
use super::picture;
use crate::limits::{ASSET_FILE_BYTES, LISTED_FILES};
use crate::platform::files;

/// The tileset of a folder's first map, and the tiles that it gets if the folder has none.
pub const TILES: (&str, &[u8]) = ("tiles.png", include_bytes!("../../../carts/editors/maps/tiles.png"));

/// Two rows of four sprites.
const PICTURE_SIZE: (u32, u32) = (64, 32);
const TILE_SIDE: u32 = 16;
/// As many tiles as fill the screen.
pub const MAP_SIZE: (usize, usize) = (16, 15);

const SKY: &str = "#0058f8";

const SONG: &str = "\
# Pulse 1: the tune
t120 w25 v11 @e0,400,8,50

# Pulse 2: the harmony
t120 v7 @e0,400,6,50

# Triangle: the bass
t120 q7

# Noise: the drums
t120 v9 @e0,100,0,0
";

/// Which sides of each of the first 4 by 4 tiles join more ground, by their column and by their row.
const JOINS: [(u8, u8); 4] = [(0, 1), (1, 1), (1, 0), (0, 0)];
const OTHER_SOLID_TILES: [usize; 3] = [4, 5, 6];

/// Makes a file, and never replaces one.
pub fn create(path: &Path) -> Outcome {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let bytes = match Format::of(path).ok_or(EditError::NotGranted)? {
        Format::Picture => picture::encode(&DynamicImage::new_rgba8(PICTURE_SIZE.0, PICTURE_SIZE.1))?,
        Format::Song => SONG.into(),
        Format::Map => {
            let tiling =
                tiling_of_a_neighbour(path).map_or_else(|| tiling_of_the_picture_beside(path), Ok)?;
            map_with(&tiling, &[], "").into()
        }
    };
    Ok(write_new(path, &bytes)?)
}

/// A game's second level wants the solid tiles and the terrains of its first. Of the maps in the same
/// folder, this takes the first by name that opens and has a tileset.
fn tiling_of_a_neighbour(path: &Path) -> Option<Tiling> {
    let entries = fs::read_dir(path.with_file_name(".")).ok()?.flatten().take(LISTED_FILES);
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    let mut maps = paths.iter().filter(|path| Format::of(path) == Some(Format::Map));
    maps.find_map(|path| Tiling::of_map(path).ok().filter(|tiling| !tiling.tilesets.is_empty()))
}

fn tiling_of_the_picture_beside(path: &Path) -> Outcome<Tiling> {
    let tiles_path = path.with_file_name(TILES.0);
    if !tiles_path.exists() {
        write_new(&tiles_path, TILES.1)?;
    }
    let tiles = files::read(&tiles_path, ASSET_FILE_BYTES)?;
    tiling_of_picture(&tiles).map_err(|error| error.within(&tiles_path))
}

fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    File::create_new(path)?.write_all(bytes)
}

fn tiling_of_picture(tiles: &[u8]) -> Outcome<Tiling> {
    let (width, height) = picture::decode(tiles)?.dimensions();
    let side = if width % TILE_SIDE == 0 && height % TILE_SIDE == 0 { TILE_SIDE } else { TILE_SIDE / 2 };
    let across = width / side;
    let count = across * (height / side);
    let details = if tiles == TILES.1 { details_of_tiles(across as usize) } else { String::new() };
    let tilesets = format!(
        r#"
 <tileset firstgid="1" name="tiles" tilewidth="{side}" tileheight="{side}" tilecount="{count}" columns="{across}">
  <image source="tiles.png" width="{width}" height="{height}"/>
{details} </tileset>"#
    );
    Ok(Tiling { tile_width: side, tile_height: side, tilesets })
}

/// A map of one screen. `cells` are its last ones, and `objects` is XML for the objects of ids 1 to 9.
pub fn map(tiles: &[u8], cells: &[u32], objects: &str) -> Outcome<String> {
    Ok(map_with(&tiling_of_picture(tiles)?, cells, objects))
}

fn map_with(tiling: &Tiling, cells: &[u32], objects: &str) -> String {
    let (Tiling { tile_width, tile_height, tilesets }, (columns, rows)) = (tiling, MAP_SIZE);
    let cells = std::iter::repeat_n(&0, columns * rows - cells.len()).chain(cells);
    let cells: Vec<String> = cells.map(u32::to_string).collect();
    let csv = cells.chunks(columns).map(|row| row.join(",")).collect::<Vec<_>>().join(",\n");
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.8" orientation="orthogonal" renderorder="right-down" width="{columns}" height="{rows}" tilewidth="{tile_width}" tileheight="{tile_height}" infinite="0" backgroundcolor="{SKY}" nextlayerid="3" nextobjectid="10">{tilesets}
 <layer id="1" name="ground" width="{columns}" height="{rows}">
  <data encoding="csv">
{csv}
</data>
 </layer>
 <objectgroup id="2" name="objects">{objects}
 </objectgroup>
</map>
"#
    )
}

/// Which of our own tiles are solid, and their terrain.
fn details_of_tiles(across: usize) -> String {
    let (mut solid, mut wang_tiles) = (OTHER_SOLID_TILES.to_vec(), String::new());
    for (row, (up, down)) in JOINS.into_iter().enumerate() {
        for (column, (left, right)) in JOINS.into_iter().enumerate() {
            let id = row * across + column;
            solid.push(id);
            wang_tiles +=
                &format!("    <wangtile tileid=\"{id}\" wangid=\"{up},0,{right},0,{down},0,{left},0\"/>\n");
        }
    }
    solid.sort_unstable();
    let property = r#"<property name="solid" type="bool" value="true"/>"#;
    let tile =
        |id| format!("  <tile id=\"{id}\">\n   <properties>\n    {property}\n   </properties>\n  </tile>\n");
    let tiles: String = solid.into_iter().map(tile).collect();
    format!(
        r##"{tiles}  <wangsets>
   <wangset name="grass" type="edge" tile="1">
    <wangcolor name="grass" color="#00b800" tile="1" probability="1"/>
{wang_tiles}   </wangset>
  </wangsets>
"##
    )
}
