//! Open calls from compiled code, of a block or of a function in a raw cell.
//!
//! There are three ways, each tried where the one before won't do. A callee that takes and gives as many values
//! as the last did has them passed straight in registers. Any other that has a [`Shortcut`] has them copied from
//! and to the stack. The rest go to the runtime.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::blocks::{CAPACITY, LAYOUT, LENGTH, ORIGIN};
use super::known::Known;
use super::translate::{Area, Translator};
use super::{Exit, runtime};
use crate::vm::compile::code::{Operand, Register};
use crate::vm::compile::effect::DATA;
use crate::vm::compile::shortcuts::{Executed, FIRST_TOKEN, Shortcut, Shortcuts, Signature};
use crate::vm::data::heap::Layout;
use crate::vm::data::value::Value;

#[derive(Clone, Copy)]
struct OpenCall {
    value: Known,
    is_block: bool,
    is_tail: bool,
    /// The callee's.
    registers: ir::Value,
}

impl Translator<'_> {
    pub fn call_value(&mut self, callee: Operand, is_block: bool, base: Register, is_tail: bool) {
        self.store_registers(self.roots());
        let (value, registers, habit) =
            (self.operand(callee), self.registers, self.request.habits[self.address]);
        let registers = self.ins().iadd_imm_s(registers, (usize::from(base) * size_of::<Value>()) as i64);
        let call = OpenCall { value, is_block, is_tail, registers };
        let usual = habit.signature;
        if let Some(usual) = usual.filter(|_| !habit.has_varied && !self.is_unusual()) {
            return self.call_as_usual(call, usual);
        }
        let (before, done) = (self.state.clone(), self.builder.create_block());
        if let Some(usual) = usual {
            let other = self.builder.create_block();
            self.fallback.0 = Some(other);
            self.call_as_usual(call, usual);
            if !is_tail {
                self.store_pushed();
                self.ins().jump(done, &[]);
            }
            self.builder.switch_to_block(other);
            self.state = before;
        }
        self.call_by_stack(call);
        if !is_tail {
            self.ins().jump(done, &[]);
            self.builder.switch_to_block(done);
        }
    }

    /// Guards that the callee has the usual signature. Its results are left to be stored.
    fn call_as_usual(&mut self, call: OpenCall, Signature { takes, gives, captures }: Signature) {
        let shortcut = self.shortcut(call.value, call.is_block);
        let signature = self.load(Area::Machinery, types::I32, shortcut, offset_of!(Shortcut, signature));
        let usual = i64::from(takes) | i64::from(gives) << 8 | i64::from(captures) << 16;
        let is_usual = self.ins().icmp_imm_u(IntCC::Equal, signature, usual);
        self.guard(is_usual);
        let (stack, pushed) =
            (self.constant(self.request.addresses.stacks[DATA] as i64), self.state.pushed.len());
        if gives > takes {
            self.guard_room(pushed + usize::from(gives - takes));
        }
        if let missing @ 1.. = usize::from(takes).saturating_sub(pushed) {
            let length = self.count(stack, LENGTH);
            let shorter = self.ins().iadd_imm_s(length, -(missing as i64));
            self.guard_below(shorter, length);
            let first = self.item(stack, shorter);
            let popped = (0..missing)
                .map(|index| self.load(Area::Elements, types::I64, first, index * size_of::<Value>()));
            let popped: Vec<Known> = popped.map(Known::Boxed).collect();
            self.state.pushed.splice(..0, popped);
            self.set_length(stack, shorter);
        }
        let kept = self.state.pushed.len() - usize::from(takes);
        let body = self.load(Area::Machinery, types::I64, shortcut, offset_of!(Shortcut, body));
        if captures > 0 {
            let first = self.captures(call.value);
            for offset in (0..usize::from(captures)).map(|capture| capture * size_of::<Value>()) {
                let capture = self.load(Area::Elements, types::I64, first, offset);
                self.store(Area::Registers, capture, call.registers, offset);
            }
        }
        for (register, argument) in (usize::from(captures)..).zip(self.state.pushed.split_off(kept)) {
            self.store_value(Area::Registers, argument, call.registers, register * size_of::<Value>());
        }
        self.store_pushed();
        if call.is_tail {
            return self.leave_for(body);
        }
        let [exited, returned] = [(); 2].map(|()| self.builder.create_block());
        let status = self.call_body(body, call.registers);
        self.ins().brif(status, exited, &[], returned, &[]);

        self.builder.set_cold_block(exited);
        self.builder.switch_to_block(exited);
        let (status, count) = (self.ins().uextend(types::I64, status), self.constant(gives.into()));
        let details = [body, call.registers, self.depth, status, count];
        let has_worked = self.call_runtime(runtime::finish_usual_call as *const (), &details);
        let failed = self.exit_after_failure();
        self.ins().brif(has_worked, returned, &[], failed, &[]);

        self.builder.switch_to_block(returned);
        for result in 0..usize::from(gives) {
            let bits = self.load(Area::Registers, types::I64, call.registers, result * size_of::<Value>());
            self.state.pushed.push(Known::Boxed(bits));
        }
    }

    fn call_by_stack(&mut self, OpenCall { value, is_block, is_tail, registers }: OpenCall) {
        self.store_pushed();
        let [slow, done] = [(); 2].map(|()| self.builder.create_block());
        let (before, bits, depth) = (self.state.clone(), self.boxed(value), self.depth);

        self.fallback.0 = Some(slow);
        let shortcut = self.shortcut(value, is_block);
        let body = self.load(Area::Machinery, types::I64, shortcut, offset_of!(Shortcut, body));
        self.guard(body);
        self.pass_by(shortcut, is_block.then_some(value), registers);
        if is_tail {
            self.leave_for(body);
        } else {
            self.call_by(shortcut, body, registers, done);
        }

        let function = match (is_block, is_tail) {
            (true, true) => runtime::call_value::<true, true> as *const (),
            (true, false) => runtime::call_value::<true, false> as *const (),
            (false, true) => runtime::call_value::<false, true> as *const (),
            (false, false) => runtime::call_value::<false, false> as *const (),
        };
        self.builder.set_cold_block(slow);
        self.builder.switch_to_block(slow);
        let has_worked = self.call_runtime(function, &[bits, registers, depth]);
        self.ins().jump(done, &[has_worked.into()]);

        self.builder.switch_to_block(done);
        self.state = before;
        self.state.forget_all();
        let (has_worked, failed) =
            (self.builder.append_block_param(done, types::I64), self.exit_after_failure());
        self.require(has_worked, failed);
        if is_tail {
            self.return_status(Exit::TailCall.at(0));
        }
    }

    pub fn function_of_token(&mut self, token: Known) -> Known {
        let (token, executed) = (self.boxed(token), self.constant(self.request.addresses.executed as i64));
        let (index, count) = (self.ins().iadd_imm_s(token, -FIRST_TOKEN), self.count(executed, LENGTH));
        self.guard_below(index, count);
        let slot = self.item(executed, index);
        let function = self.load(Area::Machinery, types::I64, slot, 0);
        let is_known = self.ins().icmp_imm_s(IntCC::NotEqual, function, Executed::UNKNOWN.bits() as i64);
        self.guard(is_known);
        Known::Boxed(function)
    }

    /// Points to what a called block captured. `shortcut` has shown that it is one.
    fn captures(&mut self, block: Known) -> ir::Value {
        let bits = self.boxed(block);
        let header = self.header(Known::Block(bits));
        let length = self.count(header, LENGTH);
        self.item(header, length)
    }

    /// Points to the callee's entry, guarding that it has one.
    fn shortcut(&mut self, callee: Known, is_block: bool) -> ir::Value {
        let number = if is_block {
            let header = self.header(callee);
            let layout = self.count(header, LAYOUT);
            let is_watched = self.ins().icmp_imm_u(IntCC::Equal, layout, i64::from(Layout::CALLED.0));
            self.guard(is_watched);
            self.load_unsigned(Area::Origins, types::I32, header, ORIGIN)
        } else {
            self.boxed(callee)
        };
        let table = self.constant(self.request.addresses.shortcuts[usize::from(is_block)] as i64);
        let count = self.load(Area::Machinery, types::I64, table, offset_of!(Shortcuts, count));
        self.guard_below(number, count);
        let first = self.load(Area::Machinery, types::I64, table, offset_of!(Shortcuts, first));
        let offset = self.ins().imul_imm_s(number, size_of::<Shortcut>() as i64);
        self.ins().iadd(first, offset)
    }

    /// Puts a block's captures and then the arguments in the callee's registers.
    fn pass_by(&mut self, shortcut: ir::Value, block: Option<Known>, registers: ir::Value) {
        let stack = self.constant(self.request.addresses.stacks[DATA] as i64);
        let takes =
            self.load_unsigned(Area::Machinery, types::I8, shortcut, offset_of!(Shortcut, signature.takes));
        let length = self.count(stack, LENGTH);
        let has_arguments = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, takes, length);
        self.guard(has_arguments);
        let shorter = self.ins().isub(length, takes);
        self.set_length(stack, shorter);
        let arguments = self.item(stack, shorter);
        let Some(block) = block else {
            return self.copy_values((Area::Elements, arguments), (Area::Registers, registers), takes);
        };
        let captures = self.load_unsigned(
            Area::Machinery,
            types::I16,
            shortcut,
            offset_of!(Shortcut, signature.captures),
        );
        let after_captures = self.element(registers, captures);
        self.copy_values((Area::Elements, arguments), (Area::Registers, after_captures), takes);
        let first = self.captures(block);
        self.copy_values((Area::Elements, first), (Area::Registers, registers), captures);
    }

    /// Makes the call and pushes its results. `done` is given 0 if that didn't work.
    fn call_by(&mut self, shortcut: ir::Value, body: ir::Value, registers: ir::Value, done: ir::Block) {
        let gives =
            self.load_unsigned(Area::Machinery, types::I8, shortcut, offset_of!(Shortcut, signature.gives));
        let (status, unfinished) = (self.call_body(body, registers), self.builder.create_block());
        let has_returned = self.ins().icmp_imm_s(IntCC::Equal, status, 0);
        self.require(has_returned, unfinished);
        let stack = self.constant(self.request.addresses.stacks[DATA] as i64);
        let (length, capacity) = (self.count(stack, LENGTH), self.count(stack, CAPACITY));
        let longer = self.ins().iadd(length, gives);
        let has_room = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, longer, capacity);
        self.require(has_room, unfinished);
        self.set_length(stack, longer);
        let results = self.item(stack, length);
        self.copy_values((Area::Registers, registers), (Area::Elements, results), gives);
        let worked = self.constant(1);
        self.ins().jump(done, &[worked.into()]);

        self.builder.set_cold_block(unfinished);
        self.builder.switch_to_block(unfinished);
        let (depth, status) = (self.depth, self.ins().uextend(types::I64, status));
        let has_worked =
            self.call_runtime(runtime::finish_open_call as *const (), &[body, registers, depth, status]);
        self.ins().jump(done, &[has_worked.into()]);
    }

    fn copy_values(&mut self, from: (Area, ir::Value), to: (Area, ir::Value), count: ir::Value) {
        let [next, done] = [(); 2].map(|()| self.builder.create_block());
        self.ins().brif(count, next, &[count.into()], done, &[]);
        self.builder.switch_to_block(next);
        let left = self.builder.append_block_param(next, types::I64);
        let index = self.ins().iadd_imm_s(left, -1);
        let (source, destination) = (self.element(from.1, index), self.element(to.1, index));
        let value = self.load(from.0, types::I64, source, 0);
        self.store(to.0, value, destination, 0);
        self.ins().brif(index, next, &[index.into()], done, &[]);
        self.builder.switch_to_block(done);
    }
}
