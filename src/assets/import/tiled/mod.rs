//! Tiled's orthogonal maps, as XML or JSON, with the tilesets, templates and images that they name.
//!
//! Each file becomes a tree of [`Element`]s, from which only what a map can hold is read. So nothing else in
//! a file, such as its terrain sets or the editor's settings, can stop it from loading.

mod cells;
mod effects;
mod element;
mod json;
mod objects;
mod tilesets;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::images::Matcher;
use super::{Importer, Problem, Remark, formats};
use crate::limits::{HEAP_BYTES, IMAGE_SIDE, MAP_CELLS, UNPACKED_BYTES};
use crate::machine::graphics::{
    Blend, Cell, ImageLayer, Layer, LayerContent, Map, Placement, Properties, TileLayer,
};
pub use cells::bytes_of;
use cells::{Chunk, too_many_cells};
use effects::Effects;
use element::Element;
use tilesets::Set;

fn damaged(detail: impl Display) -> Problem {
    Problem::damaged("Tiled", detail)
}

fn nearest(pixels: f64) -> i32 {
    libm::floor(pixels + 0.5) as i32
}

/// A map in the making.
struct Reading<'a, 'files> {
    importer: &'a mut Importer<'files>,
    path: &'a Path,
    map: Map,
    /// In the order of their first gids, once all are read.
    sets: Vec<Rc<Set>>,
    /// The tilesets and templates that have been read, by their canonical paths.
    opened: FxHashMap<PathBuf, Rc<Element>>,
    blends: Vec<(Effects, Arc<Blend>)>,
    /// How many more pixels its images may have, and how many more bytes its tables may take.
    pixel_room: usize,
    table_room: usize,
}

/// A layer, with what it takes from the groups that it is in.
struct Placed<'a> {
    element: &'a Element,
    visible: bool,
    offset: (f64, f64),
    parallax: (f64, f64),
    effects: Effects,
    properties: Properties,
    chunks: Vec<Chunk>,
}

pub fn decode(importer: &mut Importer, path: &Path, bytes: &[u8]) -> Result<Map, Problem> {
    let root = parse(importer, path, bytes, "map")?;
    let mut reading = Reading {
        map: empty_map(&root, importer)?,
        importer,
        path,
        sets: Vec::new(),
        opened: FxHashMap::default(),
        blends: Vec::new(),
        pixel_room: UNPACKED_BYTES,
        table_room: HEAP_BYTES,
    };
    // The chunks of an infinite map have empty cells that it won't keep.
    let (mut layers, mut cell_room) = (Vec::new(), 2 * MAP_CELLS);
    flatten(&root, None, &mut layers, &mut cell_room)?;
    if root.flag("infinite", false) {
        fit_to_tiles(&mut reading.map, &layers);
    }
    let tile_layers = layers.iter().filter(|placed| placed.element.name == "layer").count();
    let sides = [reading.map.columns, reading.map.rows, tile_layers];
    if sides.into_iter().fold(1_usize, |cells, side| cells.saturating_mul(side.max(1))) > MAP_CELLS {
        return Err(too_many_cells());
    }

    let visible = layers.iter().filter(|placed| placed.visible).flat_map(|placed| &placed.chunks);
    let mut shown: Vec<u32> = visible.flat_map(Chunk::tiles).map(|(.., gid)| gid.id()).collect();
    shown.sort_unstable();
    shown.dedup();
    reading.add_tilesets(&root, &shown)?;
    for placed in layers {
        let name = placed.element.word("name").to_owned();
        let content =
            reading.content(&placed).map_err(|problem| problem.at(format_args!("layer {name:?}")))?;
        reading.map.layers.push(Layer { name, content, properties: placed.properties });
    }
    Ok(reading.map)
}

/// Reads a file whose root must be a `map`, a `tileset` or a `template`.
fn parse(importer: &mut Importer, path: &Path, bytes: &[u8], root: &str) -> Result<Element, Problem> {
    let described = |name: &str| match name {
        "map" => "a Tiled map",
        "tileset" => "a Tiled tileset",
        "template" => "a Tiled template",
        "json" => "some other JSON",
        _ => "some other XML",
    };
    let wanted = described(root);
    formats::expect_text(bytes, wanted)?;
    let text = importer.text(path, bytes)?;
    let element = match text.trim_start().chars().next() {
        Some('<') => element::from_xml(&text)?,
        Some('{') => json::from_json(&text)?,
        _ => return Err(formats::refusal(bytes, wanted)),
    };
    if element.name != root {
        return Err(Problem::OtherFormat { found: Some(described(&element.name)), wanted });
    }
    Ok(element)
}

