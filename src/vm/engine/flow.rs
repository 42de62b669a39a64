//! How Rust code runs a program's code, and gives way when that code stops part-way.
//!
//! [`Vm::call`] is an ordinary call, and usually ends with [`Flow::Done`]. If the code inside suspends, as
//! `flip` does, it gives [`Flow::Suspended`] instead, and each caller on the way out has to write down what
//! it was going to do next. The engines do that for code, and [`Vm::then`] does it for Rust:
//!
//! ```text
//! let called = vm.call(function);
//! vm.then(called, move |vm| vm.call(other))
//! ```
//!
//! The closure runs at once if the first call is done. If not, it is kept as a *continuation*, and runs
//! when the call ends, perhaps many frames later. So nothing is allocated unless something stops.
//!
//! A snapshot copies continuations, and the collector can't see into them. So a closure owns what it
//! uses, and holds no value that is on the heap. A native's own arguments are the exception: they stay in
//! its caller's registers until it is done.

use std::rc::Rc;

use super::strand::Frame;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};

/// How far some work has got.
#[must_use = "work that is suspended has to be followed with `then`, or given back"]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Done,
    Suspended,
}

/// Why code is suspending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The frame has ended, or a test has something to ask of its runner.
    Host,
    /// The [`Deadline`] has passed, in the middle of a frame.
    Deadline,
    /// A debugger has asked to stop here, in the middle of a frame.
    Probe,
    /// The innermost task is waiting. Whatever ran it goes on.
    Task,
    /// The host's own stack is getting deep. The code goes on as soon as that has been emptied.
    Unwind,
}

/// Says whether it is time to give way. It is asked every few hundred loops and calls.
pub type Deadline = Rc<dyn Fn() -> bool>;

/// Turns of a loop in Rust, or calls through the driver, between two looks at the deadline.
const TURNS_A_LOOK: u32 = 256;

/// What is left of a Rust function, given how the work that it was waiting for ended.
pub trait Continuation {
    fn resume(self: Box<Self>, vm: &mut Vm, outcome: Outcome) -> Outcome<Flow>;
    fn duplicate(&self) -> Box<dyn Continuation>;
}

impl<F: FnOnce(&mut Vm, Outcome) -> Outcome<Flow> + Clone + 'static> Continuation for F {
    fn resume(self: Box<Self>, vm: &mut Vm, outcome: Outcome) -> Outcome<Flow> {
        self(vm, outcome)
    }

    fn duplicate(&self) -> Box<dyn Continuation> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Continuation> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}

/// Work that may be put off, and copied meanwhile.
pub trait Work: FnOnce(&mut Vm) -> Outcome<Flow> + Clone + 'static {}

impl<F: FnOnce(&mut Vm) -> Outcome<Flow> + Clone + 'static> Work for F {}

/// For work that can't suspend, where a [`Flow`] is wanted.
pub fn done(outcome: Outcome) -> Outcome<Flow> {
    outcome.map(|()| Flow::Done)
}

impl Fault {
    /// Has an open native run again in the next frame. It must have changed nothing that it would repeat.
    pub fn until_next_frame() -> Self {
        Self::new(Cause::NextFrame, String::new())
    }

    /// Has a native run again once the host has had its turn, for one that has passed the deadline.
    pub fn until_later() -> Self {
        Self::new(Cause::Later, String::new())
    }
}

impl Vm {
    /// Begins to suspend. The result has to be given back by every caller.
    pub fn suspend(&mut self, pause: Pause) -> Flow {
        (self.stacks.pause, self.stacks.extent) = (Some(pause), self.stacks.top);
        Flow::Suspended
    }

    /// Whether the native that has just returned is done.
    #[inline]
    pub fn flow(&self) -> Flow {
        if self.stacks.pause.is_some() { Flow::Suspended } else { Flow::Done }
    }

    /// Does `next` once `first` has ended well.
    #[inline]
    pub fn then(&mut self, first: Outcome<Flow>, next: impl Work) -> Outcome<Flow> {
        self.finally(first, move |vm, outcome| outcome.and_then(|()| next(vm)))
    }

    /// Does `next` once `first` has ended, well or not.
    #[inline]
    pub fn finally(
        &mut self,
        first: Outcome<Flow>,
        next: impl FnOnce(&mut Self, Outcome) -> Outcome<Flow> + Clone + 'static,
    ) -> Outcome<Flow> {
        if !matches!(first, Ok(Flow::Suspended)) {
            return next(self, first.map(drop));
        }
        let (top, depth) = (self.stacks.top, self.stacks.depth);
        self.stacks.unwound.push(Frame::Rust { continuation: Box::new(next), top, depth });
        first
    }

    /// Takes turns until one gives `None`. Each starts when the one before has ended.
    #[inline]
    pub fn repeat(
        &mut self,
        mut turn: impl FnMut(&mut Self) -> Outcome<Option<Flow>> + Clone + 'static,
    ) -> Outcome<Flow> {
        loop {
            let flow = if self.is_late() { Some(self.suspend(Pause::Deadline)) } else { turn(self)? };
            match flow {
                None => return Ok(Flow::Done),
                Some(Flow::Done) => {}
                Some(suspended) => return self.then(Ok(suspended), move |vm| vm.repeat(turn)),
            }
        }
    }

    /// Does work that may ask to be run again, as the engines do for a native.
    pub fn patiently(&mut self, work: impl Work) -> Outcome<Flow> {
        match work.clone()(self) {
            Err(fault) if fault.cause.asks_to_run_again() => {
                let waited = self.wait_to_run_again(fault.cause);
                self.then(waited, move |vm| vm.patiently(work))
            }
            flow => flow,
        }
    }

    /// It never gives [`Flow::Done`].
    pub(super) fn wait_to_run_again(&mut self, cause: Cause) -> Outcome<Flow> {
        if cause == Cause::NextFrame { self.pass_frame() } else { Ok(self.suspend(Pause::Deadline)) }
    }

    /// Runs work that gives way whenever the deadline has passed, or with `None` never does.
    pub fn within<T>(&mut self, deadline: Option<Deadline>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.engines.deadline, deadline);
        let result = work(self);
        self.engines.deadline = outer;
        result
    }

    pub(in crate::vm) fn deadline(&self) -> Option<Deadline> {
        self.engines.deadline.clone()
    }

    pub(in crate::vm) fn is_past_deadline(&self) -> bool {
        self.engines.deadline.as_ref().is_some_and(|has_passed| has_passed())
    }

    /// The same, for what is too quick to look at a clock every time.
    #[inline]
    pub(in crate::vm) fn is_late(&mut self) -> bool {
        if self.engines.deadline.is_none() {
            return false;
        }
        self.engines.turns = (self.engines.turns + 1) % TURNS_A_LOOK;
        self.engines.turns == 0 && self.is_past_deadline()
    }
}
