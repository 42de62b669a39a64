//! Layers and objects. They are numbered in the order of the file, and that number is their `origin:`.

use super::cells::{self, Extent};
use super::xml::Element;
use crate::console::data::{Data, table};
use crate::devtools::edit::error::{EditError, Outcome};
use crate::limits::EDITED_CELLS;

/// Image layers are not among them, and so are left as they are.
fn is_edited(element: &Element) -> bool {
    matches!(element.name.as_str(), "layer" | "objectgroup")
}

fn descendants<'a>(parent: &'a Element, found: &mut Vec<&'a Element>) {
    for child in parent.children.iter().filter(|child| child.name != "tileset") {
        found.push(child);
        descendants(child, found);
    }
}

type Offset = (f64, f64);

fn offset_of(element: &Element, (x, y): Offset) -> Offset {
    (x + element.pixels("offsetx"), y + element.pixels("offsety"))
}

/// A walk through a map's groups, to read their layers or to write them.
pub struct Walk {
    /// What the file's cells cover.
    pub extent: Extent,
    pub is_infinite: bool,
    /// Where the map's 0, 0 is in the editor's grid, in pixels.
    corner: Offset,
    layers_seen: usize,
    groups_seen: usize,
    pub next_layer_id: u64,
    pub next_object_id: u64,
}

impl Walk {
    pub fn over(map: &Element) -> Outcome<Self> {
        let mut all = Vec::new();
        descendants(map, &mut all);
        let is_infinite = map.number("infinite") == Some(1);
        let mut extent = Extent::of(map)?;
        for chunk in all.iter().filter(|it| is_infinite && it.name == "chunk") {
            extent = extent.joined(Extent::of(chunk)?)?;
        }
        if extent.area().saturating_mul(all.iter().filter(|it| it.name == "layer").count()) > EDITED_CELLS {
            return Err(EditError::OverLimit(EDITED_CELLS, "cells"));
        }
        let next_id = |attribute, names: &[&str]| {
            let named = all.iter().filter(|it| names.contains(&it.name.as_str()));
            let after = named.filter_map(|it| it.number::<u32>("id")).map(|id| u64::from(id) + 1);
            after.chain(map.number::<u32>(attribute).map(u64::from)).max().unwrap_or(1)
        };
        Ok(Self {
            extent,
            is_infinite,
            corner: (
                -extent.left as f64 * map.pixels("tilewidth"),
                -extent.top as f64 * map.pixels("tileheight"),
            ),
            layers_seen: 0,
            groups_seen: 0,
            next_layer_id: next_id("nextlayerid", &["layer", "objectgroup", "imagelayer", "group"]),
            next_object_id: next_id("nextobjectid", &["object"]),
        })
    }

    pub fn read(&mut self, parent: &Element, offset: Offset) -> Outcome<Vec<Data>> {
        let (group, mut layers) = (self.groups_seen, Vec::new());
        for child in &parent.children {
            let offset = offset_of(child, offset);
            if child.name == "group" {
                self.groups_seen += 1;
                layers.extend(self.read(child, offset)?);
            } else if is_edited(child) {
                let layer =
                    self.read_layer(child, offset)?.with("name", child.get("name").unwrap_or_default());
                let layer = layer.with("visible", is_visible(child)).with("group", group);
                layers.push(layer.with("origin", self.layers_seen));
                self.layers_seen += 1;
            }
        }
        Ok(layers)
    }

    fn read_layer(&self, layer: &Element, (x, y): Offset) -> Outcome<Data> {
        if layer.name == "objectgroup" {
            let offset = (x + self.corner.0, y + self.corner.1);
            let objects = layer.all("object").enumerate();
            let objects: Vec<_> =
                objects.map(|(i, object)| read_object(object, offset).with("origin", i)).collect();
            return Ok(table! { "objects": objects });
        }
        Ok(table! {
            "columns": self.extent.columns as f64,
            "rows": self.extent.rows as f64,
            "cells": cells::read(layer, self.extent, self.is_infinite)?,
            "x": x,
            "y": y,
        })
    }

