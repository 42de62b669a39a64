//! Tiled's properties and objects as tables.

use std::path::Path;
use std::rc::Rc;

use super::cells::Gid;
use super::element::{Element, widened};
use super::tilesets::Set;
use super::{Reading, damaged};
use crate::assets::import::Problem;
use crate::machine::graphics::{Properties, Property, table_size};

/// Goes before the name of a property that the author gave the name of one of our fields.
const OWN_PREFIX: &str = "own-";

/// The properties that an element's author gave it.
pub fn properties_of(element: &Element) -> Result<Properties, Problem> {
    let all = element.all("properties").flat_map(|properties| properties.all("property"));
    all.map(|property| Ok((property.word("name").into(), value_of(property)?))).collect()
}

/// An element's properties, with its class as `type`.
pub fn table_of(element: &Element) -> Result<Properties, Problem> {
    let mut table = properties_of(element)?;
    if !element.class().is_empty() {
        set_field(&mut table, "type", Property::Text(element.class().into()));
    }
    Ok(table)
}

/// Sets one of our fields, moving any property of that name out of its way.
fn set_field(table: &mut Properties, name: &str, value: Property) {
    if let Some(own) = table.insert(name.into(), value) {
        let mut name = format!("{OWN_PREFIX}{name}");
        while table.contains_key(&name) {
            name.insert_str(0, OWN_PREFIX);
        }
        table.insert(name, own);
    }
}

fn value_of(property: &Element) -> Result<Property, Problem> {
    let text = property.get("value").unwrap_or(&property.text);
    let number = || {
        let digits = Some(text.trim()).filter(|digits| !digits.is_empty()).unwrap_or("0");
        let number = digits.parse().ok().filter(|number: &f64| !number.is_nan());
        number
            .ok_or_else(|| damaged(format_args!("the property {:?} is not a number", property.word("name"))))
    };
    Ok(match property.word("type") {
        "bool" => Property::Bool(!matches!(text, "" | "0" | "false")),
        "int" | "object" => Property::Number(number()?),
        "float" => Property::Number(widened(number()? as f32)),
        "class" => Property::Table(properties_of(property)?),
        "list" => Property::List(property.all("item").map(value_of).collect::<Result<_, _>>()?),
        _ => Property::Text(text.into()),
    })
}

/// The tile that an object shows.
struct Shown {
    set: Rc<Set>,
    /// Within its tileset.
    id: u32,
    gid: Gid,
}

impl Reading<'_, '_> {
    /// An object's table, with the properties of its tile, its template and its own, and then its fields.
    /// `file` is the one that it is written in, and `offset` is its layer's.
    pub(super) fn object(
        &mut self,
        own: &Element,
        file: &Path,
        offset: (f64, f64),
    ) -> Result<Properties, Problem> {
        let (object, shown) = self.with_template(own, file)?;
        let tile = shown.as_ref().and_then(|shown| shown.set.tile(shown.id));
        let mut table = tile.map(properties_of).transpose()?.unwrap_or_default();
        // A class of its own hides an object's tile's, but a property called `type` stands in for none.
        let has_own_type = properties_of(&object)?.contains_key("type");
        table.extend(properties_of(&object)?);
        let tile_class = tile.filter(|_| !has_own_type).map_or("", Element::class);
        let class = [object.class(), tile_class].into_iter().find(|class| !class.is_empty());

        let mut fields = vec![("name", Property::Text(object.word("name").into()))];
        if class.is_some() || !table.contains_key("type") {
            fields.push(("type", Property::Text(class.unwrap_or_default().into())));
        }
        let mut size = (object.real("width", 0.0)?, object.real("height", 0.0)?);
        if let Some(shape) = object.children.iter().rfind(|child| SHAPES.contains(&child.name.as_str())) {
            fields.push(("shape", Property::Text(shape.name.clone())));
            match shape.name.as_str() {
                "text" => fields.push(("text", Property::Text(shape.text.clone()))),
                "polygon" | "polyline" => fields.push(("points", points(shape)?)),
                _ => {}
            }
            if matches!(shape.name.as_str(), "point" | "polygon" | "polyline") {
                size = (0.0, 0.0);
            }
        }

        let mut anchor = (0.0, 0.0);
        let mut numbers = vec![("id", object.number::<u32>("id")?.unwrap_or(0).into())];
        if let Some(Shown { set, id, gid }) = &shown {
            size = if size == (0.0, 0.0) { set.tile_size(*id) } else { size };
            anchor = anchor_share(set.element.word("objectalignment"));
            numbers.push(("flips", (gid.flips().bits() & 3).into()));
            numbers.extend(set.number(*id).map(|tile| ("tile", tile.into())));
        }
        // Tiled turns an object about its anchor, and takes its top left corner round with it.
        let rotation = object.real("rotation", 0.0)?;
        let (back, up) = turned((anchor.0 * size.0, anchor.1 * size.1), rotation);
        numbers.push(("x", object.real("x", 0.0)? + offset.0 - back));
        numbers.push(("y", object.real("y", 0.0)? + offset.1 - up));
        numbers.extend([("width", size.0), ("height", size.1)]);
        numbers.extend((rotation != 0.0).then_some(("rotation", rotation)));
        fields.extend(numbers.into_iter().map(|(name, number)| (name, Property::Number(number))));
        fields.extend((!object.flag("visible", true)).then_some(("visible", Property::Bool(false))));

        fields.into_iter().for_each(|(name, value)| set_field(&mut table, name, value));
        self.count_bytes(table_size(&table))?;
        Ok(table)
    }

