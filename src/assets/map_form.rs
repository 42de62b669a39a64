//! A map's form in a cart.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Form;
use super::image_form::{image_from_bytes, image_to_bytes};
use crate::cart::bytes::{Damage, Reader, Writer};
use crate::cart::format::Version;
use crate::limits::{IMAGE_SIDE, MAP_CELLS, MAP_ITEMS, NESTING, UNPACKED_BYTES};
use crate::machine::graphics::{
    AnimationFrame, Blend, Cell, Flips, Image, ImageLayer, Layer, LayerContent, Map, Placement, Properties,
    Property, Sheet, TileLayer, Tileset,
};
use crate::machine::palette::COLOURS;

mod layer_kind {
    pub const OBJECTS: u8 = 0;
    pub const HIDDEN_TILES: u8 = 1;
    pub const TILES: u8 = 2;
}

mod tag {
    pub const FALSE: u8 = 0;
    pub const TRUE: u8 = 1;
    pub const WHOLE: u8 = 2;
    pub const DOUBLE: u8 = 3;
    pub const TEXT: u8 = 4;
    pub const LIST: u8 = 5;
    pub const TABLE: u8 = 6;
}

/// The map must hold its own images, as any from a file does.
pub fn map_to_form(map: &Map) -> Form {
    let is_drawn_anew = |layer: &Layer| match (&layer.content, layer.placement()) {
        (LayerContent::Image(_), Some(placement)) => placement.visible,
        (_, Some(placement)) => {
            placement.blend.is_some() || (map.parallax_origin != (0, 0) && placement.parallax != (1.0, 1.0))
        }
        (_, None) => false,
    };
    let version = if map.layers.iter().any(is_drawn_anew) { Version::Second } else { Version::First };
    let mut extension = write_extension(map);
    if extension.iter().all(|&byte| byte == 0) {
        extension.clear();
    }
    Form { bytes: write_map(map), extension, version }
}

/// It is all zeros if it has nothing to say.
fn write_extension(map: &Map) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.byte(map.background.map_or(0, |colour| colour + 1));
    write_pair(&mut writer, map.parallax_origin);
    for layer in &map.layers {
        write_table(&mut writer, &layer.properties);
        if let LayerContent::Image(ImageLayer { placement, image, repeats }) = &layer.content {
            writer.blob(&image_to_bytes(image));
            writer.byte(u8::from(placement.visible) | u8::from(repeats.0) << 1 | u8::from(repeats.1) << 2);
            write_placement(&mut writer, placement);
        } else {
            writer.blob(&[]);
        }
        let blend = layer.placement().and_then(|placement| placement.blend.as_deref());
        writer.blob(&blend.map(|blend| image_to_bytes(blend.table())).unwrap_or_default());
    }
    writer.count(map.tile_shapes.len());
    for (&tile, shapes) in &map.tile_shapes {
        writer.unsigned(tile.into());
        writer.count(shapes.len());
        shapes.iter().for_each(|shape| write_table(&mut writer, shape));
    }
    write_tables_by_tile(&mut writer, &map.tileset_properties);
    writer.finish()
}

fn write_tables_by_tile(writer: &mut Writer, tables: &BTreeMap<u32, Properties>) {
    writer.count(tables.len());
    for (&tile, table) in tables {
        writer.unsigned(tile.into());
        write_table(writer, table);
    }
}

fn write_placement(writer: &mut Writer, placement: &Placement) {
    write_pair(writer, placement.offset);
    write_property(writer, &Property::Number(placement.parallax.0));
    write_property(writer, &Property::Number(placement.parallax.1));
}

