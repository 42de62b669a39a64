//! The background contexts: threads that take jobs from one queue, each with a VM of its own.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::limits;
use crate::machine::random::Random;
use crate::vm::compile::program::lock;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Parcel;
use crate::vm::data::value::{BlockId, Value};
use crate::vm::engine::interrupt::{Interrupt, PATIENCE};
use crate::vm::engine::stacks::Stacks;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::snapshot::ProgramState;
use crate::vm::{Blueprint, Vm};

/// How many times `spawn` waits for a full queue to move before it gives up.
const WAITS_FOR_ROOM: usize = 100;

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

/// What the main context and a worker share of one job.
pub struct Progress {
    stage: Mutex<Stage>,
    finished: OnceLock<Finished>,
    /// Nothing is ever sent. It is disconnected when the job has finished.
    signal: Receiver<()>,
    load: Arc<Load>,
    /// Its share of the load's `results`.
    held: AtomicUsize,
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.release();
    }
}

impl Progress {
    fn finish(&self, mut finished: Finished) {
        let bytes = finished.bytes();
        let with_these = |held: usize| Some(held + bytes).filter(|&all| all <= limits::JOB_RESULT_BYTES);
        if self.load.results.try_update(Ordering::AcqRel, Ordering::Acquire, with_these).is_ok() {
            self.held.store(bytes, Ordering::Release);
        } else {
            finished = Finished { results: Err(no_room()), printed: String::new() };
        }
        self.finished.get_or_init(|| finished);
    }

    /// Stops counting the results against the limit of those that wait.
    pub fn release(&self) {
        self.load.results.fetch_sub(self.held.swap(0, Ordering::AcqRel), Ordering::AcqRel);
    }

    pub fn is_finished(&self) -> bool {
        self.finished.get().is_some()
    }

    pub fn wait(&self, interrupt: &Interrupt) -> Outcome<&Finished> {
        while self.signal.recv_timeout(PATIENCE).is_err_and(|error| error.is_timeout()) {
            interrupt.check()?;
        }
        self.finished.get().ok_or_else(cancelled)
    }

    pub fn cancel(&self) {
        let mut stage = lock(&self.stage);
        if let Stage::Running(interrupt) = std::mem::replace(&mut *stage, Stage::Over) {
            interrupt.raise("The job was cancelled");
        }
    }
}

