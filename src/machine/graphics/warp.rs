//! Images that are turned, scaled or stretched. Each pixel of the surface looks up its texel.

use super::geometry::{Area, floor, whole, whole_pair};
use super::image::{Image, TRANSPARENT};
use super::lanes::{LANES, Lanes};
use super::lines::Point;
use super::pen::Pen;
use super::sheet::Sheet;
use crate::machine::widths;

/// Keeps rounding error from tipping a look-up that is exactly on a texel's edge into the texel before.
const NUDGE: f64 = 1e-7;

impl Pen<'_> {
    /// Draws a cell where `spr` would, turned clockwise and scaled about its centre.
    pub fn spr_turn(
        &mut self,
        image: &Image,
        sheet: &Sheet,
        number: f64,
        at: Point,
        radians: f64,
        scale: f64,
    ) {
        let Some(cell) = sheet.cell(whole(number)).filter(|&cell| image.area().covers(cell)) else {
            return;
        };
        let (width, height) = (cell.width() as f64, cell.height() as f64);
        let (left, top) = self.place_unbounded(at.0, at.1);
        let (centre_x, centre_y) = (left + width / 2.0, top + height / 2.0);
        let ((sine, cosine), scale) = (libm::sincos(radians), scale.clamp(f64::MIN, f64::MAX));
        let reach_x = (width * cosine.abs() + height * sine.abs()) / 2.0 * scale.abs() + 1.0;
        let reach_y = (width * sine.abs() + height * cosine.abs()) / 2.0 * scale.abs() + 1.0;
        let (left, right) = (whole(centre_x - reach_x), whole(centre_x + reach_x));
        let (top, bottom) = (whole(centre_y - reach_y), whole(centre_y + reach_y));
        let seen = Area { left, top, right, bottom }.within(self.clip);
        if seen.is_empty() {
            return;
        }
        let (sine, cosine) = (sine / scale, cosine / scale);
        for y in seen.top..seen.bottom {
            let down = y as f64 + 0.5 - centre_y;
            let (row_u, row_v) = (down * sine + width / 2.0 + NUDGE, down * cosine + height / 2.0 + NUDGE);
            self.texel_span(seen.left, seen.right, y, |x| {
                let across = x as f64 + 0.5 - centre_x;
                let (u, v) = whole_pair(row_u + across * cosine, row_v + across * -sine);
                let is_inside = (u as u64) < cell.width() as u64 && (v as u64) < cell.height() as u64;
                if is_inside { image.texel(cell.left + u, cell.top + v) } else { TRANSPARENT }
            });
        }
    }

    /// Stretches `part` of an image over `place`, each `[x, y, width, height]`. A pixel shows the texel under
    /// its centre, and what lies outside the image is transparent.
    pub fn blit_stretch(&mut self, image: &Image, part: [f64; 4], place: [f64; 4]) {
        let ([from_x, from_y, across, down], [.., width, height]) = (part.map(floor), place.map(floor));
        let (left, top) = self.place_unbounded(place[0], place[1]);
        let seen = Area::from_doubles(left, top, width, height).within(self.clip);
        if seen.is_empty() || !(across >= 1.0 && down >= 1.0) {
            return;
        }
        let (per_column, per_row, state) = (across / width, down / height, self.state);
        let column_at = |x: i64| whole(from_x + (x as f64 + 0.5 - left) * per_column + NUDGE);
        let row_at = |y: i64| whole(from_y + (y as f64 + 0.5 - top) * per_row + NUDGE);
        for strip in seen.strips() {
            let columns: [usize; LANES] =
                std::array::from_fn(|lane| widths::index(column_at(strip.left + lane as i64)));
            // When it is enlarged, a row is often the same as the one above.
            let (mut shown, mut inks) = (-1, Lanes::splat(TRANSPARENT));
            self.strip(strip, |y| {
                let v = row_at(y);
                if v != shown {
                    let row = image.row(v);
                    let ink = |lane: usize| state.ink(row.get(columns[lane]).copied().unwrap_or(TRANSPARENT));
                    (shown, inks) = (v, Lanes::gather(strip.width() as usize, ink));
                }
                (inks, inks.opaque())
            });
        }
    }

    /// Draws the pixels that `line` would from an image, as a triangle seen edge on.
    pub fn line_texture(&mut self, image: &Image, [from, to]: [Point; 2], [first, last]: [Point; 2]) {
        self.tri_texture(image, [from, to, to], [first, last, last]);
    }

    /// Fills the pixels that `trifill` would from an image, which repeats. Each corner shows the pixel of the
    /// image that is given for it in `texels`.
    pub fn tri_texture(&mut self, image: &Image, corners: [Point; 3], texels: [Point; 3]) {
        let corners = corners.map(|(x, y)| self.place_unbounded(x, y));
        let across = Gradient::new(corners, texels.map(|texel| texel.0), image.width());
        let down = Gradient::new(corners, texels.map(|texel| texel.1), image.height());
        let (Some(across), Some(down)) = (across, down) else { return };
        self.triangle_spans(corners, |pen, left, right, y| {
            let (left, right) = (left.max(pen.clip.left), right.min(pen.clip.right));
            if left < right {
                pen.texel_span(left, right, y, |x| {
                    let (u, v) = whole_pair(across.at(x, y), down.at(x, y));
                    image.texel(across.confined(u), down.confined(v))
                });
            }
        });
    }
}

/// One coordinate in an image, as it changes over a triangle.
struct Gradient {
    at_origin: f64,
    per_column: f64,
    per_row: f64,
    /// Pixels on an edge lie a little outside the triangle, and must not show a neighbouring sprite.
    least: i64,
    most: i64,
    period: i64,
}

impl Gradient {
    fn new(corners: [Point; 3], values: [f64; 3], period: usize) -> Option<Self> {
        if values.iter().any(|value| value.is_nan()) {
            return None;
        }
        let [(x1, y1), (x2, y2)] = [1, 2].map(|n| (corners[n].0 - corners[0].0, corners[n].1 - corners[0].1));
        let (change1, change2, area) = (values[1] - values[0], values[2] - values[0], x1 * y2 - x2 * y1);
        let finite = |slope: f64| if slope.is_finite() { slope } else { 0.0 };
        let (per_column, per_row) = if area == 0.0 {
            // Seen edge on, a triangle is a line, and the image runs along its longer side.
            let is_first = x1.abs() + y1.abs() > x2.abs() + y2.abs();
            let (x, y, change) = if is_first { (x1, y1, change1) } else { (x2, y2, change2) };
            (change * x / (x * x + y * y), change * y / (x * x + y * y))
        } else {
            ((change1 * y2 - change2 * y1) / area, (change2 * x1 - change1 * x2) / area)
        };
        let (per_column, per_row) = (finite(per_column), finite(per_row));
        let at_origin = values[0] - per_column * corners[0].0 - per_row * corners[0].1 + NUDGE;
        let [first, second, third] = values.map(whole);
        let (least, most) = (first.min(second).min(third), first.max(second).max(third));
        Some(Self { at_origin, per_column, per_row, least, most, period: period as i64 })
    }

    #[inline]
    fn at(&self, x: i64, y: i64) -> f64 {
        self.at_origin + self.per_row * y as f64 + self.per_column * x as f64
    }

    #[inline]
    fn confined(&self, value: i64) -> i64 {
        let value = value.clamp(self.least, self.most);
        if (0..self.period).contains(&value) { value } else { value.rem_euclid(self.period) }
    }
}
