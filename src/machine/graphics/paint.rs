//! Flood fill.

use super::pen::Pen;

/// Memory that `paint` reuses from call to call.
#[derive(Clone, Debug, Default)]
pub struct PaintScratch {
    /// A bit a pixel, all clear between calls. Dither leaves some filled pixels looking unfilled.
    reached: Vec<u64>,
    /// Each run of pixels found so far, as `left`, `right` and `y`.
    runs: Vec<[u16; 3]>,
}

impl Pen<'_> {
    /// Fills the pixels of one colour that join a place by their sides, within the clip.
    pub fn paint(&mut self, x: f64, y: f64, colour: u8, scratch: &mut PaintScratch) {
        let (x, y) = self.place(x, y);
        if !self.clip.contains(x, y) {
            return;
        }
        let old = self.colour_at(x, y);
        scratch.reached.resize((self.width * self.height).div_ceil(64), 0);
        self.find_runs(x..x + 1, y, old, scratch);
        let mut searched = 0;
        while let Some(run) = scratch.runs.get(searched) {
            let [left, right, y] = run.map(i64::from);
            self.find_runs(left..right, y - 1, old, scratch);
            self.find_runs(left..right, y + 1, old, scratch);
            searched += 1;
        }
        for run in scratch.runs.drain(..) {
            let [left, right, y] = run.map(i64::from);
            self.span(left, right, y, self.state.ink(colour));
            scratch.reached[self.index(left, y) / 64..self.index(right, y).div_ceil(64)].fill(0);
        }
    }

    /// Records the new runs of a colour that touch some columns of a row.
    fn find_runs(&self, columns: std::ops::Range<i64>, y: i64, old: Option<u8>, scratch: &mut PaintScratch) {
        let matches = |x| self.clip.contains(x, y) && self.colour_at(x, y) == old;
        let mut x = columns.start;
        while x < columns.end {
            if matches(x) && scratch.reached[self.index(x, y) / 64] >> (self.index(x, y) % 64) & 1 == 0 {
                let mut left = x;
                while matches(left - 1) {
                    left -= 1;
                }
                while matches(x) {
                    x += 1;
                }
                for index in self.index(left, y)..self.index(x, y) {
                    scratch.reached[index / 64] |= 1 << (index % 64);
                }
                scratch.runs.push([left, x, y].map(|at| at as u16));
            }
            x += 1;
        }
    }
}
