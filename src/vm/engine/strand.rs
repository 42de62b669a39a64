//! Strands: code that has stopped part-way, as plain data that can be copied.
//!
//! The main program is a strand, and so is each task, job, test and entry at the prompt. A VM has one set
//! of [`Stacks`](super::stacks::Stacks). Running a strand copies its values onto them and takes up its
//! frames one by one, innermost first. When it suspends again, the calls that it made meanwhile unwind into
//! new frames, and its values are copied back.
//!
//! After `: go 1 flip ; go` in standard Forth, the main strand has 1 on its stack and these frames:
//!
//! | frame | goes on by |
//! |---|---|
//! | Rust, from `flip` | delivering jobs and waking tasks |
//! | code, in `go` | running the instruction after `flip` |
//! | Rust, from the text interpreter | reading the next word |
//! | Rust, from the console | starting the game loop |
//!
//! A task runs above the code that wakes it, which is not always at one depth. So a frame's registers and
//! depth are kept relative to the start of its strand.

use super::driver::{Cursor, Next};
use super::flow::{Continuation, Flow, Pause, Work};
use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction, Operand};
use crate::vm::compile::functions::Lease;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;

/// What a frame counts for against limits, which must fall at the same point on every platform.
const FRAME_BYTES: usize = 64;

/// A call that is in progress.
#[derive(Clone)]
pub(super) enum Frame {
    Code { cursor: Cursor, resume: Resume, lease: Lease },
    Rust { continuation: Box<dyn Continuation>, top: usize, depth: usize },
}

/// Where a frame of code goes on.
#[derive(Clone, Copy)]
pub(super) enum Resume {
    /// At the cursor's instruction, which has not been done.
    At,
    /// After it, since the frames further in finish it.
    After,
}

impl Frame {
    /// Its first register and its depth.
    #[inline]
    fn position(&mut self) -> (&mut usize, &mut usize) {
        match self {
            Self::Code { cursor, .. } => (&mut cursor.base, &mut cursor.depth),
            Self::Rust { top, depth, .. } => (top, depth),
        }
    }
}

/// A line of execution that is not running. With no frames left, it has ended.
#[derive(Clone, Default)]
pub struct Strand {
    pub data: Vec<Value>,
    pub side: Vec<Value>,
    pub(in crate::vm) registers: Vec<Value>,
    /// Innermost last.
    frames: Vec<Frame>,
}

impl Strand {
    /// Nothing of the work is done until the strand is run.
    pub fn new(work: impl Work) -> Self {
        let start = move |vm: &mut Vm, outcome: Outcome| outcome.and_then(|()| work(vm));
        let frames = vec![Frame::Rust { continuation: Box::new(start), top: 0, depth: 0 }];
        Self { frames, ..Self::default() }
    }

    pub fn has_ended(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.data.iter().chain(&self.registers).copied()
    }

    pub(in crate::vm) fn replace_values(&mut self, replace: impl Fn(Value) -> Value) {
        self.data.iter_mut().chain(&mut self.registers).for_each(|value| *value = replace(*value));
    }

    /// The code, the address and the first register of each call, innermost first.
    pub(in crate::vm) fn calls(&self) -> impl Iterator<Item = (&Code, usize, usize)> {
        self.frames.iter().rev().filter_map(|frame| match frame {
            Frame::Code { cursor, .. } => Some((&*cursor.runnable().code, cursor.address, cursor.base)),
            Frame::Rust { .. } => None,
        })
    }

    /// What the instruction that it has stopped before is to be given, and the first register of its call.
    pub(in crate::vm) fn next_arguments(&self) -> (&[Operand], usize) {
        if let Some(Frame::Code { cursor, resume: Resume::At, .. }) = self.frames.last()
            && let Instruction::Apply { arguments, .. } | Instruction::Branch { arguments, .. } =
                &cursor.runnable().code.instructions[cursor.address]
        {
            return (arguments, cursor.base);
        }
        (&[], 0)
    }

    pub fn bytes(&self) -> usize {
        let values = self.data.len() + self.side.len() + self.registers.len();
        values * size_of::<Value>() + self.frames.len() * FRAME_BYTES
    }
}

/// Copies values out of the VM. A strand that was once deep doesn't keep that memory.
#[inline]
fn keep(kept: &mut Vec<Value>, values: &[Value]) {
    kept.clear();
    if kept.capacity() > 4 * values.len() + 16 {
        kept.shrink_to(values.len());
    }
    kept.extend_from_slice(values);
}

