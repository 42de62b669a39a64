//! The speaker.
//!
//! The game writes into a [`Ring`] and never waits. The device's callback reads from it through a
//! `Playback`, which follows the device's clock. A thread of its own opens and watches the device.

// Without a device nothing reads the ring, but the rest stays the same.
#![cfg_attr(not(feature = "audio"), allow(dead_code))]

#[cfg(feature = "audio")]
mod device;
mod filter;
mod playback;
mod ring;
mod supervisor;

use std::sync::Arc;

use ring::Ring;
use supervisor::Supervisor;

/// Plays the console's sound, if there is anything to play it on.
///
/// With no device it gives one line of warning on standard error, and keeps looking for one.
/// Dropping it lets the last sound play out, which takes about a tenth of a second.
pub struct Speaker {
    ring: Arc<Ring>,
    muted: bool,
    gain: f32,
    /// Started by the first sound to be played, so that a muted game never touches the device.
    supervisor: Option<Supervisor>,
}

impl Speaker {
    pub fn new(muted: bool) -> Self {
        Self { ring: Arc::default(), muted, gain: 1.0, supervisor: None }
    }

    /// Queues a frame's samples and returns at once. When frames stop coming, the sound fades out.
    pub fn play(&mut self, samples: &[i16]) {
        if self.muted {
            return;
        }
        self.ring.write(&Vec::from_iter(samples.iter().map(|&it| (f32::from(it) * self.gain) as i16)));
        #[cfg(feature = "audio")]
        self.supervisor.get_or_insert_with(|| {
            let ring = Arc::clone(&self.ring);
            Supervisor::start(move |health| device::open(&ring, health))
        });
    }

    /// From 0 for silence to 1 for the samples as they are.
    pub fn set_gain(&mut self, gain: f32) {
        self.gain = gain;
    }

    pub fn is_muted(&self) -> bool {
        self.muted
    }

    pub fn set_muted(&mut self, muted: bool) {
        self.muted = muted;
    }
}
