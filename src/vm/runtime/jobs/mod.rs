//! Jobs, as the main context sees them: spawning, and delivering results at moments that can be replayed.

mod worker;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::{Handle, Resource};
use crate::vm::data::value::{BlockId, Type, Value};
use worker::{Pool, Progress};

/// A program that asks this often in one frame is spinning, and would hang if it weren't made to wait.
const PATIENT_QUESTIONS: u32 = 10_000;

/// When a finished job becomes visible to the program.
#[derive(Clone, Debug, Default)]
pub enum Delivery {
    /// As soon as it is asked for, however long that takes. This needs no recording.
    #[default]
    Waited,
    /// At the start of the first frame after it has really finished.
    Live,
    /// In the frame that a recording gives for each job's number.
    Replayed(BTreeMap<u64, u64>),
}

#[derive(Clone)]
pub struct Job {
    number: u64,
    progress: Arc<Progress>,
    is_delivered: bool,
    is_cancelled: bool,
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Resource for Job {
    const TYPE: Type = Type::Job;

    fn bytes(&self) -> usize {
        512
    }
}

/// The part of the event loop that a snapshot holds.
#[derive(Clone, Default)]
pub struct Pending {
    spawned: u64,
    /// Jobs that have not been delivered, unless nothing can come of them unasked.
    undelivered: BTreeMap<u64, Handle<Job>>,
    callbacks: std::collections::VecDeque<(Handle<Job>, BlockId)>,
    questions: u32,
}

#[derive(Default)]
pub struct Jobs {
    pub delivery: Delivery,
    /// Each job's number and frame as it is delivered live, for a recording to take.
    pub deliveries: Vec<(u64, u64)>,
    pub(in crate::vm) pending: Pending,
    pool: Option<Pool>,
}

impl Pending {
    pub(in crate::vm) fn values(&self) -> impl Iterator<Item = Value> {
        let callbacks = self.callbacks.iter().flat_map(|&(job, block)| [job.value(), Value::block(block)]);
        self.undelivered.values().map(|job| job.value()).chain(callbacks)
    }
}

impl Vm {
    pub fn spawn(&mut self, block: BlockId) -> Outcome<Handle<Job>> {
        self.jobs.pool.get_or_insert_with(Pool::new).wait_for_room(&self.interrupt)?;
        let mut roots = self.constant_roots();
        roots.push(Value::block(block));
        let (state, seed) = (self.program_state(&roots), self.machine.devices.random.bits());
        let start = worker::Start { state, block, seed, frame: self.machine.devices.frame };
        let pool = self.jobs.pool.get_or_insert_with(Pool::new);
        let progress = pool.submit(start, &self.blueprint, self.host.as_mut())?;
        self.jobs.pending.spawned += 1;
        let number = self.jobs.pending.spawned;
        let job = Job { number, progress, is_delivered: false, is_cancelled: false };
        let job = self.heap.new_resource(Arc::new(job), Vec::new());
        if self.delivers_by_frame() {
            self.jobs.pending.undelivered.insert(number, job);
        }
        Ok(job)
    }

    fn delivers_by_frame(&self) -> bool {
        self.frames.is_shown && !matches!(self.jobs.delivery, Delivery::Waited)
    }

    /// Waits for a job, and prints what it printed.
    fn deliver(&mut self, handle: Handle<Job>) -> Outcome {
        let job = self.heap.resource(handle)?.clone();
        if job.is_delivered {
            return Ok(());
        }
        let finished = job.progress.wait(&self.interrupt)?;
        self.heap.reserve(finished.bytes())?;
        self.heap.resource_mut(handle)?.is_delivered = true;
        self.heap.grow_resource(handle, finished.bytes());
        job.progress.release();
        self.jobs.pending.undelivered.remove(&job.number);
        if finished.printed.is_empty() { Ok(()) } else { self.print(&finished.printed) }
    }

