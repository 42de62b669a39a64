//! The latest samples, shared between one writer and one reader that never wait for each other.

use std::sync::atomic::{AtomicI16, AtomicU64, Ordering};

/// Two thirds of a second: far more than a reader lets itself fall behind by.
const CAPACITY: u64 = 1 << 15;

/// New samples overwrite the oldest, so it is never full. Samples are numbered from the first ever.
pub struct Ring {
    samples: Box<[AtomicI16]>,
    written: AtomicU64,
}

impl Default for Ring {
    fn default() -> Self {
        Self { samples: (0..CAPACITY).map(|_| AtomicI16::new(0)).collect(), written: AtomicU64::new(0) }
    }
}

impl Ring {
    pub fn write(&self, samples: &[i16]) {
        let start = self.written.load(Ordering::Relaxed);
        for (number, &sample) in (start..).zip(samples) {
            self.samples[(number % CAPACITY) as usize].store(sample, Ordering::Relaxed);
        }
        self.written.store(start + samples.len() as u64, Ordering::Release);
    }

    /// How many samples have ever been written.
    pub fn written(&self) -> u64 {
        self.written.load(Ordering::Acquire)
    }

    /// A recent sample. Those just before the first are silent.
    pub fn sample(&self, number: i64) -> i16 {
        self.samples[(number as u64 % CAPACITY) as usize].load(Ordering::Relaxed)
    }
}
