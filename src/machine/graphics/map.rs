//! Tile maps. Wherever a method takes a `layer`, it is an index from [`Map::layer`], or `None` for the
//! map as a whole.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::geometry::{floor, whole};
use super::image::Image;
use super::property::{Properties, Property, table_size};
use super::sheet::{Flips, Sheet};
use crate::limits::{MAP_CELLS, QUOTED_CHARACTERS};

/// One place in a layer: nothing, or a tile and its flips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(u32);

impl Cell {
    pub const EMPTY: Self = Self(0);

    pub fn new(tile: u32, flips: Flips) -> Self {
        Self((tile + 1) << 3 | u32::from(flips.bits()))
    }

    pub fn tile(self) -> Option<u32> {
        (self.0 >> 3).checked_sub(1)
    }

    pub fn flips(self) -> Flips {
        Flips::from_bits(self.0 as u8)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tileset {
    /// `None` in a map made by [`Map::new`], whose image is lent to each `draw_map`.
    pub image: Option<Arc<Image>>,
    pub sheet: Sheet,
    /// The number of its first tile. Tiles are numbered on from one tileset to the next.
    pub first_tile: u32,
    pub offset: (i32, i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AnimationFrame {
    pub tile: u32,
    pub milliseconds: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TileLayer {
    pub visible: bool,
    pub offset: (i32, i32),
    /// How far the layer moves for each pixel that the camera does.
    pub parallax: (f64, f64),
    /// The map's columns times its rows, row by row.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LayerContent {
    Tiles(TileLayer),
    Objects(Vec<Properties>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub name: String,
    pub content: LayerContent,
}

/// Layers of tiles and objects, from back to front.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map {
    pub columns: usize,
    pub rows: usize,
    /// The column and row of the first cell. Only an infinite map starts anywhere but at 0, 0.
    pub origin: (i32, i32),
    pub tile_width: u32,
    pub tile_height: u32,
    /// The order of drawing, which shows where tiles overlap.
    pub draws_leftwards: bool,
    pub draws_upwards: bool,
    pub tilesets: Vec<Tileset>,
    pub layers: Vec<Layer>,
    pub properties: Properties,
    pub tile_properties: BTreeMap<u32, Properties>,
    pub animations: BTreeMap<u32, Vec<AnimationFrame>>,
}

impl Map {
    /// A size in whole cells, if a map may have it.
    pub fn checked_size(columns: f64, rows: f64) -> Result<(usize, usize), String> {
        let (across, down) = (floor(columns), floor(rows));
        if !(across >= 1.0 && down >= 1.0 && across * down <= MAP_CELLS as f64) {
            return Err(format!("a map can't be {columns}×{rows}: it has from 1 to {MAP_CELLS} cells"));
        }
        Ok((across as usize, down as usize))
    }

    /// One empty layer, for the cells of a sheet.
    pub fn new(sheet: &Sheet, columns: f64, rows: f64) -> Result<Self, String> {
        let (columns, rows) = Self::checked_size(columns, rows)?;
        let cells = vec![Cell::EMPTY; columns * rows];
        let tiles = TileLayer { visible: true, offset: (0, 0), parallax: (1.0, 1.0), cells };
        Ok(Self {
            columns,
            rows,
            tile_width: sheet.cell_width(),
            tile_height: sheet.cell_height(),
            tilesets: vec![Tileset { image: None, sheet: *sheet, first_tile: 0, offset: (0, 0) }],
            layers: vec![Layer { name: String::new(), content: LayerContent::Tiles(tiles) }],
            ..Self::default()
        })
    }

    /// The index of the first layer with a name, whether it holds tiles or objects.
    pub fn layer(&self, name: &str) -> Result<usize, String> {
        self.layers.iter().position(|layer| layer.name == name).ok_or_else(|| {
            let names: Vec<_> = self.layers.iter().map(|layer| format!("{:?}", layer.name)).collect();
            format!("the map has no layer \"{name:.QUOTED_CHARACTERS$}\"; it has {}", names.join(", "))
        })
    }

    /// How many tiles its tilesets have.
    pub fn tile_count(&self) -> u32 {
        self.tilesets.last().map_or(0, |tileset| tileset.first_tile + tileset.sheet.count())
    }

    /// The tile at a place, or -1 for none or off the map. The whole map means its first tile layer.
    pub fn mget(&self, layer: Option<usize>, column: f64, row: f64) -> i32 {
        let place = self.tile_layers(layer).next().zip(self.cell_index(column, row));
        place.and_then(|(tiles, index)| tiles.cells[index].tile()).map_or(-1, |tile| tile as i32)
    }

    /// Puts down a tile, unflipped, or clears the place for a negative one. Off the map it does nothing.
    pub fn mset(&mut self, layer: Option<usize>, column: f64, row: f64, tile: f64) -> Result<(), String> {
        let cell = if tile < 0.0 { Cell::EMPTY } else { Cell::new(self.checked_tile(tile)?, Flips::NONE) };
        let (index, chosen) = (self.cell_index(column, row), self.chosen(layer));
        for layer in &mut self.layers[chosen] {
            if let LayerContent::Tiles(tiles) = &mut layer.content {
                if let Some(index) = index {
                    tiles.cells[index] = cell;
                }
                return Ok(());
            }
        }
        Err("there is no layer of tiles to change".into())
    }

    pub fn objects(&self, layer: Option<usize>) -> impl Iterator<Item = &Properties> {
        self.layers[self.chosen(layer)].iter().flat_map(|layer| match &layer.content {
            LayerContent::Objects(objects) => objects.as_slice(),
            LayerContent::Tiles(_) => &[],
        })
    }

    pub fn tile_get(&self, tile: f64, key: &str) -> Option<&Property> {
        self.tile_properties.get(&u32::try_from(whole(tile)).ok()?)?.get(key)
    }

    /// Sets a tile's `solid` property.
    pub fn solid(&mut self, tile: f64) -> Result<(), String> {
        let tile = self.checked_tile(tile)?;
        self.tile_properties.entry(tile).or_default().insert("solid".into(), Property::Bool(true));
        Ok(())
    }

    /// About how much memory it holds, with its own images.
    pub fn byte_size(&self) -> usize {
        let images = self.tilesets.iter().flat_map(|tileset| &tileset.image).map(|image| image.byte_size());
        let layers = self.layers.iter().map(|layer| size_of::<Layer>() + layer.name.len());
        let cells = self.tile_layers(None).map(|tiles| size_of_val(tiles.cells.as_slice()));
        let frames = self.animations.values().map(|frames| size_of_val(frames.as_slice()));
        let tables = self.objects(None).chain(self.tile_properties.values()).chain([&self.properties]);
        let parts = images.chain(layers).chain(cells).chain(frames).chain(tables.map(table_size));
        size_of::<Self>() + parts.sum::<usize>()
    }

    pub(super) fn tile_layers(&self, layer: Option<usize>) -> impl Iterator<Item = &TileLayer> {
        self.layers[self.chosen(layer)].iter().filter_map(|layer| match &layer.content {
            LayerContent::Tiles(tiles) => Some(tiles),
            LayerContent::Objects(_) => None,
        })
    }

    /// Where a layer's first cell is, in pixels from where the map is drawn.
    pub(super) fn corner(&self, tiles: &TileLayer) -> (i64, i64) {
        (
            i64::from(self.origin.0) * i64::from(self.tile_width) + i64::from(tiles.offset.0),
            i64::from(self.origin.1) * i64::from(self.tile_height) + i64::from(tiles.offset.1),
        )
    }

    fn chosen(&self, layer: Option<usize>) -> std::ops::Range<usize> {
        match layer {
            None => 0..self.layers.len(),
            Some(index) if index < self.layers.len() => index..index + 1,
            Some(_) => 0..0,
        }
    }

    pub(super) fn cell_index(&self, column: f64, row: f64) -> Option<usize> {
        let column = usize::try_from(whole(column) - i64::from(self.origin.0)).ok()?;
        let row = usize::try_from(whole(row) - i64::from(self.origin.1)).ok()?;
        (column < self.columns && row < self.rows).then(|| row * self.columns + column)
    }

    fn checked_tile(&self, tile: f64) -> Result<u32, String> {
        let count = self.tile_count();
        let found = u32::try_from(whole(tile)).ok().filter(|&tile| tile < count);
        found.ok_or_else(|| format!("the map has no tile {tile}: its {count} tiles count from 0"))
    }
}
