//! The built-in words that are not written in Forth. One whose name is in brackets serves only the prelude.

mod arithmetic;
mod bytes;
mod compiling;
mod defining;
mod files;
mod floats;
mod parsing;
mod search;
mod system;

pub use bytes::Substitutions;

use super::compiler;
use super::dictionary::Body;
use super::op::Op;
use super::{dictionary, memory};
use crate::vm::Vm;
use crate::vm::compile::native::Native;
use crate::vm::data::cells;
use crate::vm::data::fault::Outcome;

pub struct Builtin {
    name: &'static str,
    action: Action,
    is_immediate: bool,
    is_compile_only: bool,
    /// It came after the first release.
    is_later: bool,
}

enum Action {
    /// A native, with the operations that come before and after it.
    Native(&'static [Op], Native, &'static [Op]),
    Ops(&'static [Op]),
    Constant(i64),
    /// A `value` whose cell is one of the system's, and what that holds at first.
    Value(i64, i64),
}

const fn builtin(name: &'static str, action: Action) -> Builtin {
    Builtin { name, action, is_immediate: false, is_compile_only: false, is_later: false }
}

const fn word(name: &'static str, native: Native) -> Builtin {
    builtin(name, Action::Native(&[], native, &[]))
}

const fn inline(name: &'static str, ops: &'static [Op]) -> Builtin {
    builtin(name, Action::Ops(ops))
}

const fn constant(name: &'static str, cell: i64) -> Builtin {
    builtin(name, Action::Constant(cell))
}

const fn immediate(name: &'static str, native: Native) -> Builtin {
    Builtin { is_immediate: true, ..word(name, native) }
}

/// A word that adds to the open definition.
const fn compiling(name: &'static str, native: Native) -> Builtin {
    immediate(name, native).compile_only()
}

impl Builtin {
    const fn later(self) -> Self {
        Self { is_later: true, ..self }
    }

    const fn compile_only(self) -> Self {
        Self { is_compile_only: true, ..self }
    }
}

pub fn define_all(vm: &mut Vm) -> Outcome {
    let tables = [
        arithmetic::WORDS,
        bytes::WORDS,
        compiling::WORDS,
        defining::WORDS,
        files::WORDS,
        floats::WORDS,
        parsing::WORDS,
        search::WORDS,
        system::WORDS,
    ];
    for builtin in tables.into_iter().flatten() {
        let ops = match &builtin.action {
            Action::Native(before, native, after) => [before, &[Op::Apply(native)][..], after].concat(),
            Action::Ops(ops) => ops.to_vec(),
            &Action::Constant(cell) => vec![Op::Literal(cell)],
            &Action::Value(address, _) => vec![Op::Literal(address), Op::Apply(&cells::FETCH)],
        };
        let word = compiler::define(vm, builtin.name.as_bytes(), &ops)?;
        if builtin.is_later {
            dictionary(vm).make_later(word);
        }
        if let Action::Value(address, cell) = builtin.action {
            dictionary(vm)[word].body = Some((Body::Value, address));
            memory::store(vm, address, cell)?;
        }
        let word = &mut dictionary(vm)[word];
        (word.is_immediate, word.is_compile_only) = (builtin.is_immediate, builtin.is_compile_only);
    }
    system::define_function_keys(vm)
}

/// What every table needs.
mod common {
    pub(super) use super::{Action, Builtin, builtin, compiling, constant, immediate, inline, word};
    pub(super) use crate::lang::forth::compiler;
    pub(super) use crate::lang::forth::exception::{self, throw};
    pub(super) use crate::lang::forth::memory::{self, flag};
    pub(super) use crate::lang::forth::op::{DROP, DUP, OVER, Op, SWAP};
    pub(super) use crate::lang::forth::{dictionary, forth, input, interpreter, thrown};
    pub use crate::vm::Vm;
    pub(crate) use crate::vm::compile::native::native;
    pub use crate::vm::data::cells;
    pub use crate::vm::data::fault::{Cause, Fault, Outcome};
    pub use crate::vm::engine::flow::{Flow, done};

    /// A double number from its two cells.
    pub fn join(low: i64, high: i64) -> i128 {
        i128::from(high) << 64 | i128::from(low as u64)
    }

    pub fn split(double: i128) -> (i64, i64) {
        (double as i64, (double >> 64) as i64)
    }
}
