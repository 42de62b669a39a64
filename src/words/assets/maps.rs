//! Tile maps.

use std::sync::Arc;

use super::Cells;
use super::properties::{copy_property, copy_tables, key_text};
use crate::assets;
use crate::cart::bytes::Damage;
use crate::cart::{Asset, AssetKind};
use crate::machine::graphics::{Cell, Map, property_named};
use crate::machine::widths::fixed_size;
use crate::vm::compile::native::{Argument, Kind};
use crate::vm::data::assets::Packed;
use crate::vm::data::heap::Resource;
use crate::words::drawing::draw_from;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Maps", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "tilemap ( name -- map )",
        "Packs the Tiled map with this literal name into the cart, and gives a fresh copy of it.",
        (r#""level.tmx" tilemap 0 1 mget ."#, "1.0"),
        native!(|vm, name: Str| -> Handle<Stored> { vm.open_asset(name)? }),
    ),
    word(
        "new-map ( sheet columns rows -- map )",
        "Makes an empty map whose tiles are the cells of a sheet.",
        ("16 8 canvas 8 8 sheet 32 30 new-map 0 0 mget .", "-1.0"),
        native!(|vm, sheet: Cells, columns: f64, rows: f64| -> Handle<Stored> {
            let map = empty_map(&vm.heap, sheet, columns, rows)?;
            store_map(&mut vm.heap, map, sheet)?
        }),
    ),
    word(
        "draw-map ( map x y -- )",
        "Draws a map's visible layers of tiles and images, or the one from `layer` even if it is hidden.",
        (r#""level.tmx" tilemap 0 0 draw-map  0 8 pget ."#, "33.0"),
        native!(|vm, view: View, x: f64, y: f64| {
            let lent = vm.heap.links(view.whole).first().copied().map(Handle::of).transpose()?;
            let (frame, interrupt) = (vm.machine.devices.frame, vm.interrupt.clone());
            draw_from(vm, lent, |pen, heap| {
                let lent = lent.map(|image| heap.resource(image)).transpose()?;
                pen.draw_map(view.map(heap)?, view.layer, lent, (x, y), frame, || interrupt.is_raised());
                interrupt.check()
            })?;
        })
        .main_only(),
    ),
    word(
        "layer ( map name -- map )",
        "The same map, narrowed to its first layer of this name. A change through either shows in both.",
        (r#""level.tmx" tilemap "plants" layer 2 0 mget ."#, "0.0"),
        native!(|vm, view: View, name: Str| -> Handle<Stored> {
            let layer = view.map(&vm.heap)?.layer(vm.text(name)).map_err(refused)?;
            vm.heap.new_resource(Arc::new(Stored::Layer(layer)), vec![view.whole.value()])
        }),
    ),
    word(
        "mget ( map column row -- tile )",
        "The tile at a place in the first tile layer, or -1 for none or off the map.",
        (r#""level.tmx" tilemap  dup 0 1 mget .  0 0 mget ."#, "1.0 -1.0"),
        native!(|vm, view: View, column: f64, row: f64| -> f64 {
            view.map(&vm.heap)?.mget(view.layer, column, row).into()
        }),
    ),
    word(
        "mset ( map column row tile -- )",
        "Puts a tile in the first tile layer, or clears the place for -1. Off the map it does nothing.",
        (r#""level.tmx" tilemap  dup 0 0 1 mset  0 0 mget ."#, "1.0"),
        native!(|vm, view: View, column: f64, row: f64, tile: f64| {
            view.map_mut(&mut vm.heap)?.mset(view.layer, column, row, tile).map_err(refused)?;
        }),
    ),
    word(
        "map-size ( map -- columns rows )",
        "A map's size in tiles.",
        (r#""level.tmx" tilemap map-size .s"#, "<2> 4.0 2.0 ok"),
        native!(|vm, view: View| -> (usize, usize) {
            view.map(&vm.heap).map(|map| (map.columns, map.rows))?
        }),
    ),
    word(
        "tile-size ( map -- w h )",
        "The size of a map's grid in pixels.",
        (r#""level.tmx" tilemap tile-size .s"#, "<2> 8.0 8.0 ok"),
        native!(|vm, view: View| -> (f64, f64) {
            view.map(&vm.heap).map(|map| (map.tile_width.into(), map.tile_height.into()))?
        }),
    ),
    word(
        "objects ( map -- list )",
        "A new table for each object, with `name:`, `type:`, `x:`, `y:`, `width:`, `height:` and its properties.",
        (r#""level.tmx" tilemap objects 0 at  dup name: get .  x: get ."#, "start 12.0"),
        native!(|vm, view: View| -> Vec<Value> {
            let stored = vm.heap.share(view.whole)?;
            copy_tables(vm, &stored.map()?.objects(view.layer).collect::<Vec<_>>())?
        }),
    ),
    word(
        "tile-get ( map tile key -- x )",
        "A property of a tile, named by a symbol or a string, or Undefined.",
        (r#""level.tmx" tilemap 1 solid: tile-get ."#, "True"),
        native!(|vm, view: View, tile: f64, key: Value| -> Value {
            let stored = vm.heap.share(view.whole)?;
            copy_property(vm, stored.map()?.tile_get(tile, key_text(vm, key)?))?
        }),
    ),
    word(
        "map-get ( map key -- x )",
        "A property of the map itself, or Undefined.",
        (r#""level.tmx" tilemap title: map-get ."#, "Meadow"),
        native!(|vm, view: View, key: Value| -> Value {
            let stored = vm.heap.share(view.whole)?;
            copy_property(vm, property_named(&stored.map()?.properties, key_text(vm, key)?))?
        }),
    ),
];

/// A map of a sheet's cells, for which the heap has room.
pub fn empty_map(heap: &Heap, sheet: Cells, columns: f64, rows: f64) -> Outcome<Map> {
    let (across, down) = Map::checked_size(columns, rows).map_err(refused)?;
    heap.reserve(across * down * size_of::<Cell>())?;
    Map::new(sheet.sheet(heap)?, columns, rows).map_err(refused)
}

pub fn store_map(heap: &mut Heap, map: Map, sheet: Cells) -> Outcome<Handle<Stored>> {
    Ok(heap.new_resource(Arc::new(Stored::Whole(map.into())), vec![sheet.image.value()]))
}

/// What a map's handle stands for.
#[derive(Clone, PartialEq)]
pub enum Stored {
    /// One from `new-map` links the image of its sheet.
    Whole(Box<Map>),
    /// It links the whole map.
    Layer(usize),
}

fn no_whole_map() -> Fault {
    Fault::argument("This layer's map no longer exists")
}

impl Stored {
    #[inline]
    pub fn map(&self) -> Outcome<&Map> {
        if let Self::Whole(map) = self { Ok(map) } else { Err(no_whole_map()) }
    }
}

impl Resource for Stored {
    const TYPE: Type = Type::Map;

    fn bytes(&self) -> usize {
        fixed_size::<Self, 256>() + if let Self::Whole(map) = self { map.byte_size() } else { 0 }
    }
}

impl Packed for Stored {
    const KIND: AssetKind = AssetKind::Map;

    fn least_bytes(packed: &[u8]) -> usize {
        assets::packed_area(packed).saturating_mul(size_of::<Cell>())
    }

    fn unpack(asset: &Asset) -> Result<Self, Damage> {
        assets::map_from_form(&asset.bytes, &asset.extension).map(|map| Self::Whole(map.into()))
    }
}

/// A map as an argument: all of it, or one layer.
#[derive(Clone, Copy)]
pub struct View {
    pub whole: Handle<Stored>,
    pub layer: Option<usize>,
}

impl Argument for View {
    const KIND: Kind = Kind::Handle(Type::Map);

    #[inline]
    fn take(vm: &Vm, value: Value) -> Outcome<Self> {
        let handle = Handle::of(value)?;
        match (vm.heap.resource(handle)?, vm.heap.links(handle)) {
            (&Stored::Layer(layer), &[whole]) => Ok(Self { whole: Handle::of(whole)?, layer: Some(layer) }),
            _ => Ok(Self { whole: handle, layer: None }),
        }
    }
}

impl View {
    #[inline]
    pub fn map(self, heap: &Heap) -> Outcome<&Map> {
        heap.resource(self.whole)?.map()
    }

    pub fn grow(self, heap: &mut Heap, bytes: usize) {
        heap.grow_resource(self.whole, bytes);
    }

    pub fn map_mut(self, heap: &mut Heap) -> Outcome<&mut Map> {
        if let Stored::Whole(map) = heap.resource_mut(self.whole)? { Ok(map) } else { Err(no_whole_map()) }
    }
}
