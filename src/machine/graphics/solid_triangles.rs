//! The usual filled triangle: solid, and near the screen. It has just the pixels that `lines` would give it.

use super::geometry::top_to_bottom;
use super::pen::{Pen, fill};

pub type Corner = (i64, i64);

/// Within this distance of the origin, 32 bits of fraction are exact.
const NEAR: i64 = 1 << 12;
const ONE: i64 = 1 << 32;
/// More than the error of a slope over any edge, and less than the step between two true fractions.
const SLIVER: i64 = 1 << 16;

/// The leftmost or the rightmost pixel of a line, a row at a time.
#[derive(Clone, Copy)]
struct Side {
    x: i64,
    slope: i64,
    /// The pixel that it may not go beyond, on its outer side.
    limit: i64,
}

impl Side {
    #[inline(always)]
    fn new(top: Corner, bottom: Corner, y: i64, is_left: bool, clip: i64) -> Self {
        let (length, height, is_leftwards) = ((bottom.0 - top.0).abs(), bottom.1 - top.1, bottom.0 < top.0);
        let slope = ((length * ONE) as u64).div_ceil(height.max(1) as u64) as i64;
        let across = slope * (y - top.1)
            + match (length > height, is_left == is_leftwards) {
                (false, _) => ONE / 2,
                (true, false) => ONE - slope / 2 - SLIVER,
                (true, true) if height == 0 => slope,
                (true, true) => slope / 2 - SLIVER,
            };
        let limit = if is_left { top.0.min(bottom.0).max(clip) } else { top.0.max(bottom.0).min(clip) };
        match is_leftwards {
            true => Self { x: top.0 * ONE + ONE - 1 - across, slope: -slope, limit },
            false => Self { x: top.0 * ONE + across, slope, limit },
        }
    }
}

impl Pen<'_> {
    /// Gives false, having drawn nothing, for any other triangle.
    #[inline]
    pub(super) fn fill_solid_triangle(&mut self, corners: [Corner; 3], ink: u8) -> bool {
        if !self.state.is_solid() || corners.iter().any(|&(x, y)| x.abs().max(y.abs()) > NEAR) {
            return false;
        }
        let [top, middle, bottom] = top_to_bottom(corners);
        let bend = (middle.0 - top.0) * (bottom.1 - top.1) - (bottom.0 - top.0) * (middle.1 - top.1);
        if bend == 0 {
            return false;
        }
        let (clip, width, is_bent_left) = (self.clip, self.width, bend < 0);
        let side = |from, to, y, is_left| {
            Side::new(from, to, y, is_left, if is_left { clip.left } else { clip.right - 1 })
        };
        let first_row = top.1.max(clip.top);
        let long = side(top, bottom, first_row.min(bottom.1), !is_bent_left);
        for (from, to) in [(top, middle), (middle, bottom)] {
            let (start, end) = (from.1.max(clip.top), (to.1 + 1).min(clip.bottom));
            if start < end {
                let long = Side { x: long.x + long.slope * (start - first_row), ..long };
                let short = side(from, to, start, is_bent_left);
                let (left, right) = if is_bent_left { (short, long) } else { (long, short) };
                fill_between(
                    &mut self.pixels[start as usize * width..end as usize * width],
                    width,
                    left,
                    right,
                    &[ink; 16],
                );
            }
        }
        true
    }
}

#[inline(never)]
fn fill_between(mut rows: &mut [u8], width: usize, mut left: Side, mut right: Side, ink: &[u8; 16]) {
    while let Some((row, rest)) = rows.split_at_mut_checked(width) {
        let (start, end) = ((left.x >> 32).max(left.limit), (right.x >> 32).min(right.limit) + 1);
        if start < end {
            fill(&mut row[start as usize..end as usize], ink);
        }
        (left.x, right.x, rows) = (left.x + left.slope, right.x + right.slope, rest);
    }
}

#[cfg(test)]
mod tests {
    use super::super::state::DrawState;
    use super::*;

    #[test]
    fn thin_small_and_large_triangles_have_the_pixels_of_their_lines() {
        let (mut random, state) = (fastrand::Rng::with_seed(1), DrawState::default());
        for round in 0..6_000 {
            let [across, down] = [(); 2].map(|()| [2, 9, 40, NEAR - 8][random.usize(..4)]);
            let corners = [(); 3].map(|()| (8 + random.i64(-across..=across), 8 + random.i64(-down..=down)));
            let (mut quick, mut general) = ([0; 256], [0; 256]);
            let points = corners.map(|(x, y)| (x as f64, y as f64));
            Pen::new(&state, &mut quick, 16, 16).trifill(points, 1);
            Pen::new(&state, &mut general, 16, 16)
                .triangle_spans(points, |pen, left, right, y| pen.span(left, right, y, 1));
            assert_eq!(quick, general, "round {round}: {corners:?}");
        }
    }
}
