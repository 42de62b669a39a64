//! Tiled's properties and objects as tables.

use tiled::{ObjectAlignment, ObjectShape, PropertyValue};

use crate::machine::graphics::{Properties, Property};

pub fn table(properties: &tiled::Properties) -> Properties {
    properties.iter().map(|(name, value)| (name.clone(), property(value))).collect()
}

/// A tile's properties, with its class as `type`.
pub fn tile_table(tile: &tiled::TileData) -> Properties {
    let mut table = table(&tile.properties);
    if !tile.user_type.is_empty() {
        table.insert("type".into(), Property::Text(tile.user_type.clone()));
    }
    table
}

/// An object's properties over those of its tile, and its own fields over both. `x` and `y` are its top left
/// corner in the map. `tile` is the map's number for its tile.
pub fn object_table(object: &tiled::Object, tile: Option<u32>, offset: (f64, f64)) -> Properties {
    let shown = object.get_tile();
    let mut fields =
        shown.and_then(|shown| shown.get_tile()).map(|tile| tile_table(&tile)).unwrap_or_default();
    fields.extend(table(&object.properties));
    let inherits_type = object.user_type.is_empty() && fields.contains_key("type");
    let mut set = |name: &str, value| drop(fields.insert(name.into(), value));

    let (shape, mut size) = match &object.shape {
        ObjectShape::Rect { width, height } => ("rectangle", (*width, *height)),
        ObjectShape::Ellipse { width, height } => ("ellipse", (*width, *height)),
        ObjectShape::Capsule { width, height } => ("capsule", (*width, *height)),
        ObjectShape::Point(..) => ("point", (0.0, 0.0)),
        ObjectShape::Text { text, width, height, .. } => {
            set("text", Property::Text(text.clone()));
            ("text", (*width, *height))
        }
        shape @ (ObjectShape::Polygon { points } | ObjectShape::Polyline { points }) => {
            let point = |&(x, y)| Property::List([x, y].map(|at| Property::Number(double(at))).into());
            set("points", Property::List(points.iter().map(point).collect()));
            (if matches!(shape, ObjectShape::Polygon { .. }) { "polygon" } else { "polyline" }, (0.0, 0.0))
        }
    };
    let mut anchor = (0.0, 0.0);
    if let Some(shown) = shown {
        let tileset = shown.get_tileset();
        if size == (0.0, 0.0) {
            size = (tileset.tile_width as f32, tileset.tile_height as f32);
        }
        anchor = anchor_share(tileset.object_alignment);
        set("flips", Property::Number(f64::from(u8::from(shown.flip_h) | u8::from(shown.flip_v) << 1)));
    }
    if let Some(tile) = tile {
        set("tile", Property::Number(tile.into()));
    }
    let (width, height) = (double(size.0), double(size.1));
    set("id", Property::Number(object.id().into()));
    set("name", Property::Text(object.name.clone()));
    set("x", Property::Number(double(object.x) + offset.0 - anchor.0 * width));
    set("y", Property::Number(double(object.y) + offset.1 - anchor.1 * height));
    set("width", Property::Number(width));
    set("height", Property::Number(height));
    if !inherits_type {
        set("type", Property::Text(object.user_type.clone()));
    }
    if shape != "rectangle" {
        set("shape", Property::Text(shape.into()));
    }
    if object.rotation != 0.0 {
        set("rotation", Property::Number(double(object.rotation)));
    }
    if !object.visible {
        set("visible", Property::Bool(false));
    }
    fields
}

/// How far across and down a tile object its position is.
fn anchor_share(alignment: ObjectAlignment) -> (f64, f64) {
    match alignment {
        ObjectAlignment::TopLeft => (0.0, 0.0),
        ObjectAlignment::Top => (0.5, 0.0),
        ObjectAlignment::TopRight => (1.0, 0.0),
        ObjectAlignment::Left => (0.0, 0.5),
        ObjectAlignment::Center => (0.5, 0.5),
        ObjectAlignment::Right => (1.0, 0.5),
        ObjectAlignment::BottomLeft | ObjectAlignment::Unspecified => (0.0, 1.0),
        ObjectAlignment::Bottom => (0.5, 1.0),
        ObjectAlignment::BottomRight => (1.0, 1.0),
    }
}

fn property(value: &PropertyValue) -> Property {
    match value {
        PropertyValue::BoolValue(flag) => Property::Bool(*flag),
        PropertyValue::FloatValue(number) => Property::Number(double(*number)),
        PropertyValue::IntValue(number) => Property::Number((*number).into()),
        PropertyValue::ObjectValue(id) => Property::Number((*id).into()),
        PropertyValue::StringValue(text) | PropertyValue::FileValue(text) => Property::Text(text.clone()),
        PropertyValue::ColorValue(tiled::Color { alpha, red, green, blue }) => {
            Property::Text(format!("#{alpha:02x}{red:02x}{green:02x}{blue:02x}"))
        }
        PropertyValue::ListValue(items) => Property::List(items.iter().map(property).collect()),
        PropertyValue::ClassValue { properties, .. } => Property::Table(table(properties)),
    }
}

/// The number that the file had, so that 0.1 is not 0.10000000149. Only a damaged file has one not finite.
pub fn double(number: f32) -> f64 {
    number.to_string().parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(0.0)
}
