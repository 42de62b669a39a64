//! The usual line or filled triangle, which is near the screen, in fixed point.
//!
//! It has just the pixels that `lines` would give it. A method that gives `None` leaves the shape to `lines`.
//!
//! On each row a line has a run of pixels, as long as its slope and at least 1. A triangle is what lies
//! between the outer sides of its lines' runs.

use super::geometry::{Area, top_to_bottom};
use super::lanes::{Lanes, SHORT_SPAN};
use super::pen::Pen;
use super::screen::{STRIDE, Screen, spot};

pub type Corner = (i64, i64);

/// Within this distance of the origin, 32 bits of fraction are exact.
const NEAR: i64 = 1 << 12;
const NEARBY: Area = Area { left: -NEAR, top: -NEAR, right: NEAR + 1, bottom: NEAR + 1 };
const ONE: i64 = 1 << 32;
/// More than the error of a slope over any edge, and less than the step between two true fractions.
const SLIVER: i64 = 1 << 16;

/// Whether a shape is known to fit the screen.
const SMALL: bool = true;
const LARGE: bool = false;
/// Where a triangle's middle corner is, beside its long side.
const LEFT: bool = true;
const RIGHT: bool = false;

/// [`ONE`] over each height that fits the screen, as a division would take as long as several rows.
static RECIPROCALS: [i64; 256] = {
    let (mut reciprocals, mut height) = ([ONE; 256], 1);
    while height < 256 {
        reciprocals[height as usize] = (ONE + height / 2) / height;
        height += 1;
    }
    reciprocals
};

/// Where a line's pixels start on a row, or the place just after them. On the line's first and last rows it
/// may lie beyond the line's end.
#[derive(Clone, Copy)]
struct Side {
    x: i64,
    slope: i64,
}

impl Side {
    /// The left and right sides of a line, at its top row.
    #[inline(always)]
    fn both<const IS_SMALL: bool>(top: Corner, bottom: Corner) -> (Self, Self) {
        let (across, down) = (bottom.0 - top.0, bottom.1 - top.1);
        let per_row = |pixels: i64| match IS_SMALL {
            true => pixels * RECIPROCALS[usize::from(down as u8)],
            false => pixels * ONE / down.max(1),
        };
        let (slope, run) = (per_row(across), per_row(across.abs().max(down)));
        // Ties fall as in Bresenham's line: to the left if it is steep and leftwards, or neither.
        let nudge = if (across < 0) == (across.abs() <= down) { -SLIVER } else { SLIVER };
        let centre = top.0 * ONE + ONE + nudge;
        (Self { x: centre - (run >> 1), slope }, Self { x: centre + (run >> 1), slope })
    }

    #[inline(always)]
    fn down(self, rows: i64) -> Self {
        Self { x: self.x + self.slope * rows, ..self }
    }

    /// The same side at row `y` of the screen.
    #[inline(always)]
    fn on_screen(self, y: i64) -> Cursor {
        const ROW: i64 = STRIDE as i64 * ONE;
        Cursor { at: ((self.x + y * ROW) as u64) << 16, step: ((self.slope + ROW) as u64) << 16 }
    }
}

/// A side whose whole part is a place on the screen, in the highest 16 bits.
struct Cursor {
    at: u64,
    step: u64,
}

impl Cursor {
    #[inline(always)]
    fn next_row(&mut self) -> u16 {
        self.at = self.at.wrapping_add(self.step);
        (self.at >> 48) as u16
    }
}

/// Draws a shape that needs no clipping, and whose spans are short.
struct Filler<'a> {
    screen: Screen<'a>,
    /// The shape's box.
    area: Area,
    ink: u8,
}

impl Filler<'_> {
    /// The span on the row of a corner, where a side may stand out of the box.
    #[inline(always)]
    fn within_box(&self, (left, right): (Side, Side)) -> (i64, i64) {
        ((left.x >> 32).max(self.area.left), (right.x >> 32).min(self.area.right))
    }

    #[inline(always)]
    fn corner_row(&mut self, y: i64, sides: (Side, Side)) {
        let (start, end) = self.within_box(sides);
        self.screen.fill(spot(start, y), (end - start) as u8, Lanes::splat(self.ink));
    }

    /// Fills the rows after `top` and before `bottom`. The sides are at `top`.
    #[inline(always)]
    fn inner_rows(&mut self, top: i64, bottom: i64, (left, right): (Side, Side)) {
        fill_rows(self.screen.lend(), left.on_screen(top), right.on_screen(top), bottom - top - 1, self.ink);
    }

    /// Draws a line that moves from `N` pixels a row to less than twice that, and so from `HALF` to `N` on its
    /// first and last rows. Two stores cover such a run, with no look at what is underneath.
    #[inline(always)]
    fn short_runs<const N: usize, const HALF: usize>(&mut self, (left, right): (Side, Side)) {
        let (Area { top, bottom, .. }, ink) = (self.area, self.ink);
        let (mut start, mut end) = (left.on_screen(top), right.on_screen(top));
        end.at = end.at.wrapping_sub((N as u64) << 48);
        for _ in top + 2..bottom {
            self.screen.set::<N>(start.next_row(), ink);
            self.screen.set::<N>(end.next_row(), ink);
        }
        for y in [top, bottom - 1] {
            let (start, end) = self.within_box((left.down(y - top), right.down(y - top)));
            self.screen.set::<HALF>(spot(start, y), ink);
            self.screen.set::<HALF>(spot(end - HALF as i64, y), ink);
        }
    }
}

