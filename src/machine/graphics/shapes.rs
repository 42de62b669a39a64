//! Rectangles, ovals and circles.

use super::geometry::{Area, floor, whole};
use super::lanes::{Lanes, SHORT_SPAN, fill};
use super::pen::Pen;
use super::screen::{STRIDE, Screen, spot};

/// Circles up to this radius are looked up in [`REACHES`], and larger ones are solved for their visible rows.
const LISTED_RADIUS: usize = 128;

/// For each radius in turn, how far each row reaches to either side, from the middle row outwards.
static REACHES: [u8; first_reach(LISTED_RADIUS + 1)] = {
    let mut reaches = [0; first_reach(LISTED_RADIUS + 1)];
    let (mut radius, mut distance) = (1, 0);
    while radius <= LISTED_RADIUS {
        // The rule would make the smallest circle a square.
        let limit = if radius == 1 { 1 } else { radius * radius + radius };
        reaches[first_reach(radius) + distance] = (limit - distance * distance).isqrt() as u8;
        (radius, distance) = if distance == radius { (radius + 1, 0) } else { (radius, distance + 1) };
    }
    reaches
};

const fn first_reach(radius: usize) -> usize {
    radius * (radius + 1) / 2
}

/// A circle's part of [`REACHES`], if it has one.
#[inline]
fn listed_reaches(radius: f64) -> Option<&'static [u8]> {
    let radius = usize::try_from(whole(radius)).ok().filter(|&radius| radius <= LISTED_RADIUS)?;
    Some(&REACHES[first_reach(radius)..][..=radius])
}

/// The square that a listed circle fills.
#[inline]
fn square_about((x, y): (i64, i64), reaches: &[u8]) -> Area {
    let radius = reaches.len() as i64 - 1;
    Area::new(x - radius, y - radius, 2 * radius + 1, 2 * radius + 1)
}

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

#[inline(never)]
fn fill_small_circle(mut screen: Screen, centre: u16, reaches: &[u8], ink: u8) {
    let (ink, mut rows) = (Lanes::splat(ink), 0);
    let span = |reach: u8| (centre - u16::from(reach), 2 * reach + 1);
    let (start, length) = span(reaches[0]);
    screen.fill(start, length, ink);
    for &reach in &reaches[1..] {
        let (start, length) = span(reach);
        rows += STRIDE as u16;
        screen.fill(start - rows, length, ink);
        screen.fill(start + rows, length, ink);
    }
}

/// Gives each pixel of a circle's outline, from its centre. An eighth of it has one pixel a row.
#[inline(always)]
fn round_circle(reaches: &[u8], mut visit: impl FnMut(i64, i64)) {
    for (near, &reach) in (0..).zip(reaches) {
        let far = i64::from(reach);
        if near > far {
            break;
        }
        for (across, down) in [(far, near), (near, far)] {
            visit(across, down);
            visit(-across, down);
            visit(across, -down);
            visit(-across, -down);
        }
    }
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

    #[inline]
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
        let Some(reaches) = listed_reaches(radius) else {
            return self.outline_oval(&self.oval_about(x, y, radius), colour);
        };
        let ((x, y), ink) = (self.place(x, y), self.state.ink(colour));
        let square = square_about((x, y), reaches);
        if self.clip.covers(square) && self.state.is_solid() {
            let (centre, width, pixels) = (self.index(x, y) as i64, self.width as i64, &mut *self.pixels);
            round_circle(reaches, |across, down| pixels[(centre + down * width + across) as usize] = ink);
        } else if !square.within(self.clip).is_empty() {
            round_circle(reaches, |across, down| {
                if self.clip.contains(x + across, y + down) {
                    self.plot(x + across, y + down, ink);
                }
            });
        }
    }

    #[inline(always)]
    pub fn circlefill(&mut self, x: f64, y: f64, radius: f64, colour: u8) {
        let Some(reaches) = listed_reaches(radius) else {
            return self.aside().fill_large_circle(x, y, radius, colour);
        };
        let ((x, y), ink) = (self.place(x, y), self.state.ink(colour));
        let square = square_about((x, y), reaches);
        match self.screen_for(square) {
            Some(screen) if square.width() <= SHORT_SPAN as i64 => {
                fill_small_circle(screen, spot(x, y), reaches, ink);
            }
            _ => self.aside().fill_listed_circle((x, y), reaches, ink),
        }
    }

    #[inline(never)]
    fn fill_large_circle(&mut self, x: f64, y: f64, radius: f64, colour: u8) {
        self.fill_oval(&self.oval_about(x, y, radius), colour);
    }

    #[inline(never)]
    fn fill_listed_circle(&mut self, (x, y): (i64, i64), reaches: &[u8], ink: u8) {
        let square = square_about((x, y), reaches);
        let seen = square.within(self.clip);
        if seen == square && self.state.is_solid() {
            let (centre, width, pixels) = (self.index(x, y), self.width, &mut *self.pixels);
            for (distance, &reach) in reaches.iter().enumerate() {
                let (start, length) = (centre - usize::from(reach), 2 * usize::from(reach) + 1);
                fill(pixels, start - distance * width, length, ink);
                fill(pixels, start + distance * width, length, ink);
            }
        } else if !seen.is_empty() {
            self.spans(seen, ink, |row| {
                let reach = i64::from(reaches[row.abs_diff(y) as usize]);
                (x - reach, x + reach + 1)
            });
        }
    }

    #[inline]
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

    /// If no row is hidden, the upper half is enough. The number is then the sum of a row and its twin.
    fn rows_to_solve(&self, oval: &Oval) -> (std::ops::Range<i64>, Option<i64>) {
        let rows = self.visible_rows(oval);
        if (rows.end - rows.start) as f64 == 2.0 * oval.radius.1 && !rows.is_empty() {
            (rows.start..(rows.start + rows.end + 1) / 2, Some(rows.start + rows.end - 1))
        } else {
            (rows, None)
        }
    }

    #[inline(always)]
    fn mirrored_span(&mut self, left: i64, right: i64, y: i64, mirror: Option<i64>, ink: u8) {
        self.span(left, right, y, ink);
        if let Some(sum) = mirror {
            self.span(left, right, sum - y, ink);
        }
    }

    fn fill_oval(&mut self, oval: &Oval, colour: u8) {
        let ink = self.state.ink(colour);
        let (rows, mirror) = self.rows_to_solve(oval);
        for y in rows {
            if let Some((left, right)) = oval.row(y) {
                self.mirrored_span(left, right, y, mirror, ink);
            }
        }
    }

    fn outline_oval(&mut self, oval: &Oval, colour: u8) {
        let ((rows, mirror), ink) = (self.rows_to_solve(oval), self.state.ink(colour));
        let (mut above, mut here) = (oval.row(rows.start - 1), oval.row(rows.start));
        for y in rows {
            let below = oval.row(y + 1);
            match (above, here, below) {
                (Some(above), Some((left, right)), Some(below)) => {
                    self.mirrored_span(left, above.0.max(below.0).max(left + 1), y, mirror, ink);
                    self.mirrored_span(above.1.min(below.1).min(right - 1), right, y, mirror, ink);
                }
                (_, Some((left, right)), _) => self.mirrored_span(left, right, y, mirror, ink),
                _ => {}
            }
            (above, here) = (here, below);
        }
    }
}
