//! One job, as the main context and a worker share it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use crossbeam_channel::Receiver;

use crate::limits;
use crate::vm::compile::program::lock;
use crate::vm::data::budget::Share;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Parcel;
use crate::vm::data::value::Value;
use crate::vm::engine::interrupt::{Interrupt, PATIENCE};

pub struct Finished {
    pub results: Outcome<(Parcel, Vec<Value>)>,
    /// Kept until the job is delivered, so that output comes in the same order on every run.
    pub printed: String,
}

impl Finished {
    pub fn bytes(&self) -> usize {
        let given = |(parcel, values): &(Parcel, Vec<Value>)| parcel.bytes() + size_of_val(&values[..]);
        self.printed.len() + self.results.as_ref().map_or_else(|fault| fault.message.len(), given)
    }
}

#[derive(Default)]
enum Stage {
    #[default]
    Queued,
    Running(Interrupt),
    Over,
}

pub struct Progress {
    stage: Mutex<Stage>,
    finished: OnceLock<Finished>,
    /// Nothing is ever sent. It is disconnected when the job has finished.
    signal: Receiver<()>,
    load: Arc<Load>,
    /// Its share of the load's `results`.
    held: AtomicUsize,
    /// The same, of the console's memory.
    share: Mutex<Share>,
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.release();
    }
}

impl Progress {
    pub fn new(signal: Receiver<()>, load: Arc<Load>, share: Share) -> Self {
        let (stage, finished, held) = Default::default();
        Self { stage, finished, signal, load, held, share: Mutex::new(share) }
    }

    /// Notes how to stop the job, unless it has been cancelled already.
    pub fn begin(&self, interrupt: &Interrupt) -> Outcome {
        match &mut *lock(&self.stage) {
            stage @ Stage::Queued => *stage = Stage::Running(interrupt.clone()),
            _ => return Err(cancelled()),
        }
        Ok(())
    }

    /// From here on, cancelling the job raises no interrupt.
    pub fn finish(&self, mut finished: Finished) {
        *lock(&self.stage) = Stage::Over;
        let bytes = finished.bytes();
        let with_these = |held: usize| Some(held + bytes).filter(|&all| all <= limits::JOB_RESULT_BYTES);
        let counted = lock(&self.share).grow(bytes);
        if let Err(fault) = counted {
            finished = Finished { results: Err(fault), printed: String::new() };
        } else if self.load.results.try_update(Ordering::AcqRel, Ordering::Acquire, with_these).is_ok() {
            self.held.store(bytes, Ordering::Release);
        } else {
            lock(&self.share).set(0);
            finished = Finished { results: Err(no_room()), printed: String::new() };
        }
        self.finished.get_or_init(|| finished);
    }

    /// Stops counting the results against the limit of those that wait.
    pub fn release(&self) {
        lock(&self.share).set(0);
        self.load.results.fetch_sub(self.held.swap(0, Ordering::AcqRel), Ordering::AcqRel);
    }

    pub fn is_finished(&self) -> bool {
        self.finished.get().is_some()
    }

    /// Waits a little for a worker on another thread, and says whether the job is still going.
    pub fn wait_a_little(&self) -> bool {
        self.signal.recv_timeout(PATIENCE).is_err_and(|error| error.is_timeout())
    }

    pub fn finished(&self) -> Outcome<&Finished> {
        self.finished.get().ok_or_else(cancelled)
    }

    pub fn cancel(&self) {
        let mut stage = lock(&self.stage);
        if let Stage::Running(interrupt) = std::mem::replace(&mut *stage, Stage::Over) {
            interrupt.raise("The job was cancelled");
        }
    }
}

pub fn cancelled() -> Fault {
    Fault::new(Cause::Cancelled, "The job was cancelled")
}

fn no_room() -> Fault {
    let limit = limits::JOB_RESULT_BYTES;
    Fault::new(
        Cause::Limit,
        format!("The results of jobs that wait to be delivered are over the limit of {limit} bytes"),
    )
}

#[derive(Default)]
pub struct Load {
    /// The jobs that have not finished, and what their copies take.
    pub jobs: AtomicUsize,
    pub bytes: AtomicUsize,
    /// What those that have finished hold, until they are delivered.
    results: AtomicUsize,
}
