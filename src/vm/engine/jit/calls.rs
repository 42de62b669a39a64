//! Calls from compiled code: to other bodies, to natives, and to the interpreter for one instruction.
//!
//! A callee's registers start at its caller's `base`, so passing arguments is storing them there. Before any
//! call that may collect, the registers that may name objects are stored too. A callee that doesn't return in
//! the usual way gives a status, and `runtime` has a driver finish it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};

use super::known::{Known, Shape};
use super::liveness::{self, Live, members};
use super::translate::{Area, Translator, signature};
use super::{Exit, Tier, runtime};
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::code::{Instruction, Operand, Register};
use crate::vm::compile::functions::{Body, BodyRef};
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::compile::native::{Kind, Native};
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

impl Translator<'_> {
    /// Calls a function that takes the VM and then some 64-bit arguments, and gives 64 bits.
    pub fn call_runtime(&mut self, function: *const (), arguments: &[ir::Value]) -> ir::Value {
        let signature =
            self.builder.import_signature(signature(self.convention, 1 + arguments.len(), Some(types::I64)));
        let (function, vm) =
            (self.constant(function as i64), self.constant(self.request.addresses.vm as i64));
        let call = self.ins().call_indirect(signature, function, &[&[vm], arguments].concat());
        self.builder.inst_results(call)[0]
    }

    fn watched_depth(&mut self) -> ir::Value {
        let pointer = self.constant(self.request.addresses.watched_depth as i64);
        self.ins().atomic_load(types::I64, MemFlagsData::trusted(), pointer)
    }

    pub fn check_interrupt(&mut self) {
        let (is_running, exit) = (self.watched_depth(), self.exit(Exit::Planned));
        self.require(is_running, exit);
    }

    /// Leaves a body that makes calls to the interpreter if any of them might pass a limit.
    pub fn check_depth(&mut self) {
        if !self
            .request
            .code
            .instructions
            .iter()
            .any(|it| matches!(it, Instruction::Call { .. } | Instruction::CallOpen { .. }))
        {
            return;
        }
        let (deep, fine, exit) =
            (self.builder.create_block(), self.builder.create_block(), self.exit_with(Exit::Planned, 0));
        let (depth, registers, watched) = (self.depth, self.registers, self.watched_depth());
        let is_shallow = self.ins().icmp(IntCC::UnsignedLessThan, depth, watched);
        self.ins().brif(is_shallow, fine, &[], deep, &[]);
        self.builder.set_cold_block(deep);
        self.builder.switch_to_block(deep);
        let (request, addresses) = (self.request, &self.request.addresses);
        let has_depth = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, depth, request.call_depth as i64);
        let file =
            self.load_from(Area::Machinery, types::I64, addresses.register_file + offset_of!(Items, pointer));
        let used = self.ins().isub(registers, file);
        let has_registers = self.ins().icmp_imm_s(
            IntCC::UnsignedLessThan,
            used,
            (request.last_base * size_of::<Value>()) as i64,
        );
        let (position, floor) = (
            self.ins().get_stack_pointer(types::I64),
            self.load_from(Area::Machinery, types::I64, addresses.native_floor),
        );
        let has_stack = self.ins().icmp(IntCC::UnsignedGreaterThan, position, floor);
        let is_running = self.ins().icmp_imm_s(IntCC::NotEqual, watched, 0);
        let has_room = [has_depth, has_registers, has_stack]
            .into_iter()
            .fold(is_running, |all, one| self.ins().band(all, one));
        self.ins().brif(has_room, fine, &[], exit, &[]);
        self.builder.switch_to_block(fine);
    }

    /// The exit for a call that has failed or is suspending. It keeps the registers that are needed after
    /// the call or by a `try`, but for those that the call has taken over.
    pub fn exit_after_failure(&mut self) -> ir::Block {
        let (code, address) = (&self.request.code, self.address);
        let (_, results) = liveness::accesses(&code.instructions[address], code);
        let needed_after = self.live[address] & self.live[address + 1] & !results;
        let needed_by_try = code.notes[address].handler.map_or(0, |handler| self.live[handler as usize]);
        self.exit_with(Exit::Failed, needed_after | needed_by_try)
    }

    /// The live registers that the collector must see while other code runs.
    pub fn roots(&self) -> Live {
        let may_be_on_heap = |&register: &Register| match self.state[usize::from(register)].known {
            Known::Boxed(_) | Known::Block(_) => self.request.is_typed,
            Known::Constant(value) => self.request.is_typed && value.is_on_heap(),
            _ => false,
        };
        members(self.live[self.address]).filter(may_be_on_heap).fold(0, |set, register| set | 1 << register)
    }

    /// Calls whatever code the body at an address has now, and gives its status.
    pub fn call_body(&mut self, body: ir::Value, registers: ir::Value) -> ir::Value {
        let depth = self.depth;
        let depth = self.ins().iadd_imm_s(depth, 1);
        let entry =
            self.load(Area::Machinery, types::I64, body, offset_of!(Body, tier) + offset_of!(Tier, entry));
        let signature = self.builder.import_signature(signature(self.convention, 2, Some(types::I32)));
        let call = self.ins().call_indirect(signature, entry, &[registers, depth]);
        self.state.forget_all();
        self.builder.inst_results(call)[0]
    }

    pub fn call(&mut self, callee: BodyRef, base: Register, takes: u8, gives: u8) {
        self.store_registers(self.roots() | liveness::run(base, takes.into()));
        let (callee, registers) = (self.constant(callee.address() as i64), self.registers);
        let registers = self.ins().iadd_imm_s(registers, (usize::from(base) * size_of::<Value>()) as i64);
        let status = self.call_body(callee, registers);
        let (exited, returned) = (self.builder.create_block(), self.builder.create_block());
        self.ins().brif(status, exited, &[], returned, &[]);
        self.builder.set_cold_block(exited);
        self.builder.switch_to_block(exited);
        let status = self.ins().uextend(types::I64, status);
        let (own_registers, own_depth, base_offset) =
            (self.registers, self.depth, self.constant(base.into()));
        let has_returned = self.call_runtime(
            runtime::finish_call as *const (),
            &[callee, own_registers, base_offset, own_depth, status],
        );
        let failed = self.exit_after_failure();
        self.ins().brif(has_returned, returned, &[], failed, &[]);
        self.builder.switch_to_block(returned);
        self.load_registers(liveness::run(base, gives.into()));
    }

    pub fn tail_call(&mut self, callee: BodyRef, takes: u8) {
        self.store_registers(liveness::run(0, takes.into()));
        let callee = self.constant(callee.address() as i64);
        self.leave_for(callee);
    }

    /// Ends this call, for its caller to go on in the body at an address.
    pub fn leave_for(&mut self, body: ir::Value) {
        let pointer = self.constant(self.request.addresses.tail_callee as i64);
        self.store(Area::Machinery, body, pointer, 0);
        self.return_status(Exit::TailCall.at(0));
    }

    /// Has the interpreter do one instruction, and gives whether compiled code goes on after it.
    pub fn in_interpreter(&mut self, instruction: &Instruction) -> bool {
        let function = match instruction {
            Instruction::CallOpen { is_tail: false, .. } => runtime::call_open as *const (),
            Instruction::Apply { .. } | Instruction::MakeBlock { .. } => runtime::step as *const (),
            _ => {
                let exit = self.exit(Exit::Planned);
                self.ins().jump(exit, &[]);
                return false;
            }
        };
        let (reads, writes) = liveness::accesses(instruction, &self.request.code);
        self.store_registers(self.roots() | reads);
        let (body, address) =
            (self.constant(self.request.body.address() as i64), self.constant(self.address as i64));
        let has_worked = self.call_runtime(function, &[body, self.registers, address, self.depth]);
        let failed = self.exit_after_failure();
        self.require(has_worked, failed);
        self.state.forget_all();
        self.load_registers(writes);
        true
    }

    fn scratch_with(&mut self, values: &[Known]) -> ir::Value {
        let scratch = self.scratch;
        let scratch = self.ins().stack_addr(types::I64, scratch, 0);
        for (index, &value) in values.iter().enumerate() {
            self.store_value(Area::Scratch, value, scratch, index * size_of::<Value>());
        }
        scratch
    }

    pub fn shape_of_result(kind: Kind) -> Shape {
        match kind {
            Kind::Number | Kind::Fraction => Shape::Float,
            Kind::Bool => Shape::Bool,
            Kind::Block => Shape::Block,
            _ => Shape::Boxed,
        }
    }

    pub fn call_native(&mut self, native: &Native, arguments: &[Known]) -> Vec<Known> {
        let slots = self.scratch_with(arguments);
        let fault = self.call_runtime(native.run as *const (), &[slots]);
        let (failed, worked, exit) =
            (self.builder.create_block(), self.builder.create_block(), self.exit(Exit::Failed));
        self.ins().brif(fault, failed, &[], worked, &[]);
        self.builder.set_cold_block(failed);
        self.builder.switch_to_block(failed);
        self.call_runtime(runtime::keep_fault as *const (), &[fault]);
        self.ins().jump(exit, &[]);
        self.builder.switch_to_block(worked);
        self.state.forget_after(native);
        if matches!(native.intrinsic, Some(Intrinsic::SetPixel | Intrinsic::GetPixel)) {
            self.call_runtime(runtime::look_at_screen as *const (), &[]);
        } else if native.is_main_only {
            let (flag, unknown) = (
                self.constant(self.request.addresses.is_screen_plain as i64),
                self.ins().iconst(types::I8, 0),
            );
            self.store(Area::Machinery, unknown, flag, 0);
        }
        let result = |(index, &kind): (usize, &Kind)| {
            let (shape, offset) = (Self::shape_of_result(kind), index * size_of::<Value>());
            if shape != Shape::Bool {
                return shape.holding(self.load(Area::Scratch, shape.machine_type(), slots, offset));
            }
            let payload = self.load(Area::Scratch, types::I32, slots, offset);
            Known::Bool(self.ins().icmp_imm_u(IntCC::Equal, payload, 0))
        };
        native.gives.iter().enumerate().map(result).collect()
    }

    pub fn make_block(&mut self, closure: ClosureId, captures: &[Operand], to: Register) {
        let known: Vec<Known> = captures.iter().map(|&value| self.operand(value)).collect();
        let (values, count) = (self.scratch_with(&known), self.constant(known.len() as i64));
        let (function, closure) = (runtime::make_block as *const (), self.constant(closure.0.get().into()));
        let (block, collect) =
            (self.call_runtime(function, &[values, count, closure]), self.exit(Exit::Failed));
        self.require(block, collect);
        self.set(to, Known::Block(block));
    }
}
