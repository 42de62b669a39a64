//! Tiled maps into maps.

use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use tiled::{ChunkData, LayerType, Orientation, RenderOrder, TileRenderSize};

use super::tiled_properties::{double, object_table, table, tile_table};
use super::tiled_xml::{screen, too_many_cells};
use super::{ReadFile, load, png};
use crate::limits::{IMAGE_SIDE, MAP_CELLS, UNPACKED_BYTES};
use crate::machine::graphics::{
    AnimationFrame, Cell, Flips, Layer, LayerContent, Map, Sheet, TileLayer, Tileset,
};

/// Reads a TMX file, and the tilesets, templates and images that it names.
pub fn load_map(path: &Path, read: ReadFile) -> Result<Map, String> {
    let mut files = Files { read, is_infinite: None };
    let parsed = tiled::Loader::with_reader(&mut files).load_tmx_map(path);
    let map = match parsed {
        Ok(source) => convert(&source, files.is_infinite == Some(true), files.read),
        Err(tiled::Error::ResourceLoadingError { path: failed, err }) if failed == path => {
            return Err(err.to_string());
        }
        Err(tiled::Error::ResourceLoadingError { err, .. }) => Err(err.to_string()),
        Err(tiled::Error::InvalidTileFound) => Err("a layer has fewer cells than its size needs".into()),
        Err(error) => Err(format!("the map or one of its tilesets is damaged ({error})")),
    };
    map.map_err(|error| format!("{}: {error}", path.display()))
}

struct Files<'a> {
    read: ReadFile<'a>,
    /// What the first file said, as the crate is told that every map is infinite.
    is_infinite: Option<bool>,
}

impl tiled::ResourceReader for &mut Files<'_> {
    type Resource = Cursor<String>;
    type Error = io::Error;

    fn read_from(&mut self, path: &Path) -> io::Result<Self::Resource> {
        let screened = load(path, self.read, screen).map_err(io::Error::other)?;
        self.is_infinite.get_or_insert(screened.is_infinite);
        Ok(Cursor::new(screened.xml))
    }
}

/// A layer, with what it takes from the groups that it is in.
#[derive(Clone, Copy)]
struct Placed<'a> {
    layer: tiled::Layer<'a>,
    visible: bool,
    offset: (f64, f64),
    parallax: (f64, f64),
    /// An effect that 56 fixed colours can't show.
    effect: Option<&'static str>,
}

fn convert(source: &tiled::Map, is_infinite: bool, read: ReadFile) -> Result<Map, String> {
    if source.orientation != Orientation::Orthogonal {
        return Err(format!("{} maps are not supported, only orthogonal ones", source.orientation));
    }
    let (tile_width, tile_height) = (source.tile_width, source.tile_height);
    if tile_width.min(tile_height) == 0 || tile_width.max(tile_height) as usize > IMAGE_SIDE {
        return Err(format!("its tiles are {tile_width}×{tile_height}; each side is from 1 to {IMAGE_SIDE}"));
    }
    let mut map = Map {
        columns: source.width as usize,
        rows: source.height as usize,
        tile_width,
        tile_height,
        draws_leftwards: matches!(source.render_order, RenderOrder::LeftDown | RenderOrder::LeftUp),
        draws_upwards: matches!(source.render_order, RenderOrder::RightUp | RenderOrder::LeftUp),
        properties: table(&source.properties),
        ..Map::default()
    };
    for tileset in source.tilesets() {
        add_tileset(&mut map, tileset, read)
            .map_err(|error| format!("tileset {:?}: {error}", tileset.name))?;
    }

    let mut layers = Vec::new();
    source.layers().for_each(|layer| flatten(layer, None, &mut layers));
    if is_infinite {
        fit_to_tiles(&mut map, &layers);
    }
    let tile_layers = layers.iter().filter_map(|placed| placed.layer.as_tile_layer()).count();
    if map.columns.max(1).saturating_mul(map.rows.max(1)).saturating_mul(tile_layers.max(1)) > MAP_CELLS {
        return Err(too_many_cells());
    }
    for placed in layers {
        let name = placed.layer.name.clone();
        let content = content(&map, placed).map_err(|error| format!("layer {name:?}: {error}"))?;
        map.layers.extend(content.map(|content| Layer { name, content }));
    }
    Ok(map)
}