fn empty_map(root: &Element, importer: &Importer) -> Result<Map, Problem> {
    if let Some(other) = root.get("orientation").filter(|&orientation| orientation != "orthogonal") {
        return Err(Problem::Unsupported(format!(
            "{other:.40} maps are not supported, only orthogonal ones"
        )));
    }
    let (width, height): (u32, u32) = (root.required("tilewidth")?, root.required("tileheight")?);
    if width.min(height) == 0 || width.max(height) as usize > IMAGE_SIDE {
        let sentence = format!("its tiles are {width}×{height}; each side is from 1 to {IMAGE_SIDE}");
        return Err(Problem::Unsupported(sentence));
    }
    let origin = |key| root.real(key, 0.0).map(nearest);
    let background = effects::colour(root.word("backgroundcolor")).filter(|&(_, alpha)| alpha > 0);
    Ok(Map {
        columns: root.required("width")?,
        rows: root.required("height")?,
        tile_width: width,
        tile_height: height,
        draws_leftwards: root.word("renderorder").starts_with("left"),
        draws_upwards: root.word("renderorder").ends_with("up"),
        parallax_origin: (origin("parallaxoriginx")?, origin("parallaxoriginy")?),
        background: background.map(|(rgb, _)| importer.palette.nearest(rgb)),
        properties: objects::table_of(root)?,
        ..Map::default()
    })
}

/// Lists the layers in a map or a group, from back to front.
fn flatten<'a>(
    parent: &'a Element,
    group: Option<&Placed>,
    layers: &mut Vec<Placed<'a>>,
    cell_room: &mut usize,
) -> Result<(), Problem> {
    let is_layer =
        |it: &&Element| matches!(it.name.as_str(), "layer" | "objectgroup" | "imagelayer" | "group");
    for element in parent.children.iter().filter(is_layer) {
        let placed = place(element, group, cell_room);
        let placed =
            placed.map_err(|problem| problem.at(format_args!("layer {:?}", element.word("name"))))?;
        if element.name == "group" {
            flatten(element, Some(&placed), layers, cell_room)?;
        } else {
            layers.push(placed);
        }
    }
    Ok(())
}

fn place<'a>(
    element: &'a Element,
    group: Option<&Placed>,
    cell_room: &mut usize,
) -> Result<Placed<'a>, Problem> {
    let (offset, parallax) = group.map_or(((0.0, 0.0), (1.0, 1.0)), |group| (group.offset, group.parallax));
    let parallax =
        (parallax.0 * element.real("parallaxx", 1.0)?, parallax.1 * element.real("parallaxy", 1.0)?);
    if !parallax.0.is_finite() || !parallax.1.is_finite() {
        return Err(element.wrong("parallax"));
    }
    // Before Tiled 0.15, an image layer had a position in place of an offset.
    let old = |key| if element.name == "imagelayer" { element.real(key, 0.0) } else { Ok(0.0) };
    let offset =
        (offset.0 + element.real("offsetx", old("x")?)?, offset.1 + element.real("offsety", old("y")?)?);
    let mut properties = group.map(|group| group.properties.clone()).unwrap_or_default();
    // Each of a group's layers has a copy of its properties, which counts as some cells.
    *cell_room = cell_room.checked_sub(properties.len()).ok_or_else(element::too_many_items)?;
    properties.extend(objects::table_of(element)?);
    Ok(Placed {
        element,
        visible: element.flag("visible", true) && group.is_none_or(|group| group.visible),
        offset,
        parallax,
        effects: group.map_or(Effects::NONE, |group| group.effects).with(element)?,
        properties,
        chunks: cells::chunks(element, cell_room)?,
    })
}

/// Makes an infinite map the smallest rectangle that holds its tiles and the cell at 0, 0.
fn fit_to_tiles(map: &mut Map, layers: &[Placed]) {
    let (mut first, mut last) = ((0, 0), (0, 0));
    for (column, row, _) in layers.iter().flat_map(|placed| &placed.chunks).flat_map(Chunk::tiles) {
        first = (column.min(first.0), row.min(first.1));
        last = (column.max(last.0), row.max(last.1));
    }
    map.origin = first;
    (map.columns, map.rows) = ((last.0 - first.0 + 1) as usize, (last.1 - first.1 + 1) as usize);
}

