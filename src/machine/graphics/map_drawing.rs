//! Drawing maps as Tiled does: a tile of any size stands on the bottom left corner of its cell.

use super::geometry::{Area, whole};
use super::image::Image;
use super::map::{Cell, ImageLayer, LayerContent, Map, Placement, TileLayer, Tileset};
use super::pen::Pen;
use super::sheet::Flips;

/// What decides how a map's tiles look, and where they can reach.
#[derive(Clone, Copy)]
struct Scene<'a> {
    map: &'a Map,
    lent: Option<&'a Image>,
    milliseconds: u64,
    reach: Area,
}

impl Pen<'_> {
    /// Draws one layer, even a hidden one, or else all that are visible. `lent` is the image of a map that
    /// [`Map::new`] made, and `frame` is the console's, which moves animated tiles on. Huge tiles on a
    /// fine grid can take minutes, so it gives up as soon as `is_stopped`.
    pub fn draw_map(
        &mut self,
        map: &Map,
        layer: Option<usize>,
        lent: Option<&Image>,
        (x, y): (f64, f64),
        frame: u64,
        is_stopped: impl Fn() -> bool,
    ) {
        let (x, y) = self.place(x, y);
        let milliseconds = frame.saturating_sub(1).saturating_mul(1000) / 60;
        let scene = Scene { map, lent, milliseconds, reach: tile_reach(map) };
        for drawn in &map.layers[map.chosen(layer)] {
            let Some(placement) = drawn.placement().filter(|it| it.visible || layer.is_some()) else {
                continue;
            };
            let lag = self.parallax_lag(map, placement);
            let place = (x + lag.0, y + lag.1);
            match &drawn.content {
                LayerContent::Tiles(tiles) => self.draw_tiles(scene, tiles, place, &is_stopped),
                LayerContent::Image(image) => self.draw_image_layer(image, place, &is_stopped),
                LayerContent::Objects(_) => {}
            }
        }
    }

    fn parallax_lag(&self, map: &Map, placement: &Placement) -> (i64, i64) {
        let lag = |camera: i64, origin: i32, parallax: f64| {
            whole((camera - i64::from(origin)) as f64 * (1.0 - parallax))
        };
        (
            lag(self.state.camera_x, map.parallax_origin.0, placement.parallax.0),
            lag(self.state.camera_y, map.parallax_origin.1, placement.parallax.1),
        )
    }

    fn draw_tiles(
        &mut self,
        scene: Scene,
        tiles: &TileLayer,
        (x, y): (i64, i64),
        is_stopped: impl Fn() -> bool,
    ) {
        let Scene { map, reach, .. } = scene;
        let (width, height) = (i64::from(map.tile_width), i64::from(map.tile_height));
        let corner = map.corner(tiles);
        let (left, top) = (x + corner.0, y + corner.1);
        let seen = Area {
            left: (self.clip.left - left - reach.right).div_euclid(width) + 1,
            top: (self.clip.top - top - reach.bottom).div_euclid(height) + 1,
            right: (self.clip.right - 1 - left - reach.left).div_euclid(width) + 1,
            bottom: (self.clip.bottom - 1 - top - reach.top).div_euclid(height) + 1,
        }
        .within(Area::new(0, 0, map.columns as i64, map.rows as i64));
        for row in ordered(seen.top, seen.bottom, map.draws_upwards) {
            for column in ordered(seen.left, seen.right, map.draws_leftwards) {
                if is_stopped() {
                    return;
                }
                let cell = tiles.cells[row as usize * map.columns + column as usize];
                let foot = (left + column * width, top + (row + 1) * height);
                self.draw_cell(&scene, &tiles.placement, cell, foot);
            }
        }
    }

    #[inline]
    fn draw_cell(&mut self, scene: &Scene, placement: &Placement, cell: Cell, foot: (i64, i64)) {
        let Some(tile) = cell.tile().map(|tile| animated(scene.map, tile, scene.milliseconds)) else {
            return;
        };
        let tilesets = &scene.map.tilesets;
        let started = tilesets.partition_point(|tileset| tileset.first_tile <= tile);
        let Some(tileset) = tilesets[..started].last() else { return };
        let part = tileset.sheet.cell((tile - tileset.first_tile).into());
        if let (Some(image), Some(part)) = (tileset.image.as_deref().or(scene.lent), part) {
            let height = if cell.flips().diagonal() { part.width() } else { part.height() };
            let place = (foot.0 + i64::from(tileset.offset.0), foot.1 - height + i64::from(tileset.offset.1));
            self.copy(image, part, place, cell.flips(), placement.blend.as_deref());
        }
    }

    fn draw_image_layer(&mut self, layer: &ImageLayer, (x, y): (i64, i64), is_stopped: impl Fn() -> bool) {
        let ImageLayer { placement, image, repeats } = layer;
        // Where each copy starts, along one axis.
        let starts = |at: i64, size: usize, repeats: bool, from: i64, to: i64| {
            let span = if repeats { from - (from - at).rem_euclid(size as i64)..to } else { at..at + 1 };
            span.step_by(size)
        };
        let (x, y, clip) = (x + i64::from(placement.offset.0), y + i64::from(placement.offset.1), self.clip);
        for top in starts(y, image.height(), repeats.1, clip.top, clip.bottom).take_while(|_| !is_stopped()) {
            for left in starts(x, image.width(), repeats.0, clip.left, clip.right) {
                self.copy(image, image.area(), (left, top), Flips::NONE, placement.blend.as_deref());
            }
        }
    }
}

fn ordered(start: i64, end: i64, backwards: bool) -> impl Iterator<Item = i64> {
    (start..end).map(move |index| if backwards { start + end - 1 - index } else { index })
}

/// All the pixels that any tile could cover, from the top left corner of its cell.
fn tile_reach(map: &Map) -> Area {
    let cover = |tileset: &Tileset| {
        let side = i64::from(tileset.sheet.cell_width().max(tileset.sheet.cell_height()));
        let (across, down) = tileset.offset;
        Area::new(0, i64::from(map.tile_height) - side, side, side).moved(across.into(), down.into())
    };
    map.tilesets.iter().map(cover).fold(Area::new(0, 0, 1, 1), |all, one| Area {
        left: all.left.min(one.left),
        top: all.top.min(one.top),
        right: all.right.max(one.right),
        bottom: all.bottom.max(one.bottom),
    })
}

/// The tile that shows in place of another at a time.
#[inline]
fn animated(map: &Map, tile: u32, milliseconds: u64) -> u32 {
    let Some(frames) = map.animations.get(&tile) else { return tile };
    let period: u64 = frames.iter().map(|frame| u64::from(frame.milliseconds)).sum();
    let mut remaining = milliseconds % period.max(1);
    for frame in frames {
        match remaining.checked_sub(frame.milliseconds.into()) {
            Some(rest) => remaining = rest,
            None => return frame.tile,
        }
    }
    tile
}