/// On its own, this loop keeps all that it needs in registers.
#[inline(never)]
fn fill_rows(mut screen: Screen, mut left: Cursor, mut right: Cursor, count: i64, ink: u8) {
    let ink = Lanes::splat(ink);
    for _ in 0..count {
        let (start, end) = (left.next_row(), right.next_row());
        screen.fill(start, end.wrapping_sub(start) as u8, ink);
    }
}

/// A triangle that is not a line.
struct Triangle<const BENDS_LEFT: bool> {
    rows: [i64; 3],
    /// From the top to the middle corner, from there to the bottom, and all the way.
    upper: Side,
    lower: Side,
    long: Side,
    /// Which short side bounds the middle corner's row.
    upper_has_middle: bool,
}

impl<const BENDS_LEFT: bool> Triangle<BENDS_LEFT> {
    #[inline(always)]
    fn new<const IS_SMALL: bool>([top, middle, bottom]: [Corner; 3]) -> Self {
        Self {
            rows: [top.1, middle.1, bottom.1],
            upper: Self::order(Side::both::<IS_SMALL>(top, middle)).0,
            lower: Self::order(Side::both::<IS_SMALL>(middle, bottom)).0,
            long: Self::order(Side::both::<IS_SMALL>(top, bottom)).1,
            upper_has_middle: if BENDS_LEFT { middle.0 > top.0 } else { middle.0 < top.0 },
        }
    }

    /// From a short side and the long one to left and right, or back.
    #[inline(always)]
    fn order((one, other): (Side, Side)) -> (Side, Side) {
        if BENDS_LEFT { (one, other) } else { (other, one) }
    }

    #[inline(always)]
    fn fill_whole(self, mut filler: Filler) {
        let Self { rows: [top, middle, bottom], upper, lower, long, upper_has_middle } = self;
        let long_at_middle = long.down(middle - top);
        if top < middle {
            filler.inner_rows(top, middle, Self::order((upper, long)));
        }
        if middle < bottom {
            filler.inner_rows(middle, bottom, Self::order((lower, long_at_middle)));
            filler.corner_row(bottom, Self::order((lower.down(bottom - middle), long.down(bottom - top))));
        }
        if top < middle {
            filler.corner_row(top, Self::order((upper, long)));
        }
        let short = if upper_has_middle { upper.down(middle - top) } else { lower };
        filler.corner_row(middle, Self::order((short, long_at_middle)));
    }

    #[inline(always)]
    fn fill_part(self, pen: &mut Pen, seen: Area, ink: u8) {
        let Self { rows: [top, middle, _], upper, lower, long, upper_has_middle } = self;
        let split = (middle + i64::from(upper_has_middle)).clamp(seen.top, seen.bottom);
        pen.fill_between(Self::order((upper, long)), top, Area { bottom: split, ..seen }, ink);
        let lower_sides = Self::order((lower, long.down(middle - top)));
        pen.fill_between(lower_sides, middle, Area { top: split, ..seen }, ink);
    }
}

