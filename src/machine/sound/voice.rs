//! An oscillator and its amplifier.

use std::ops::Range;

use super::Mix;
use super::note::{Note, Time};
use super::oscillator::Oscillator;
use super::steps::{self, Overhang, Steps};

/// The gain takes this many samples to cross its whole range, so nothing starts or stops with a click.
const RAMP_SAMPLES: f32 = 80.0;

/// The phase runs on from note to note, so that there is no break between them.
#[derive(Clone, Default)]
pub struct Voice {
    oscillator: Oscillator,
    /// The part of the last frame's steps that falls in the next.
    pub overhang: Overhang,
    /// The sum of all the steps so far, which is the band-limited wave.
    sum: i32,
    gain: f32,
}

impl Voice {
    pub fn is_sounding(&self) -> bool {
        self.gain > 0.0
    }

    /// Adds a short span of a note, or of the fade after one, to the mix, at a share of its amplitude.
    pub fn render(
        &mut self,
        note: Option<(&Note, Time)>,
        share: f32,
        steps: &mut Steps,
        span: Range<usize>,
        mix: &mut Mix,
    ) {
        let target = note.map_or(0.0, |(note, time)| note.level_at(time) * share);
        if let Some((note, time)) = note.filter(|_| target > 0.0) {
            self.oscillator.tune(&note.instrument, note.hertz_at(time));
        }
        if target > 0.0 || self.is_sounding() {
            self.oscillator.run(steps, span.clone());
        }

        let length = span.len() as f32;
        let reach = length / RAMP_SAMPLES;
        let end_gain = target.clamp(self.gain - reach, self.gain + reach);
        let mut gain = self.gain / steps::UNIT as f32;
        let slope = (end_gain - self.gain) / length / steps::UNIT as f32;
        let mut sum = self.sum;
        for (level, change) in mix[span.clone()].iter_mut().zip(steps.changes(span)) {
            sum += change;
            gain += slope;
            *level += sum as f32 * gain;
        }
        self.sum = sum;
        self.gain = end_gain;
    }
}
