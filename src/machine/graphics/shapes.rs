//! Rectangles, ovals and circles.

use super::geometry::{Area, floor, whole};
use super::pen::{Pen, fill};

/// Up to this radius it is quicker to step round a whole circle than to solve for its visible rows.
const STEPPED_RADIUS: i64 = 128;

/// The pixels whose centres are inside an ellipse, widened to touch all four sides of its box.
struct Oval {
    centre: (f64, f64),
    radius: (f64, f64),
}

impl Oval {
    /// The first pixel of a row and the one after its last.
    fn row(&self, y: i64) -> Option<(i64, i64)> {
        let (across, down) = self.radius;
        let distance = (y as f64 + 0.5 - self.centre.1).abs();
        if distance > down {
            return None;
        }
        let reach = if distance <= 0.5 {
            across
        } else if self.radius == (1.5, 1.5) {
            // The rule would make the smallest circle a square.
            0.5
        } else if across.max(down) < 1e100 {
            across * ((down - distance) * (down + distance)).sqrt() / down
        } else {
            across * ((1.0 - distance / down) * (1.0 + distance / down)).sqrt()
        };
        let reach = reach.max(0.5);
        Some((-whole(reach + 0.5 - self.centre.0), whole(self.centre.0 + reach + 0.5)))
    }
}

/// Gives each distance from a circle's middle row, with how far the rows there reach to either side.
#[inline(always)]
fn circle_rows(radius: i64, mut visit: impl FnMut(i64, i64)) {
    // The slack is r² + r, less the square of the distance to the end of the row.
    let (mut reach, mut slack) = (radius, radius);
    for distance in 0..radius + 1 {
        while slack < 0 {
            slack += 2 * reach - 1;
            reach -= 1;
        }
        visit(distance, reach);
        slack -= 2 * distance + 1;
    }
}

#[inline(never)]
fn fill_whole_circle(pixels: &mut [u8], width: usize, centre: usize, radius: i64, ink: &[u8; 16]) {
    circle_rows(radius, |distance, reach| {
        let (rows, left, length) =
            (distance as usize * width, centre - reach as usize, 2 * reach as usize + 1);
        fill(&mut pixels[left - rows..][..length], ink);
        fill(&mut pixels[left + rows..][..length], ink);
    });
}

impl Pen<'_> {
    pub fn rect(&mut self, x: f64, y: f64, width: f64, height: f64, colour: u8) {
        let (area, ink) = (self.place_area(x, y, width, height), self.state.ink(colour));
        if !area.is_empty() {
            self.fill_area(Area { bottom: area.top + 1, ..area }, ink);
            self.fill_area(Area { top: area.bottom - 1, ..area }, ink);
            self.fill_area(Area { right: area.left + 1, ..area }, ink);
            self.fill_area(Area { left: area.right - 1, ..area }, ink);
        }
    }

    pub fn rectfill(&mut self, x: f64, y: f64, width: f64, height: f64, colour: u8) {
        self.fill_area(self.place_area(x, y, width, height), self.state.ink(colour));
    }

    /// The pixels of `ovalfill` that have a side on its outside.
    pub fn oval(&mut self, x: f64, y: f64, width: f64, height: f64, colour: u8) {
        self.outline_oval(&self.oval_in_box(x, y, width, height), colour);
    }

    pub fn ovalfill(&mut self, x: f64, y: f64, width: f64, height: f64, colour: u8) {
        self.fill_oval(&self.oval_in_box(x, y, width, height), colour);
    }

    /// The oval that is `2 * radius + 1` pixels each way.
    pub fn circle(&mut self, x: f64, y: f64, radius: f64, colour: u8) {
        self.outline_oval(&self.oval_about(x, y, radius), colour);
    }

    pub fn circlefill(&mut self, x: f64, y: f64, radius: f64, colour: u8) {
        let whole_radius = whole(radius);
        if !(2..=STEPPED_RADIUS).contains(&whole_radius) {
            return self.fill_oval(&self.oval_about(x, y, radius), colour);
        }
        let ((x, y), radius, ink) = (self.place(x, y), whole_radius, self.state.ink(colour));
        let area = Area::new(x - radius, y - radius, 2 * radius + 1, 2 * radius + 1);
        let seen = area.within(self.clip);
        if seen == area && self.state.is_solid() {
            let centre = self.index(x, y);
            fill_whole_circle(self.pixels, self.width, centre, radius, &[ink; 16]);
        } else if !seen.is_empty() {
            circle_rows(radius, |distance, reach| {
                for y in
                    [y - distance, y + distance].into_iter().filter(|y| (seen.top..seen.bottom).contains(y))
                {
                    self.span(x - reach, x + reach + 1, y, ink);
                }
            });
        }
    }

    pub(super) fn place_area(&self, x: f64, y: f64, width: f64, height: f64) -> Area {
        Area::from_doubles(x, y, width, height).moved(-self.state.camera_x, -self.state.camera_y)
    }

    fn oval_in_box(&self, x: f64, y: f64, width: f64, height: f64) -> Oval {
        let ((x, y), radius) = (self.place_unbounded(x, y), (floor(width) / 2.0, floor(height) / 2.0));
        Oval { centre: (x + radius.0, y + radius.1), radius }
    }

    fn oval_about(&self, x: f64, y: f64, radius: f64) -> Oval {
        let ((x, y), radius) = (self.place_unbounded(x, y), floor(radius) + 0.5);
        Oval { centre: (x + 0.5, y + 0.5), radius: (radius, radius) }
    }

    fn visible_rows(&self, oval: &Oval) -> std::ops::Range<i64> {
        let Oval { centre: (x, y), radius: (across, down) } = *oval;
        if across > 0.0 && down > 0.0 && !x.is_nan() {
            whole(y - down).max(self.clip.top)..whole(y + down).min(self.clip.bottom)
        } else {
            0..0
        }
    }

    fn fill_oval(&mut self, oval: &Oval, colour: u8) {
        let ink = self.state.ink(colour);
        for y in self.visible_rows(oval) {
            if let Some((left, right)) = oval.row(y) {
                self.span(left, right, y, ink);
            }
        }
    }

    fn outline_oval(&mut self, oval: &Oval, colour: u8) {
        let (rows, ink) = (self.visible_rows(oval), self.state.ink(colour));
        let (mut above, mut here) = (oval.row(rows.start - 1), oval.row(rows.start));
        for y in rows {
            let below = oval.row(y + 1);
            match (above, here, below) {
                (Some(above), Some((left, right)), Some(below)) => {
                    self.span(left, above.0.max(below.0).max(left + 1), y, ink);
                    self.span(above.1.min(below.1).min(right - 1), right, y, ink);
                }
                (_, Some((left, right)), _) => self.span(left, right, y, ink),
                _ => {}
            }
            (above, here) = (here, below);
        }
    }
}
