//! The functions that compiled code calls. Each takes the VM, and gives 0 if it failed or is suspending.

use std::cell::Cell;
use std::num::NonZeroU32;

use super::{Exit, Status, after_exit};
use crate::vm::Vm;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::functions::BodyRef;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::heap::Heap;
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
    if !IS_BLOCK {
        vm.engines.jit.call_cache.note(&vm.functions, body.function);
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

/// Gives the address of the key's pair, and notes its position for next time.
pub extern "C" fn find_pair(vm: &mut Vm, table: Value, key: Value, guess: &Cell<u32>) -> *const Value {
    let table = BlockId(table.payload());
    let Some(position) = vm.heap.find_key(table, key) else { return std::ptr::null() };
    guess.set(position as u32);
    vm.heap.block(table).items.pointer.wrapping_add(position)
}

pub extern "C" fn look_at_screen(vm: &mut Vm) -> u64 {
    vm.engines.jit.is_screen_plain =
        vm.state.frames.is_shown && vm.state.held.target.is_none() && vm.machine.devices.drawing.is_plain();
    1
}

/// # Safety
/// `values` points to `count` values.
pub unsafe extern "C" fn make_list(vm: &mut Vm, values: *const Value, count: usize, keyed: u64) -> Value {
    if !vm.heap.has_room(Heap::block_bytes(count)) {
        return Value::ZERO;
    }
    // SAFETY: the caller has just stored them. Reading them one by one lets each come straight from its store.
    let values = (0..count).map(|index| unsafe { values.add(index).read_volatile() });
    Value::block(vm.heap.fill_block(values, keyed as u32))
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
        Some(closure) => {
            Value::block(vm.heap.instantiate(&vm.program, closure, &|capture| captures[capture]))
        }
        None => Value::ZERO,
    }
}
