//! Drawing maps as Tiled does: a tile of any size stands on the bottom left corner of its cell.

use super::geometry::{Area, whole};
use super::image::Image;
use super::map::{Cell, Map, TileLayer, Tileset};
use super::pen::Pen;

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
        let (width, height) = (i64::from(map.tile_width), i64::from(map.tile_height));
        let reach = tile_reach(map);
        for tiles in map.tile_layers(layer).filter(|tiles| tiles.visible || layer.is_some()) {
            let (corner, lag) = (map.corner(tiles), self.parallax_lag(tiles));
            let (left, top) = (x + corner.0 + lag.0, y + corner.1 + lag.1);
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
                    self.draw_cell(map, lent, cell, foot, milliseconds);
                }
            }
        }
    }

    fn parallax_lag(&self, tiles: &TileLayer) -> (i64, i64) {
        let lag = |camera: i64, parallax: f64| whole(camera as f64 * (1.0 - parallax));
        (lag(self.state.camera_x, tiles.parallax.0), lag(self.state.camera_y, tiles.parallax.1))
    }

    #[inline]
    fn draw_cell(
        &mut self,
        map: &Map,
        lent: Option<&Image>,
        cell: Cell,
        foot: (i64, i64),
        milliseconds: u64,
    ) {
        let Some(tile) = cell.tile().map(|tile| animated(map, tile, milliseconds)) else { return };
        let Some(tileset) = map.tilesets.iter().rfind(|tileset| tileset.first_tile <= tile) else { return };
        let part = tileset.sheet.cell((tile - tileset.first_tile).into());
        if let (Some(image), Some(part)) = (tileset.image.as_deref().or(lent), part) {
            let height = if cell.flips().diagonal() { part.width() } else { part.height() };
            let place = (foot.0 + i64::from(tileset.offset.0), foot.1 - height + i64::from(tileset.offset.1));
            self.copy(image, part, place, cell.flips());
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
