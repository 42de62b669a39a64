//! Turns the game's samples into the device's, although their two clocks never quite agree.
//!
//! A small backlog absorbs late frames. Drift is taken up by playing very slightly faster or slower,
//! and anything worse by a pause or a skip, faded so that it doesn't click. No clock is read here.

use std::sync::Arc;

use super::filter::Filter;
use super::ring::Ring;
use crate::machine::sound::SAMPLE_RATE;

const SECOND: f64 = SAMPLE_RATE as f64;
/// The backlog to aim for, beyond what the device is asking for.
const CUSHION: f64 = 0.030 * SECOND;
/// When the backlog is this far over its aim, the excess is skipped.
const MOST_EXCESS: f64 = 0.027 * SECOND;
/// The most that the speed changes by: a twelfth of a semitone.
const MOST_CORRECTION: f64 = 0.005;
/// The excess at which the correction is at its most.
const FULL_CORRECTION_EXCESS: f64 = 0.015 * SECOND;
const FADE_SECONDS: f32 = 0.003;
/// Quieter than the least bit of a 16-bit sample.
const INAUDIBLE: f32 = 1e-5;

pub struct Playback {
    ring: Arc<Ring>,
    filter: Filter,
    /// The game's samples for each of the device's.
    step: f64,
    /// The number of the next sample in the ring.
    position: f64,
    /// While the backlog builds up, how long its first sample has waited.
    waited: Option<f64>,
    /// How far the backlog has been over its aim, in the last second or so.
    mean_excess: f64,
    fader: Fader,
}

impl Playback {
    pub fn new(ring: Arc<Ring>, device_rate: u32) -> Self {
        let device_rate = device_rate.max(1);
        let step = SECOND / f64::from(device_rate);
        let speed = (1.0 / (FADE_SECONDS * device_rate as f32)).min(1.0);
        let fader = Fader { speed, gain: 0.0, latest: 0.0, residue: 0.0 };
        Self {
            ring,
            filter: Filter::new(step),
            step,
            position: 0.0,
            waited: Some(0.0),
            mean_excess: 0.0,
            fader,
        }
    }

    /// The device's next `count` levels, from -1 to 1. It neither waits nor allocates.
    pub fn levels(&mut self, count: usize) -> impl Iterator<Item = f32> {
        let written = self.ring.written() as f64;
        let step = self.steer(written, count as f64 * self.step);
        (0..count).map(move |_| {
            if self.waited.is_none() && self.position >= written {
                self.waited = Some(0.0);
                self.fader.cut();
            }
            if self.waited.is_some() {
                return self.fader.fade_out();
            }
            let level = self.filter.level_at(&self.ring, self.position);
            self.position += step;
            self.fader.fade_in(level)
        })
    }

    /// Decides whether to wait, skip or play on, and gives the step to play at.
    fn steer(&mut self, written: f64, wanted: f64) -> f64 {
        let aim = wanted + CUSHION;
        if written - self.position > aim + MOST_EXCESS {
            self.position = written - aim;
            self.mean_excess = 0.0;
            self.waited = None;
            self.fader.cut();
        }
        let backlog = written - self.position;
        match self.waited {
            // A lone frame is played in the end, and not kept until the game next makes a sound.
            Some(waited) if backlog >= aim || waited >= aim => self.waited = None,
            Some(waited) if backlog > 0.0 => self.waited = Some(waited + wanted),
            Some(_) => {}
            None => self.mean_excess += (backlog - aim - self.mean_excess) * (wanted / SECOND).min(1.0),
        }
        self.step * (1.0 + MOST_CORRECTION * (self.mean_excess / FULL_CORRECTION_EXCESS).clamp(-1.0, 1.0))
    }
}

/// Bridges a break in the sound: the level before it dies away while the sound after it comes in.
struct Fader {
    speed: f32,
    gain: f32,
    latest: f32,
    residue: f32,
}

impl Fader {
    fn cut(&mut self) {
        self.residue += std::mem::take(&mut self.latest);
        self.gain = 0.0;
    }

    fn fade_out(&mut self) -> f32 {
        self.residue = if self.residue.abs() < INAUDIBLE { 0.0 } else { self.residue * (1.0 - self.speed) };
        self.residue
    }

