//! Band-limited steps: a jump in level is spread over a few samples, so that it does not alias.
//!
//! The `blip_buf` crate does the same, but its buffer can't be cloned, and rewinding clones the chip.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::SAMPLES_PER_FRAME;

/// The places within one sample at which a step can fall.
pub const POSITIONS: usize = 256;
/// What the changes of a step of height 1 add up to, exactly, so that their sum never drifts.
pub const UNIT: i32 = 1 << 14;

/// The samples that one step is spread over.
const WIDTH: usize = 16;
/// The filter's cut-off as a share of half the sample rate: about 17 kHz.
const CUT_OFF: f64 = 0.72;

/// The changes that a frame's last steps make to the next frame.
pub type Overhang = [i32; WIDTH];

/// The shape of a step at each position: a sinc under a Blackman window.
static SHAPES: LazyLock<[[i16; WIDTH]; POSITIONS]> = LazyLock::new(|| std::array::from_fn(shape));

fn shape(position: usize) -> [i16; WIDTH] {
    let half_width = WIDTH as f64 / 2.0;
    let centre = half_width - 1.0 + (position as f64 + 0.5) / POSITIONS as f64;
    let weights: [f64; WIDTH] = std::array::from_fn(|tap| {
        let distance = tap as f64 - centre;
        let cosine = libm::cos(PI * distance / half_width);
        libm::sin(PI * CUT_OFF * distance) / distance * (0.34 + 0.5 * cosine + 0.16 * cosine * cosine)
    });
    let total: f64 = weights.iter().sum();
    let mut shape = weights.map(|weight| libm::round(weight / total * f64::from(UNIT)) as i16);
    shape[WIDTH / 2] += UNIT as i16 - shape.iter().sum::<i16>();
    shape
}

/// How much a wave changes by at each sample of one frame.
pub struct Steps {
    changes: [i32; SAMPLES_PER_FRAME + WIDTH],
}

impl Steps {
    pub fn after(overhang: &Overhang) -> Self {
        let mut changes = [0; SAMPLES_PER_FRAME + WIDTH];
        changes[..WIDTH].copy_from_slice(overhang);
        Self { changes }
    }

    /// Adds a step at a position from the start of the frame to its very end.
    pub fn add(&mut self, position: usize, height: i16) {
        let shape = &SHAPES[position % POSITIONS];
        for (change, &weight) in self.changes[position / POSITIONS..][..WIDTH].iter_mut().zip(shape) {
            *change += i32::from(weight) * i32::from(height);
        }
    }

    pub fn changes(&self, span: Range<usize>) -> &[i32] {
        &self.changes[span]
    }

    pub fn overhang(&self) -> Overhang {
        std::array::from_fn(|index| self.changes[SAMPLES_PER_FRAME + index])
    }
}
