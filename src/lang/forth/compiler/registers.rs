//! The usual kind of routine, in which locals, loop counters and all else on the return stack are registers.

use super::code::Code;
use super::depths::Depths;
use crate::lang::forth::op::Op;
use crate::vm::compile::routine::{Local, Routine, Step};
use crate::vm::data::value::Value;

pub fn translate(code: &Code, depths: &Depths) -> Routine {
    let mut routine = code.empty_routine();
    let deepest = depths.before.iter().flatten().copied().max().unwrap_or(0) as u32;
    // The definition's locals come first, then one for each depth of the return stack.
    routine.locals = code.locals + deepest;
    let inside = code.ops.first().and_then(|(_, site)| site.inside);
    routine.names = code.names.iter().map(|&(local, name)| (Local(local), (name, inside))).collect();
    let slot = |depth: i32| Local(code.locals + depth as u32);
    let is_brief = brief_pushes(code);
    let assigned = |index: usize| match (code.ops[index].0, depths.before[index]?) {
        (Op::Set(local), _) => Some(Local(local)),
        (Op::ToReturns, depth) if !is_brief[index] => Some(slot(depth)),
        _ => None,
    };

    // A local must be in scope at every jump, so one that is first set after a jump is declared at the start.
    let straight = code.ops.iter().position(|&(op, _)| ends_stretch(op)).unwrap_or(code.ops.len());
    let mut first_set = vec![None; routine.locals as usize];
    for (index, local) in (0..code.ops.len()).filter_map(|index| Some((index, assigned(index)?))) {
        if *first_set[local.0 as usize].get_or_insert(index) == index && index >= straight {
            routine.add(Step::Push(Value::ZERO));
            routine.add(Step::Declare(local));
        }
    }

    let mut brief: Vec<Option<Local>> = vec![None; deepest as usize];
    code.translate(&depths.before, &mut routine, |routine, index, op, depth| match (op, assigned(index)) {
        (_, Some(local)) if index < straight && first_set[local.0 as usize] == Some(index) => {
            routine.add(Step::Declare(local));
        }
        (_, Some(local)) => routine.add(Step::Assign(local)),
        (Op::Get(local), _) => routine.add(Step::Get(Local(local))),
        (Op::ToReturns, _) => {
            let local = *brief[depth as usize].insert(routine.local());
            routine.add(Step::Declare(local));
        }
        (Op::CopyReturn(below), _) => {
            let depth = depth - 1 - i32::from(below);
            routine.add(Step::Get(brief[depth as usize].unwrap_or(slot(depth))));
        }
        (Op::FromReturns, _) => {
            let own = brief[depth as usize - 1].take();
            routine.add(Step::Get(own.unwrap_or(slot(depth - 1))));
            own.into_iter().for_each(|local| routine.add(Step::Release(local)));
        }
        _ => op.add_to(routine),
    });
    for (local, _) in (0..).zip(first_set).filter(|(_, first)| first.is_some()) {
        routine.add(Step::Release(Local(local)));
    }
    routine
}

fn ends_stretch(op: Op) -> bool {
    matches!(op, Op::Label(_) | Op::JumpIf(..) | Op::Try(_)) || !op.falls_through()
}

/// Marks each `>r` whose `r>` comes before any jump or label. It gets a local of its own, which mostly costs nothing.
fn brief_pushes(code: &Code) -> Vec<bool> {
    let (mut is_brief, mut open) = (vec![false; code.ops.len()], Vec::new());
    for (index, &(op, _)) in code.ops.iter().enumerate() {
        match op {
            Op::ToReturns => open.push(index),
            Op::FromReturns => open.pop().into_iter().for_each(|push| is_brief[push] = true),
            _ if ends_stretch(op) => open.clear(),
            _ => {}
        }
    }
    is_brief
}
