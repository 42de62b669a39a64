//! Lines and triangles. A filled triangle is its three lines and all that lies between them.

use super::geometry::{top_to_bottom, upper_first, whole};
use super::pen::Pen;

pub type Point = (f64, f64);

/// Within this distance of the origin, products of coordinates fit in 64 bits.
const NEAR: f64 = (1 << 29) as f64;

/// A line, taken a row at a time from its upper end.
trait Edge {
    /// Starts at row `y`, which the line crosses.
    fn new(top: Point, bottom: Point, y: i64) -> Self;
    /// The first and last pixel of this row.
    fn run(&self) -> (i64, i64);
    fn next_row(&mut self);
}

/// Bresenham's line, started at any row. Distances are counted across from the upper end.
struct NearEdge {
    x: i64,
    leftwards: bool,
    is_shallow: bool,
    length: i64,
    /// Where this row's run starts, and where the next row's does.
    start: i64,
    next: i64,
    remainder: i64,
    step: i64,
    step_remainder: i64,
    divisor: i64,
}

impl Edge for NearEdge {
    #[inline(always)]
    fn new(top: Point, bottom: Point, y: i64) -> Self {
        let (length, height) = ((bottom.0 - top.0).abs() as i64, (bottom.1 - top.1) as i64);
        let (is_shallow, divisor) = (length > height, (2 * height).max(1));
        let bias = if is_shallow { divisor - 1 - length } else { height };
        let numerator = 2 * length * (y - top.1 as i64) + bias;
        let mut edge = Self {
            x: top.0 as i64,
            leftwards: bottom.0 < top.0,
            is_shallow,
            length,
            start: 0,
            next: numerator.div_euclid(divisor),
            remainder: numerator.rem_euclid(divisor),
            step: 2 * length / divisor,
            step_remainder: 2 * length % divisor,
            divisor,
        };
        edge.next_row();
        edge.start = edge.start.max(0);
        edge.next += i64::from(height == 0);
        edge
    }

    #[inline(always)]
    fn run(&self) -> (i64, i64) {
        let end = if self.is_shallow { (self.next - 1).min(self.length) } else { self.start };
        if self.leftwards { (self.x - end, self.x - self.start) } else { (self.x + self.start, self.x + end) }
    }

    #[inline(always)]
    fn next_row(&mut self) {
        self.start = self.next;
        self.remainder += self.step_remainder;
        let carries = self.remainder >= self.divisor;
        self.next += self.step + i64::from(carries);
        self.remainder -= if carries { self.divisor } else { 0 };
    }
}

/// A line with a distant end, as `x = (y * across + offset) / down`, which is precise near the origin.
struct FarEdge {
    across: f64,
    down: f64,
    offset: f64,
    ends: (i64, i64),
    y: f64,
}

impl Edge for FarEdge {
    fn new(top: Point, bottom: Point, y: i64) -> Self {
        let coordinates = [top.0, top.1, bottom.0, bottom.1];
        // A power of two keeps products finite and loses no digits.
        let scale = if coordinates.iter().any(|at| at.abs() > 1e150) { libm::scalbn(1.0, -514) } else { 1.0 };
        let [x0, y0, x1, y1] = coordinates.map(|at| at * scale);
        // The two products nearly cancel, so the rounding error of the first is put back.
        let product = x1 * y0;
        let offset = (libm::fma(x0, y1, -product) - libm::fma(x1, y0, -product)) / scale;
        let ends = (whole(top.0.min(bottom.0)), whole(top.0.max(bottom.0)));
        Self { across: x1 - x0, down: y1 - y0, offset, ends, y: y as f64 }
    }

    fn run(&self) -> (i64, i64) {
        if self.down == 0.0 {
            return self.ends;
        }
        let x_at = |y: f64| (y * self.across + self.offset) / self.down;
        let (first, last) = if self.across.abs() > self.down {
            let (enters, leaves) = (x_at(self.y - 0.5), x_at(self.y + 0.5));
            if self.across > 0.0 {
                (-whole(-enters), -whole(-leaves) - 1)
            } else {
                (whole(leaves) + 1, whole(enters))
            }
        } else {
            let x = if self.across < 0.0 { -whole(0.5 - x_at(self.y)) } else { whole(x_at(self.y) + 0.5) };
            (x, x)
        };
        (first.clamp(self.ends.0, self.ends.1), last.clamp(self.ends.0, self.ends.1))
    }

