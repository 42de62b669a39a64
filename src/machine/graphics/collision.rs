//! Boxes against boxes and against maps. Positions keep their fractions.

use super::geometry::whole;
use super::map::{Map, TileLayer};
use super::property::Property;

/// A box that is in a tile by less than this only touches it, so rounding error never makes it stick.
const TOUCHING: f64 = 1e-6;
/// Further than any map reaches. Longer moves are cut to this, so that the sums stay finite.
const LONGEST_MOVE: f64 = 1e15;

const X: usize = 0;
const Y: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

/// Where a box stopped, and which parts of its move were cut short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moved {
    pub x: f64,
    pub y: f64,
    pub hit_x: bool,
    pub hit_y: bool,
}

/// Whether two boxes share some area. Boxes that only touch do not.
pub fn overlap(one: Bounds, other: Bounds) -> bool {
    let meet = |start: f64, length: f64, other_start: f64, other_length: f64| {
        length > 0.0
            && other_length > 0.0
            && start < other_start + other_length
            && other_start < start + length
    };
    meet(one.x, one.width, other.x, other.width) && meet(one.y, one.height, other.y, other.height)
}

/// A box on a straight path, with each part indexed by axis.
#[derive(Clone, Copy)]
struct Sweep {
    start: [f64; 2],
    size: [f64; 2],
    travel: [f64; 2],
}

#[derive(Clone, Copy)]
struct Contact {
    /// The share of the path that comes before it.
    time: f64,
    /// Where the box is then, on the axis that is blocked.
    position: f64,
}

impl Map {
    /// Moves a box in a straight line until it meets a solid tile, then slides it along that tile.
    ///
    /// Every tile layer counts, hidden or not, unless one is chosen. Off the map is open, a box can leave
    /// a tile that it starts in, and a box with no size is one pixel.
    pub fn map_move(&self, layer: Option<usize>, bounds: Bounds, dx: f64, dy: f64) -> Moved {
        let travel =
            [dx, dy].map(|far| if far.is_nan() { 0.0 } else { far.clamp(-LONGEST_MOVE, LONGEST_MOVE) });
        let size = [bounds.width, bounds.height].map(|side| if side > 2.0 * TOUCHING { side } else { 1.0 });
        let mut sweep = Sweep { start: [bounds.x, bounds.y], size, travel };
        let (mut end, mut hit) = ([bounds.x + travel[X], bounds.y + travel[Y]], [false; 2]);
        while let Some((axis, contact)) = self.first_contact(layer, sweep) {
            let free = 1 - axis;
            (end[axis], hit[axis]) = (contact.position, true);
            (sweep.start[axis], sweep.travel[axis]) = (contact.position, 0.0);
            sweep.start[free] += sweep.travel[free] * contact.time;
            sweep.travel[free] *= 1.0 - contact.time;
        }
        Moved { x: end[X], y: end[Y], hit_x: hit[X], hit_y: hit[Y] }
    }

    fn first_contact(&self, layer: Option<usize>, sweep: Sweep) -> Option<(usize, Contact)> {
        let along = |axis| {
            let contacts = self.tile_layers(layer).filter_map(|tiles| self.contact(tiles, sweep, axis));
            contacts.min_by(|one, other| one.time.total_cmp(&other.time))
        };
        match (along(X), along(Y)) {
            // A wall wins a tie, or a box that is pushed against one would land on each of its seams.
            (Some(wall), Some(floor))
                if (wall.time - floor.time) * sweep.travel[X].abs() <= 2.0 * TOUCHING =>
            {
                Some((X, Contact { time: wall.time.min(floor.time), ..wall }))
            }
            (_, Some(floor)) => Some((Y, floor)),
            (wall, None) => wall.map(|wall| (X, wall)),
        }
    }

    /// Tries each column or row that the box's leading side enters, in order.
    fn contact(&self, tiles: &TileLayer, sweep: Sweep, axis: usize) -> Option<Contact> {
        let Sweep { start, size, travel } = sweep;
        if travel[axis] == 0.0 {
            return None;
        }
        let (corner, side) = (self.corner(tiles), 1 - axis);
        let corner = [corner.0 as f64, corner.1 as f64];
        let pitch = [self.tile_width, self.tile_height].map(f64::from);
        let count = [self.columns as i64, self.rows as i64];
        let line_at = |axis: usize, position: f64| whole((position - corner[axis]) / pitch[axis]);

        let forwards = travel[axis] > 0.0;
        let (first, last) = if forwards {
            let front = start[axis] + size[axis];
            (line_at(axis, front - TOUCHING) + 1, line_at(axis, front + travel[axis]))
        } else {
            (line_at(axis, start[axis] + travel[axis]) - 1, line_at(axis, start[axis] + TOUCHING) - 1)
        };
        let (first, last) = (first.max(0), last.min(count[axis] - 1));
        (first..=last).find_map(|step| {
            let line = if forwards { step } else { first + last - step };
            let edge = corner[axis] + line as f64 * pitch[axis];
            let position = if forwards { edge - size[axis] } else { edge + pitch[axis] };
            let time = ((position - start[axis]) / travel[axis]).max(0.0);
            if time >= 1.0 {
                return None;
            }
            // A box that meets a tile exactly corner to corner lands on it, rather than slipping inside.
            let margin = |leads: bool| if axis == Y && leads { -TOUCHING } else { TOUCHING };
            let beside = start[side] + travel[side] * time;
            let from = line_at(side, beside + margin(travel[side] < 0.0)).max(0);
            let to = line_at(side, beside + size[side] - margin(travel[side] > 0.0)).min(count[side] - 1);
            let is_solid = |other: i64| {
                let (column, row) = if axis == X { (line, other) } else { (other, line) };
                self.is_solid(tiles, column as usize, row as usize)
            };
            (from..=to).any(is_solid).then_some(Contact { time, position })
        })
    }

    pub(super) fn is_solid(&self, tiles: &TileLayer, column: usize, row: usize) -> bool {
        let tile = tiles.cells[row * self.columns + column].tile();
        tile.and_then(|tile| self.tile_properties.get(&tile)?.get("solid")).is_some_and(Property::is_set)
    }
}
