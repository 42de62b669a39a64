//! Tiled maps. Saving patches the XML that was opened, so all that the editor doesn't know of is kept.

mod cells;
mod layers;
mod tiles;
mod tilesets;
mod tiling;
mod xml;

use std::path::{Path, PathBuf};

use super::error::{EditError, Outcome};
use super::format::{Parts, ReadPart};
use crate::console::data::{Data, table};
use crate::limits::IMAGE_SIDE;
use crate::machine::palette::Palette;
use cells::Extent;
use layers::Walk;
pub use tiles::{Recipe, Room};
pub use tiling::Tiling;
use xml::{Document, Element};

/// The recipes of a map's tilesets, which know them by their index here.
pub type Recipes = Vec<Recipe>;

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

fn parse(bytes: &[u8], root: &str) -> Outcome<Document> {
    if bytes.trim_ascii_start().starts_with(b"{") {
        return Err(EditError::Unsupported("Tiled's JSON files"));
    }
    let document = Document::read(bytes)?;
    if document.root.name == root { Ok(document) } else { Err(EditError::Invalid("it is not Tiled's")) }
}

fn external_path(map_path: &Path, tileset: &Element) -> Option<PathBuf> {
    tileset.get("source").map(|name| folder_of(map_path).join(name))
}

pub fn read(path: &Path, read: ReadPart, palette: &Palette, recipes: &mut Recipes) -> Outcome<Data> {
    let map = parse(&read(path)?, "map")?.root;
    if map.get("orientation").is_some_and(|orientation| orientation != "orthogonal") {
        return Err(EditError::Unsupported("a map that is not orthogonal"));
    }
    let tile_side = |name| {
        let side = map.number::<usize>(name).filter(|side| (1..=IMAGE_SIDE).contains(side));
        side.ok_or(EditError::Invalid("its tiles have no size"))
    };
    let (mut tilesets, mut room) = (Vec::new(), Room::of_a_map());
    for (origin, element) in map.all("tileset").enumerate() {
        let tileset = match external_path(path, element) {
            None => read_tileset(element, path, palette, recipes, &mut room)?,
            Some(path) => read(&path)
                .and_then(|bytes| {
                    read_tileset(&parse(&bytes, "tileset")?.root, &path, palette, recipes, &mut room)
                })
                .map_err(|error| error.within(&path))?,
        };
        let first = element.number::<u32>("firstgid").filter(|&first| first > 0);
        let first = first.ok_or(EditError::Invalid("a tileset has no first tile"))?;
        tilesets.push(tileset.with("first", first).with("origin", origin));
    }
    let (mut walk, nearest) = (Walk::over(&map)?, |rgb| u32::from(palette.nearest(rgb)));
    Ok(table! {
        "columns": walk.extent.columns as f64,
        "rows": walk.extent.rows as f64,
        "tile-width": tile_side("tilewidth")?,
        "tile-height": tile_side("tileheight")?,
        "background": map.colour("backgroundcolor").map_or(Data::Undefined, |rgb| nearest(rgb).into()),
        "tilesets": tilesets,
        "layers": walk.read(&map, (0.0, 0.0))?,
    })
}

fn read_tileset(
    element: &Element,
    path: &Path,
    palette: &Palette,
    recipes: &mut Recipes,
    room: &mut Room,
) -> Outcome<Data> {
    let recipe = Recipe::of(element, folder_of(path))?;
    let name = element.get("name").unwrap_or_default();
    let tileset = tilesets::describe(recipe.cook(palette, room)?, &recipe, &name, Some(element));
    Ok(tileset.with("recipe", index_of(recipe, recipes)))
}

fn index_of(recipe: Recipe, recipes: &mut Recipes) -> usize {
    recipes.iter().position(|known| *known == recipe).unwrap_or_else(|| {
        recipes.push(recipe);
        recipes.len() - 1
    })
}

/// A tileset for the map at `path`, made of a picture that is named from the map's folder.
pub fn new_tileset(
    path: &Path,
    source: &str,
    side: u32,
    palette: &Palette,
    recipes: &mut Recipes,
) -> Outcome<Data> {
    let recipe = Recipe::of_sheet(folder_of(path).join(source), side.clamp(1, IMAGE_SIDE as u32));
    let name = Path::new(source).file_stem().unwrap_or_default().to_string_lossy();
    let tileset = tilesets::describe(recipe.cook(palette, &mut Room::of_a_map())?, &recipe, &name, None);
    Ok(tileset.with("source", source).with("recipe", index_of(recipe, recipes)))
}

/// The old files, which are the map and then its external tilesets, changed to match the content.
pub fn write(old: &Parts, content: &Data) -> Outcome<Parts> {
    let (mut new, path) = (old.clone(), &old[0].0);
    let mut document = parse(&old[0].1, "map")?;
    let map = &mut document.root;
    let number = |key| content.get(key).number().unwrap_or(1.0) as i64;

    let mut walk = Walk::over(map)?;
    let size = Extent { columns: number("columns"), rows: number("rows"), ..walk.extent };
    let ids_before = (walk.next_layer_id, walk.next_object_id);
    walk.write(map, (0.0, 0.0), content.get("layers").list(), size)?;
    if size != walk.extent {
        map.set("width", (size.left + size.columns).max(1)).set("height", (size.top + size.rows).max(1));
    }
    if (walk.next_layer_id, walk.next_object_id) != ids_before {
        map.set("nextlayerid", walk.next_layer_id).set("nextobjectid", walk.next_object_id);
    }
    map.set("tilewidth", number("tile-width")).set("tileheight", number("tile-height"));

    let mut tilesets = content.get("tilesets").list().iter();
    for (element, tileset) in map.children.iter_mut().filter(|it| it.name == "tileset").zip(&mut tilesets) {
        let external = external_path(path, element);
        match new.iter_mut().find(|part| Some(&part.0) == external.as_ref()) {
            None => tilesets::update(element, tileset),
            Some((_, bytes)) => {
                let mut document = parse(bytes, "tileset")?;
                tilesets::update(&mut document.root, tileset);
                *bytes = document.write().into();
            }
        }
    }
    for tileset in tilesets {
        let is_layer =
            |it: &Element| matches!(it.name.as_str(), "layer" | "objectgroup" | "imagelayer" | "group");
        let after_last = map.children.iter().rposition(|it| it.name == "tileset").map(|last| last + 1);
        tilesets::create(map.add(after_last.or(map.position(is_layer)), "tileset"), tileset);
    }
    new[0].1 = document.write().into();
    Ok(new)
}
