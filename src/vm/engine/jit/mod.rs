//! The JIT: moving between compiled code and the interpreter.
//!
//! Compiled code assumes the usual case of each instruction and guards it. When a guard fails, it puts
//! its values back in the registers and exits, and the interpreter goes on from that instruction. The
//! body is then compiled again with less assumed there.
//!
//! Every other way out works alike. An error or a suspension in a callee makes each compiled caller store
//! the registers that it would still need, and exit at its call. So a compiled call can always become an
//! interpreted one, and nothing else in the VM knows which it was. The interpreter goes back into compiled
//! code at the start of a call, or of a loop that it finds itself spending time in.
#![allow(unsafe_code)]

mod addresses;
mod backend;
mod blocks;
mod calls;
mod flow;
mod heat;
mod known;
mod liveness;
mod memory;
mod numbers;
mod open_calls;
mod request;
mod runtime;
mod state;
mod tables;
#[cfg(test)]
mod tests;
mod translate;
mod unmade;

use std::cell::{Cell, RefCell};

use super::Engine;
use super::driver::{Cursor, Next};
use super::flow::{Flow, Pause};
use super::interpreter::TANK;
use super::stacks::native_position;
use super::strand::Resume;
use crate::vm::Vm;
use crate::vm::compile::functions::BodyRef;
use crate::vm::data::fault::{Cause, Fault};
use crate::vm::data::value::Value;
use crate::vm::runtime::host::Threads;
use backend::Backend;
use heat::{History, warm};

/// A call through the driver takes as long as this many turns of a small loop.
const HEAT_A_CALL: u32 = 4;

/// More than compiled code's own frame takes, which has been left by the time that its exit is looked at.
const RUNTIME_STACK_BYTES: usize = 16 << 10;

/// Compiled code, given the call's registers and its depth. It has the VM's address built in, so it never
/// reads the third argument, and leaves it out of its own calls. Rust passes it to lend the VM for the call.
type Entry = extern "C" fn(*mut Value, usize, *mut Vm) -> Status;

/// How compiled code ended: 0 if it returned, or else an [`Exit`] with an instruction's address above it.
type Status = u32;
const EXIT_BITS: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// The body has no compiled code.
    NotCompiled = 1,
    /// The instruction is one that the interpreter does.
    Planned,
    /// What was assumed of the instruction's operands is wrong.
    Guard,
    /// What was assumed of the values at the start of a loop is wrong.
    LoopGuard,
    /// The instruction failed, and the fault is in [`Jit::fault`], or it is suspending.
    Failed,
    /// The call goes on in [`Jit::tail_callee`], whose arguments are in place.
    TailCall,
    /// The instruction had never been reached, and was left out.
    Pruned,
}

impl Exit {
    const ALL: [Self; 7] = [
        Self::NotCompiled,
        Self::Planned,
        Self::Guard,
        Self::LoopGuard,
        Self::Failed,
        Self::TailCall,
        Self::Pruned,
    ];

    #[inline]
    fn of(status: Status) -> Self {
        Self::ALL[(status & ((1 << EXIT_BITS) - 1)) as usize - 1]
    }

    const fn at(self, address: usize) -> Status {
        (address as Status) << EXIT_BITS | self as Status
    }
}

extern "C" fn not_compiled(_: *mut Value, _: usize, _: *mut Vm) -> Status {
    Exit::NotCompiled.at(0)
}

/// A body's compiled code.
pub struct Tier {
    /// Compiled callers call whatever is here.
    entry: Cell<Entry>,
    is_compiled: Cell<bool>,
    /// A bit for each of the last times that it was interpreted from its start.
    calls: Cell<u8>,
    history: RefCell<History>,
}

impl Default for Tier {
    fn default() -> Self {
        Self {
            entry: Cell::new(not_compiled),
            is_compiled: Cell::new(false),
            calls: Cell::new(0),
            history: RefCell::default(),
        }
    }
}

impl Tier {
    #[inline]
    pub(super) fn is_compiled(&self) -> bool {
        self.is_compiled.get()
    }

    #[inline]
    pub(super) fn count_call(&self) {
        self.calls.set(self.calls.get() << 1 | 1);
    }
}

