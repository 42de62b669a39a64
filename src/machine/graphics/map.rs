//! Tile maps. Wherever a method takes a `layer`, it is an index from [`Map::layer`], or `None` for the
//! map as a whole.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::blend::Blend;
use super::error::GraphicsError;
use super::geometry::{floor, whole};
use super::image::Image;
use super::property::{Properties, Property, property_named, table_size};
use super::sheet::{Flips, Sheet};
use crate::limits::MAP_CELLS;
use crate::machine::unicode::find_named;
use crate::machine::widths::fixed_size;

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

/// Where and how a layer is drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    pub visible: bool,
    pub offset: (i32, i32),
    /// How far the layer moves for each pixel that the camera does.
    pub parallax: (f64, f64),
    pub blend: Option<Arc<Blend>>,
}

impl Default for Placement {
    fn default() -> Self {
        Self { visible: true, offset: (0, 0), parallax: (1.0, 1.0), blend: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TileLayer {
    pub placement: Placement,
    /// The map's columns times its rows, row by row.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ImageLayer {
    pub placement: Placement,
    pub image: Arc<Image>,
    /// Whether the image goes on for ever across, and down.
    pub repeats: (bool, bool),
}

#[derive(Clone, Debug, PartialEq)]
pub enum LayerContent {
    Tiles(TileLayer),
    Image(ImageLayer),
    Objects(Vec<Properties>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub name: String,
    pub content: LayerContent,
    pub properties: Properties,
}

impl Layer {
    /// A layer of objects has none, since it is never drawn.
    pub fn placement(&self) -> Option<&Placement> {
        match &self.content {
            LayerContent::Tiles(TileLayer { placement, .. })
            | LayerContent::Image(ImageLayer { placement, .. }) => Some(placement),
            LayerContent::Objects(_) => None,
        }
    }

    fn byte_size(&self) -> usize {
        let content = match &self.content {
            LayerContent::Tiles(tiles) => size_of_val(tiles.cells.as_slice()),
            LayerContent::Image(layer) => layer.image.byte_size(),
            LayerContent::Objects(objects) => objects.iter().map(table_size).sum(),
        };
        let blend = self.placement().and_then(|placement| placement.blend.as_deref());
        let blend = blend.map_or(0, |blend| blend.table().byte_size());
        fixed_size::<Self, 256>() + self.name.len() + content + blend + table_size(&self.properties)
    }
}

/// Layers of tiles, images and objects, from back to front.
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
    /// Where the camera is when parallax moves no layer.
    pub parallax_origin: (i32, i32),
    pub background: Option<u8>,
    pub tilesets: Vec<Tileset>,
    pub layers: Vec<Layer>,
    pub properties: Properties,
    pub tile_properties: BTreeMap<u32, Properties>,
    pub tile_shapes: BTreeMap<u32, Vec<Properties>>,
    /// Each table is for the tiles from its key up to the next key.
    pub tileset_properties: BTreeMap<u32, Properties>,
    pub animations: BTreeMap<u32, Vec<AnimationFrame>>,
}

impl Map {
    /// A size in whole cells, if a map may have it.
    pub fn checked_size(columns: f64, rows: f64) -> Result<(usize, usize), GraphicsError> {
        let (across, down) = (floor(columns), floor(rows));
        if !(across >= 1.0 && down >= 1.0 && across * down <= MAP_CELLS as f64) {
            return Err(GraphicsError::MapSize { columns, rows });
        }
        Ok((across as usize, down as usize))
    }

    /// One empty layer, for the cells of a sheet.
    pub fn new(sheet: &Sheet, columns: f64, rows: f64) -> Result<Self, GraphicsError> {
        let (columns, rows) = Self::checked_size(columns, rows)?;
        let cells = vec![Cell::EMPTY; columns * rows];
        let tiles = TileLayer { placement: Placement::default(), cells };
        Ok(Self {
            columns,
            rows,
            tile_width: sheet.cell_width(),
            tile_height: sheet.cell_height(),
            tilesets: vec![Tileset { image: None, sheet: *sheet, first_tile: 0, offset: (0, 0) }],
            layers: vec![Layer {
                name: String::new(),
                content: LayerContent::Tiles(tiles),
                properties: Properties::new(),
            }],
            ..Self::default()
        })
    }

    /// The index of the first layer of tiles or objects with a name, or else of the first image layer.
    pub fn layer(&self, name: &str) -> Result<usize, GraphicsError> {
        let layers = |wants_images: bool| {
            let is_wanted =
                move |layer: &Layer| matches!(layer.content, LayerContent::Image(_)) == wants_images;
            let wanted = self.layers.iter().enumerate().filter(move |(_, layer)| is_wanted(layer));
            wanted.map(|(index, layer)| (layer.name.as_str(), index))
        };
        find_named(layers(false).chain(layers(true)), name).ok_or_else(|| {
            let known = self.layers.iter().map(|layer| layer.name.clone()).collect();
            GraphicsError::NoSuchLayer { name: name.into(), known }
        })
    }

    /// The index of a layer, from its position counted from the back.
    pub fn layer_at(&self, position: f64) -> Result<usize, GraphicsError> {
        let count = self.layers.len();
        let index = usize::try_from(whole(position)).ok().filter(|&index| index < count);
        index.ok_or(GraphicsError::NoLayerAt { position, count })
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
    pub fn mset(
        &mut self,
        layer: Option<usize>,
        column: f64,
        row: f64,
        tile: f64,
    ) -> Result<(), GraphicsError> {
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
        Err(GraphicsError::NoTileLayer)
    }

    pub fn objects(&self, layer: Option<usize>) -> impl Iterator<Item = &Properties> {
        self.layers[self.chosen(layer)].iter().flat_map(|layer| match &layer.content {
            LayerContent::Objects(objects) => objects.as_slice(),
            LayerContent::Tiles(_) | LayerContent::Image(_) => &[],
        })
    }

    pub fn tile_get(&self, tile: f64, key: &str) -> Option<&Property> {
        property_named(self.tile_properties.get(&u32::try_from(whole(tile)).ok()?)?, key)
    }

    /// A property of the tileset that a tile belongs to.
    pub fn tileset_get(&self, tile: f64, key: &str) -> Option<&Property> {
        let tile = self.checked_tile(tile).ok()?;
        property_named(self.tileset_properties.range(..=tile).next_back()?.1, key)
    }

    /// A tile's collision shapes, as objects that are measured from its top left corner.
    pub fn shapes_of(&self, tile: f64) -> &[Properties] {
        let shapes = self.checked_tile(tile).ok().and_then(|tile| self.tile_shapes.get(&tile));
        shapes.map_or(&[], Vec::as_slice)
    }

    /// Sets a tile's `solid` property.
    pub fn solid(&mut self, tile: f64) -> Result<(), GraphicsError> {
        let tile = self.checked_tile(tile)?;
        self.tile_properties.entry(tile).or_default().insert("solid".into(), Property::Bool(true));
        Ok(())
    }

    /// About how much memory it holds, with its own images.
    pub fn byte_size(&self) -> usize {
        let images = self.tilesets.iter().flat_map(|tileset| &tileset.image).map(|image| image.byte_size());
        let layers = self.layers.iter().map(Layer::byte_size);
        let frames = self.animations.values().map(|frames| size_of_val(frames.as_slice()));
        let of_tiles = self.tile_shapes.values().flatten().chain(self.tile_properties.values());
        let tables = of_tiles.chain(self.tileset_properties.values()).chain([&self.properties]);
        let parts = images.chain(layers).chain(frames).chain(tables.map(table_size));
        fixed_size::<Self, 256>() + parts.sum::<usize>()
    }

    pub(super) fn tile_layers(&self, layer: Option<usize>) -> impl Iterator<Item = &TileLayer> {
        self.layers[self.chosen(layer)].iter().filter_map(|layer| match &layer.content {
            LayerContent::Tiles(tiles) => Some(tiles),
            LayerContent::Objects(_) | LayerContent::Image(_) => None,
        })
    }

    /// Where a layer's first cell is, in pixels from where the map is drawn.
    pub(super) fn corner(&self, tiles: &TileLayer) -> (i64, i64) {
        (
            i64::from(self.origin.0) * i64::from(self.tile_width) + i64::from(tiles.placement.offset.0),
            i64::from(self.origin.1) * i64::from(self.tile_height) + i64::from(tiles.placement.offset.1),
        )
    }

    pub(super) fn chosen(&self, layer: Option<usize>) -> std::ops::Range<usize> {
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

    fn checked_tile(&self, tile: f64) -> Result<u32, GraphicsError> {
        let count = self.tile_count();
        let found = u32::try_from(whole(tile)).ok().filter(|&tile| tile < count);
        found.ok_or(GraphicsError::NoSuchTile { tile, count })
    }
}
