//! The queue of jobs, and the workers that take from it.
//!
//! Each worker has a thread. Where the host has none to lend, as in a web page, the workers take turns on
//! the main context's: in its spare time, and whenever it is waiting for one of them.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::progress::{Load, Progress, cancelled};
use super::worker::{Start, Ticket, Worker};
use crate::limits;
use crate::vm::Blueprint;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::engine::Engine;
use crate::vm::engine::flow::Deadline;
use crate::vm::engine::interrupt::{Interrupt, PATIENCE};

/// How many times `spawn` waits for a full queue to move before it gives up.
const WAITS_FOR_ROOM: usize = 100;
/// However few cores there are, one endless job leaves a worker for the others.
const FEWEST_WORKERS: usize = 2;
/// The looks at its deadline after which a worker with no thread gives the next a turn.
const LOOKS_A_SLICE: u32 = 64;

type Order = (Start, Ticket);

pub struct Pool {
    blueprint: Blueprint,
    /// Unbounded only in form: `load` is kept within the limits before anything is sent.
    queue: (Sender<Order>, Receiver<Order>),
    load: Arc<Load>,
    workers: usize,
    /// Those with no thread.
    local: Vec<Worker>,
    /// How often the `spawn` in progress has waited for room.
    waits: usize,
    submitted: Vec<Weak<Progress>>,
}

impl Pool {
    pub fn new(blueprint: Blueprint) -> Self {
        let (queue, load) = (unbounded(), Arc::default());
        Self { blueprint, queue, load, workers: 0, local: Vec::new(), waits: 0, submitted: Vec::new() }
    }

    pub fn submit(&mut self, start: Start) -> Outcome<Arc<Progress>> {
        // Counting them reads files, which takes longer than a short job does.
        let cores = || self.blueprint.threads.map_or(1, |threads| (threads.cores)());
        let is_busy = self.load.jobs.load(Ordering::Acquire) >= self.workers;
        if is_busy && self.workers < cores().clamp(FEWEST_WORKERS, limits::BACKGROUND_CONTEXTS) {
            self.add_worker()?;
        }
        let bytes = start.globals.bytes() + start.heap.bytes();
        self.load.jobs.fetch_add(1, Ordering::AcqRel);
        self.load.bytes.fetch_add(bytes, Ordering::AcqRel);
        let (signal, listener) = bounded(1);
        let progress =
            Arc::new(Progress::new(listener, self.load.clone(), self.blueprint.program.budget.share()));
        if self.submitted.len() == self.submitted.capacity() {
            self.submitted.retain(|job| job.upgrade().is_some_and(|job| !job.is_finished()));
        }
        self.submitted.push(Arc::downgrade(&progress));
        let ticket = Ticket { progress: progress.clone(), bytes, _signal: signal };
        self.queue.0.send((start, ticket)).map_err(|_| cancelled())?;
        Ok(progress)
    }

    fn add_worker(&mut self) -> Outcome {
        let (blueprint, orders, load) = (self.blueprint.clone(), self.queue.1.clone(), self.load.clone());
        if let Some(threads) = blueprint.threads {
            let work = move || {
                let mut worker = Worker::new(blueprint, load);
                for (start, ticket) in orders {
                    worker.begin(start, ticket);
                    worker.work(None);
                }
            };
            (threads.start)("background", Box::new(work)).map_err(|error| {
                Fault::new(Cause::Limit, format!("Can't start a background context: {error}"))
            })?;
        } else {
            // Compiled code doesn't look at deadlines, so it would never give the next worker a turn.
            self.local.push(Worker::new(Blueprint { engine: Engine::Interp, ..blueprint }, load));
        }
        self.workers += 1;
        Ok(())
    }

    /// Gives each worker with no thread a turn, and says whether any had something to do.
    pub fn work_a_slice(&mut self, deadline: Option<&Deadline>) -> bool {
        let mut has_worked = false;
        for worker in &mut self.local {
            if !worker.is_busy() {
                let Ok((start, ticket)) = self.queue.1.try_recv() else { continue };
                worker.begin(start, ticket);
            }
            let (looks, deadline) = (Cell::new(0), deadline.cloned());
            worker.work(Some(Rc::new(move || {
                looks.replace(looks.get() + 1) >= LOOKS_A_SLICE || deadline.as_ref().is_some_and(|it| it())
            })));
            has_worked = true;
        }
        has_worked
    }

    /// Waits for a job to end. It asks to be run again if the deadline passes first.
    pub fn wait_for(&mut self, job: &Progress, interrupt: &Interrupt, deadline: Option<Deadline>) -> Outcome {
        while !job.is_finished() {
            let is_going = if self.local.is_empty() {
                job.wait_a_little()
            } else {
                self.work_a_slice(deadline.as_ref())
            };
            if !is_going || job.is_finished() {
                break;
            }
            give_way(interrupt, deadline.as_ref())?;
        }
        Ok(())
    }

    pub fn wait_for_room(&mut self, interrupt: &Interrupt, deadline: Option<Deadline>) -> Outcome {
        let (most, most_bytes) = (limits::QUEUED_JOBS, limits::QUEUED_JOB_BYTES);
        while self.load.jobs.load(Ordering::Acquire) >= most
            || self.load.bytes.load(Ordering::Acquire) >= most_bytes
        {
            self.waits = (self.waits + 1) % WAITS_FOR_ROOM;
            if self.waits == 0 {
                let limit = format!("the limit is {most} jobs or {most_bytes} bytes of copies");
                return Err(Fault::new(Cause::Limit, format!("Too many jobs are queued, {limit}")));
            }
            if self.local.is_empty() {
                let _ = crossbeam_channel::never::<()>().recv_timeout(PATIENCE);
            }
            self.work_a_slice(deadline.as_ref());
            give_way(interrupt, deadline.as_ref())?;
        }
        self.waits = 0;
        Ok(())
    }
}

fn give_way(interrupt: &Interrupt, deadline: Option<&Deadline>) -> Outcome {
    interrupt.check()?;
    if deadline.is_some_and(|has_passed| has_passed()) { Err(Fault::until_later()) } else { Ok(()) }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // The newest go first, so that no worker starts one when its own job is cancelled.
        self.submitted.iter().rev().filter_map(Weak::upgrade).for_each(|job| job.cancel());
    }
}
