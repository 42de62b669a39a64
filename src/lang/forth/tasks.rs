//! Tasks. A program knows each by its number, so one that it drops leaves nothing behind.

use super::compiler::Returns;
use super::input::Reading;
use super::{forth, interpreter, memory};
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Flow, Work};
use crate::vm::runtime::tasks::Context;

/// A task has its own return stack and input sources, which start empty.
#[derive(Clone, Default)]
struct Own {
    returns: Returns,
    reading: Reading,
}

impl Context for Own {
    fn exchange(&mut self, vm: &mut Vm) {
        std::mem::swap(&mut self.returns, &mut forth(vm).returns.own);
        self.reading.exchange(vm);
    }

    fn duplicate(&self) -> Box<dyn Context> {
        Box::new(self.clone())
    }
}

/// Starts a task as [`Vm::start_task`] does, and gives its number.
pub fn start(vm: &mut Vm, identity: i64, work: impl Work) -> Outcome<i64> {
    let task = vm.start_task(&[Value::number(identity as f64)], Some(Box::<Own>::default()), work)?;
    Ok(vm.heap.resource(task)?.number().cast_signed())
}

pub const TASK: Native = native!(|vm, token: i64| -> i64 {
    let function = interpreter::function(vm, token)?;
    start(vm, token, move |vm| vm.call(function))?
})
.open();

pub const WAIT: Native =
    native!(|vm, frames: i64| -> Flow { vm.wait(frames.max(0).cast_unsigned())? }).open();

pub const WAIT_UNTIL: Native = native!(|vm, token: i64| -> Flow {
    let function = interpreter::function(vm, token)?;
    vm.wait_until(move |vm| vm.call(function), |vm| Ok(memory::pop(vm)? != 0))?
})
.open();

pub const AWAIT: Native = native!(|vm, number: i64| {
    vm.task_numbered(number.cast_unsigned())?.map(|task| vm.await_task(task)).transpose()?;
})
.open();

pub const IS_DONE: Native = native!(|vm, number: i64| -> i64 {
    memory::flag(vm.task_numbered(number.cast_unsigned())?.map_or(Ok(true), |task| vm.is_task_done(task))?)
});

pub const CANCEL: Native = native!(|vm, number: i64| -> Flow {
    vm.task_numbered(number.cast_unsigned())?.map_or(Ok(Flow::Done), |task| vm.cancel_task(task))?
})
.open();
