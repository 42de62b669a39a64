//! The functions that compiled code calls. Each takes the VM, and gives 0 if it failed or is suspending.

use std::num::NonZeroU32;

use super::{Exit, Status, after_exit};
use crate::vm::Vm;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::functions::BodyRef;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::heap::{Layout, Stamp};
use crate::vm::data::value::{BlockId, Value};
use crate::vm::engine::driver::{Cursor, Next};
use crate::vm::engine::flow::Flow;

fn base_of(vm: &Vm, registers: *mut Value) -> usize {
    (registers as usize - vm.stacks.registers.pointer as usize) / size_of::<Value>()
}

fn cursor_at(vm: &Vm, body: BodyRef, registers: *mut Value, address: usize, depth: usize) -> Cursor {
    Cursor { body, address, base: base_of(vm, registers), depth, returns_to_stack: false }
}

/// Other code has run, which may have changed how drawing is done.
fn report(vm: &mut Vm, outcome: Outcome<Flow>) -> u64 {
    vm.engines.jit.is_screen_plain = false;
    outcome.map_or_else(|fault| keep_fault(vm, fault), |flow| (flow == Flow::Done).into())
}

pub extern "C" fn keep_fault(vm: &mut Vm, fault: Fault) -> u64 {
    vm.engines.jit.fault = Some(fault);
    0
}

/// Sees a call to its end, once its compiled code has given a status. Tail calls take no more stack.
#[inline(always)]
fn complete(vm: &mut Vm, mut cursor: Cursor, registers: *mut Value, mut status: Status) -> u64 {
    while status == Exit::TailCall.at(0)
        && let Some(callee) = vm.engines.jit.tail_callee
    {
        cursor.replace_with(callee);
        status = callee.tier.entry.get()(registers, cursor.depth, vm);
    }
    if status != 0 {
        return finish_in_interpreter(vm, cursor, status);
    }
    vm.return_results(&cursor).map_or_else(|fault| keep_fault(vm, fault), |()| 1)
}

#[inline(never)]
fn finish_in_interpreter(vm: &mut Vm, mut cursor: Cursor, status: Status) -> u64 {
    let next = after_exit(vm, &mut cursor, 0, status);
    let outcome = vm.drive(cursor, next);
    report(vm, outcome)
}

/// Finishes a call whose compiled code exited or doesn't exist.
pub extern "C" fn finish_call(
    vm: &mut Vm,
    callee: BodyRef,
    registers: *mut Value,
    offset: usize,
    depth: usize,
    status: u64,
) -> u64 {
    let registers = registers.wrapping_add(offset);
    complete(vm, cursor_at(vm, callee, registers, 0, depth + 1), registers, status as Status)
}

/// The same for an open call, whose results may also have found no room on the stack.
pub extern "C" fn finish_open_call(
    vm: &mut Vm,
    callee: BodyRef,
    registers: *mut Value,
    depth: usize,
    status: u64,
) -> u64 {
    let cursor = Cursor { returns_to_stack: true, ..cursor_at(vm, callee, registers, 0, depth + 1) };
    complete(vm, cursor, registers, status as Status)
}

/// The same for a caller that wants the results in registers. Only a suspension needs them on the stack.
pub extern "C" fn finish_usual_call(
    vm: &mut Vm,
    callee: BodyRef,
    registers: *mut Value,
    depth: usize,
    status: u64,
    gives: usize,
) -> u64 {
    let (has_worked, base) = (finish_open_call(vm, callee, registers, depth, status), base_of(vm, registers));
    for register in (base..base + gives).rev().filter(|_| has_worked != 0) {
        vm.stacks.registers[register] = vm.stacks.data.pop().unwrap_or_default();
    }
    has_worked
}

/// Calls a block, or a function in a raw cell, whose registers start at `registers`. The caller has
/// checked the limits. A tail call is only prepared, and the caller then exits.
pub extern "C" fn call_value<const IS_BLOCK: bool, const IS_TAIL: bool>(
    vm: &mut Vm,
    callee: Value,
    registers: *mut Value,
    depth: usize,
) -> u64 {
    let base = base_of(vm, registers);
    let body = match if IS_BLOCK { vm.resolve_block(callee, base) } else { vm.resolve_function(callee, base) }
    {
        Ok(body) => body,
        Err(fault) => return keep_fault(vm, fault),
    };
    if IS_TAIL {
        vm.engines.jit.tail_callee = Some(body);
        return 1;
    }
    let cursor = Cursor { body, address: 0, base, depth: depth + 1, returns_to_stack: true };
    let status = body.tier.entry.get()(registers, cursor.depth, vm);
    complete(vm, cursor, registers, status)
}

pub extern "C" fn call_open(
    vm: &mut Vm,
    body: BodyRef,
    registers: *mut Value,
    address: usize,
    depth: usize,
) -> u64 {
    let caller = cursor_at(vm, body, registers, address, depth);
    let call = &caller.runnable().code.instructions[address];
    let base = if let Instruction::CallOpen { base, .. } = *call { base } else { 0 };
    let outcome =
        vm.begin_call(&caller, call, base.into(), true).and_then(|callee| vm.drive(callee, Next::Enter));
    report(vm, outcome)
}

pub extern "C" fn step(
    vm: &mut Vm,
    body: BodyRef,
    registers: *mut Value,
    address: usize,
    depth: usize,
) -> u64 {
    let cursor = cursor_at(vm, body, registers, address, depth);
    let outcome = vm.step(&cursor.runnable().code, address, cursor.base, depth).map(|_| vm.flow());
    report(vm, outcome)
}

/// The value under a key, or else a hole.
pub extern "C" fn value_under(vm: &mut Vm, table: Value, key: Value) -> Value {
    vm.heap.get(BlockId(table.payload()), key).unwrap_or(Value::HOLE)
}

pub extern "C" fn value_under_whole(vm: &mut Vm, table: Value, key: i64) -> Value {
    vm.heap.get_whole(BlockId(table.payload()), key).unwrap_or(Value::HOLE)
}

pub extern "C" fn look_at_screen(vm: &mut Vm) -> u64 {
    vm.engines.jit.is_screen_plain =
        vm.state.frames.is_shown && vm.state.held.target.is_none() && vm.machine.devices.drawing.is_plain();
    1
}

/// # Safety
/// The caller stores all the elements before anything else runs.
pub unsafe extern "C" fn make_list(vm: &mut Vm, length: usize, origin: u64, layout: u64) -> Value {
    let stamp =
        Stamp { origin: NonZeroU32::new(origin as u32).map(ClosureId), layout: Layout(layout as u32) };
    let (list, items) = vm.heap.claim_block(length, stamp);
    items.length = length as u32;
    Value::block(list)
}

/// # Safety
/// `captures` points to `count` values.
pub unsafe extern "C" fn make_block(
    vm: &mut Vm,
    captures: *const Value,
    count: usize,
    closure: u64,
) -> Value {
    // SAFETY: the caller has just stored them.
    let captures = unsafe { std::slice::from_raw_parts(captures, count) };
    let closure = NonZeroU32::new(closure as u32).map(ClosureId);
    match closure.filter(|&closure| vm.heap.has_room(vm.program.closure(closure).bytes)) {
        Some(closure) => Value::block(vm.heap.instantiate(&vm.program, closure, captures)),
        None => Value::ZERO,
    }
}