impl Pen<'_> {
    #[inline(always)]
    pub(super) fn fill_near_triangle(&mut self, [a, b, c]: [Corner; 3], ink: u8) -> Option<()> {
        let corners @ [top, middle, bottom] = top_to_bottom([a, b, c]);
        let (left, right) = (a.0.min(b.0).min(c.0), a.0.max(b.0).max(c.0) + 1);
        let area = Area { left, top: top.1, right, bottom: bottom.1 + 1 };
        let Some(screen) = self.screen_for(area).filter(|_| area.width() <= SHORT_SPAN as i64) else {
            return self.aside().fill_part_of_triangle([top, middle, bottom], area, ink);
        };
        let filler = Filler { screen, area, ink };
        match bend(corners) {
            ..0 => Triangle::<LEFT>::new::<SMALL>(corners).fill_whole(filler),
            0 => return None,
            1.. => Triangle::<RIGHT>::new::<SMALL>(corners).fill_whole(filler),
        }
        Some(())
    }

    #[inline(never)]
    fn fill_part_of_triangle(&mut self, corners: [Corner; 3], area: Area, ink: u8) -> Option<()> {
        let seen = NEARBY.covers(area).then(|| area.within(self.clip))?;
        match bend(corners) {
            _ if seen.is_empty() => {}
            ..0 => Triangle::<LEFT>::new::<LARGE>(corners).fill_part(self, seen, ink),
            0 => return None,
            1.. => Triangle::<RIGHT>::new::<LARGE>(corners).fill_part(self, seen, ink),
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn near_line(&mut self, top: Corner, bottom: Corner, ink: u8) -> Option<()> {
        let (left, right) = (top.0.min(bottom.0), top.0.max(bottom.0) + 1);
        let (area, down) = (Area { left, top: top.1, right, bottom: bottom.1 + 1 }, bottom.1 - top.1);
        let has_short_runs = area.width() / (SHORT_SPAN as i64) < down;
        let Some(screen) = self.screen_for(area).filter(|_| has_short_runs) else {
            return self.aside().part_of_line(top, bottom, area, ink);
        };
        let sides @ (left, right) = Side::both::<SMALL>(top, bottom);
        let (mut filler, across) = (Filler { screen, area, ink }, area.width() - 1);
        if across <= down {
            // A steep line has one pixel a row.
            let mut cursor = left.on_screen(top.1);
            filler.screen.set::<1>(spot(top.0, top.1), ink);
            (0..down).for_each(|_| filler.screen.set::<1>(cursor.next_row(), ink));
        } else if across < 2 * down {
            filler.short_runs::<1, 1>(sides);
        } else if across < 4 * down {
            filler.short_runs::<2, 1>(sides);
        } else if across < 8 * down {
            filler.short_runs::<4, 2>(sides);
        } else {
            filler.inner_rows(top.1, bottom.1, sides);
            filler.corner_row(top.1, sides);
            filler.corner_row(bottom.1, (left.down(down), right.down(down)));
        }
        Some(())
    }

    #[inline(never)]
    fn part_of_line(&mut self, top: Corner, bottom: Corner, area: Area, ink: u8) -> Option<()> {
        let seen = NEARBY.covers(area).then(|| area.within(self.clip))?;
        match seen.is_empty() {
            true => {}
            false if top.1 == bottom.1 => self.span(seen.left, seen.right, top.1, ink),
            false => self.fill_between(Side::both::<LARGE>(top, bottom), top.1, seen, ink),
        }
        Some(())
    }

    /// Fills what lies between two sides, in an area that is inside the clip. The sides are at row `top`.
    #[inline(never)]
    fn fill_between(&mut self, (left, right): (Side, Side), top: i64, area: Area, ink: u8) {
        let (mut left, mut right) = (left.down(area.top - top), right.down(area.top - top));
        self.spans(area, ink, |_| {
            let span = (left.x >> 32, right.x >> 32);
            (left, right) = (left.down(1), right.down(1));
            span
        });
    }
}

/// Negative if the middle corner is left of the line between the others, and 0 if it is on that line.
#[inline(always)]
fn bend([top, middle, bottom]: [Corner; 3]) -> i64 {
    (middle.0 - top.0) * (bottom.1 - top.1) - (bottom.0 - top.0) * (middle.1 - top.1)
}

#[cfg(test)]
mod tests {
    use super::super::screen::SCREEN_REACH;
    use super::super::state::DrawState;
    use super::*;

    #[test]
    fn thin_small_and_large_shapes_have_the_pixels_of_bresenhams_lines() {
        let (mut random, state) = (fastrand::Rng::with_seed(1), DrawState::default());
        let (mut quick, mut general) = (vec![0; SCREEN_REACH], vec![0; SCREEN_REACH]);
        for ink in (0..56).cycle().take(6_000) {
            let mut along = |side: i64| {
                let (centre, reach) = (random.i64(0..side), [2, 9, 30, 120, NEAR - side][random.usize(..5)]);
                let range = if reach == 120 { 0..side } else { centre - reach..centre + reach };
                [(); 3].map(|()| random.i64(range.clone()) as f64)
            };
            let (xs, ys) = (along(256), along(240));
            let [a, b, c] = std::array::from_fn(|corner| (xs[corner], ys[corner]));
            let mut pen = Pen::new(&state, &mut quick, 256, 240);
            let corners = if ink % 2 == 0 { [a, b, c] } else { [a, b, b] };
            if ink % 2 == 0 {
                pen.trifill(corners, ink)
            } else {
                pen.line(a.0, a.1, b.0, b.1, ink)
            }
            Pen::new(&state, &mut general, 256, 240)
                .triangle_spans(corners, |pen, left, right, y| pen.span(left, right, y, ink));
            assert!(quick == general, "{corners:?}");
        }
    }
}
