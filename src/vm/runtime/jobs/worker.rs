//! A background context: a VM of its own, which runs one job at a time.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crossbeam_channel::Sender;

use super::progress::{Finished, Load, Progress, cancelled};
use crate::limits;
use crate::machine::random::Random;
use crate::vm::data::budget::Share;
use crate::vm::data::fault::{Cause, Outcome};
use crate::vm::data::heap::Parcel;
use crate::vm::data::value::BlockId;
use crate::vm::engine::flow::{Deadline, done};
use crate::vm::engine::strand::Strand;
use crate::vm::runtime::host::Host;
use crate::vm::runtime::snapshot::Globals;
use crate::vm::{Blueprint, Vm};

/// All that a job starts from.
pub struct Start {
    pub globals: Globals,
    pub heap: Parcel,
    pub block: BlockId,
    pub seed: u64,
    /// The frame of the `spawn`. No more pass for the job.
    pub frame: u64,
    /// What these copies take of the console's memory.
    pub share: Share,
}

/// What there is to do when a job ends.
pub struct Ticket {
    pub progress: Arc<Progress>,
    /// Its share of the load's `bytes`.
    pub bytes: usize,
    /// Dropping it tells the main context.
    pub _signal: Sender<()>,
}

pub struct Worker {
    vm: Box<Vm>,
    printed: Rc<RefCell<String>>,
    load: Arc<Load>,
    job: Option<(Strand, Ticket)>,
}

impl Worker {
    pub fn new(blueprint: Blueprint, load: Arc<Load>) -> Self {
        let printed = Rc::default();
        let mut vm = Vm::new(blueprint, Box::new(Printed(Rc::clone(&printed))));
        vm.is_job = true;
        Self { vm, printed, load, job: None }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn begin(&mut self, Start { globals, heap, block, seed, frame, share }: Start, ticket: Ticket) {
        let vm = &mut self.vm;
        if let Err(fault) = ticket.progress.begin(&vm.interrupt) {
            return self.finish(Err(fault), ticket);
        }
        vm.adopt_globals(&globals);
        drop(share);
        vm.heap.replace(heap);
        (vm.machine.devices.random, vm.machine.devices.frame) = (Random::new(seed), frame);
        vm.state.caught = None;
        let strand = Strand::new(move |vm| {
            let called = vm.call_block(block);
            vm.then(called, |vm| done(vm.check_reachable_data()))
        });
        self.job = Some((strand, ticket));
    }

    /// Runs the job to its end, or to the deadline.
    pub fn work(&mut self, deadline: Option<Deadline>) {
        let Some((mut strand, ticket)) = self.job.take() else { return };
        match self.vm.within(deadline, |vm| vm.run_strand(&mut strand, Ok(()))) {
            Ok(Some(_)) => self.job = Some((strand, ticket)),
            Ok(None) => self.finish(Ok(strand), ticket),
            Err(fault) if fault.cause == Cause::Stopped => self.finish(Err(cancelled()), ticket),
            Err(fault) => self.finish(Err(fault), ticket),
        }
    }

    fn finish(&mut self, ended: Outcome<Strand>, ticket: Ticket) {
        let results = ended.map(|strand| (self.vm.heap.pack(&[&strand.data]), strand.data));
        self.vm.heap.let_go();
        // Whoever sees the result must find this worker free, or the next `spawn` would start another.
        self.load.jobs.fetch_sub(1, Ordering::AcqRel);
        self.load.bytes.fetch_sub(ticket.bytes, Ordering::AcqRel);
        ticket.progress.finish(Finished { results, printed: self.printed.take() });
        self.vm.interrupt.clear();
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