    fn next_row(&mut self) {
        self.y += 1.0;
    }
}

fn is_near(point: &Point) -> bool {
    point.0.abs() < NEAR && point.1.abs() < NEAR
}

fn is_number(point: &Point) -> bool {
    !point.0.is_nan() && !point.1.is_nan()
}

impl Pen<'_> {
    /// Both ends are included, and their order makes no difference.
    #[inline(always)]
    pub fn line(&mut self, x0: f64, y0: f64, x1: f64, y1: f64, colour: u8) {
        let (from, to, ink) = (self.place(x0, y0), self.place(x1, y1), self.state.ink(colour));
        let (top, bottom) = upper_first(from, to);
        if self.near_line(top, bottom, ink).is_none() {
            self.aside().any_line(x0, y0, x1, y1, ink);
        }
    }

    #[inline(never)]
    fn any_line(&mut self, x0: f64, y0: f64, x1: f64, y1: f64, ink: u8) {
        let (top, bottom) = upper_first(self.place_unbounded(x0, y0), self.place_unbounded(x1, y1));
        if is_near(&top) && is_near(&bottom) {
            self.clipped_line::<NearEdge>(top, bottom, ink);
        } else if is_number(&top) && is_number(&bottom) {
            self.clipped_line::<FarEdge>(top, bottom, ink);
        }
    }

    pub fn tri(&mut self, corners: [Point; 3], colour: u8) {
        if corners.iter().all(is_number) {
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                self.line(corners[from].0, corners[from].1, corners[to].0, corners[to].1, colour);
            }
        }
    }

    #[inline(always)]
    pub fn trifill(&mut self, corners: [Point; 3], colour: u8) {
        let ink = self.state.ink(colour);
        let [a, b, c] = corners;
        let placed = [self.place(a.0, a.1), self.place(b.0, b.1), self.place(c.0, c.1)];
        if self.fill_near_triangle(placed, ink).is_none() {
            self.aside().fill_any_triangle(corners, ink);
        }
    }

    #[inline(never)]
    fn fill_any_triangle(&mut self, corners: [Point; 3], ink: u8) {
        let corners = corners.map(|(x, y)| self.place_unbounded(x, y));
        self.triangle_spans(corners, |pen, left, right, y| pen.span(left, right, y, ink));
    }

    /// Gives `draw` the `left`, `right` and `y` of each visible row. The middle corner's row comes twice.
    pub(super) fn triangle_spans(&mut self, corners: [Point; 3], draw: impl Fn(&mut Self, i64, i64, i64)) {
        let corners = top_to_bottom(corners);
        if corners.iter().all(is_near) {
            self.walk_triangle::<NearEdge>(corners, draw);
        } else if corners.iter().all(is_number) {
            self.walk_triangle::<FarEdge>(corners, draw);
        }
    }

    fn walk_triangle<E: Edge>(&mut self, corners: [Point; 3], draw: impl Fn(&mut Self, i64, i64, i64)) {
        let [top, middle, bottom] = corners;
        let rows = self.rows_between(top, bottom);
        if rows.is_empty() {
            return;
        }
        let mut long = E::new(top, bottom, rows.start);
        for (from, to) in [(top, middle), (middle, bottom)] {
            let rows = self.rows_between(from, to);
            if rows.is_empty() {
                continue;
            }
            let (mut short, mut y) = (E::new(from, to, rows.start), rows.start);
            loop {
                let (one, other) = (long.run(), short.run());
                draw(self, one.0.min(other.0), one.1.max(other.1) + 1, y);
                y += 1;
                if y == rows.end {
                    break;
                }
                long.next_row();
                short.next_row();
            }
        }
    }

    fn rows_between(&self, top: Point, bottom: Point) -> std::ops::Range<i64> {
        (top.1 as i64).max(self.clip.top)..(bottom.1 as i64).saturating_add(1).min(self.clip.bottom)
    }

    fn clipped_line<E: Edge>(&mut self, top: Point, bottom: Point, ink: u8) {
        let rows = self.rows_between(top, bottom);
        if !rows.is_empty() {
            let mut edge = E::new(top, bottom, rows.start);
            for y in rows {
                let (first, last) = edge.run();
                self.span(first, last + 1, y, ink);
                edge.next_row();
            }
        }
    }
}
