//! The waveforms. Each is a staircase, described by where its level changes.

use std::ops::Range;

use super::SAMPLE_RATE;
use super::note::{Instrument, Wave};
use super::steps::{self, Steps};

/// One cycle, in units of phase.
const CYCLE: u64 = 1 << 32;
/// Anything higher could not be heard, and would only cost time.
const HIGHEST_HERTZ: f32 = 20_000.0;

// From lowest to highest at full volume. The triangle has few overtones, so needs more to be heard.
const PULSE_HEIGHT: i64 = 8_000;
const TRIANGLE_HEIGHT: i64 = 12_000;
const SAW_HEIGHT: i64 = 10_000;
const NOISE_HEIGHT: i64 = 6_000;

/// The stairs in a cycle of a triangle or a saw, as on the NES. Noise has half as many.
const STAIRS: u64 = 32;

/// Every wave averages zero, so notes start and stop without a thump and the mix needs no filter.
#[derive(Clone)]
pub struct Oscillator {
    wave: Wave,
    /// The phase at which a pulse falls.
    duty: u64,
    /// The phase that one stair lasts: a power of two.
    stair: u64,
    phase: u64,
    phase_per_sample: u64,
    /// A 15-bit linear feedback shift register.
    noise: u16,
    level: i16,
}

impl Default for Oscillator {
    fn default() -> Self {
        let (duty, stair) = (CYCLE / 2, CYCLE / STAIRS);
        // A seed with few bits set would start with a long run of one level.
        Self { wave: Wave::Pulse, duty, stair, phase: 0, phase_per_sample: 1, noise: 0x4A73, level: 0 }
    }
}

impl Oscillator {
    pub fn tune(&mut self, instrument: &Instrument, hertz: f32) {
        let cycles_per_sample = f64::from(hertz.min(HIGHEST_HERTZ)) / f64::from(SAMPLE_RATE);
        self.phase_per_sample = ((cycles_per_sample * CYCLE as f64) as u64).max(1);
        self.wave = instrument.wave;
        self.duty = CYCLE * u64::from(instrument.duty_percent) / 100;
        // High notes take fewer, longer stairs, which bounds the work at about one stair a sample.
        let sample_long = self.phase_per_sample.next_power_of_two();
        self.stair = match self.wave {
            Wave::Noise | Wave::Metal => sample_long.max(2 * CYCLE / STAIRS),
            _ => sample_long.clamp(CYCLE / STAIRS, CYCLE / 4),
        };
    }

    /// Puts the changes of level during a span of samples into `steps`.
    pub fn run(&mut self, steps: &mut Steps, span: Range<usize>) {
        let start = span.start * steps::POSITIONS;
        let distance = span.len() as u64 * self.phase_per_sample;
        let positions_per_phase = steps::POSITIONS as f64 / self.phase_per_sample as f64;
        // The wave or its duty may have changed since the last span.
        self.step_to_level(steps, start);
        let mut travelled = 0;
        loop {
            let gap = self.next_edge() - self.phase;
            if travelled + gap > distance {
                break;
            }
            travelled += gap;
            self.phase = (self.phase + gap) % CYCLE;
            self.shift_noise();
            self.step_to_level(steps, start + (travelled as f64 * positions_per_phase) as usize);
        }
        self.phase += distance - travelled;
    }

    fn next_edge(&self) -> u64 {
        match self.wave {
            Wave::Pulse if self.phase < self.duty => self.duty,
            Wave::Pulse => CYCLE,
            _ => (self.phase | (self.stair - 1)) + 1,
        }
    }

    fn shift_noise(&mut self) {
        let tap = match self.wave {
            Wave::Noise => 1,
            Wave::Metal => 6,
            _ => return,
        };
        let feedback = (self.noise ^ (self.noise >> tap)) & 1;
        self.noise = (self.noise >> 1) | (feedback << 14);
    }

    fn step_to_level(&mut self, steps: &mut Steps, position: usize) {
        let level = self.level_now() as i16;
        if level != self.level {
            steps.add(position, level - self.level);
            self.level = level;
        }
    }

    fn level_now(&self) -> i64 {
        const WHOLE: i64 = CYCLE as i64;
        let mid_stair = ((self.phase & !(self.stair - 1)) + self.stair / 2) as i64;
        match self.wave {
            Wave::Pulse if self.phase < self.duty => PULSE_HEIGHT * (WHOLE - self.duty as i64) / WHOLE,
            Wave::Pulse => -PULSE_HEIGHT * self.duty as i64 / WHOLE,
            Wave::Triangle => TRIANGLE_HEIGHT * (WHOLE / 2 - (2 * mid_stair - WHOLE).abs()) / WHOLE,
            Wave::Saw => SAW_HEIGHT * (mid_stair - WHOLE / 2) / WHOLE,
            Wave::Noise | Wave::Metal => NOISE_HEIGHT * i64::from(self.noise & 1) - NOISE_HEIGHT / 2,
        }
    }
}
