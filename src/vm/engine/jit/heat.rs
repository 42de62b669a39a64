//! Deciding what to compile, and when.
//!
//! Compiling a body takes as long as interpreting it some thousands of times, so each is compiled as seldom as
//! can be. Time that is spent anywhere in a loop counts for the outermost place around it that has been reached
//! more than once: the start of the body, or of a loop. Only if compiled code is still not entered from there
//! does the loop get a start of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::backend::Backend;
use super::request::Request;
use super::{Entry, Jit};
use crate::vm::Vm;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::functions::BodyRef;
use crate::vm::engine::interpreter::TANK;
use crate::vm::engine::{Engine, Runnable};

/// The loops and calls that make a body worth compiling, and how many more for each of its instructions.
const HOT: u32 = 8 * TANK;
const HEAT_AN_INSTRUCTION: u32 = 40;
/// A body that has code already must lose this many times more before it is compiled again.
const RELUCTANCE: u32 = 4;

/// A place where compiled code can start: the start of a body, or of a loop in it.
#[derive(Default)]
pub struct Start {
    entry: Option<Entry>,
    /// The number of failed guards that its code knows of.
    lessons: usize,
}

/// What has been learned from guards that failed.
#[derive(Clone, Default)]
pub struct Lessons {
    pub instructions: FxHashSet<u32>,
    pub loops: FxHashSet<u32>,
    /// The starts of paths that were left out, and have been taken since.
    pub paths: FxHashSet<u32>,
}

impl Lessons {
    fn count(&self) -> usize {
        self.instructions.len() + self.loops.len() + self.paths.len()
    }
}

#[derive(Default)]
pub struct History {
    /// The loops that have gone round, and any other place that has been compiled from.
    pub starts: FxHashMap<usize, Start>,
    pub lessons: Lessons,
    pub compilations: u32,
    pub has_been_interpreted: bool,
    heat: u32,
    /// A body that can't be compiled never finishes, so this stays true and it is left to the interpreter.
    is_requested: bool,
}

impl History {
    /// Where to compile from, for time that is spent at an address.
    fn best_start(&self, body: BodyRef, address: usize) -> usize {
        let instructions = body.lowered().code.instructions.iter().skip(address);
        let loops_around = instructions.filter_map(|instruction| match *instruction {
            Instruction::Loop { target } | Instruction::Repeat { target, .. } => Some(target as usize),
            _ => None,
        });
        let turning = loops_around.filter(|start| *start <= address && self.starts.contains_key(start));
        let mut starts: Vec<usize> = turning.chain((body.tier.calls.get() > 1).then_some(0)).collect();
        starts.sort_unstable();
        let is_wanted = |start: &usize| {
            self.starts
                .get(start)
                .is_none_or(|start| start.entry.is_none() || start.lessons < self.lessons.count())
        };
        starts.into_iter().find(is_wanted).unwrap_or(address)
    }
}

/// Notes time that was spent at a start, has the body compiled if that is due, and gives the start's code.
pub fn warm(vm: &mut Vm, body: BodyRef, address: usize, heat: u32) -> Option<Entry> {
    install_finished(vm);
    let (is_eager, runnable) = (vm.engines.jit.engine == Engine::Jit, body.lowered());
    let mut history = body.tier.history.borrow_mut();
    let lessons = history.lessons.count();
    if !history.starts.contains_key(&address) && vm.engines.jit.rehearsals == 0 {
        set_toll(runnable, address, 1);
    }
    let start = history.starts.entry(address).or_default();
    let entry = start.entry;
    if (entry.is_some() && start.lessons == lessons) || history.is_requested {
        return entry;
    }
    history.heat = history.heat.saturating_add(if is_eager { 1 } else { heat });
    let hot = HOT + HEAT_AN_INSTRUCTION.saturating_mul(runnable.ops.len() as u32).min(u32::MAX / 8);
    let due = match history.compilations {
        _ if is_eager => vm.engines.jit.rehearsals,
        0 => hot,
        _ => RELUCTANCE * hot,
    };
    if history.heat < due {
        return entry;
    }
    history.has_been_interpreted = due > 0;
    let chosen = if is_eager || entry.is_some() { address } else { history.best_start(body, address) };
    history.starts.entry(chosen).or_default().lessons = lessons;
    (history.is_requested, history.heat, history.compilations) = (true, 0, history.compilations + 1);
    if let Some(request) = Request::new(vm, body, chosen, &history) {
        let Jit { backend, threads, .. } = &mut vm.engines.jit;
        backend.get_or_insert_with(|| Backend::new(threads.filter(|_| !is_eager))).submit(request);
    }
    drop(history);
    install_finished(vm);
    body.tier.history.borrow().starts.get(&address)?.entry
}

fn install_finished(vm: &mut Vm) {
    while let Some((body, address, entry)) = vm.engines.jit.backend.as_ref().and_then(Backend::finished) {
        let mut history = body.tier.history.borrow_mut();
        (history.starts.entry(address).or_default().entry, history.is_requested) = (Some(entry), false);
        set_toll(body.lowered(), address, TANK as u16);
        if address == 0 {
            body.tier.entry.set(entry);
            body.tier.is_compiled.set(true);
        }
    }
}

/// Sets the fuel that the interpreter burns to jump back to a start. A whole tank stops it there.
fn set_toll(runnable: &Runnable, start: usize, fuel: u16) {
    for (instruction, op) in runnable.code.instructions.iter().zip(&runnable.ops).skip(start) {
        if let (Instruction::Loop { target } | Instruction::Repeat { target, .. }, Some(toll)) =
            (instruction, op.toll())
            && *target as usize == start
        {
            toll.set(fuel);
        }
    }
}