fn add_tileset(map: &mut Map, source: &tiled::Tileset, read: ReadFile) -> Result<(), String> {
    let file = source.image.as_ref().ok_or("collections of images are not supported; use one image")?;
    let size = (source.tile_width, source.tile_height);
    if source.tile_render_size == TileRenderSize::Grid && size != (map.tile_width, map.tile_height) {
        return Err("tiles that are stretched to the map's grid are not supported".into());
    }
    let key = file.transparent_colour.map(|colour| [colour.red, colour.green, colour.blue]);
    let image = load(&file.source, read, |bytes| png::decode(bytes, key))?;
    let sheet = Sheet::spaced(&image, size.0.into(), size.1.into(), source.margin, source.spacing)?;
    let (first_tile, offset) = (map.tile_count(), (source.offset_x, source.offset_y));
    map.tilesets.push(Tileset { image: Some(Arc::new(image)), sheet, first_tile, offset });
    if map.tile_count() as usize > MAP_CELLS {
        return Err(format!("it takes the map over the limit of {MAP_CELLS} different tiles"));
    }
    let images = map.tilesets.iter().flat_map(|tileset| &tileset.image);
    if images.map(|image| image.pixels().len()).sum::<usize>() > UNPACKED_BYTES {
        return Err(format!("it takes the map's images over the limit of {UNPACKED_BYTES} pixels"));
    }

    // Tiled keeps the details of tiles that an image has lost by shrinking.
    let mut tiles: Vec<_> = source.tiles().filter(|(id, _)| *id < sheet.count()).collect();
    tiles.sort_by_key(|(id, _)| *id);
    for (id, tile) in tiles {
        let table = tile_table(&tile);
        if !table.is_empty() {
            map.tile_properties.insert(first_tile + id, table);
        }
        for frame in tile.animation.iter().flatten() {
            let tile = tile_number(map, map.tilesets.len() - 1, frame.tile_id)?;
            let frames = map.animations.entry(first_tile + id).or_default();
            frames.push(AnimationFrame { tile, milliseconds: frame.duration });
        }
    }
    Ok(())
}

fn tile_number(map: &Map, tileset: usize, id: u32) -> Result<u32, String> {
    let Tileset { sheet, first_tile, .. } = &map.tilesets[tileset];
    if id < sheet.count() {
        Ok(first_tile + id)
    } else {
        Err(format!("it uses tile {id} of a tileset that has only {}", sheet.count()))
    }
}

fn flatten<'a>(layer: tiled::Layer<'a>, group: Option<Placed>, layers: &mut Vec<Placed<'a>>) {
    let (offset, parallax) = group.map_or(((0.0, 0.0), (1.0, 1.0)), |group| (group.offset, group.parallax));
    let white = tiled::Color { alpha: 255, red: 255, green: 255, blue: 255 };
    let effects = [
        (layer.opacity != 1.0, "opacity"),
        (layer.tint_color.is_some_and(|tint| tint != white), "tint"),
        (layer.blend_mode != "normal", "blending"),
    ];
    let effect = effects.into_iter().find_map(|(is_used, name)| is_used.then_some(name));
    let placed = Placed {
        layer,
        visible: layer.visible && group.is_none_or(|group| group.visible),
        offset: (offset.0 + double(layer.offset_x), offset.1 + double(layer.offset_y)),
        parallax: (parallax.0 * double(layer.parallax_x), parallax.1 * double(layer.parallax_y)),
        effect: effect.or(group.and_then(|group| group.effect)),
    };
    match layer.as_group_layer() {
        Some(group) => group.layers().for_each(|inner| flatten(inner, Some(placed), layers)),
        None => layers.push(placed),
    }
}

