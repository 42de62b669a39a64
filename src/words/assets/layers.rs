//! What a Tiled map says beyond its tiles and objects.

use std::sync::Arc;

use super::maps::{Stored, View};
use super::properties::{copy_property, copy_tables, key_text};
use crate::machine::graphics::{Layer, Map, property_named};
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Layers and tilesets", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "layer-count ( map -- n )",
        "How many layers the whole map has, of tiles, images and objects. Groups don't count.",
        (r#""level.tmx" tilemap layer-count ."#, "3.0"),
        native!(|vm, view: View| -> usize { view.map(&vm.heap)?.layers.len() }),
    ),
    word(
        "layer-at ( map n -- map )",
        "Like `layer`, but by position, from 0 at the back. It reaches layers that share a name.",
        (r#""level.tmx" tilemap 1 layer-at 2 0 mget ."#, "0.0"),
        native!(|vm, view: View, position: f64| -> Handle<Stored> {
            let layer = view.map(&vm.heap)?.layer_at(position).map_err(refused)?;
            vm.heap.new_resource(Arc::new(Stored::Layer(layer)), vec![view.whole.value()])
        }),
    ),
    word(
        "layer-name ( map -- string )",
        "The name of the layer that a map is narrowed to.",
        (r#""level.tmx" tilemap 1 layer-at layer-name ."#, "plants"),
        native!(|vm, view: View| -> String {
            let name = layer_of(view.map(&vm.heap)?, view)?.name.clone();
            vm.heap.reserve(name.len())?;
            name
        }),
    ),
    word(
        "layer-get ( map key -- x )",
        "A property of the layer that a map is narrowed to, or of a group that it is in, or Undefined.",
        (r#""level.tmx" tilemap "plants" layer sway: layer-get ."#, "2.0"),
        native!(|vm, view: View, key: Value| -> Value {
            let stored = vm.heap.share(view.whole)?;
            copy_property(vm, property_named(&layer_of(stored.map()?, view)?.properties, key_text(vm, key)?))?
        }),
    ),
    word(
        "map-background ( map -- colour )",
        "The nearest colour to a map's background, or -1 if it has none. `draw-map` doesn't draw it.",
        (r#""level.tmx" tilemap map-background ."#, "9.0"),
        native!(|vm, view: View| -> f64 { view.map(&vm.heap)?.background.map_or(-1.0, f64::from) }),
    ),
    word(
        "tile-shapes ( map tile -- list )",
        "A tile's collision shapes, as `objects` gives them, measured from the tile's top left corner.",
        (r#""level.tmx" tilemap 1 tile-shapes 0 at height: get ."#, "6.0"),
        native!(|vm, view: View, tile: f64| -> Vec<Value> {
            let stored = vm.heap.share(view.whole)?;
            copy_tables(vm, &Vec::from_iter(stored.map()?.shapes_of(tile)))?
        }),
    ),
    word(
        "tileset-get ( map tile key -- x )",
        "A property of the tileset that a tile belongs to, or Undefined.",
        (r#""level.tmx" tilemap 1 season: tileset-get ."#, "spring"),
        native!(|vm, view: View, tile: f64, key: Value| -> Value {
            let stored = vm.heap.share(view.whole)?;
            copy_property(vm, stored.map()?.tileset_get(tile, key_text(vm, key)?))?
        }),
    ),
];

fn layer_of(map: &Map, view: View) -> Outcome<&Layer> {
    let whole =
        || Fault::argument("This is a whole map").hint("narrow it to one layer with layer or layer-at");
    map.layers
        .get(view.layer.ok_or_else(whole)?)
        .ok_or_else(|| Fault::argument("This layer no longer exists"))
}
