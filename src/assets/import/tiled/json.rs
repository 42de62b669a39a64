//! Tiled's JSON maps, tilesets and templates, as the elements that their XML would have.

use std::borrow::Cow;

use serde_json::Value;

use super::damaged;
use super::element::{Element, too_many_items};
use crate::assets::import::Problem;
use crate::assets::text::with_line_feeds;
use crate::limits::MAP_ITEMS;

pub fn from_json(text: &str) -> Result<Element, Problem> {
    if text.bytes().filter(|&byte| byte == b'{').count() > 2 * MAP_ITEMS {
        return Err(too_many_items());
    }
    let file: Value = serde_json::from_str(text).map_err(damaged)?;
    let has = |key| file.get(key).is_some();
    Ok(if has("layers") && has("tilewidth") {
        map(&file)
    } else if has("object") {
        let mut template = Element::named("template");
        template.children.extend(file.get("tileset").map(tileset));
        template.children.push(object(&file["object"]));
        template
    } else if has("tilewidth") {
        tileset(&file)
    } else {
        Element::named("json")
    })
}

fn scalar(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().into()),
        _ => None,
    }
}

fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().map_or(&[], Vec::as_slice)
}

/// An element with the plain members as its attributes, and the properties as its child.
fn element(name: &str, value: &Value) -> Element {
    let mut element = Element::named(name);
    for (key, member) in value.as_object().into_iter().flatten().filter(|(key, _)| *key != "data") {
        element.attributes.extend(scalar(member).map(|text| (key.clone(), with_line_feeds(&text))));
    }
    element.children.extend(value.get("properties").map(|all| properties(all, &value["propertytypes"])));
    element
}

/// Where `type` says what kind of thing this is, and not its class.
fn typeless(name: &str, value: &Value) -> Element {
    let mut element = element(name, value);
    element.attributes.retain(|(key, _)| key != "type");
    element
}

fn map(value: &Value) -> Element {
    let mut map = typeless("map", value);
    map.children.extend(items(value, "tilesets").iter().map(tileset));
    map.children.extend(items(value, "layers").iter().map(layer));
    map
}

fn layer(value: &Value) -> Element {
    let name = value["type"].as_str().filter(|&kind| kind != "tilelayer").unwrap_or("layer");
    let mut layer = typeless(name, value);
    layer.children.extend(image(value));
    layer.children.extend(items(value, "layers").iter().map(self::layer));
    layer.children.extend(items(value, "objects").iter().map(object));
    if name == "layer" {
        let mut data = cells("data", value);
        data.children.extend(items(value, "chunks").iter().map(|chunk| cells("chunk", chunk)));
        layer.children.push(data);
    }
    layer
}

fn cells(name: &str, value: &Value) -> Element {
    let mut cells = element(name, value);
    cells.text = value["data"].as_str().unwrap_or_default().into();
    for cell in items(value, "data") {
        cells.text += &cell.to_string();
        cells.text.push(',');
    }
    cells
}

fn image(value: &Value) -> Option<Element> {
    let mut image = Element::named("image");
    image.set("source", value["image"].as_str()?);
    for (from, to) in [("imagewidth", "width"), ("imageheight", "height"), ("transparentcolor", "trans")] {
        scalar(&value[from]).inspect(|text| image.set(to, text));
    }
    Some(image)
}

fn tileset(value: &Value) -> Element {
    let mut tileset = typeless("tileset", value);
    tileset.children.extend(image(value));
    tileset.children.extend(value.get("tileoffset").map(|offset| element("tileoffset", offset)));
    tileset.children.extend(items(value, "tiles").iter().map(tile));
    // Before Tiled 1.2, tiles and their properties were two tables, by id.
    let (tiles, tile_properties) = (&value["tiles"], &value["tileproperties"]);
    let ids =
        [tiles, tile_properties].into_iter().filter_map(Value::as_object).flat_map(|table| table.keys());
    for id in std::collections::BTreeSet::from_iter(ids) {
        let mut tile = tile(&tiles[id]);
        tile.set("id", id);
        let types = &value["tilepropertytypes"][id];
        tile.children.extend(tile_properties.get(id).map(|all| properties(all, types)));
        tileset.children.push(tile);
    }
    tileset
}

fn tile(value: &Value) -> Element {
    let mut tile = element("tile", value);
    tile.children.extend(image(value));
    if let Some(shapes) = value.get("objectgroup") {
        let children = items(shapes, "objects").iter().map(object).collect();
        tile.children.push(Element { children, ..Element::named("objectgroup") });
    }
    let children = items(value, "animation").iter().map(|frame| element("frame", frame)).collect();
    tile.children.push(Element { children, ..Element::named("animation") });
    tile
}

fn object(value: &Value) -> Element {
    let mut object = element("object", value);
    let shapes = ["ellipse", "capsule", "point"].into_iter().filter(|&shape| value[shape] == true);
    object.children.extend(shapes.map(Element::named));
    for shape in ["polygon", "polyline"].into_iter().filter(|&shape| value[shape].is_array()) {
        let points = items(value, shape).iter().map(|point| format!("{},{} ", point["x"], point["y"]));
        let mut outline = Element::named(shape);
        outline.set("points", &String::from_iter(points));
        object.children.push(outline);
    }
    if let Some(text) = value.get("text") {
        let text = with_line_feeds(text["text"].as_str().unwrap_or_default());
        object.children.push(Element { text, ..Element::named("text") });
    }
    object
}

/// A list of properties, or a table of bare values, as a class's members and all before Tiled 1.2 are.
fn properties(all: &Value, types: &Value) -> Element {
    let listed = all.as_array().into_iter().flatten();
    let listed = listed.map(|it| (it["name"].as_str().unwrap_or_default(), &it["type"], &it["value"]));
    let bare =
        all.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), &types[name], value));
    let children = listed.chain(bare).map(|(name, kind, value)| {
        let mut property = property("property", kind, value);
        property.set("name", name);
        property
    });
    Element { children: children.collect(), ..Element::named("properties") }
}

fn property(element_name: &str, kind: &Value, value: &Value) -> Element {
    let mut element = Element::named(element_name);
    let evident = match value {
        Value::Bool(_) => "bool",
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "int",
        Value::Object(_) => {
            element.children.push(properties(value, &Value::Null));
            "class"
        }
        Value::Array(list) => {
            let item = |item: &Value| property("item", &item["type"], item.get("value").unwrap_or(item));
            element.children.extend(list.iter().map(item));
            "list"
        }
        Value::String(_) | Value::Null => "string",
    };
    element.set("type", kind.as_str().unwrap_or(evident));
    element.set("value", &scalar(value).unwrap_or_default());
    element
}
