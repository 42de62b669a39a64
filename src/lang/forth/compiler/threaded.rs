//! The slower kind of routine, for a definition that plays with return addresses, and for its callers.
//!
//! These use a real return stack. One of them calls another by pushing a return address and then the
//! callee's start, and returning; a loop pops addresses and resumes whatever each stands for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::Code;
use super::depths::Depths;
use super::early_exit::EarlyExit;
use crate::lang::forth::exception::{self, throw};
use crate::lang::forth::op::{DROP, DUP, Op};
use crate::lang::forth::{forth, memory};
use crate::limits;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::compile::routine::{FunctionId, Routine};
use crate::vm::data::cells;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, done};

/// A return address is this, plus the height of the locals' stack shifted up, plus the index of a point.
const RETURN_ADDRESS: i64 = 0x5E7 << 52;
const HEIGHT_SHIFT: u32 = 28;
/// The point that ends the loop, and returns to ordinary code.
const OUTSIDE: i64 = (1 << HEIGHT_SHIFT) - 1;

#[derive(Clone, Default)]
struct Points {
    /// The routine that has each point where running can resume. It takes the point's index.
    routines: Vec<FunctionId>,
    /// The first point and the reach of each threaded definition.
    starts: FxHashMap<FunctionId, (i64, i32)>,
    early_exits: FxHashMap<FunctionId, Rc<EarlyExit>>,
}

#[derive(Clone, Default)]
pub struct ReturnStack {
    pub own: Returns,
    points: Rc<Points>,
}

/// The part that each task has for itself.
#[derive(Clone, Default)]
pub struct Returns {
    cells: Vec<i64>,
    /// The cells under this belong to a loop further out.
    floor: usize,
    locals: Vec<i64>,
    /// What `n>r` has set aside, and what `>r` has outside a definition.
    pub stash: Vec<i64>,
    /// The `try`s that are in progress, innermost last.
    pub tries: Vec<Saved>,
}

/// The values on top of each stack that `catch` copies. A word takes no more than this in registers.
const RESTORED_VALUES: usize = 16;

/// What `catch` and `try` put back after an exception.
#[derive(Clone, Copy, Default)]
pub struct Saved {
    /// The depth of each stack, and its values from the top down.
    pub stacks: [(usize, [Value; RESTORED_VALUES]); 2],
    pub was_defining: bool,
    pub state: i64,
    pub stashed: usize,
}

impl ReturnStack {
    pub(super) fn reach_of(&self, function: FunctionId) -> i32 {
        self.points.starts.get(&function).map_or(0, |&(_, reach)| reach)
    }

    pub(super) fn early_exit(&self, function: FunctionId) -> Option<&EarlyExit> {
        self.points.early_exits.get(&function).map(|word| &**word)
    }

    fn push(&mut self, cell: i64) -> Outcome {
        if self.own.cells.len().max(self.own.locals.len()) >= limits::FORTH_RETURN_CELLS {
            return Err(throw(exception::RETURN_OVERFLOW));
        }
        self.own.cells.push(cell);
        Ok(())
    }

    fn push_address(&mut self, point: i64) -> Outcome {
        self.push(RETURN_ADDRESS + ((self.own.locals.len() as i64) << HEIGHT_SHIFT) + point)
    }

    /// Sets a cell aside, for the text interpreter or `n>r`.
    pub fn stash(&mut self, cell: i64) -> Outcome {
        if self.own.stash.len() >= limits::FORTH_RETURN_CELLS {
            return Err(throw(exception::RETURN_OVERFLOW));
        }
        self.own.stash.push(cell);
        Ok(())
    }

    pub fn stashed(&self, below_top: usize) -> Outcome<i64> {
        self.own.stash.iter().nth_back(below_top).copied().ok_or_else(|| throw(exception::RETURN_UNDERFLOW))
    }

    pub fn unstash(&mut self) -> Outcome<i64> {
        self.own.stash.pop().ok_or_else(|| throw(exception::RETURN_UNDERFLOW))
    }

    fn copy(&self, below_top: usize) -> Outcome<i64> {
        let cell = self.own.cells[self.own.floor..].iter().rev().nth(below_top);
        cell.copied().ok_or_else(|| throw(exception::RETURN_UNDERFLOW).hint(BEYOND_REACH))
    }

    fn pop(&mut self) -> Outcome<i64> {
        self.copy(0).inspect(|_| self.own.cells.truncate(self.own.cells.len() - 1))
    }

    /// Pops a return address, and gives its point and routine unless it leads outside.
    fn resume(&mut self) -> Outcome<Option<(i64, FunctionId)>> {
        let address = self.pop()?.wrapping_sub(RETURN_ADDRESS);
        let (height, point) = (widths::index(address >> HEIGHT_SHIFT), address & OUTSIDE);
        match self.points.routines.get(widths::index(point)) {
            _ if height > limits::FORTH_RETURN_CELLS => Err(imbalance()),
            None if point == OUTSIDE => Ok(None),
            None => Err(imbalance()),
            Some(&routine) => {
                self.own.locals.resize(height, 0);
                Ok(Some((point, routine)))
            }
        }
    }

