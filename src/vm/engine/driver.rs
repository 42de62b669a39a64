//! Calls, returns, errors and suspensions: all that moves from one body to another, whichever engine runs each.
//!
//! The driver is a loop around a [`Cursor`]. It hands the cursor to the interpreter or to compiled code,
//! which run until they meet something unusual, and then say in a [`Next`] what the driver should do.
//!
//! An interpreted call is a [`Caller`] on a list, and takes none of the host's stack. Compiled calls and
//! natives that call code do take it, and each runs a driver of its own if it needs one. A suspension
//! leaves through all of those in turn, as an error does, and each driver turns its calls into frames.

use super::flow::{Flow, Pause};
use super::interpreter::{self, Caller, Stop};
use super::stacks::too_deep;
use super::strand::{Frame, Resume};
use super::{Runnable, jit};
use crate::vm::Vm;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::functions::{BodyRef, Source};
use crate::vm::compile::routine::FunctionId;
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::data::value::{BlockId, Value};
use crate::vm::runtime::debugging::tracer::Tracer;

/// Natives that call code may be this deep on the host's stack. The next one empties it.
const MOST_NESTED: usize = 16;

/// Where one call has got to.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub body: BodyRef,
    pub address: usize,
    pub base: usize,
    pub depth: usize,
    /// Its caller wants its results on the real stacks.
    pub returns_to_stack: bool,
}

/// What the driver does next with its cursor.
pub(super) enum Next {
    /// Starts the body, whose arguments are in place.
    Enter,
    Interpret,
    /// Runs the instruction in full.
    Step,
    Return,
    /// The instruction failed.
    Fail(Fault),
    /// The call failed, outside any instruction of its own.
    Leave(Fault),
    /// A suspension has begun, at the instruction or inside it.
    Suspend(Resume),
}

impl Cursor {
    pub fn runnable(&self) -> &Runnable {
        self.body.lowered()
    }

    /// Makes a tail call.
    #[inline]
    pub fn replace_with(&mut self, callee: BodyRef) {
        self.returns_to_stack |= self.body.is_open;
        (self.body, self.address) = (callee, 0);
    }
}

impl Vm {
    /// Calls a function with the real stacks. Open natives may call this.
    pub fn call(&mut self, function: FunctionId) -> Outcome<Flow> {
        self.call_with(function, &[], self.stacks.depth + 1)
    }

    pub fn call_source(&mut self, source: Source) -> Outcome<Flow> {
        self.drop_stale_code();
        let function = self.functions.of(source);
        self.call(function)
    }

    pub fn call_block(&mut self, block: BlockId) -> Outcome<Flow> {
        self.drop_stale_code();
        let mut captures = Vec::new();
        let closure = self.heap.recognise(block, &mut captures)?;
        let function = self.functions.of(Source::Block { closure, as_word: false });
        self.call_with(function, &captures, self.stacks.depth + 1)
    }

    /// Top-level code is no call, so it adds nothing to the depth.
    pub(in crate::vm) fn call_top_level(&mut self, source: Source, captures: &[Value]) -> Outcome<Flow> {
        self.drop_stale_code();
        let function = self.functions.of(source);
        self.call_with(function, captures, self.stacks.depth)
    }

    fn drop_stale_code(&mut self) {
        if self.engines.nested == 0 && self.functions.drop_stale() {
            self.engines.jit.reset();
            self.engines.constants.clear();
        }
    }

    fn call_with(&mut self, function: FunctionId, captures: &[Value], depth: usize) -> Outcome<Flow> {
        let (base, outer_depth) = (self.stacks.top, self.stacks.depth);
        self.check_call(base, depth)?;
        let body = self.pass_arguments(function, captures, base)?;
        let cursor = Cursor { body, address: 0, base, depth, returns_to_stack: true };
        let next = if self.engines.nested < MOST_NESTED {
            Next::Enter
        } else {
            self.lower(body)?;
            self.suspend_at(&cursor, Pause::Unwind)
        };
        self.engines.nested += 1;
        let flow = self.drive(cursor, next);
        self.engines.nested -= 1;
        (self.stacks.top, self.stacks.depth) = (base, outer_depth);
        flow
    }

    #[inline]
    fn check_call(&mut self, base: usize, depth: usize) -> Outcome {
        let (profile, limit) = (self.machine.profile, self.machine.profile.budget().call_depth);
        if depth > limit {
            return Err(too_deep(format!("the {profile} profile allows {limit} calls deep")));
        }
        self.stacks.make_room_at(base)?;
        self.interrupt.check()
    }

