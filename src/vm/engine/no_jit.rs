//! What stands in for the JIT when it is left out: nothing is ever compiled.

use super::Engine;
use super::driver::{Cursor, Next};
use crate::vm::Vm;
use crate::vm::runtime::host::Threads;

#[derive(Default)]
pub struct Tier {}

impl Tier {
    pub(super) fn is_compiled(&self) -> bool {
        false
    }

    pub(super) fn count_call(&self) {}
}

pub struct Jit;

impl Jit {
    pub fn new(_: Engine, _: Option<Threads>) -> Self {
        Self
    }

    pub fn may_compile(&self) -> bool {
        false
    }

    pub fn reset(&mut self) {}
}

pub(super) fn enter(_: &mut Vm, _: &mut Cursor) -> Next {
    Next::Interpret
}

pub(super) fn sample(_: &mut Vm, _: &mut Cursor) -> Next {
    Next::Interpret
}
