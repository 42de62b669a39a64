//! Open calls: finding the body that one runs, and moving values between the real stacks and registers.

use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::code::Callee;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::effect::{Counts, DATA, Effect, SIDE};
use crate::vm::compile::functions::{BodyRef, Source};
use crate::vm::compile::routine::FunctionId;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;

impl Vm {
    /// Finds what an open call runs, and puts its arguments in the registers from `callee_base`.
    #[inline]
    pub(super) fn resolve(&mut self, callee: Callee, base: usize, callee_base: usize) -> Outcome<BodyRef> {
        match callee {
            Callee::Known(function) => {
                self.resolve_function(Value::from_bits(function.0.into()), callee_base)
            }
            Callee::Function(cell) => self.resolve_function(self.operand(base, cell), callee_base),
            Callee::Name(name) if matches!(self.dictionary.get(name), Binding::Unbound) => {
                Err(self.undefined(name))
            }
            Callee::Name(name) => {
                let function = self.functions.of(Source::Name(name));
                self.pass_arguments(function, &[], callee_base)
            }
            Callee::Block { block, as_word: false } => {
                self.resolve_block(self.operand(base, block), callee_base)
            }
            Callee::Block { block, as_word } => {
                self.resolve_block_anew(self.operand(base, block), as_word, callee_base)
            }
        }
    }

    /// `cell` is a raw cell that should hold a [`FunctionId`].
    #[inline(always)]
    pub(super) fn resolve_function(&mut self, cell: Value, base: usize) -> Outcome<BodyRef> {
        if !self.functions.exists(cell.bits()) {
            return Err(Fault::new(Cause::Type, "Invalid execution token"));
        }
        let function = FunctionId(cell.bits() as u32);
        self.analyse(function)?;
        self.functions.note_executed(function);
        Ok(self.take_arguments(function, base))
    }

    /// Quick for a block that is as its literal made it, once one from that literal has been called.
    #[inline(always)]
    pub(super) fn resolve_block(&mut self, value: Value, base: usize) -> Outcome<BodyRef> {
        if let Some(block) = value.as_block()
            && let Some(called) =
                self.heap.block(block).origin.and_then(|closure| self.functions.called(closure))
        {
            let registers = &mut self.stacks.registers[base..][..called.captures];
            if let Some(captures) = self.heap.captures(block, called.captures) {
                registers.iter_mut().zip(captures).for_each(|(register, &value)| *register = value);
            } else if self.heap.read_captures(self.heap.block(block), &called.probes, registers) {
                self.heap.watch(block, &called.probes, registers);
            } else {
                return self.resolve_block_anew(value, false, base);
            }
            return Ok(self.take_arguments(called.function, base + called.captures));
        }
        self.resolve_block_anew(value, false, base)
    }

    #[inline(never)]
    pub(super) fn resolve_block_anew(
        &mut self,
        value: Value,
        as_word: bool,
        base: usize,
    ) -> Outcome<BodyRef> {
        let mut captures = Vec::new();
        let closure = self.heap.recognise(self.block_in(value)?, &mut captures)?;
        let function = self.functions.of(Source::Block { closure, as_word });
        let body = self.pass_arguments(function, &captures, base)?;
        if !as_word {
            self.functions.note_called(&self.program, closure, function);
        }
        Ok(body)
    }

    /// Puts a function's captures and then its arguments in registers, and gives the form to run.
    #[inline]
    pub(super) fn pass_arguments(
        &mut self,
        function: FunctionId,
        captures: &[Value],
        base: usize,
    ) -> Outcome<BodyRef> {
        self.analyse(function)?;
        if captures.len() > limits::REGISTERS {
            return Err(Fault::new(Cause::Limit, "This block uses too many names from around it"));
        }
        self.stacks.registers[base..]
            .iter_mut()
            .zip(captures)
            .for_each(|(register, &value)| *register = value);
        Ok(self.take_arguments(function, base + captures.len()))
    }

    #[inline(always)]
    fn take_arguments(&mut self, function: FunctionId, mut register: usize) -> BodyRef {
        let stacks = &mut self.stacks;
        let takes = match self.functions.effect(function) {
            Effect::Fixed { takes, .. }
                if stacks.data.len() >= takes[DATA] && stacks.side.len() >= takes[SIDE] =>
            {
                takes
            }
            _ => return self.functions.form(function, true),
        };
        for (stack, count) in [(&mut stacks.data, takes[DATA]), (&mut stacks.side, takes[SIDE])] {
            // One at a time, as a call to `memcpy` would cost more than these few values.
            for offset in (0..count).rev() {
                stacks.registers[register + offset] = stack.pop().unwrap_or_default();
            }
            register += count;
        }
        self.functions.form(function, false)
    }

    /// Moves a body's results from its registers to the real stacks.
    #[inline(always)]
    pub(super) fn push_results(&mut self, gives: Counts, base: usize) -> Outcome {
        for result in 0..gives[DATA] + gives[SIDE] {
            let stack = if result < gives[DATA] { DATA } else { SIDE };
            self.push_on(stack, self.stacks.registers[base + result])?;
        }
        Ok(())
    }
}