    /// Runs until the cursor's call returns, fails or suspends.
    pub(super) fn drive(&mut self, mut cursor: Cursor, mut next: Next) -> Outcome<Flow> {
        let floor = self.stacks.callers.len();
        loop {
            next = match next {
                Next::Enter => match self.lower(cursor.body) {
                    Ok(()) if self.is_late() => self.suspend_at(&cursor, Pause::Deadline),
                    Ok(()) if self.tracer.is_some() => Next::Interpret,
                    Ok(()) => jit::enter(self, &mut cursor),
                    Err(fault) => Next::Leave(fault),
                },
                Next::Interpret if self.tracer.is_some() => self.trace(&mut cursor),
                Next::Interpret => match interpreter::run(self, &mut cursor, floor) {
                    Stop::Step => Next::Step,
                    Stop::Unusual => {
                        cursor.runnable().unusual[cursor.address].set(true);
                        Next::Step
                    }
                    Stop::OutOfFuel => match self.interrupt.check() {
                        Ok(()) if self.is_past_deadline() => self.suspend_at(&cursor, Pause::Deadline),
                        Ok(()) => jit::sample(self, &mut cursor),
                        Err(fault) => Next::Fail(fault),
                    },
                    Stop::Failed(fault) if fault.cause == Cause::Collect => Next::Step,
                    Stop::Failed(fault) => Next::Fail(fault),
                },
                Next::Step => self.step_or_call(&mut cursor).unwrap_or_else(Next::Fail),
                Next::Return => match self.return_results(&cursor) {
                    Err(fault) => Next::Leave(fault),
                    Ok(()) if self.stacks.callers.len() == floor => return Ok(Flow::Done),
                    Ok(()) => {
                        self.back_to_caller(&mut cursor);
                        cursor.address += 1;
                        Next::Interpret
                    }
                },
                Next::Fail(fault) => self.catch(&mut cursor, fault),
                Next::Leave(fault) if self.stacks.callers.len() == floor => return Err(fault),
                Next::Leave(fault) => {
                    self.back_to_caller(&mut cursor);
                    Next::Fail(fault)
                }
                Next::Suspend(resume) => {
                    self.stacks.unwound.push(Frame::Code { cursor, resume, lease: self.functions.lend() });
                    if self.stacks.callers.len() == floor {
                        return Ok(Flow::Suspended);
                    }
                    self.back_to_caller(&mut cursor);
                    Next::Suspend(Resume::After)
                }
            };
        }
    }

    /// Does one instruction in full, or stops before it, as the tracer says.
    #[cold]
    fn trace(&mut self, cursor: &mut Cursor) -> Next {
        if self.tracer.as_mut().is_some_and(Tracer::stops_before_next) {
            return self.suspend_at(cursor, Pause::Probe);
        }
        let body = cursor.body;
        let instruction = &body.lowered().code.instructions[cursor.address];
        self.watching_pixel(instruction, |vm| vm.step_or_call(cursor).unwrap_or_else(Next::Fail))
    }

    /// Begins a suspension just before an instruction, which may need any of its body's registers.
    pub(super) fn suspend_at(&mut self, cursor: &Cursor, pause: Pause) -> Next {
        self.stacks.top = cursor.base + cursor.runnable().code.registers;
        let _ = self.suspend(pause);
        Next::Suspend(Resume::At)
    }

    #[inline(always)]
    fn step_or_call(&mut self, cursor: &mut Cursor) -> Outcome<Next> {
        let body = cursor.body;
        let code = &*body.lowered().code;
        let (base, is_tail) = match code.instructions[cursor.address] {
            Instruction::Return => return Ok(Next::Return),
            Instruction::Call { base, is_tail, .. } | Instruction::CallOpen { base, is_tail, .. } => {
                (base, is_tail)
            }
            _ => {
                let next = self.step(code, cursor.address, cursor.base, cursor.depth)?;
                if self.flow() == Flow::Suspended {
                    return Ok(Next::Suspend(Resume::After));
                }
                cursor.address = next;
                return Ok(Next::Interpret);
            }
        };
        let callee = self.begin_call(cursor, &code.instructions[cursor.address], base.into(), !is_tail)?;
        if is_tail {
            cursor.replace_with(callee.body);
        } else {
            self.stacks.callers.push(Caller::of(cursor));
            *cursor = callee;
        }
        Ok(Next::Enter)
    }

    /// Checks the limits, and gives the cursor at the start of a call instruction's callee.
    #[inline(always)]
    pub(super) fn begin_call(
        &mut self,
        caller: &Cursor,
        call: &Instruction,
        offset: usize,
        is_deeper: bool,
    ) -> Outcome<Cursor> {
        let (base, depth) = (caller.base + offset, caller.depth + usize::from(is_deeper));
        self.check_call(base, depth)?;
        let (body, returns_to_stack) = match *call {
            Instruction::Call { callee, .. } => (callee, false),
            Instruction::CallOpen { callee, .. } => (self.resolve(callee, caller.base, base)?, true),
            _ => unreachable!("only calls begin calls"),
        };
        Ok(Cursor { body, address: 0, base, depth, returns_to_stack })
    }

    #[inline]
    pub(super) fn return_results(&mut self, cursor: &Cursor) -> Outcome {
        match cursor.returns_to_stack {
            true => self.push_results(cursor.runnable().code.gives, cursor.base),
            false => Ok(()),
        }
    }

    fn back_to_caller(&mut self, cursor: &mut Cursor) {
        if let Some(caller) = self.stacks.callers.pop() {
            *cursor = caller.cursor(cursor.depth - 1);
        }
    }

    /// Adds the instruction's place to the chain of calls, and goes on at its `try` if it has one.
    fn catch(&mut self, cursor: &mut Cursor, mut fault: Fault) -> Next {
        match fault.cause {
            Cause::Later => return self.suspend_at(cursor, Pause::Deadline),
            Cause::NextFrame => {
                return self.pass_frame().map_or_else(Next::Fail, |_| Next::Suspend(Resume::At));
            }
            _ => {}
        }
        let code = &cursor.runnable().code;
        let note = code.notes[cursor.address];
        let mut next = Some(note.site);
        while let Some(site) = next.map(|index| code.sites[index as usize]) {
            if site.place.line > 0 {
                fault.passed(site.word, Link { place: site.place, inside: site.inside });
            }
            next = site.caller;
        }
        match note.handler.filter(|_| fault.cause.code().is_some()) {
            Some(handler) => {
                (self.state.caught, cursor.address) = (Some(fault), handler as usize);
                Next::Interpret
            }
            None => Next::Leave(fault),
        }
    }
}
