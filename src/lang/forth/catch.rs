//! `catch`, and gforth's `try`, which does the same within one definition.

use super::compiler::Saved;
use super::exception::{self, throw};
use super::thrown::code_of;
use super::{compiler, forth, interpreter, memory};
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, done};

/// How many `try`s can be in progress, each with its copies.
const DEEPEST_TRY: usize = 10_000;

/// It fills in a blank, since moving one of these would be much of the cost of a `catch`.
#[inline(always)]
fn save(vm: &mut Vm, saved: &mut Saved) -> Outcome {
    for (stack, (depth, top)) in [&vm.stacks.data, &vm.stacks.side].into_iter().zip(&mut saved.stacks) {
        top.iter_mut().zip(stack.iter().rev()).for_each(|(copy, &value)| *copy = value);
        *depth = stack.len();
    }
    saved.state = memory::fetch(vm, memory::STATE)?;
    let forth = forth(vm);
    (saved.was_defining, saved.stashed) = (forth.definition.is_some(), forth.returns.own.stash.len());
    Ok(())
}

/// Calls a word, and pushes the code that it threw, or 0.
pub fn catch(vm: &mut Vm, token: i64) -> Outcome<Flow> {
    let mut saved = Saved::default();
    save(vm, &mut saved)?;
    match interpreter::settled_function(vm, token).and_then(|function| vm.call(function)) {
        suspended @ Ok(Flow::Suspended) => {
            vm.finally(suspended, move |vm, outcome| end_catch(vm, outcome, &saved))
        }
        ended => end_catch(vm, ended.map(drop), &saved),
    }
}

#[inline]
fn end_catch(vm: &mut Vm, outcome: Outcome, saved: &Saved) -> Outcome<Flow> {
    let code = outcome.map_or_else(|fault| recover(vm, fault, saved), |()| Ok(0))?;
    done(memory::push(vm, code))
}

fn recover(vm: &mut Vm, fault: Fault, saved: &Saved) -> Outcome<i64> {
    let code = code_of(vm, fault)?;
    for (stack, &(depth, ref top)) in
        [&mut vm.stacks.data, &mut vm.stacks.side].into_iter().zip(&saved.stacks)
    {
        stack.truncate(depth);
        for below_top in (0..depth - stack.len()).rev() {
            stack.try_push(top.get(below_top).copied().unwrap_or(Value::ZERO));
        }
    }
    let forth = forth(vm);
    forth.returns.own.stash.truncate(saved.stashed);
    if !saved.was_defining && forth.definition.is_some() {
        compiler::abandon(vm)?;
    }
    memory::store(vm, memory::STATE, saved.state).map(|()| code)
}

/// Gives the number of a new `try`, for its definition to keep in a local.
pub const BEGIN_TRY: Native = native!(|vm| -> i64 {
    let mut saved = Saved::default();
    save(vm, &mut saved)?;
    let tries = &mut forth(vm).returns.own.tries;
    if tries.len() == DEEPEST_TRY {
        return Err(
            throw(exception::RETURN_OVERFLOW).hint("a word must leave each `try` through its `endtry`")
        );
    }
    tries.push(saved);
    tries.len() as i64 - 1
})
.open();

/// Puts the stacks back as they were at a `try`, and gives the code that was thrown.
pub const RECOVER: Native = native!(|vm, number: i64| -> i64 {
    let saved = forth(vm).returns.own.tries.get(number as usize).copied();
    let (saved, fault) =
        saved.zip(vm.state.caught.take()).ok_or_else(|| throw(exception::RETURN_IMBALANCE))?;
    recover(vm, fault, &saved)?
})
.open();

pub const END_TRY: Native = native!(|vm, number: i64| forth(vm).returns.own.tries.truncate(number as usize));
