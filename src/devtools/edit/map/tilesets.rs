//! What the editor may change in a `<tileset>`: which tiles are solid, and new Wang sets.

use super::tiles::Recipe;
use super::xml::Element;
use crate::console::data::{Data, table};

/// What Tiled marks a new terrain with.
const TERRAIN_COLOUR: &str = "#00b800";

/// Adds what the editor needs to the table that a recipe has made.
pub fn describe(cooked: Data, recipe: &Recipe, name: &str, tileset: Option<&Element>) -> Data {
    let sets = tileset.iter().flat_map(|it| it.all("wangsets")).flat_map(|sets| sets.all("wangset"));
    let terrains: Vec<Data> = sets.flat_map(terrains_in).collect();
    let sized = cooked.with("tile-width", recipe.width).with("tile-height", recipe.height);
    sized.with("name", name).with("solid", tileset.map_or(Vec::new(), solid_tiles)).with("terrains", terrains)
}

fn is_solid_property(element: &Element) -> bool {
    element.name == "property" && element.get("name").is_some_and(|name| name == "solid")
}

fn solid_tiles(tileset: &Element) -> Vec<f64> {
    let is_solid = |tile: &&Element| {
        let properties = tile.all("properties").flat_map(|list| &list.children);
        let mut values = properties.filter(|it| is_solid_property(it)).filter_map(|it| it.get("value"));
        values.any(|value| !matches!(value.as_str(), "false" | "0" | ""))
    };
    tileset.all("tile").filter(is_solid).filter_map(|tile| tile.number::<u32>("id")).map(f64::from).collect()
}

/// One for each colour that some tile has.
fn terrains_in(set: &Element) -> Vec<Data> {
    let read_tile = |tile: &Element| {
        let wang_id = tile.get("wangid")?;
        let colours = wang_id.split(',').map(|it| it.trim().parse::<u8>().ok().map(f64::from));
        let colours: Vec<f64> = colours.collect::<Option<_>>()?;
        tile.number::<u32>("tileid").filter(|_| colours.len() == 8).map(|id| (id, colours))
    };
    let tiles: Vec<_> = set.all("wangtile").filter_map(read_tile).collect();
    let table: Vec<Data> =
        tiles.iter().flat_map(|(id, colours)| [(*id).into(), colours.clone().into()]).collect();
    let is_used = |colour: u32| tiles.iter().any(|(_, colours)| colours.contains(&colour.into()));
    let terrain = |(element, colour): (&Element, u32)| {
        let name = element.get("name").filter(|name| !name.is_empty()).or_else(|| set.get("name"));
        table! {
            "name": name.unwrap_or_default(),
            "colour": colour,
            "kind": set.get("type").unwrap_or_else(|| "mixed".into()),
            "tiles": table.clone(),
            "origin": colour,
        }
    };
    set.all("wangcolor").zip(1..).filter(|&(_, colour)| is_used(colour)).map(terrain).collect()
}

pub fn update(element: &mut Element, tileset: &Data) {
    let (before, after) = (solid_tiles(element), tileset.get("solid").numbers());
    before.iter().filter(|id| !after.contains(id)).for_each(|&id| unmark_solid(element, id));
    after.iter().filter(|id| !before.contains(id)).for_each(|&id| mark_solid(element, id));
    for terrain in tileset.get("terrains").list().iter().filter(|it| it.get("origin").index().is_none()) {
        add_wang_set(element.child_or_add(None, "wangsets"), terrain);
    }
}

fn tile_position(tileset: &Element, id: f64) -> Option<usize> {
    tileset.position(|child| child.name == "tile" && child.number("id") == Some(id))
}

fn mark_solid(tileset: &mut Element, id: f64) {
    let comes_later = |it: &Element| it.name == "wangsets" || it.name == "tile" && it.pixels("id") > id;
    let tile = match tile_position(tileset, id) {
        Some(index) => &mut tileset.children[index],
        None => tileset.add(tileset.position(comes_later), "tile").set("id", id),
    };
    let properties = tile.child_or_add(Some(0), "properties");
    let property = match properties.position(is_solid_property) {
        Some(index) => &mut properties.children[index],
        None => properties.add(None, "property").set("name", "solid"),
    };
    property.set("type", "bool").set("value", true);
}

/// Elements that held nothing else go too, as they do in Tiled.
fn unmark_solid(tileset: &mut Element, id: f64) {
    let Some(index) = tile_position(tileset, id) else { return };
    let tile = &mut tileset.children[index];
    for properties in tile.children.iter_mut().filter(|child| child.name == "properties") {
        properties.children.retain(|child| !is_solid_property(child));
    }
    tile.children.retain(|child| child.name != "properties" || !child.children.is_empty());
    if tile.children.is_empty() && tile.attribute_count() == 1 {
        tileset.children.remove(index);
    }
}

fn add_wang_set(sets: &mut Element, terrain: &Data) {
    let name = terrain.get("name").text();
    let set =
        sets.add(None, "wangset").set("name", name).set("type", terrain.get("kind").text()).set("tile", -1);
    let colour = set.add(None, "wangcolor").set("name", name).set("color", TERRAIN_COLOUR);
    colour.set("tile", -1).set("probability", 1);
    for [id, colours] in terrain.get("tiles").list().as_chunks().0 {
        let colours: Vec<String> = colours.numbers().iter().map(f64::to_string).collect();
        set.add(None, "wangtile").set("tileid", id.index().unwrap_or(0)).set("wangid", colours.join(","));
    }
}

/// Fills in an empty `<tileset>` for one that the editor has added.
pub fn create(element: &mut Element, tileset: &Data) {
    let number = |key| tileset.get(key).index().unwrap_or(0);
    element.set("firstgid", number("first")).set("name", tileset.get("name").text());
    element.set("tilewidth", number("tile-width")).set("tileheight", number("tile-height"));
    element.set("tilecount", number("count")).set("columns", number("across"));
    let image = element.add(None, "image").set("source", tileset.get("source").text());
    image.set("width", number("source-width")).set("height", number("source-height"));
    update(element, tileset);
}
