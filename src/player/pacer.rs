//! Keeps frames to 60 a second. Times are those of the platform's clock, counted from any start.

use std::time::Duration;

use crate::machine::FRAMES_A_SECOND;

/// Lateness up to this is made up for. Beyond it the time is written off, so the game never races.
const MOST_LATENESS: Duration = Duration::from_millis(50);

/// How far a display's clock may be from a deadline, and still count as on time.
#[cfg(any(test, target_family = "wasm"))]
const SLACK: Duration = Duration::from_millis(3);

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

    /// For a platform that is woken by its display, at any rate: how many frames to make at `now`.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn frames_due(&mut self, now: Duration) -> u32 {
        if now > self.deadline() + MOST_LATENESS + 2 * SLACK {
            *self = Self::new(now);
        }
        // One frame may be a little early, and any more must be a little late. So a display that is
        // close to 60 Hz gets one each time, however its clock jitters.
        let mut due = 0;
        while if due == 0 { now + SLACK >= self.deadline() } else { now >= self.deadline() + SLACK } {
            self.count_frame();
            due += 1;
        }
        due
    }

    fn deadline(&self) -> Duration {
        self.start + Duration::from_secs(1) * self.frames / FRAMES_A_SECOND
    }

    fn count_frame(&mut self) {
        self.frames += 1;
        if self.frames == FRAMES_A_SECOND {
            *self = Self::new(self.deadline());
        }
    }

    /// When the next frame should begin, given that the last one has ended at `now`.
    pub fn next_deadline(&mut self, now: Duration) -> Duration {
        self.count_frame();
        if now > self.deadline() + MOST_LATENESS {
            *self = Self::new(now);
        }
        self.deadline()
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
    fn a_display_that_jitters_around_60_hz_gets_one_frame_each_time() {
        let (mut random, mut pacer) = (fastrand::Rng::with_seed(3), Pacer::new(Duration::ZERO));
        for refresh in 0..6_000 {
            let now = Duration::from_secs(refresh) / 60 + Duration::from_micros(random.u64(..2_000));
            assert_eq!(pacer.frames_due(now), 1, "at refresh {refresh}");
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
