//! `goto` with a label that is known only when it runs, or that is outside the word.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::state;
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::compile::routine::{FunctionId, Label, Routine, Step};
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::engine::flow::{Flow, done};

/// Labels are numbered from 1, in one run for each word and top level.
#[derive(Clone, Default)]
pub struct Labels {
    pub count: i64,
    pub at_top_level: BTreeMap<i64, Entry>,
    /// The label that the calls in progress are being abandoned for.
    wanted: Option<i64>,
}

/// A way into top-level code.
#[derive(Clone)]
pub enum Entry {
    Unused(Rc<Routine>, Label),
    Made(FunctionId),
}

/// Lets a label through if it is from `first` to before `end`, which are the routine's own. It is open so
/// that no caller holds values in registers, where abandoning the call would lose them.
pub static KEEP_OWN: Native = native!(|vm, label: i64, first: i64, end: i64| -> i64 {
    if !(first..end).contains(&label) {
        return Err(state(vm).labels.leave_for(label));
    }
    label
})
.open();

impl Labels {
    fn leave_for(&mut self, label: i64) -> Fault {
        if self.at_top_level.contains_key(&label) {
            self.wanted = Some(label);
            Fault::new(Cause::Stopped, "Left for a label at the top level")
        } else if (1..=self.count).contains(&label) {
            Fault::new(Cause::Misplaced, "The label is inside another word")
        } else {
            Fault::argument(format!("{label} is not a label"))
        }
    }
}

/// Calls top-level code, and takes it up again wherever a word jumps out to it.
pub fn run_top_level(vm: &mut Vm, function: FunctionId) -> Outcome<Flow> {
    let mut first = Some(function);
    vm.repeat(move |vm| {
        let wanted = state(vm).labels.wanted.take().map(|label| entered_at(vm, label)).transpose()?;
        let Some(function) = first.take().or(wanted) else { return Ok(None) };
        let called = vm.call(function);
        let is_jumping = |vm: &mut Vm| state(vm).labels.wanted.is_some();
        vm.finally(called, move |vm, outcome| if is_jumping(vm) { Ok(Flow::Done) } else { done(outcome) })
            .map(Some)
    })
}

fn entered_at(vm: &mut Vm, label: i64) -> Outcome<FunctionId> {
    let (routine, start) = match state(vm).labels.at_top_level[&label].clone() {
        Entry::Made(function) => return Ok(function),
        Entry::Unused(routine, start) => (routine, start),
    };
    let mut routine = Rc::unwrap_or_clone(routine);
    routine.steps.insert(0, (Step::Jump(start), 0));
    let function = vm.functions.declare()?;
    vm.functions.define(function, routine)?;
    state(vm).labels.at_top_level.insert(label, Entry::Made(function));
    Ok(function)
}