    fn local(&mut self, below_top: i64) -> Outcome<&mut i64> {
        self.own.locals.iter_mut().nth_back(widths::index(below_top)).ok_or_else(imbalance)
    }
}

const BEYOND_REACH: &str = "a word can't return past `execute`, `catch`, a deferred word or the interpreter";

fn imbalance() -> Fault {
    throw(exception::RETURN_IMBALANCE)
        .hint("each `>r` needs its `r>`, and `exit` in a `do` loop needs `unloop`")
}

const PUSH: Native = native!(|vm, cell: i64| forth(vm).returns.push(cell)?);
const PUSH_ADDRESS: Native = native!(|vm, point: i64| forth(vm).returns.push_address(point)?);
const POP: Native = native!(|vm| -> i64 { forth(vm).returns.pop()? });
const COPY: Native =
    native!(|vm, below_top: i64| -> i64 { forth(vm).returns.copy(widths::index(below_top))? });
const GET: Native = native!(|vm, below_top: i64| -> i64 { *forth(vm).returns.local(below_top)? });
const SET: Native = native!(|vm, cell: i64, below_top: i64| *forth(vm).returns.local(below_top)? = cell);
const ADD_LOCALS: Native =
    native!(|vm, count: i64| forth(vm).returns.own.locals.extend(std::iter::repeat_n(0, count as usize)));

const RUN: Native = native!(|vm, start: i64| -> Flow {
    let own = &mut forth(vm).returns.own;
    let (depth, height) = (own.cells.len(), own.locals.len());
    let outer_floor = std::mem::replace(&mut own.floor, depth);
    let ran = run_from(vm, start);
    vm.finally(ran, move |vm, outcome| {
        let own = &mut forth(vm).returns.own;
        own.floor = outer_floor;
        own.cells.truncate(depth);
        own.locals.resize(height, 0);
        done(outcome)
    })?
})
.open();

fn run_from(vm: &mut Vm, start: i64) -> Outcome<Flow> {
    [OUTSIDE, start].into_iter().try_for_each(|point| forth(vm).returns.push_address(point))?;
    vm.repeat(|vm| {
        let Some((point, routine)) = forth(vm).returns.resume()? else { return Ok(None) };
        memory::push(vm, point)?;
        vm.call(routine).map(Some)
    })
}

/// Makes `function` what ordinary code calls, and a second function of the code itself.
pub fn define(vm: &mut Vm, function: FunctionId, code: &Code, depths: &Depths) -> Outcome {
    let inner = vm.functions.declare()?;
    let points = Rc::make_mut(&mut forth(vm).returns.points);
    let start = points.routines.len() as i64;
    points.starts.insert(function, (start, depths.reach));
    let early_exit = EarlyExit::of(code, |callee| points.starts.contains_key(&callee));
    points.early_exits.extend(early_exit.map(|word| (function, Rc::new(word))));
    let add = |routine: &mut Routine, ops: &[Op]| ops.iter().for_each(|op| op.add_to(routine));

    let mut routine = code.empty_routine();
    let (dispatch, first) = (routine.label(), routine.label());
    let mut labels = vec![first];
    add(&mut routine, &[Op::Jump(dispatch), Op::Label(first), DROP]);
    add(&mut routine, &[Op::Literal(code.locals.into()), Op::Apply(&ADD_LOCALS)]);
    let below_top = |local: u32| Op::Literal((code.locals - 1 - local).into());
    code.translate(&depths.before, &mut routine, |routine, _, op, _| match op {
        Op::ToReturns => add(routine, &[Op::Apply(&PUSH)]),
        Op::FromReturns => add(routine, &[Op::Apply(&POP)]),
        Op::CopyReturn(below) => add(routine, &[Op::Literal(below.into()), Op::Apply(&COPY)]),
        Op::Get(local) => add(routine, &[below_top(local), Op::Apply(&GET)]),
        Op::Set(local) => add(routine, &[below_top(local), Op::Apply(&SET)]),
        Op::Call(callee) if let Some(&(callee_start, _)) = points.starts.get(&callee) => {
            let (back, point) = (routine.label(), start + labels.len() as i64);
            labels.push(back);
            add(routine, &[Op::Literal(point), Op::Apply(&PUSH_ADDRESS)]);
            add(
                routine,
                &[Op::Literal(callee_start), Op::Apply(&PUSH_ADDRESS), Op::Exit, Op::Label(back), DROP],
            );
        }
        _ => op.add_to(routine),
    });
    add(&mut routine, &[Op::Exit, Op::Label(dispatch)]);
    for (point, &label) in (start..).zip(&labels) {
        add(&mut routine, &[DUP, Op::Literal(point), Op::Apply(&cells::EQUAL), Op::JumpIf(true, label)]);
    }
    points.routines.extend(labels.iter().map(|_| inner));
    vm.functions.define(inner, routine)?;

    let mut outer = Routine::default();
    add(&mut outer, &[Op::Literal(start), Op::Apply(&RUN)]);
    vm.functions.define(function, outer)
}