fn cancelled() -> Fault {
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
struct Load {
    /// The jobs that have not finished, and what their copies take.
    jobs: AtomicUsize,
    bytes: AtomicUsize,
    /// What those that have finished hold, until they are delivered.
    results: AtomicUsize,
}

/// All that a job starts from.
pub struct Start {
    pub state: ProgramState,
    pub block: BlockId,
    pub seed: u64,
    /// The frame of the `spawn`. No more pass for the job.
    pub frame: u64,
}

struct Order {
    start: Start,
    progress: Arc<Progress>,
    signal: Sender<()>,
}

pub struct Pool {
    /// Unbounded only in form: `load` is kept within the limits before anything is sent.
    queue: (Sender<Order>, Receiver<Order>),
    load: Arc<Load>,
    workers: usize,
    submitted: Vec<Weak<Progress>>,
}

impl Pool {
    pub fn new() -> Self {
        Self { queue: unbounded(), load: Arc::default(), workers: 0, submitted: Vec::new() }
    }

    pub fn submit(
        &mut self,
        start: Start,
        blueprint: &Blueprint,
        host: &mut dyn Host,
    ) -> Outcome<Arc<Progress>> {
        let is_busy = self.load.jobs.load(Ordering::Acquire) >= self.workers;
        if is_busy && (self.workers < 2 || self.workers < host.cores().min(limits::BACKGROUND_CONTEXTS)) {
            let (blueprint, orders, load) = (blueprint.clone(), self.queue.1.clone(), self.load.clone());
            host.start_thread(Box::new(move || work(blueprint, &orders, &load))).map_err(|error| {
                Fault::new(Cause::Limit, format!("Can't start a background context: {error}"))
            })?;
            self.workers += 1;
        }
        self.load.jobs.fetch_add(1, Ordering::AcqRel);
        self.load.bytes.fetch_add(start.state.bytes(), Ordering::AcqRel);
        let (signal, listener) = bounded(1);
        let progress = Arc::new(Progress {
            stage: Mutex::default(),
            finished: OnceLock::new(),
            signal: listener,
            load: self.load.clone(),
            held: AtomicUsize::new(0),
        });
        if self.submitted.len() == self.submitted.capacity() {
            self.submitted.retain(|job| job.upgrade().is_some_and(|job| !job.is_finished()));
        }
        self.submitted.push(Arc::downgrade(&progress));
        self.queue.0.send(Order { start, progress: progress.clone(), signal }).map_err(|_| cancelled())?;
        Ok(progress)
    }

    pub fn wait_for_room(&self, interrupt: &Interrupt) -> Outcome {
        let (most, most_bytes) = (limits::QUEUED_JOBS, limits::QUEUED_JOB_BYTES);
        for _ in 0..WAITS_FOR_ROOM {
            if self.load.jobs.load(Ordering::Acquire) < most
                && self.load.bytes.load(Ordering::Acquire) < most_bytes
            {
                return Ok(());
            }
            interrupt.check()?;
            let _ = crossbeam_channel::never::<()>().recv_timeout(PATIENCE);
        }
        let message =
            format!("Too many jobs are queued, the limit is {most} jobs or {most_bytes} bytes of copies");
        Err(Fault::new(Cause::Limit, message))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // The newest go first, so that no worker starts one when its own job is cancelled.
        self.submitted.iter().rev().filter_map(Weak::upgrade).for_each(|job| job.cancel());
    }
}

struct Printed(Rc<RefCell<String>>);

impl Host for Printed {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let mut printed = self.0.borrow_mut();
        if printed.len() + text.len() > limits::JOB_OUTPUT_BYTES {
            return Err(io::Error::other(format!(
                "a job may print up to {} bytes",
                limits::JOB_OUTPUT_BYTES
            )));
        }
        printed.push_str(text);
        Ok(())
    }
}

fn work(blueprint: Blueprint, orders: &Receiver<Order>, load: &Load) {
    let printed = Rc::default();
    let mut vm = Vm::new(blueprint, Box::new(Printed(Rc::clone(&printed))));
    vm.is_job = true;
    vm.stacks = Stacks::new(vm.machine.profile);
    vm.stacks.start_here();
    for Order { start, progress, signal } in orders {
        let bytes = start.state.bytes();
        let results = run(&mut vm, start, &progress);
        progress.finish(Finished { results, printed: printed.take() });
        load.jobs.fetch_sub(1, Ordering::AcqRel);
        load.bytes.fetch_sub(bytes, Ordering::AcqRel);
        drop(signal);
    }
}

fn run(vm: &mut Vm, start: Start, progress: &Progress) -> Outcome<(Parcel, Vec<Value>)> {
    let Start { state, block, seed, frame } = start;
    match &mut *lock(&progress.stage) {
        stage @ Stage::Queued => *stage = Stage::Running(vm.interrupt.clone()),
        _ => return Err(cancelled()),
    }
    vm.adopt_state(state);
    vm.stacks.data.truncate(0);
    vm.machine.devices.random = Random::new(seed);
    vm.machine.devices.frame = frame;
    vm.caught = None;
    let outcome = vm.call_block(block).and_then(|()| vm.check_reachable_data());
    *lock(&progress.stage) = Stage::Over;
    vm.interrupt.clear();
    outcome.map_err(|fault| if fault.cause == Cause::Stopped { cancelled() } else { fault })?;
    Ok((vm.heap.pack(&[&vm.stacks.data]), vm.stacks.data.to_vec()))
}
