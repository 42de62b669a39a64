//! Jobs, as the main context sees them: spawning, and delivering results at moments that can be replayed.
//!
//! A job finishes whenever its worker does, which differs from run to run. The program sees it only when it is
//! *delivered*: at the start of a frame, which a recording notes, or when the program waits for it.

mod pool;
mod progress;
mod worker;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::{Handle, Resource};
use crate::vm::data::value::{BlockId, Type, Value};
use crate::vm::engine::flow::{Deadline, Flow, done};
use pool::Pool;
use progress::{Finished, Progress};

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
        let deadline = self.deadline();
        let pool = self.jobs.pool.get_or_insert_with(|| Pool::new(self.blueprint.clone()));
        pool.wait_for_room(&self.interrupt, deadline)?;
        let mut roots = self.constant_roots();
        roots.push(Value::block(block));
        let (globals, heap) = (self.globals(), self.heap.pack(&[self.variables.cells(), &roots]));
        let mut share = self.program.budget.share();
        share.grow(globals.bytes() + heap.bytes())?;
        let (seed, frame) = (self.machine.devices.random.bits(), self.machine.devices.frame);
        let pool = self.jobs.pool.get_or_insert_with(|| Pool::new(self.blueprint.clone()));
        let progress = pool.submit(worker::Start { globals, heap, block, seed, frame, share })?;
        self.state.jobs.spawned += 1;
        let number = self.state.jobs.spawned;
        let job = Job { number, progress, is_delivered: false, is_cancelled: false };
        let job = self.heap.new_resource(Arc::new(job), Vec::new());
        if self.delivers_by_frame() {
            self.state.jobs.undelivered.insert(number, job);
        }
        Ok(job)
    }

    fn delivers_by_frame(&self) -> bool {
        self.state.frames.is_shown && !matches!(self.jobs.delivery, Delivery::Waited)
    }

    /// For a host with no threads: works on jobs until the deadline, and says whether there is more to do.
    pub fn work_on_jobs(&mut self, deadline: &Deadline) -> bool {
        let Some(pool) = &mut self.jobs.pool else { return false };
        while pool.work_a_slice(Some(deadline)) {
            if deadline() {
                return true;
            }
        }
        false
    }

    fn wait_for_job<'a>(&mut self, progress: &'a Progress) -> Outcome<&'a Finished> {
        let deadline = self.deadline();
        if let Some(pool) = &mut self.jobs.pool {
            pool.wait_for(progress, &self.interrupt, deadline)?;
        }
        progress.finished()
    }

    /// Waits for a job, and prints what it printed.
    fn deliver(&mut self, handle: Handle<Job>) -> Outcome {
        let job = self.heap.resource(handle)?.clone();
        if job.is_delivered {
            return Ok(());
        }
        let finished = self.wait_for_job(&job.progress)?;
        self.heap.reserve(finished.bytes())?;
        self.heap.resource_mut(handle)?.is_delivered = true;
        self.heap.grow_resource(handle, finished.bytes());
        job.progress.release();
        self.state.jobs.undelivered.remove(&job.number);
        if finished.printed.is_empty() { Ok(()) } else { self.print(&finished.printed) }
    }

    /// Waits for a job, and pushes its results or gives its error. A task lets frames go by meanwhile.
    pub fn await_job(&mut self, handle: Handle<Job>) -> Outcome {
        if self.is_in_task() && self.delivers_by_frame() && !self.watch(handle)? {
            return Err(Fault::until_next_frame());
        }
        self.deliver(handle)?;
        let job = self.heap.resource(handle)?.clone();
        if job.is_cancelled {
            return Err(Fault::new(Cause::Cancelled, "The job was cancelled"));
        }
        let (parcel, values) = job.progress.finished()?.results.as_ref().map_err(Fault::clone)?;
        self.heap.reserve(parcel.bytes())?;
        self.heap.unpack(parcel, values).into_iter().try_for_each(|value| self.push(value))
    }

    pub fn is_job_done(&mut self, handle: Handle<Job>) -> Outcome<bool> {
        self.state.jobs.questions += 1;
        if !self.delivers_by_frame() || self.state.jobs.questions > PATIENT_QUESTIONS {
            self.state.jobs.questions = self.state.jobs.questions.min(PATIENT_QUESTIONS);
            self.deliver(handle)?;
        }
        self.watch(handle)
    }

    /// Has the start of each frame look at a job, and says whether it has been delivered already.
    fn watch(&mut self, handle: Handle<Job>) -> Outcome<bool> {
        let job = self.heap.resource(handle)?;
        if !job.is_delivered {
            self.state.jobs.undelivered.insert(job.number, handle);
        }
        Ok(job.is_delivered)
    }

    pub fn when_done(&mut self, handle: Handle<Job>, block: BlockId) -> Outcome {
        if self.state.jobs.callbacks.len() >= crate::limits::QUEUED_JOBS {
            let limit = crate::limits::QUEUED_JOBS;
            return Err(Fault::new(Cause::Limit, format!("Too many jobs are pending, the limit is {limit}")));
        }
        self.state.jobs.callbacks.push_back((handle, block));
        self.watch(handle).map(drop)
    }

    /// A job that has been delivered stays as it is, so the outcome doesn't depend on timing.
    pub fn cancel_job(&mut self, handle: Handle<Job>) -> Outcome {
        let job = self.heap.resource_mut(handle)?;
        if !job.is_delivered {
            (job.is_delivered, job.is_cancelled) = (true, true);
            job.progress.cancel();
            self.state.jobs.undelivered.remove(&job.number);
        }
        self.state.jobs.callbacks.retain(|(other, _)| other.value() != handle.value());
        Ok(())
    }

    /// Begins a frame: delivers the jobs that are due, and calls their `on-done` blocks in order.
    pub(super) fn deliver_jobs(&mut self) -> Outcome<Flow> {
        let delivered = self.patiently(|vm| done(vm.deliver_due_jobs()));
        self.then(delivered, |vm| {
            // Blocks that these blocks add wait for the next frame.
            let mut turns = 0..vm.ready_callbacks().count();
            vm.repeat(move |vm| {
                let position = turns.next().and_then(|_| vm.ready_callbacks().next());
                position.map(|position| vm.as_callback("on-done", |vm| vm.call_on_done(position))).transpose()
            })
        })
    }

    /// The positions of the `on-done` blocks whose jobs have been delivered.
    fn ready_callbacks(&self) -> impl Iterator<Item = usize> {
        let is_ready = |job| self.heap.resource::<Job>(job).is_ok_and(|job| job.is_delivered);
        let callbacks = self.state.jobs.callbacks.iter().enumerate();
        callbacks.filter(move |&(_, &(job, _))| is_ready(job)).map(|(position, _)| position)
    }

    fn deliver_due_jobs(&mut self) -> Outcome {
        self.state.jobs.questions = 0;
        let frame = self.machine.devices.frame;
        for (number, handle) in self.state.jobs.undelivered.clone() {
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
        Ok(())
    }

    /// In a program with no frames, waits for the oldest `on-done` and calls it, if there is one.
    pub(super) fn finish_next_job(&mut self) -> Outcome<Option<Flow>> {
        self.check_reachable_data()?;
        let is_pending = !self.state.jobs.callbacks.is_empty();
        is_pending.then(|| self.patiently(|vm| vm.call_on_done(0))).transpose()
    }

    fn call_on_done(&mut self, position: usize) -> Outcome<Flow> {
        let (job, block) = self.state.jobs.callbacks[position];
        let awaited = self.with_room(|vm| vm.await_job(job));
        if !awaited.as_ref().is_err_and(|fault| fault.cause.asks_to_run_again()) {
            self.state.jobs.callbacks.remove(position);
        }
        awaited.and_then(|()| self.call_block(block))
    }
}
