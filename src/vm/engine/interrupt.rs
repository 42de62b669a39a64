//! Stopping a program from another thread.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::vm::compile::program::lock;
use crate::vm::data::fault::{Cause, Fault, Outcome};

/// How long anything that waits goes without looking for an interrupt.
pub const PATIENCE: Duration = Duration::from_millis(20);
/// Compiled code checks its stacks only in calls deeper than this, which can't have filled them.
const UNCHECKED_DEPTH: usize = 128;

struct Shared {
    /// Calls this deep take a closer look. It is 0 while an interrupt is waiting, so that one load serves both.
    watched_depth: AtomicUsize,
    usual_depth: usize,
    reason: Mutex<String>,
}

/// Stops a running program with an error that says where it was. It can't be caught.
#[derive(Clone)]
pub struct Interrupt(Arc<Shared>);

impl Interrupt {
    pub(in crate::vm) fn new(call_depth: usize) -> Self {
        let usual_depth = call_depth.min(UNCHECKED_DEPTH);
        Self(Arc::new(Shared { watched_depth: usual_depth.into(), usual_depth, reason: Mutex::default() }))
    }

    /// `reason` becomes the first line of the error. If no code is running, the next to run is stopped.
    pub fn raise(&self, reason: impl Into<String>) {
        *lock(&self.0.reason) = reason.into();
        self.0.watched_depth.store(0, Ordering::Release);
    }

    /// Takes back an interrupt that has not stopped anything yet.
    pub fn clear(&self) {
        self.0.watched_depth.store(self.0.usual_depth, Ordering::Release);
    }

    /// The reason of an interrupt that has not stopped anything yet.
    pub fn reason(&self) -> Option<String> {
        self.is_raised().then(|| lock(&self.0.reason).clone())
    }

    #[inline]
    pub(crate) fn is_raised(&self) -> bool {
        self.0.watched_depth.load(Ordering::Relaxed) == 0
    }

    #[inline]
    pub(crate) fn check(&self) -> Outcome {
        if !self.is_raised() {
            return Ok(());
        }
        self.clear();
        Err(Fault::new(Cause::Stopped, lock(&self.0.reason).clone()).standing_alone())
    }

    #[cfg(feature = "jit")]
    pub(in crate::vm) fn watched_depth_address(&self) -> usize {
        self.0.watched_depth.as_ptr() as usize
    }
}
