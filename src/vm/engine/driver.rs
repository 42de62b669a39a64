//! Calls, returns and errors: all that moves from one body to another, whichever engine runs each.

use super::interpreter::{self, Caller, Stop};
use super::{Runnable, jit};
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::functions::{BodyRef, Source};
use crate::vm::compile::routine::FunctionId;
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::data::value::{BlockId, Value};
use crate::vm::engine::stacks::native_position;

/// A call's registers must start below this, so that the largest frame fits with its callee's arguments.
pub(super) const LAST_BASE: usize = limits::REGISTER_FILE - 2 * limits::REGISTERS;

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
}

impl Cursor {
    pub fn runnable<'a>(&self) -> &'a Runnable {
        self.body.get().runnable.get().expect("a body is lowered before it is entered")
    }

    /// Makes a tail call.
    #[inline]
    pub fn replace_with(&mut self, callee: BodyRef) {
        self.returns_to_stack |= self.body.get().is_open;
        (self.body, self.address) = (callee, 0);
    }
}

impl Vm {
    /// Calls a function with the real stacks. Open natives may call this.
    pub fn call(&mut self, function: FunctionId) -> Outcome {
        self.call_with(function, &[], self.stacks.depth + 1)
    }

    pub fn call_source(&mut self, source: Source) -> Outcome {
        self.drop_stale_code();
        let function = self.functions.of(source);
        self.call(function)
    }

    pub fn call_block(&mut self, block: BlockId) -> Outcome {
        self.drop_stale_code();
        let mut captures = Vec::new();
        let closure = self.heap.recognise(block, &mut captures)?;
        let function = self.functions.of(Source::Block { closure, as_word: false });
        self.call_with(function, &captures, self.stacks.depth + 1)
    }

    /// Top-level code is no call, so it adds nothing to the depth.
    pub(in crate::vm) fn call_top_level(&mut self, source: Source, captures: &[Value]) -> Outcome {
        self.drop_stale_code();
        let function = self.functions.of(source);
        self.call_with(function, captures, self.stacks.depth)
    }

    fn drop_stale_code(&mut self) {
        if self.engines.running == 0 && self.functions.drop_stale() {
            self.engines.jit.reset();
            self.engines.constants.clear();
        }
    }

    fn call_with(&mut self, function: FunctionId, captures: &[Value], depth: usize) -> Outcome {
        let (base, outer_depth) = (self.stacks.top, self.stacks.depth);
        self.check_call(base, depth)?;
        if native_position() < self.stacks.native_floor {
            return Err(Fault::new(
                Cause::CallDepth,
                "Call stack overflow, too many calls through built-in words",
            ));
        }
        let body = self.pass_arguments(function, captures, base)?;
        self.engines.running += 1;
        let outcome =
            self.drive(Cursor { body, address: 0, base, depth, returns_to_stack: true }, Next::Enter);
        self.engines.running -= 1;
        (self.stacks.top, self.stacks.depth) = (base, outer_depth);
        outcome
    }

    #[inline]
    fn check_call(&self, base: usize, depth: usize) -> Outcome {
        let (profile, limit) = (self.machine.profile, self.machine.profile.budget().call_depth);
        if depth <= limit && base < LAST_BASE {
            return self.interrupt.check();
        }
        let message = match depth > limit {
            true => format!("Call stack overflow, the {profile} profile allows {limit} calls deep"),
            false => format!("Call stack overflow, the calls in progress hold over {LAST_BASE} values"),
        };
        Err(Fault::new(Cause::CallDepth, message).hint("a word may be calling itself with no way to stop"))
    }

    /// Runs until the cursor's call returns or fails.
    pub(super) fn drive(&mut self, mut cursor: Cursor, mut next: Next) -> Outcome {
        let floor = self.stacks.callers.len();
        loop {
            next = match next {
                Next::Enter => match self.runnable(cursor.body.get()) {
                    Ok(_) => jit::enter(self, &mut cursor),
                    Err(fault) => Next::Leave(fault),
                },
                Next::Interpret => match interpreter::run(self, &mut cursor, floor) {
                    Stop::Step => Next::Step,
                    Stop::Unusual => {
                        cursor.runnable().unusual[cursor.address].set(true);
                        Next::Step
                    }
                    Stop::OutOfFuel => {
                        self.interrupt.check().map_or_else(Next::Fail, |()| jit::sample(self, &mut cursor))
                    }
                    Stop::Failed(fault) if fault.cause == Cause::Collect => Next::Step,
                    Stop::Failed(fault) => Next::Fail(fault),
                },
                Next::Step => self.step_or_call(&mut cursor).unwrap_or_else(Next::Fail),
                Next::Return => match self.return_results(&cursor) {
                    Err(fault) => Next::Leave(fault),
                    Ok(()) if self.stacks.callers.len() == floor => return Ok(()),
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
            };
        }
    }

    #[inline]
    fn step_or_call(&mut self, cursor: &mut Cursor) -> Outcome<Next> {
        let code = &*cursor.runnable().code;
        let (base, is_tail) = match code.instructions[cursor.address] {
            Instruction::Return => return Ok(Next::Return),
            Instruction::Call { base, is_tail, .. } | Instruction::CallOpen { base, is_tail, .. } => {
                (base, is_tail)
            }
            _ => {
                cursor.address = self.step(code, cursor.address, cursor.base, cursor.depth)?;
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
    #[inline]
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
                (self.caught, cursor.address) = (Some(fault), handler as usize);
                Next::Interpret
            }
            None => Next::Leave(fault),
        }
    }
}
