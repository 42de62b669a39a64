//! The one limit on all of a console's memory, which its contexts and their parts share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::fault::{Cause, Fault, Outcome};
use crate::limits::CONSOLE_BYTES;

const GRAIN: usize = 1 << 10;

/// The bytes that all the shares have taken.
#[derive(Clone, Default)]
pub struct Budget(Arc<AtomicUsize>);

impl Budget {
    pub fn share(&self) -> Share {
        Share { budget: self.clone(), bytes: 0 }
    }
}

/// What one part has taken. Dropping it gives that back.
pub struct Share {
    budget: Budget,
    bytes: usize,
}

impl Share {
    /// What it could grow to.
    pub fn most(&self) -> usize {
        CONSOLE_BYTES.saturating_sub(self.budget.0.load(Ordering::Relaxed).saturating_sub(self.bytes))
    }

    /// Counts memory that is in use already.
    pub fn set(&mut self, bytes: usize) {
        self.budget.0.fetch_add(bytes.wrapping_sub(self.bytes), Ordering::Relaxed);
        self.bytes = bytes;
    }

    /// The same, for memory that can still be refused. Small changes wait, since other threads count here too.
    #[inline]
    pub fn resize(&mut self, bytes: usize) -> Outcome {
        if bytes.abs_diff(self.bytes) < GRAIN {
            return Ok(());
        }
        if bytes > self.bytes && bytes > self.most() {
            return Err(exceeded());
        }
        self.set(bytes);
        Ok(())
    }

    pub fn grow(&mut self, more: usize) -> Outcome {
        if self.bytes + more > self.most() {
            return Err(exceeded());
        }
        self.set(self.bytes + more);
        Ok(())
    }

    /// Takes what is in use, and as much more up to `wanted` as leaves some for the others. Gives the sum.
    pub fn ask_for(&mut self, in_use: usize, wanted: usize) -> usize {
        let spare = self.most().saturating_sub(in_use);
        self.set(in_use + wanted.saturating_sub(in_use).min(spare / 4));
        self.bytes.min(wanted)
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.set(0);
    }
}

#[cold]
pub fn exceeded() -> Fault {
    let message = format!("Out of memory, a console and all its jobs are limited to {CONSOLE_BYTES} bytes");
    Fault::new(Cause::OutOfMemory, message)
}