/// Visits the column, row and tile of each cell that is not empty, in no fixed order.
fn for_each_tile(layer: tiled::Layer, mut visit: impl FnMut(i32, i32, &tiled::LayerTileData)) {
    let Some(tiled::TileLayer::Infinite(tiles)) = layer.as_tile_layer() else { return };
    let (width, height) = (ChunkData::WIDTH as i32, ChunkData::HEIGHT as i32);
    for ((across, down), chunk) in tiles.chunk_data() {
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            if let Some(tile) = chunk.get_tile_data(x, y) {
                visit(across * width + x, down * height + y, tile);
            }
        }
    }
}

/// Makes an infinite map the smallest rectangle that holds its tiles and the cell at 0, 0.
fn fit_to_tiles(map: &mut Map, layers: &[Placed]) {
    let (mut first, mut last) = ((0, 0), (0, 0));
    for placed in layers {
        for_each_tile(placed.layer, |column, row, _| {
            first = (column.min(first.0), row.min(first.1));
            last = (column.max(last.0), row.max(last.1));
        });
    }
    map.origin = first;
    (map.columns, map.rows) = ((last.0 - first.0 + 1) as usize, (last.1 - first.1 + 1) as usize);
}

fn content(map: &Map, placed: Placed) -> Result<Option<LayerContent>, String> {
    let refuse = |what| Err(format!("{what} is not supported; remove it or hide the layer"));
    match (placed.layer.layer_type(), placed.effect) {
        (LayerType::Image(_), _) if placed.visible => refuse("an image layer"),
        (LayerType::Image(_) | LayerType::Group(_), _) => Ok(None),
        (LayerType::Tiles(_), Some(effect)) if placed.visible => refuse(effect),
        (LayerType::Tiles(_), _) => Ok(Some(LayerContent::Tiles(tile_layer(map, placed)?))),
        (LayerType::Objects(objects), _) => {
            let tables = objects.objects().map(|object| {
                Ok(object_table(&object, object_tile(map, &object).transpose()?, placed.offset))
            });
            Ok(Some(LayerContent::Objects(tables.collect::<Result<_, String>>()?)))
        }
    }
}

/// A template may use a tileset that the map does not, and then its tile has no number.
fn object_tile(map: &Map, object: &tiled::Object) -> Option<Result<u32, String>> {
    let tile = object.get_tile()?;
    let wanted = tile.get_tileset();
    let tilesets = || object.map().tilesets().iter();
    let index = tilesets().position(|tileset| std::ptr::eq(&**tileset, wanted));
    let index = index.or_else(|| tilesets().position(|tileset| tileset.name == wanted.name))?;
    Some(tile_number(map, index, tile.id()))
}

fn tile_layer(map: &Map, placed: Placed) -> Result<TileLayer, String> {
    let mut cells = vec![Cell::EMPTY; map.columns * map.rows];
    let mut first_error = None;
    for_each_tile(placed.layer, |column, row, tile| {
        let (across, down) = ((column - map.origin.0) as usize, (row - map.origin.1) as usize);
        let flips = u8::from(tile.flip_h) | u8::from(tile.flip_v) << 1 | u8::from(tile.flip_d) << 2;
        match tile_number(map, tile.tileset_index(), tile.id()) {
            Ok(_) if across >= map.columns || down >= map.rows => {}
            Ok(number) => cells[down * map.columns + across] = Cell::new(number, Flips::from_bits(flips)),
            Err(error) => first_error = first_error.take().into_iter().chain([(row, column, error)]).min(),
        }
    });
    if let Some((row, column, error)) = first_error {
        return Err(format!("column {column}, row {row}: {error}"));
    }
    let (Placed { visible, parallax, offset, .. }, source) = (placed, placed.layer.map());
    if !parallax.0.is_finite() || !parallax.1.is_finite() {
        return Err("its parallax is out of range".into());
    }
    if parallax != (1.0, 1.0) && (source.parallax_origin_x, source.parallax_origin_y) != (0.0, 0.0) {
        return Err("a parallax origin other than 0, 0 is not supported".into());
    }
    let nearest = |offset: f64| libm::floor(offset + 0.5) as i32;
    Ok(TileLayer { visible, offset: (nearest(offset.0), nearest(offset.1)), parallax, cells })
}
