//! Keeps frames to 60 a second. Times are those of the platform's clock, counted from any start.

use std::time::Duration;

use crate::machine::FRAMES_A_SECOND;

/// Lateness up to this is made up for. Beyond it the time is written off, so the game never races.
const MOST_LATENESS: Duration = Duration::from_millis(50);

/// Gives each frame a deadline counted from a fixed start, so that oversleeping does not add up.
pub struct Pacer {
    start: Duration,
    frames: u32,
}

impl Pacer {
    /// A pacer whose first frame begins at `now`.
    pub fn new(now: Duration) -> Self {
        Self { start: now, frames: 0 }
    }

    /// When the next frame should begin, given that the last one has ended at `now`.
    pub fn next_deadline(&mut self, now: Duration) -> Duration {
        self.frames += 1;
        let deadline = self.start + Duration::from_secs(1) * self.frames / FRAMES_A_SECOND;
        if now > deadline + MOST_LATENESS {
            *self = Self::new(now);
            return now;
        }
        if self.frames == FRAMES_A_SECOND {
            *self = Self::new(deadline);
        }
        deadline
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// When each frame begins on a simulated clock, given what each costs and how late sleep wakes.
    fn beginnings(seconds: u64, mut cost: impl FnMut(usize) -> u64, oversleep: u64) -> Vec<Duration> {
        let start = Duration::ZERO;
        let (mut pacer, mut now, mut frames) = (Pacer::new(start), start, Vec::new());
        while now - start < Duration::from_secs(seconds) {
            frames.push(now - start);
            now += Duration::from_micros(cost(frames.len()));
            let deadline = pacer.next_deadline(now);
            if deadline > now {
                now = deadline + Duration::from_micros(oversleep);
            }
        }
        frames
    }

    #[test]
    fn ten_seconds_are_600_frames_however_late_sleep_wakes() {
        let mut random = fastrand::Rng::with_seed(2);
        for oversleep in [0, 80, 1_000, 6_944, 15_600, 20_000] {
            let frames = beginnings(10, |_| random.u64(..12_000), oversleep).len();
            assert!(frames.abs_diff(600) <= 1, "{frames} frames when {oversleep} µs late");
        }
    }

    #[test]
    fn an_hour_does_not_drift() {
        assert_eq!(beginnings(3_600, |_| 500, 100).len(), 216_000);
    }

    #[test]
    fn one_slow_frame_is_made_up_for() {
        assert_eq!(beginnings(10, |frame| if frame == 100 { 40_000 } else { 500 }, 0).len(), 600);
    }

    #[test]
    fn a_stall_is_followed_by_no_burst() {
        let frames = beginnings(10, |frame| if frame == 60 { 5_010_000 } else { 500 }, 0);
        assert_eq!(frames.len(), 301);
        assert!(frames.windows(2).all(|pair| pair[1] - pair[0] > Duration::from_millis(16)));
    }
}
