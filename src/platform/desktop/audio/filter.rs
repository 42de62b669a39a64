//! Reading between samples, to change their rate without aliasing.

use std::f64::consts::PI;

use super::ring::Ring;

/// The places between two samples that have weights of their own.
const POSITIONS: usize = 256;
/// The samples used on each side, when the rate is not being lowered.
const REACH: f64 = 8.0;
/// The cut-off, as a share of half the lower of the two rates.
const CUT_OFF: f64 = 0.9;
/// Beyond this, a device is too slow for the filter's quality to matter.
const MOST_STRETCH: f64 = 8.0;

/// A sinc under a Hann window.
pub struct Filter {
    reach: usize,
    /// A row of twice `reach` for each position.
    weights: Vec<f32>,
}

impl Filter {
    /// `step` is the samples read for each one made.
    pub fn new(step: f64) -> Self {
        let stretch = step.clamp(1.0, MOST_STRETCH);
        let reach = (REACH * stretch).ceil() as usize;
        let mut weights = Vec::with_capacity(POSITIONS * 2 * reach);
        for position in 0..POSITIONS {
            let centre = (reach - 1) as f64 + (position as f64 + 0.5) / POSITIONS as f64;
            let row = (0..2 * reach).map(|tap| {
                let angle = PI * (tap as f64 - centre);
                libm::sin(angle * CUT_OFF / stretch) / angle * (1.0 + libm::cos(angle / reach as f64))
            });
            let total: f64 = row.clone().sum();
            weights.extend(row.map(|weight| (weight / total / -f64::from(i16::MIN)) as f32));
        }
        Self { reach, weights }
    }

    /// The level, from -1 to 1, a little before `position`. No later sample is read.
    pub fn level_at(&self, ring: &Ring, position: f64) -> f32 {
        let width = 2 * self.reach;
        let whole = position as i64;
        let row = &self.weights[((position - whole as f64) * POSITIONS as f64) as usize * width..][..width];
        let first = whole + 1 - width as i64;
        (first..).zip(row).map(|(number, weight)| f32::from(ring.sample(number)) * weight).sum()
    }
}
