//! The voices that play recordings.

use std::sync::Arc;

use super::{Mix, SAMPLE_RATE};

/// A full-scale recording is about as loud as the other channels together.
const GAIN: f32 = 0.4;
/// What is left, after each sample, of the level at which a recording was cut off.
const FADE: f32 = 0.95;
/// The most points that are averaged into one sample, however high the recording's rate.
const MOST_AVERAGED: u64 = 8;
/// How many recordings can be mixed at once, beside the one that each new one replaces.
const MIXED_VOICES: usize = 4;
/// How many times faster or slower a recording can be played: eight octaves.
const PITCH_RANGE: f64 = 256.0;
const RATE: u64 = SAMPLE_RATE as u64;

/// A mono recording.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Points a second. At a rate of 0 nothing plays.
    pub rate: u32,
    pub data: Arc<[i16]>,
}

impl Sample {
    /// The last point is held past the end, so that it fades from there rather than dropping to zero.
    fn point(&self, index: u64) -> f32 {
        let point = usize::try_from(index).ok().and_then(|index| self.data.get(index));
        point.or(self.data.last()).map_or(0.0, |&point| point.into())
    }

    /// The level at a position, which counts [`RATE`] to a point, when it is played at `rate` points a second.
    fn level_at(&self, position: u64, rate: u64) -> f32 {
        let index = position / RATE;
        if rate > RATE {
            // Averaging the points that are passed over keeps most of their overtones from aliasing.
            let count = rate.div_ceil(RATE).min(MOST_AVERAGED);
            let inner: f32 = (1..count).map(|offset| self.point(index + offset)).sum();
            let between = (position % RATE) as f32 / RATE as f32;
            let ends = self.point(index) * (1.0 - between) + self.point(index + count) * between;
            return (inner + ends) / count as f32;
        }
        // A Catmull-Rom curve through the four nearest points.
        let between = (position % RATE) as f32 / RATE as f32;
        let (before, from) = (self.point(index.saturating_sub(1)), self.point(index));
        let (to, after) = (self.point(index + 1), self.point(index + 2));
        let cubic = 3.0 * (from - to) + after - before;
        let square = 2.0 * before - 5.0 * from + 4.0 * to - after;
        from + 0.5 * between * (to - before + between * (square + between * cubic))
    }
}

#[derive(Clone, Default)]
pub struct Sampler {
    single: Voice,
    /// From the one that started longest ago.
    mixed: [Voice; MIXED_VOICES],
}

impl Sampler {
    /// Plays a recording in place of the last one that was played this way.
    pub fn play(&mut self, sample: &Sample) {
        self.single.play(sample, sample.rate.into(), GAIN);
    }

    /// Plays a recording along with the others, in place of the oldest if every voice is busy.
    pub fn mix(&mut self, sample: &Sample, pitch: f64, volume: f64) {
        if !(pitch > 0.0 && volume > 0.0) {
            return;
        }
        let chosen = self.mixed.iter().position(|voice| voice.playing.is_none()).unwrap_or(0);
        self.mixed[chosen..].rotate_left(1);
        let rate = libm::round(f64::from(sample.rate) * pitch.clamp(1.0 / PITCH_RANGE, PITCH_RANGE));
        self.mixed[MIXED_VOICES - 1].play(sample, rate as u64, GAIN * volume.min(1.0) as f32);
    }

    pub fn stop(&mut self) {
        self.voices().for_each(Voice::stop);
    }

    pub fn is_playing(&self) -> bool {
        self.single.is_playing() || self.mixed.iter().any(Voice::is_playing)
    }

    /// Adds the next frame to the mix.
    pub fn render(&mut self, mix: &mut Mix) {
        self.voices().for_each(|voice| voice.render(mix));
    }

    fn voices(&mut self) -> impl Iterator<Item = &mut Voice> {
        std::iter::once(&mut self.single).chain(&mut self.mixed)
    }
}

#[derive(Clone, Default)]
struct Voice {
    playing: Option<Sample>,
    /// The points that it goes through in a second.
    rate: u64,
    gain: f32,
    position: u64,
    /// The recording's latest level.
    level: f32,
    /// The level at which a recording stopped, dying away so that there is no click.
    residue: f32,
}

impl Voice {
    fn play(&mut self, sample: &Sample, rate: u64, gain: f32) {
        self.stop();
        (self.playing, self.rate, self.gain) = ((rate > 0).then(|| sample.clone()), rate, gain);
    }

    fn stop(&mut self) {
        *self = Self { residue: self.residue + self.level, ..Self::default() };
    }

    fn is_playing(&self) -> bool {
        self.playing.is_some() || self.residue != 0.0
    }

    fn render(&mut self, mix: &mut Mix) {
        self.add_residue(mix);
        let Some(sample) = &self.playing else { return };
        let (rate, gain) = (self.rate, self.gain);
        let left = (sample.data.len() as u64 * RATE).saturating_sub(self.position).div_ceil(rate);
        let (during, after) = mix.split_at_mut(left.min(super::SAMPLES_PER_FRAME as u64) as usize);
        let (mut position, mut latest) = (self.position, self.level);
        for level in during {
            latest = sample.level_at(position, rate) * gain;
            *level += latest;
            position += rate;
        }
        (self.position, self.level) = (position, latest);
        if !after.is_empty() {
            // The old residue has been added for the whole frame already.
            let old_residue = std::mem::take(&mut self.residue);
            self.stop();
            self.add_residue(after);
            self.residue += old_residue;
        }
    }

    fn add_residue(&mut self, mix: &mut [f32]) {
        for level in mix {
            if self.residue.abs() < 0.5 {
                self.residue = 0.0;
                return;
            }
            self.residue *= FADE;
            *level += self.residue;
        }
    }
}