fn write_map(map: &Map) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.count(map.columns);
    writer.count(map.rows);
    write_pair(&mut writer, map.origin);
    writer.unsigned(map.tile_width.into());
    writer.unsigned(map.tile_height.into());
    writer.byte(u8::from(map.draws_leftwards) | u8::from(map.draws_upwards) << 1);
    writer.count(map.tilesets.len());
    for Tileset { image, sheet, offset, .. } in &map.tilesets {
        writer.blob(&image.as_deref().map(image_to_bytes).unwrap_or_default());
        for number in [sheet.cell_width(), sheet.cell_height(), sheet.margin(), sheet.spacing()] {
            writer.unsigned(number.into());
        }
        write_pair(&mut writer, *offset);
    }
    writer.count(map.layers.len());
    map.layers.iter().for_each(|layer| write_layer(&mut writer, layer));
    write_table(&mut writer, &map.properties);
    write_tables_by_tile(&mut writer, &map.tile_properties);
    writer.count(map.animations.len());
    for (&tile, frames) in &map.animations {
        writer.unsigned(tile.into());
        writer.count(frames.len());
        for frame in frames {
            writer.unsigned(frame.tile.into());
            writer.unsigned(frame.milliseconds.into());
        }
    }
    writer.finish()
}

fn write_pair(writer: &mut Writer, pair: (i32, i32)) {
    writer.signed(pair.0.into());
    writer.signed(pair.1.into());
}

fn write_layer(writer: &mut Writer, layer: &Layer) {
    writer.text(&layer.name);
    match &layer.content {
        LayerContent::Objects(objects) => {
            writer.byte(layer_kind::OBJECTS);
            writer.count(objects.len());
            objects.iter().for_each(|object| write_table(writer, object));
        }
        // The extension turns this empty layer into the image.
        LayerContent::Image(_) => writer.raw(&[layer_kind::OBJECTS, 0]),
        LayerContent::Tiles(tiles) => {
            writer.byte(if tiles.placement.visible { layer_kind::TILES } else { layer_kind::HIDDEN_TILES });
            write_placement(writer, &tiles.placement);
            for run in tiles.cells.chunk_by(PartialEq::eq) {
                let (tile, flips) = (run[0].tile().map_or(0, |tile| tile + 1), run[0].flips().bits());
                let has_more = run.len() > 1 || flips != 0;
                writer.unsigned(u64::from(tile) << 1 | u64::from(has_more));
                if has_more {
                    writer.count((run.len() - 1) << 3 | usize::from(flips));
                }
            }
        }
    }
}

fn write_table(writer: &mut Writer, table: &Properties) {
    writer.count(table.len());
    for (name, property) in table {
        writer.text(name);
        write_property(writer, property);
    }
}

fn write_property(writer: &mut Writer, property: &Property) {
    match property {
        Property::Bool(flag) => writer.byte(if *flag { tag::TRUE } else { tag::FALSE }),
        Property::Number(number) if f64::from(*number as i32) == *number => {
            writer.byte(tag::WHOLE);
            writer.signed(*number as i64);
        }
        Property::Number(number) => {
            writer.byte(tag::DOUBLE);
            writer.double(*number);
        }
        Property::Text(text) => {
            writer.byte(tag::TEXT);
            writer.text(text);
        }
        Property::List(items) => {
            writer.byte(tag::LIST);
            writer.count(items.len());
            items.iter().for_each(|item| write_property(writer, item));
        }
        Property::Table(table) => {
            writer.byte(tag::TABLE);
            write_table(writer, table);
        }
    }
}

pub fn map_from_form(bytes: &[u8], extension: &[u8]) -> Result<Map, Damage> {
    let (cells_left, items_left, pixels_left) = (MAP_CELLS, MAP_ITEMS, UNPACKED_BYTES);
    let mut reader = MapReader { bytes: Reader::new(bytes), cells_left, items_left, pixels_left };
    let mut map = reader.map()?;
    std::mem::replace(&mut reader.bytes, Reader::new(extension)).finish()?;
    if !extension.is_empty() {
        reader.extend(&mut map)?;
    }
    reader.bytes.finish()?;
    Ok(map)
}

struct MapReader<'a> {
    bytes: Reader<'a>,
    cells_left: usize,
    items_left: usize,
    pixels_left: usize,
}