pub struct Jit {
    engine: Engine,
    threads: Option<Threads>,
    backend: Option<Backend>,
    /// The fault that compiled code is exiting with.
    fault: Option<Fault>,
    tail_callee: Option<BodyRef>,
    /// True only while `pset` and `pget` are known to be plain accesses to the screen's bytes.
    is_screen_plain: bool,
    /// For tests of `Engine::Jit`: the turns and calls that a body is interpreted for first, to learn its habits.
    pub(super) rehearsals: u32,
    #[cfg(test)]
    entries: u64,
}

impl Jit {
    pub fn new(engine: Engine, threads: Option<Threads>) -> Self {
        Self {
            engine: if engine == Engine::Auto && threads.is_none() { Engine::Interp } else { engine },
            threads,
            backend: None,
            fault: None,
            tail_callee: None,
            is_screen_plain: false,
            rehearsals: 0,
            #[cfg(test)]
            entries: 0,
        }
    }

    pub fn may_compile(&self) -> bool {
        self.engine != Engine::Interp
    }

    /// Throws all compiled code away. None of it may be running, and its bodies must be gone.
    pub fn reset(&mut self) {
        self.backend = None;
    }
}

/// Starts the cursor's body, in compiled code if there is any.
#[inline(always)]
pub(super) fn enter(vm: &mut Vm, cursor: &mut Cursor) -> Next {
    let body = cursor.body;
    let tier = &body.tier;
    if !tier.is_compiled() {
        if vm.engines.jit.engine == Engine::Interp {
            return Next::Interpret;
        }
        tier.count_call();
        warm(vm, cursor.body, 0, HEAT_A_CALL);
    }
    if tier.is_compiled() { run(vm, cursor, 0, tier.entry.get()) } else { Next::Interpret }
}

/// Notes that the interpreter is spending time at the start of a loop or a body, and goes on there in
/// compiled code if there is any.
pub(super) fn sample(vm: &mut Vm, cursor: &mut Cursor) -> Next {
    if vm.engines.jit.engine == Engine::Interp {
        return Next::Interpret;
    }
    let start = cursor.address;
    warm(vm, cursor.body, start, TANK).map_or(Next::Interpret, |entry| run(vm, cursor, start, entry))
}

#[inline(always)]
fn run(vm: &mut Vm, cursor: &mut Cursor, start: usize, entry: Entry) -> Next {
    #[cfg(test)]
    (vm.engines.jit.entries += 1);
    vm.engines.jit.is_screen_plain = false;
    let registers = vm.stacks.registers.pointer.wrapping_add(cursor.base);
    match entry(registers, cursor.depth, vm) {
        0 => Next::Return,
        // This is so common that passing its result through memory shows.
        status if Exit::of(status) == Exit::TailCall => tail_call(vm, cursor),
        status => after_exit(vm, cursor, start, status),
    }
}

#[inline(always)]
fn tail_call(vm: &Vm, cursor: &mut Cursor) -> Next {
    vm.engines.jit.tail_callee.into_iter().for_each(|callee| cursor.replace_with(callee));
    Next::Enter
}

/// What the driver does once code that was entered at `start` has exited.
fn after_exit(vm: &mut Vm, cursor: &mut Cursor, start: usize, status: Status) -> Next {
    cursor.address = (status >> EXIT_BITS) as usize;
    let exit = Exit::of(status);
    match exit {
        Exit::NotCompiled => return Next::Enter,
        Exit::TailCall => return tail_call(vm, cursor),
        Exit::Planned if vm.interrupt.is_raised() => vm.engines.fuel = 1,
        Exit::Planned if native_position() < vm.stacks.native_floor + RUNTIME_STACK_BYTES => {
            return vm.suspend_at(cursor, Pause::Unwind);
        }
        Exit::Planned => {}
        Exit::Failed if vm.flow() == Flow::Suspended => return Next::Suspend(Resume::After),
        Exit::Guard | Exit::LoopGuard | Exit::Pruned => {
            let mut history = cursor.body.tier.history.borrow_mut();
            let lessons = &mut history.lessons;
            let places = match exit {
                Exit::Guard => &mut lessons.instructions,
                Exit::LoopGuard => &mut lessons.loops,
                _ => &mut lessons.paths,
            };
            places.insert(cursor.address as u32);
            drop(history);
            warm(vm, cursor.body, start, TANK);
        }
        Exit::Failed => match vm.engines.jit.fault.take() {
            Some(fault) if fault.cause != Cause::Collect => return Next::Fail(fault),
            _ => {
                // Nothing was wrong with the code, so go back to it at the next chance.
                vm.engines.fuel = 1;
                return Next::Step;
            }
        },
    }
    Next::Interpret
}