impl Reading<'_, '_> {
    /// Reads a tileset or a template that `file` names, unless it has been read already.
    fn open_beside(
        &mut self,
        file: &Path,
        name: &str,
        root: &str,
    ) -> Result<(PathBuf, Rc<Element>), Problem> {
        let path = self.importer.find_beside(file, name)?;
        let key = self.importer.files.canonical(&path).unwrap_or_else(|_| path.clone());
        if let Some(element) = self.opened.get(&key).filter(|element| element.name == root) {
            return Ok((path, element.clone()));
        }
        let element =
            Rc::new(self.importer.load(&path, |importer, bytes| parse(importer, &path, bytes, root))?);
        self.opened.insert(key, element.clone());
        Ok((path, element))
    }

    /// Turns a failure into a warning if it is in something that changes no pixel.
    fn unless_needless<T>(
        &mut self,
        outcome: Result<T, Problem>,
        is_needless: bool,
    ) -> Result<Option<T>, Problem> {
        match outcome {
            Err(problem) if is_needless && !matches!(problem, Problem::OverLimit(..)) => {
                self.importer.notice(self.path, Some(Remark::LeftOut(problem)));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn content(&mut self, placed: &Placed) -> Result<LayerContent, Problem> {
        let Placed { element, offset, .. } = *placed;
        let image =
            element.child("image").filter(|it| !it.word("source").is_empty() || !it.children.is_empty());
        if element.name == "layer" {
            let cells = self.cells(placed)?;
            return Ok(LayerContent::Tiles(TileLayer { placement: self.placement(placed)?, cells }));
        }
        let picture = image.map(|image| self.picture(image, self.path)).transpose();
        if let Some((path, picture)) = self.unless_needless(picture, !placed.visible)?.flatten() {
            let mut matcher = Matcher::new(self.importer.palette);
            let image = matcher.still_image(&picture, None)?.into();
            self.importer.notice(&path, matcher.merging(None).filter(|_| placed.visible));
            let repeats = (element.flag("repeatx", false), element.flag("repeaty", false));
            return Ok(LayerContent::Image(ImageLayer {
                placement: self.placement(placed)?,
                image,
                repeats,
            }));
        }
        let objects = element.all("object").map(|object| self.object(object, self.path, offset));
        objects.collect::<Result<_, _>>().map(LayerContent::Objects)
    }

    fn placement(&mut self, placed: &Placed) -> Result<Placement, Problem> {
        let Placed { visible, offset, parallax, effects, .. } = *placed;
        // A hidden layer is often a translucent guide in Tiled. A program that asks for one gets it plain.
        let blend = (visible && effects != Effects::NONE).then(|| self.blend(effects)).transpose()?;
        Ok(Placement { visible, offset: (nearest(offset.0), nearest(offset.1)), parallax, blend })
    }

    fn blend(&mut self, effects: Effects) -> Result<Arc<Blend>, Problem> {
        /// Each takes some milliseconds to work out.
        const MOST_BLENDS: usize = 256;
        if let Some((_, blend)) = self.blends.iter().find(|(known, _)| *known == effects) {
            return Ok(blend.clone());
        }
        if self.blends.len() == MOST_BLENDS {
            return Err(Problem::OverLimit(MOST_BLENDS, "different opacities, tints and blend modes"));
        }
        let blend = Arc::new(effects.blend(&self.importer.palette));
        self.blends.push((effects, blend.clone()));
        Ok(blend)
    }

    fn cells(&mut self, placed: &Placed) -> Result<Vec<Cell>, Problem> {
        let Map { columns, rows, origin, .. } = self.map;
        let (mut cells, mut first_stray) = (vec![Cell::EMPTY; columns * rows], None);
        for (column, row, gid) in placed.chunks.iter().flat_map(Chunk::tiles) {
            let (across, down) = ((column - origin.0) as usize, (row - origin.1) as usize);
            if across >= columns || down >= rows {
                continue;
            }
            match self.set_of(gid).map(|(set, id)| (set.number(id), id, set.count)) {
                Some((Some(tile), ..)) => cells[down * columns + across] = Cell::new(tile, gid.flips()),
                stray => _ = first_stray.get_or_insert((column, row, stray)),
            }
        }
        let outcome = first_stray.map_or(Ok(()), |(column, row, stray)| {
            let mistake = match stray {
                Some((_, id, count)) => format!("it uses tile {id} of a tileset that has only {count}"),
                None => "it uses a tile that is in no tileset".into(),
            };
            Err(Problem::Mistake(mistake).at(format_args!("column {column}, row {row}")))
        });
        self.unless_needless(outcome, !placed.visible)?;
        Ok(cells)
    }
}