impl MapReader<'_> {
    fn map(&mut self) -> Result<Map, Damage> {
        let mut map = Map {
            columns: self.bytes.below(MAP_CELLS + 1, "map width")?,
            rows: self.bytes.below(MAP_CELLS + 1, "map height")?,
            origin: self.pair()?,
            tile_width: self.pixels()?,
            tile_height: self.pixels()?,
            ..Map::default()
        };
        if map.tile_width == 0 || map.tile_height == 0 {
            return Err("a map's tiles have no size".into());
        }
        let order = self.bytes.below(4, "drawing order")?;
        (map.draws_leftwards, map.draws_upwards) = (order & 1 != 0, order & 2 != 0);
        for _ in 0..self.count()? {
            let tileset = self.tileset(map.tile_count())?;
            map.tilesets.push(tileset);
            if map.tile_count() as usize > MAP_CELLS {
                return Err(Damage::OverLimit(MAP_CELLS, "different tiles"));
            }
        }
        map.layers = self.list(|reader| reader.layer(&map))?;
        map.properties = self.table(0)?;
        map.tile_properties = self.list(|reader| Ok((reader.tile(&map)?, reader.table(0)?)))?;
        map.animations =
            self.list(|reader| Ok((reader.tile(&map)?, reader.list(|reader| reader.frame(&map))?)))?;
        Ok(map)
    }

    fn tileset(&mut self, first_tile: u32) -> Result<Tileset, Damage> {
        let image = self.image()?.ok_or("a tileset has no image")?;
        let (width, height) = (self.pixels()?.into(), self.pixels()?.into());
        let sheet = Sheet::spaced(&image, width, height, self.pixels()?, self.pixels()?)?;
        Ok(Tileset { image: Some(Arc::new(image)), sheet, first_tile, offset: self.pair()? })
    }

    fn layer(&mut self, map: &Map) -> Result<Layer, Damage> {
        let name = self.bytes.text()?.to_owned();
        let content = match self.bytes.byte()? {
            layer_kind::OBJECTS => LayerContent::Objects(self.list(|reader| reader.table(0))?),
            kind @ (layer_kind::HIDDEN_TILES | layer_kind::TILES) => LayerContent::Tiles(TileLayer {
                placement: self.placement(kind == layer_kind::TILES)?,
                cells: self.cells(map)?,
            }),
            kind => return Err(Damage::OutOfRange("layer kind", kind.into())),
        };
        Ok(Layer { name, content, properties: Properties::new() })
    }

    fn placement(&mut self, visible: bool) -> Result<Placement, Damage> {
        Ok(Placement {
            visible,
            offset: self.pair()?,
            parallax: (self.number()?, self.number()?),
            blend: None,
        })
    }

    /// An empty blob is no image.
    fn image(&mut self) -> Result<Option<Image>, Damage> {
        let bytes = self.bytes.blob()?;
        if bytes.is_empty() {
            return Ok(None);
        }
        let image = image_from_bytes(bytes)?;
        let left = self.pixels_left.checked_sub(image.pixels().len());
        self.pixels_left = left.ok_or(Damage::OverLimit(UNPACKED_BYTES, "pixels in a map's images"))?;
        Ok(Some(image))
    }

    fn extend(&mut self, map: &mut Map) -> Result<(), Damage> {
        map.background = (self.bytes.below(COLOURS + 1, "background")? as u8).checked_sub(1);
        map.parallax_origin = self.pair()?;
        for layer in &mut map.layers {
            layer.properties = self.table(0)?;
            if let Some(image) = self.image()? {
                let flags = self.bytes.below(8, "an image layer's flags")?;
                let (placement, repeats) =
                    (self.placement(flags & 1 != 0)?, (flags & 2 != 0, flags & 4 != 0));
                layer.content = LayerContent::Image(ImageLayer { placement, image: image.into(), repeats });
            }
            let Some(table) = self.image()? else { continue };
            let blend = Blend::from_table(table).ok_or("a blend has the wrong size")?;
            match &mut layer.content {
                LayerContent::Tiles(TileLayer { placement, .. })
                | LayerContent::Image(ImageLayer { placement, .. }) => placement.blend = Some(blend.into()),
                LayerContent::Objects(_) => return Err("a layer of objects has a blend".into()),
            }
        }
        map.tile_shapes =
            self.list(|reader| Ok((reader.tile(map)?, reader.list(|reader| reader.table(0))?)))?;
        map.tileset_properties = self.list(|reader| Ok((reader.tile(map)?, reader.table(0)?)))?;
        Ok(())
    }

    fn cells(&mut self, map: &Map) -> Result<Vec<Cell>, Damage> {
        let count = map.columns.saturating_mul(map.rows);
        let left = self.cells_left.checked_sub(count);
        self.cells_left = left.ok_or(Damage::OverLimit(MAP_CELLS, "cells"))?;
        let mut cells = Vec::with_capacity(count);
        while cells.len() < count {
            let head = self.bytes.below((map.tile_count() as usize + 1) << 1, "cell")?;
            let more = if head & 1 == 0 { 0 } else { self.bytes.below((count - cells.len()) << 3, "run")? };
            let tile = (head as u32 >> 1).checked_sub(1);
            let cell = tile.map_or(Cell::EMPTY, |tile| Cell::new(tile, Flips::from_bits(more as u8)));
            cells.resize(cells.len() + (more >> 3) + 1, cell);
        }
        Ok(cells)
    }

    fn frame(&mut self, map: &Map) -> Result<AnimationFrame, Damage> {
        let tile = self.tile(map)?;
        let milliseconds = u32::try_from(self.bytes.unsigned()?).map_err(|_| "a duration is out of range")?;
        Ok(AnimationFrame { tile, milliseconds })
    }

    fn table(&mut self, depth: usize) -> Result<Properties, Damage> {
        self.list(|reader| Ok((reader.bytes.text()?.to_owned(), reader.property(depth)?)))
    }

    fn property(&mut self, depth: usize) -> Result<Property, Damage> {
        if depth > NESTING {
            return Err(Damage::OverLimit(NESTING, "nested properties"));
        }
        Ok(match self.bytes.byte()? {
            tag::FALSE => Property::Bool(false),
            tag::TRUE => Property::Bool(true),
            tag::WHOLE => Property::Number(self.whole()?.into()),
            tag::DOUBLE => match self.bytes.double()? {
                // The bits of a NaN could otherwise pass for some other value in the VM.
                number if number.is_nan() => Property::Number(f64::NAN),
                number => Property::Number(number),
            },
            tag::TEXT => Property::Text(self.bytes.text()?.to_owned()),
            tag::LIST => Property::List(self.list(|reader| reader.property(depth + 1))?),
            tag::TABLE => Property::Table(self.table(depth + 1)?),
            tag => return Err(Damage::OutOfRange("property tag", tag.into())),
        })
    }

    fn number(&mut self) -> Result<f64, Damage> {
        match self.property(0)? {
            Property::Number(number) if number.is_finite() => Ok(number),
            _ => Err("a layer's parallax is not a number".into()),
        }
    }

    fn list<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Damage>,
    ) -> Result<C, Damage> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    fn count(&mut self) -> Result<usize, Damage> {
        let count = self.bytes.count()?;
        let left = self.items_left.checked_sub(count);
        self.items_left = left.ok_or(Damage::OverLimit(MAP_ITEMS, "objects and properties"))?;
        Ok(count)
    }

    fn tile(&mut self, map: &Map) -> Result<u32, Damage> {
        Ok(self.bytes.below(map.tile_count() as usize, "tile")? as u32)
    }

    fn pixels(&mut self) -> Result<u32, Damage> {
        Ok(self.bytes.below(IMAGE_SIDE + 1, "size")? as u32)
    }

    fn whole(&mut self) -> Result<i32, Damage> {
        i32::try_from(self.bytes.signed()?).map_err(|_| "a number is out of range".into())
    }

    fn pair(&mut self) -> Result<(i32, i32), Damage> {
        Ok((self.whole()?, self.whole()?))
    }
}