impl Vm {
    /// Runs a strand for the host, until it ends or gives the reason that it stopped for. An error as
    /// `outcome` is raised at the point where it had stopped.
    pub fn run_strand(&mut self, strand: &mut Strand, outcome: Outcome) -> Outcome<Option<Pause>> {
        self.stacks.start_here();
        self.run_inside(strand, outcome).map(|_| self.stacks.pause.take())
    }

    /// Runs a strand above whatever is running, whose stacks must have been set aside.
    #[inline]
    pub(in crate::vm) fn run_inside(&mut self, strand: &mut Strand, outcome: Outcome) -> Outcome<Flow> {
        let first = self.stacks.top;
        let end = first + strand.registers.len();
        self.stacks.make_room_at(end)?;
        self.stacks.registers[first..end].copy_from_slice(&strand.registers);
        self.stacks.data.assign(&strand.data);
        self.stacks.side.assign(&strand.side);

        let outer = std::mem::replace(&mut self.stacks.strand_depth, self.stacks.depth);
        let flow = self.resume_frames_of(strand, outcome);
        self.stacks.strand_depth = outer;

        let stacks = &mut self.stacks;
        let end = if strand.has_ended() { first } else { stacks.extent };
        keep(&mut strand.registers, &stacks.registers[first..end]);
        keep(&mut strand.data, &stacks.data);
        keep(&mut strand.side, &stacks.side);
        if strand.frames.capacity() > 4 * strand.frames.len() + 16 {
            strand.frames.shrink_to_fit();
        }
        stacks.data.truncate(0);
        stacks.side.truncate(0);
        stacks.extent = first;
        flow
    }

    /// Does work on the stacks as they are, for Rust code that has no way to go on later. Waiting is an error.
    pub fn at_once(&mut self, work: impl Work) -> Outcome {
        let (mut strand, mut outcome) = (Strand::new(work), Ok(()));
        while self.within(None, |vm| vm.resume_frames_of(&mut strand, outcome))? == Flow::Suspended {
            self.stacks.pause = None;
            outcome = Err(Fault::new(Cause::Misplaced, "There are no frames here"));
        }
        Ok(())
    }

    #[inline]
    fn resume_frames_of(&mut self, strand: &mut Strand, mut outcome: Outcome) -> Outcome<Flow> {
        let start = (self.stacks.top, self.stacks.depth);
        let flow = loop {
            let Some(mut frame) = strand.frames.pop() else { break outcome.map(|()| Flow::Done) };
            let (register, depth) = frame.position();
            (*register, *depth) = (*register + start.0, *depth + start.1);
            outcome = match self.resume_frame(frame, outcome) {
                Ok(Flow::Suspended) => Ok(()),
                ended => {
                    outcome = ended.map(drop);
                    continue;
                }
            };
            while let Some(mut frame) = self.stacks.unwound.pop() {
                let (register, depth) = frame.position();
                (*register, *depth) = (*register - start.0, *depth - start.1);
                strand.frames.push(frame);
            }
            if !self.take_pause(Pause::Unwind) {
                break Ok(Flow::Suspended);
            }
        };
        (self.stacks.top, self.stacks.depth) = start;
        flow
    }

    #[inline]
    fn resume_frame(&mut self, frame: Frame, outcome: Outcome) -> Outcome<Flow> {
        match frame {
            Frame::Rust { continuation, top, depth } => {
                (self.stacks.top, self.stacks.depth) = (top, depth);
                continuation.resume(self, outcome)
            }
            Frame::Code { mut cursor, resume, lease } => {
                assert!(self.functions.has_lent(&lease), "a strand runs only in the VM that it stopped in");
                if outcome.is_ok() && matches!(resume, Resume::After) {
                    cursor.address += 1;
                }
                self.drive(cursor, outcome.map_or_else(Next::Fail, |()| Next::Interpret))
            }
        }
    }

    /// Has a strand go on with other constants. Each call moves to its code as that is lowered now, if only
    /// the constants in it differ.
    pub(in crate::vm) fn refresh_strand(&mut self, strand: &mut Strand, replace: impl Fn(Value) -> Value) {
        if self.is_typed() {
            strand.replace_values(replace);
        }
        for frame in &mut strand.frames {
            if let Frame::Code { cursor, .. } = frame
                && let Ok(Some(body)) = self.lowered_again(cursor.body)
                && body.lowered().code.has_shape_of(&cursor.runnable().code)
            {
                cursor.body = body;
            }
        }
    }

    /// Stops the suspension that is under way from going further out, if it has this reason.
    #[inline]
    pub(in crate::vm) fn take_pause(&mut self, pause: Pause) -> bool {
        self.stacks.pause.take_if(|reason| *reason == pause).is_some()
    }
}