    /// Waits for a job, and pushes its results or gives its error.
    pub fn await_job(&mut self, handle: Handle<Job>) -> Outcome {
        self.deliver(handle)?;
        let job = self.heap.resource(handle)?.clone();
        if job.is_cancelled {
            return Err(Fault::new(Cause::Cancelled, "The job was cancelled"));
        }
        let (parcel, values) = job.progress.wait(&self.interrupt)?.results.as_ref().map_err(Fault::clone)?;
        self.heap.reserve(parcel.bytes())?;
        self.heap.unpack(parcel, values).into_iter().try_for_each(|value| self.push(value))
    }

    pub fn is_job_done(&mut self, handle: Handle<Job>) -> Outcome<bool> {
        self.jobs.pending.questions += 1;
        if !self.delivers_by_frame() || self.jobs.pending.questions > PATIENT_QUESTIONS {
            self.jobs.pending.questions = self.jobs.pending.questions.min(PATIENT_QUESTIONS);
            self.deliver(handle)?;
        }
        self.watch(handle)
    }

    /// Has the start of each frame look at a job, and says whether it has been delivered already.
    fn watch(&mut self, handle: Handle<Job>) -> Outcome<bool> {
        let job = self.heap.resource(handle)?;
        if !job.is_delivered {
            self.jobs.pending.undelivered.insert(job.number, handle);
        }
        Ok(job.is_delivered)
    }

    pub fn when_done(&mut self, handle: Handle<Job>, block: BlockId) -> Outcome {
        if self.jobs.pending.callbacks.len() >= crate::limits::QUEUED_JOBS {
            let limit = crate::limits::QUEUED_JOBS;
            return Err(Fault::new(Cause::Limit, format!("Too many jobs are pending, the limit is {limit}")));
        }
        self.jobs.pending.callbacks.push_back((handle, block));
        self.watch(handle).map(drop)
    }

    /// A job that has been delivered stays as it is, so the outcome doesn't depend on timing.
    pub fn cancel(&mut self, handle: Handle<Job>) -> Outcome {
        let job = self.heap.resource_mut(handle)?;
        if !job.is_delivered {
            (job.is_delivered, job.is_cancelled) = (true, true);
            job.progress.cancel();
            self.jobs.pending.undelivered.remove(&job.number);
        }
        self.jobs.pending.callbacks.retain(|(other, _)| other.value() != handle.value());
        Ok(())
    }

    /// Begins a frame: delivers the jobs that are due, and calls their `on-done` blocks in order.
    pub(in crate::vm) fn deliver_jobs(&mut self) -> Outcome {
        self.jobs.pending.questions = 0;
        let frame = self.machine.devices.frame;
        for (number, handle) in self.jobs.pending.undelivered.clone() {
            let is_due = match &self.jobs.delivery {
                Delivery::Waited => true,
                Delivery::Live => self.heap.resource(handle)?.progress.is_finished(),
                Delivery::Replayed(frames) => frames.get(&number).is_some_and(|&due| due <= frame),
            };
            if is_due {
                if matches!(self.jobs.delivery, Delivery::Live) {
                    self.jobs.deliveries.push((number, frame));
                }
                self.with_room(|vm| vm.deliver(handle))?;
            }
        }
        // Blocks that these blocks add wait for the next frame.
        let is_ready = |vm: &Self, job| vm.heap.resource::<Job>(job).is_ok_and(|job| job.is_delivered);
        let ready = self.jobs.pending.callbacks.iter().filter(|&&(job, _)| is_ready(self, job)).count();
        for _ in 0..ready {
            if let Some(position) =
                self.jobs.pending.callbacks.iter().position(|&(job, _)| is_ready(self, job))
            {
                self.as_callback("on-done", |vm| vm.call_back(position))?;
            }
        }
        Ok(())
    }

    /// In a program with no frames, waits for the oldest `on-done` and calls it. False if there is none.
    pub(in crate::vm) fn finish_next_job(&mut self) -> Outcome<bool> {
        let is_pending = !self.jobs.pending.callbacks.is_empty();
        if is_pending {
            self.call_back(0)?;
        }
        Ok(is_pending)
    }

    fn call_back(&mut self, position: usize) -> Outcome {
        let (job, block) = self.jobs.pending.callbacks[position];
        let awaited = self.with_room(|vm| vm.await_job(job));
        self.jobs.pending.callbacks.remove(position);
        awaited.and_then(|()| self.call_block(block))
    }
}
