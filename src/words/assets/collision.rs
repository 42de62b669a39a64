//! Boxes against boxes and against maps.

use super::maps::View;
use crate::machine::graphics::{Bounds, overlap};
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Collision", is_console: true, words: WORDS };

/// What a tile's first property takes, rounded up: a whole node of a B-tree.
const TABLE_BYTES: usize = 768;

const WORDS: &[Word] = &[
    word(
        "overlap? ( x y w h x y w h -- bool )",
        "Whether two boxes share some area. Boxes that only touch do not.",
        ("0 0 8 8  7 7 8 8 overlap? .  0 0 8 8  8 0 8 8 overlap? .", "True False"),
        native!(|_,
                 x: f64,
                 y: f64,
                 width: f64,
                 height: f64,
                 left: f64,
                 top: f64,
                 across: f64,
                 down: f64|
         -> bool {
            overlap(Bounds { x, y, width, height }, Bounds { x: left, y: top, width: across, height: down })
        })
        .pure(),
    ),
    word(
        "map-move ( map x y w h dx dy -- x y hit-x hit-y )",
        "Moves a box at any speed, sliding along the tiles whose `solid` property is set. Off the map is open.",
        (r#""level.tmx" tilemap  0 0 4 4  0 100 map-move .s"#, "<4> 0.0 4.0 False True ok"),
        native!(|vm,
                 view: View,
                 x: f64,
                 y: f64,
                 width: f64,
                 height: f64,
                 dx: f64,
                 dy: f64|
         -> (f64, f64, bool, bool) {
            let moved = view.map(&vm.heap)?.map_move(view.layer, Bounds { x, y, width, height }, dx, dy);
            (moved.x, moved.y, moved.hit_x, moved.hit_y)
        }),
    ),
    word(
        "solid ( map tile -- )",
        "Sets a tile's `solid` property, so that it stops `map-move`.",
        (r#""level.tmx" tilemap  dup 0 solid  0 solid: tile-get ."#, "True"),
        native!(|vm, view: View, tile: f64| {
            let growth = if view.map(&vm.heap)?.tile_get(tile, "solid").is_some() { 0 } else { TABLE_BYTES };
            vm.heap.reserve(growth)?;
            view.map_mut(&mut vm.heap)?.solid(tile).map_err(refused)?;
            view.grow(&mut vm.heap, growth);
        }),
    ),
];