    fn fade_in(&mut self, level: f32) -> f32 {
        self.gain = (self.gain + self.speed).min(1.0);
        self.latest = level * self.gain;
        // Just short of 1, which would wrap round in 24-bit formats.
        (self.latest + self.fade_out()).clamp(-1.0, 1.0 - INAUDIBLE)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;
    use std::ops::Range;

    use super::*;
    use crate::machine::sound::SAMPLES_PER_FRAME;

    /// A game that plays a sine at half of full scale, and a device, on one simulated clock.
    struct Trial {
        rate: u32,
        hertz: f64,
        seconds: f64,
        /// How fast the game's clock runs against the device's.
        game_speed: f64,
        /// Each frame is late by up to this many seconds.
        jitter: f64,
        game_stall: Range<f64>,
        device_stall: Range<f64>,
    }

    const STEADY: Trial = Trial {
        rate: 48_000,
        hertz: 110.0,
        seconds: 1.0,
        game_speed: 1.0,
        jitter: 0.0,
        game_stall: 0.0..0.0,
        device_stall: 0.0..0.0,
    };

    struct Heard {
        levels: Vec<f32>,
        /// Counting the two periods that the device itself holds.
        worst_latency: f64,
        breaks: usize,
    }

    impl Heard {
        fn largest_jump(&self) -> f32 {
            self.levels.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
        }

        fn second_half(&self) -> &[f32] {
            &self.levels[self.levels.len() / 2..]
        }

        fn final_peak(&self) -> f32 {
            self.second_half().iter().fold(0.0, |peak, level| level.abs().max(peak))
        }
    }

    fn run(trial: &Trial) -> Heard {
        let ring = Arc::new(Ring::default());
        let mut playback = Playback::new(Arc::clone(&ring), trial.rate);
        let mut random = fastrand::Rng::with_seed(1);
        let mut heard = Heard { levels: Vec::new(), worst_latency: 0.0, breaks: 0 };
        let period = trial.rate as usize / 100;
        let period_seconds = period as f64 / f64::from(trial.rate);
        let (mut now, mut frame_due, mut lateness) = (0.0, 0.0, 0.0);
        while now < trial.seconds {
            while frame_due + lateness <= now {
                if !trial.game_stall.contains(&frame_due) {
                    let sine = |number| libm::sin(TAU * trial.hertz * number as f64 / SECOND) * 16_384.0;
                    let numbers = (ring.written()..).take(SAMPLES_PER_FRAME);
                    ring.write(&numbers.map(|number| sine(number) as i16).collect::<Vec<_>>());
                }
                frame_due += 1.0 / 60.0 / trial.game_speed;
                lateness = random.f64() * trial.jitter;
            }
            if !trial.device_stall.contains(&now) {
                for level in playback.levels(period) {
                    heard.levels.push(level);
                }
                let backlog = (ring.written() as f64 - playback.position) / SECOND;
                heard.worst_latency = heard.worst_latency.max(backlog + 3.0 * period_seconds);
                heard.breaks += usize::from(now > 0.1 && playback.fader.residue != 0.0);
            }
            now += period_seconds;
        }
        heard
    }

    #[test]
    fn pitch_loudness_and_latency_hold_at_any_device_rate() {
        for rate in [8_000, 22_050, 44_100, 48_000, 96_000, 192_000] {
            let heard = run(&Trial { rate, hertz: 1_000.0, ..STEADY });
            let rises = heard.second_half().windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0);
            let hertz = rises.count() as f64 * f64::from(rate) / heard.second_half().len() as f64;
            assert!((hertz - 1_000.0).abs() < 5.0, "{hertz} Hz at {rate}");
            assert!((heard.final_peak() - 0.5).abs() < 0.02, "{} at {rate}", heard.final_peak());
            assert!(heard.worst_latency < 0.1, "{} s at {rate}", heard.worst_latency);
            assert_eq!(heard.breaks, 0, "at {rate}");
        }
    }

    #[test]
    fn what_a_slow_device_cannot_play_is_removed_and_not_aliased() {
        assert!(run(&Trial { rate: 8_000, hertz: 6_000.0, ..STEADY }).final_peak() < 0.005);
    }

    #[test]
    fn drift_and_late_frames_make_no_break() {
        for game_speed in [0.998, 1.002] {
            let heard = run(&Trial { rate: 8_000, seconds: 25.0, game_speed, jitter: 0.008, ..STEADY });
            assert_eq!(heard.breaks, 0, "at speed {game_speed}");
            assert!(heard.worst_latency < 0.1, "{} s", heard.worst_latency);
        }
    }

    #[test]
    fn underruns_and_stalls_neither_click_nor_leave_the_sound_late() {
        for trial in [
            Trial { game_stall: 0.203..0.4, ..STEADY },
            Trial { seconds: 3.0, device_stall: 0.2..2.5, ..STEADY },
            Trial { game_speed: 0.6, ..STEADY },
            Trial { game_speed: 3.0, ..STEADY },
        ] {
            let heard = run(&trial);
            assert!(heard.breaks > 0);
            // The sine itself moves by up to 0.0072 a sample.
            assert!(heard.largest_jump() < 0.016, "a jump of {}", heard.largest_jump());
            assert!(heard.worst_latency < 0.1, "{} s", heard.worst_latency);
            assert!(heard.final_peak() > 0.49);
        }
    }

    #[test]
    fn a_lone_frame_is_played_and_followed_by_silence() {
        let heard = run(&Trial { game_stall: 0.001..1.0, ..STEADY });
        assert!(heard.levels.iter().any(|&level| level > 0.4));
        assert_eq!(heard.final_peak(), 0.0);
    }
}
