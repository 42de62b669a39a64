//! All that the compiler's thread is told, since it can't look at the VM.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::heat::History;
use crate::machine::memory;
use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction};
use crate::vm::compile::functions::BodyRef;
use crate::vm::data::variables::Region;
use crate::vm::engine::fields::Field;
use crate::vm::engine::obstacle::Obstacle;
use crate::vm::engine::ops::{Habit, Op};
use crate::vm::engine::stacks::LAST_BASE;

/// A body that has been compiled this often stops assuming anything, which ends its exits.
const MOST_GUESSES: u32 = 12;

/// After this many, a body is compiled whole.
const PRUNED_COMPILATIONS: u32 = 2;

/// The addresses of the parts of one VM that never move.
pub struct Addresses {
    pub vm: usize,
    pub cells: usize,
    pub regions: usize,
    pub first_block: usize,
    pub stacks: [usize; 2],
    pub register_file: usize,
    pub native_floor: usize,
    pub watched_depth: usize,
    pub memory: usize,
    pub reserved: usize,
    pub is_shown: usize,
    pub is_screen_plain: usize,
    pub tail_callee: usize,
    /// Those of functions, and those of closures.
    pub shortcuts: [usize; 2],
    pub executed: usize,
    pub lookups: usize,
    pub missed_key: usize,
    /// The heap's bytes in use, and its threshold.
    pub room: [usize; 2],
    /// The collector's.
    pub phase: usize,
    pub removed: usize,
    /// The profiler's, if there is one.
    pub trail: usize,
}

pub struct Request {
    pub body: BodyRef,
    pub code: Arc<Code>,
    pub start: usize,
    pub addresses: Addresses,
    pub unusual: Vec<bool>,
    /// The loops at whose start nothing may be assumed, or `None` for all of them.
    pub unusual_loops: Option<FxHashSet<u32>>,
    /// What each instruction on a table has met.
    pub fields: Vec<Option<Field>>,
    pub has_been_interpreted: bool,
    /// Paths that the interpreter has never taken can be left to it.
    pub may_prune: bool,
    pub habits: Vec<Habit>,
    /// The allocations that constant addresses in the code are in.
    pub regions: Vec<(u32, Region)>,
    pub reserved_end: usize,
    pub screen: (usize, usize),
    pub call_depth: usize,
    pub last_base: usize,
    /// Its registers hold values, and not raw cells.
    pub is_typed: bool,
    pub is_16_bit: bool,
    pub is_job: bool,
}

impl Request {
    /// `None` if the body is too large to compile.
    pub(super) fn new(vm: &mut Vm, body: BodyRef, start: usize, history: &History) -> Option<Self> {
        let runnable = body.runnable.get()?;
        let code = runnable.code.clone();
        if Obstacle::to(&code).is_some() {
            return None;
        }
        let is_cautious = history.compilations > MOST_GUESSES + history.starts.len().min(8) as u32;
        let has_failed =
            |address: usize| is_cautious || history.lessons.instructions.contains(&(address as u32));
        let arguments = code.instructions.iter().flat_map(|instruction| match instruction {
            Instruction::Apply { arguments, .. } => &arguments[..],
            _ => &[],
        });
        let addresses = arguments.filter_map(|argument| argument.constant()?.as_cell_address());
        let regions = addresses
            .filter_map(|address| Some((address.region, vm.variables.region(address.region as usize)?)));
        let budget = vm.machine.profile.budget();
        Some(Self {
            regions: regions.collect(),
            unusual: runnable
                .unusual
                .iter()
                .enumerate()
                .map(|(address, seen)| seen.get() || has_failed(address))
                .collect(),
            unusual_loops: (!is_cautious).then(|| history.lessons.loops.clone()),
            fields: runnable.ops.iter().map(Op::field).collect(),
            has_been_interpreted: history.has_been_interpreted,
            may_prune: history.compilations <= PRUNED_COMPILATIONS && history.has_been_interpreted,
            habits: runnable.ops.iter().map(Op::habit).collect(),
            reserved_end: memory::RAM + vm.machine.memory.reserved().len(),
            screen: (budget.screen_width, budget.screen_height),
            call_depth: budget.call_depth,
            last_base: LAST_BASE.saturating_sub(code.registers + 1),
            is_typed: vm.is_typed(),
            is_16_bit: vm.is_16_bit,
            is_job: vm.is_job,
            addresses: Addresses::of(vm),
            body,
            code,
            start,
        })
    }
}

impl Addresses {
    fn of(vm: &mut Vm) -> Self {
        let (memory, reserved) = vm.machine.memory.addresses();
        Self {
            vm: std::ptr::from_mut(vm) as usize,
            cells: vm.variables.cells.pointer as usize,
            regions: &raw const vm.variables.regions as usize,
            first_block: &raw const vm.heap.first_block as usize,
            stacks: [&raw mut vm.stacks.data as usize, &raw mut vm.stacks.side as usize],
            register_file: &raw const vm.stacks.registers as usize,
            native_floor: &raw const vm.stacks.native_floor as usize,
            watched_depth: vm.interrupt.watched_depth_address(),
            memory,
            reserved,
            is_shown: &raw const vm.state.frames.is_shown as usize,
            is_screen_plain: &raw mut vm.engines.jit.is_screen_plain as usize,
            tail_callee: &raw mut vm.engines.jit.tail_callee as usize,
            shortcuts: [&vm.functions.function_shortcuts, &vm.functions.closure_shortcuts]
                .map(|table| std::ptr::from_ref(table) as usize),
            executed: &raw const vm.state.executed.functions as usize,
            lookups: vm.heap.layouts.lookups.as_ptr() as usize,
            missed_key: &raw mut vm.heap.missed_key as usize,
            room: [&raw const vm.heap.used as usize, &raw const vm.heap.threshold as usize],
            phase: &raw const vm.heap.collector.phase as usize,
            removed: &raw mut vm.heap.collector.removed as usize,
            trail: vm.trail().map_or(0, |trail| Arc::as_ptr(trail) as usize),
        }
    }
}