    /// A group's layers take the places of those that it still has, and any more go at its end.
    pub fn write(&mut self, parent: &mut Element, offset: Offset, all: &[Data], size: Extent) -> Outcome {
        let group = self.groups_seen;
        let wanted: Vec<&Data> = all.iter().filter(|it| it.get("group").index() == Some(group)).collect();
        let (mut places, mut survivors, mut children) = (Vec::new(), Vec::new(), Vec::new());
        for mut child in std::mem::take(&mut parent.children) {
            if child.name == "group" {
                self.groups_seen += 1;
                let offset = offset_of(&child, offset);
                self.write(&mut child, offset, all, size)?;
            } else if is_edited(&child) {
                let origin = Some(self.layers_seen);
                self.layers_seen += 1;
                if !wanted.iter().any(|it| it.get("origin").index() == origin) {
                    continue;
                }
                places.push(children.len());
                survivors.push((origin, child.clone()));
            }
            children.push(child);
        }
        parent.children = children;
        for (index, layer) in wanted.into_iter().enumerate() {
            let mut element = match survivors.iter().position(|it| it.0 == layer.get("origin").index()) {
                Some(found) => survivors.swap_remove(found).1,
                None => self.new_layer(parent, layer),
            };
            self.write_layer(&mut element, offset, layer, size)?;
            match places.get(index) {
                Some(&place) => parent.children[place] = element,
                None => *parent.add(None, "layer") = element,
            }
        }
        Ok(())
    }

    fn new_layer(&mut self, parent: &Element, layer: &Data) -> Element {
        let has_cells = !layer.get("cells").numbers().is_empty();
        let mut element = parent.make_child(if has_cells { "layer" } else { "objectgroup" });
        element.set("id", self.next_layer_id);
        self.next_layer_id += 1;
        element
    }

    fn write_layer(&mut self, element: &mut Element, offset: Offset, layer: &Data, size: Extent) -> Outcome {
        set_text(element, "name", layer.get("name").text());
        if layer.get("visible").is_true() != is_visible(element) {
            element.set("visible", u8::from(layer.get("visible").is_true()));
        }
        if element.name == "objectgroup" {
            let offset = offset_of(element, (offset.0 + self.corner.0, offset.1 + self.corner.1));
            self.write_objects(element, offset, layer.get("objects").list());
            return Ok(());
        }
        let new = layer.get("cells").numbers();
        let is_same_size = size == self.extent && element.all("data").next().is_some();
        if is_same_size && cells::read(element, size, self.is_infinite)? == new {
            return Ok(());
        }
        cells::write(element, new, size, self.is_infinite)
    }

    fn write_objects(&mut self, layer: &mut Element, offset: Offset, objects: &[Data]) {
        let origin_of = |object: &Data| object.get("origin").index();
        let (mut old, mut origin) = (objects.iter().filter(|it| origin_of(it).is_some()).peekable(), 0);
        // The editor never reorders objects.
        layer.children.retain_mut(|child| {
            if child.name != "object" {
                return true;
            }
            let object = old.next_if(|object| origin_of(object) == Some(origin));
            origin += 1;
            object.inspect(|object| write_object(child, offset, object)).is_some()
        });
        for object in objects.iter().filter(|it| origin_of(it).is_none()) {
            write_object(layer.add(None, "object").set("id", self.next_object_id), offset, object);
            self.next_object_id += 1;
        }
    }
}

fn is_visible(layer: &Element) -> bool {
    layer.number("visible") != Some(0)
}

/// Tiled 1.9 alone called it `class`.
fn type_attribute(object: &Element) -> &'static str {
    if object.get("type").is_none() && object.get("class").is_some() { "class" } else { "type" }
}

fn read_object(object: &Element, (x, y): Offset) -> Data {
    let (tile, height) = (object.number::<u32>("gid"), object.pixels("height"));
    let table = table! {
        "name": object.get("name").unwrap_or_default(),
        "type": object.get(type_attribute(object)).unwrap_or_default(),
        "x": x + object.pixels("x"),
        // A tile's place is its bottom left corner.
        "y": y + object.pixels("y") - if tile.is_some() { height } else { 0.0 },
        "width": object.pixels("width"),
        "height": height,
    };
    tile.into_iter().fold(table, |table, tile| table.with("tile", tile))
}

fn write_object(element: &mut Element, offset: Offset, object: &Data) {
    let before = read_object(element, offset);
    set_text(element, "name", object.get("name").text());
    set_text(element, type_attribute(element), object.get("type").text());
    for key in ["x", "y", "width", "height"] {
        let [old, new] = [&before, object].map(|it| it.get(key).number().unwrap_or(0.0));
        if old != new || object.get("origin").index().is_none() {
            // Rounding hides what adding and taking away the offset has done to the last digits.
            let moved = ((element.pixels(key) + new - old) * 1e6).round() / 1e6;
            element.set(key, moved + 0.0);
        }
    }
}

fn set_text(element: &mut Element, name: &str, text: &str) {
    if element.get(name).unwrap_or_default() != text {
        element.set(name, text);
    }
}