    /// An object, with whatever it doesn't say taken from its template.
    fn with_template(&mut self, own: &Element, file: &Path) -> Result<(Element, Option<Shown>), Problem> {
        let own_tile = own.number("gid")?.map(Gid).and_then(|gid| {
            let (set, id) = self.set_of(gid)?;
            Some(Shown { set: set.clone(), id, gid })
        });
        let Some(name) = own.get("template").filter(|name| !name.is_empty()) else {
            return Ok((own.clone(), own_tile));
        };
        let (path, template) = self.open_beside(file, name, "template")?;
        let mut object = template.child("object").cloned().unwrap_or_default();
        let tile = match (own_tile, object.number("gid")?.map(Gid), template.child("tileset")) {
            (None, Some(gid), Some(tileset)) => {
                let id = gid.id().checked_sub(tileset.required("firstgid")?);
                id.zip(Some(self.set_of_template(&path, tileset)?)).map(|(id, set)| Shown { set, id, gid })
            }
            (own_tile, ..) => own_tile,
        };
        let is_replaced = |key: &str| matches!(key, "type" | "class") && !own.class().is_empty();
        object.attributes.retain(|(key, _)| !matches!(key.as_str(), "id" | "x" | "y") && !is_replaced(key));
        own.attributes.iter().for_each(|(key, value)| object.set(key, value));
        object.children.extend(own.children.iter().cloned());
        Ok((object, tile))
    }
}

/// Any other object is a rectangle.
const SHAPES: [&str; 6] = ["ellipse", "capsule", "point", "polygon", "polyline", "text"];

fn points(shape: &Element) -> Result<Property, Problem> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        let number = |text: &str| text.parse().ok().map(widened).map(Property::Number);
        Some(Property::List(vec![number(x)?, number(y)?]))
    };
    let pairs = shape.word("points").split_whitespace().take(crate::limits::MAP_ITEMS);
    pairs.map(point).collect::<Option<_>>().map(Property::List).ok_or_else(|| shape.wrong("points"))
}

/// Turns a step clockwise. Quarter turns are exact.
fn turned((x, y): (f64, f64), degrees: f64) -> (f64, f64) {
    let (mut sine, mut cosine) = libm::sincos(degrees.to_radians());
    if degrees % 90.0 == 0.0 {
        (sine, cosine) = (libm::round(sine), libm::round(cosine));
    }
    (x * cosine - y * sine, x * sine + y * cosine)
}

/// How far across and down a tile object its position is.
fn anchor_share(alignment: &str) -> (f64, f64) {
    match alignment {
        "topleft" => (0.0, 0.0),
        "top" => (0.5, 0.0),
        "topright" => (1.0, 0.0),
        "left" => (0.0, 0.5),
        "center" => (0.5, 0.5),
        "right" => (1.0, 0.5),
        "bottom" => (0.5, 1.0),
        "bottomright" => (1.0, 1.0),
        _ => (0.0, 1.0),
    }
}
