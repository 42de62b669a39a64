//! All that the compiler's thread is told, since it can't look at the VM.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::History;
use crate::machine::memory;
use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction};
use crate::vm::compile::functions::BodyRef;
use crate::vm::data::variables::Region;
use crate::vm::engine::obstacle::Obstacle;
use crate::vm::engine::ops::NO_GUESS;
use crate::vm::engine::stacks::LAST_BASE;

/// A body that has been compiled this often stops assuming anything, which ends its exits.
const MOST_GUESSES: u32 = 12;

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
    pub call_cache: usize,
    /// The profiler's, if there is one.
    pub trail: usize,
}

/// Where a table's key was last found, and the address at which the interpreter keeps that.
#[derive(Clone, Copy)]
pub struct Guess {
    pub position: Option<u32>,
    pub address: usize,
}

pub struct Request {
    pub body: BodyRef,
    pub code: Arc<Code>,
    pub start: usize,
    pub addresses: Addresses,
    pub unusual: Vec<bool>,
    /// The loops at whose start nothing may be assumed, or `None` for all of them.
    pub unusual_loops: Option<FxHashSet<u32>>,
    pub guesses: Vec<Option<Guess>>,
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
        let is_cautious = history.compilations > MOST_GUESSES + history.starts.len() as u32;
        let has_failed =
            |address: usize| is_cautious || history.lessons.instructions.contains(&(address as u32));
        let guess = |guess: &std::cell::Cell<u32>| Guess {
            position: Some(guess.get()).filter(|&position| position != NO_GUESS),
            address: guess.as_ptr() as usize,
        };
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
            guesses: runnable.ops.iter().map(|op| op.guess().map(guess)).collect(),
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
            call_cache: &raw const vm.engines.jit.call_cache as usize,
            trail: vm.trail().map_or(0, |trail| Arc::as_ptr(trail) as usize),
        }
    }
}
