//! A note, and how its pitch and loudness change while it plays.

use std::f32::consts::TAU;

use super::{SAMPLE_RATE, SAMPLES_PER_FRAME};

/// A length of time in fractions of a sample, so that no tempo gathers rounding errors.
pub type Time = u64;
/// One sample. This leaves room for the longest string of MML, which lasts 2³⁸ samples.
pub const SAMPLE: Time = 1 << 24;
/// The loudest setting of `v`, and of an envelope's sustain.
pub const FULL_VOLUME: u8 = 15;

const MILLISECOND: Time = SAMPLE * SAMPLE_RATE as Time / 1000;
/// Nearly five hours.
const LONGEST_TONE_FRAMES: f64 = (1 << 20) as f64;
const AUDIBLE_HERTZ: std::ops::RangeInclusive<f64> = 1.0..=20_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    Pulse,
    Triangle,
    Noise,
    Saw,
    /// Noise that repeats so soon that it has a pitch.
    Metal,
}

/// The times are in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Envelope {
    pub attack: u16,
    pub decay: u16,
    pub sustain: u8,
    pub release: u16,
}

impl Envelope {
    /// The level, from 0 to 1, of a note that has been held for `age` milliseconds.
    fn held_level(self, age: f32) -> f32 {
        let (attack, decay) = (f32::from(self.attack), f32::from(self.decay));
        let sustain = f32::from(self.sustain) / f32::from(FULL_VOLUME);
        if age < attack { age / attack } else { sustain + (1.0 - sustain) * fall(age - attack, decay) }
    }
}

/// Goes from 1 to 0 over `length`, quickly at first, as a struck thing does.
fn fall(elapsed: f32, length: f32) -> f32 {
    let left = if elapsed < length { 1.0 - elapsed / length } else { 0.0 };
    left * left
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vibrato {
    pub cents: u16,
    pub hertz: u8,
    pub delay_milliseconds: u16,
}

/// The settings that last from note to note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instrument {
    pub wave: Wave,
    pub duty_percent: u8,
    pub volume: u8,
    pub envelope: Envelope,
    pub vibrato: Vibrato,
}

impl Instrument {
    pub fn plain(wave: Wave) -> Self {
        let envelope = Envelope { attack: 0, decay: 0, sustain: FULL_VOLUME, release: 0 };
        Self { wave, duty_percent: 50, volume: 12, envelope, vibrato: Vibrato::default() }
    }
}

/// A note and the rests that follow it, through which its release rings on.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub instrument: Instrument,
    /// The pitch at the start, or 0 for a rest.
    pub hertz: f32,
    /// The semitones that the pitch has moved by when the note is let go.
    pub slide: f32,
    /// How long the notes tied before this one lasted. Envelope and vibrato carry on from there.
    pub age: Time,
    /// When the note is let go.
    pub held: Time,
    /// When the next note starts. It is never zero.
    pub length: Time,
}

impl Note {
    pub fn rest(length: Time) -> Self {
        Self { instrument: Instrument::plain(Wave::Pulse), hertz: 0.0, slide: 0.0, age: 0, held: 0, length }
    }

    /// A plain square wave, or `None` if it has no length.
    pub fn tone(hertz: f64, frames: f64) -> Option<Self> {
        let samples = (frames.clamp(0.0, LONGEST_TONE_FRAMES) * SAMPLES_PER_FRAME as f64) as Time;
        let hertz = if AUDIBLE_HERTZ.contains(&hertz) { hertz as f32 } else { 0.0 };
        let length = samples * SAMPLE;
        (length > 0).then(|| Self { hertz, held: length, ..Self::rest(length) })
    }

    pub fn is_audible(&self) -> bool {
        self.hertz > 0.0
    }

    /// Lengthens the last note of an effect, so that its release is heard to the end.
    pub fn make_room_for_release(&mut self) {
        let release = Time::from(self.instrument.envelope.release) * MILLISECOND;
        self.length = self.length.max(self.held + release);
    }

    /// The loudness, from 0 to 1, at a time since the note began.
    pub fn level_at(&self, time: Time) -> f32 {
        if !self.is_audible() {
            return 0.0;
        }
        let Instrument { envelope, volume, .. } = self.instrument;
        let mut level = envelope.held_level(milliseconds(self.age + time.min(self.held)));
        if time >= self.held {
            level *= fall(milliseconds(time - self.held), f32::from(envelope.release));
        }
        level * f32::from(volume) / f32::from(FULL_VOLUME)
    }

    /// The pitch at a time since the note began.
    pub fn hertz_at(&self, time: Time) -> f32 {
        let mut semitones = self.slide * (time.min(self.held) as f32 / self.held.max(1) as f32);
        let vibrato = self.instrument.vibrato;
        if vibrato.cents > 0 {
            let delay = Time::from(vibrato.delay_milliseconds) * MILLISECOND;
            let samples = (self.age + time).saturating_sub(delay) / SAMPLE;
            let turn = (samples * Time::from(vibrato.hertz) % Time::from(SAMPLE_RATE)) as f32;
            semitones += f32::from(vibrato.cents) / 100.0 * libm::sinf(TAU * turn / SAMPLE_RATE as f32);
        }
        if semitones == 0.0 { self.hertz } else { self.hertz * libm::exp2f(semitones / 12.0) }
    }
}

fn milliseconds(time: Time) -> f32 {
    time as f32 / MILLISECOND as f32
}
