//! Running lowered code.
//!
//! `step` says what each instruction means. The interpreter and the JIT do the usual cases
//! themselves and come back to `driver` for everything else, so they can't differ in any error.

mod callee;
mod driver;
mod encode;
mod fields;
pub mod flow;
mod fuse;
mod interpreter;
pub mod interrupt;
#[cfg(feature = "jit")]
mod jit;
#[cfg(not(feature = "jit"))]
#[path = "no_jit.rs"]
mod jit;
pub mod obstacle;
mod ops;
pub mod stacks;
mod step;
pub mod strand;

use std::cell::Cell;
use std::sync::Arc;

use super::Vm;
use super::compile::code::Code;
use super::data::fault::{Cause, Fault, Outcome};
use super::data::value::Value;
use super::runtime::host::Threads;
pub use interpreter::Caller;
pub use jit::Tier;

/// What runs a program. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets, and compiles hot code in the background.
    #[default]
    Auto,
    /// Only interprets.
    Interp,
    /// Compiles everything at its first use.
    Jit,
}

/// Lowered code, ready to interpret.
pub struct Runnable {
    code: Arc<Code>,
    /// One for each instruction.
    ops: Box<[ops::Op]>,
    /// The instructions that have met something other than their usual case.
    unusual: Box<[Cell<bool>]>,
}

impl Runnable {
    pub(super) fn new(code: Code, vm: &mut Vm) -> Outcome<Self> {
        if !code.is_sound() {
            debug_assert!(false, "{code:#?}");
            return Err(Fault::new(
                Cause::Stopped,
                "This code was lowered wrongly, which is a fault in XFVM",
            ));
        }
        let mut ops = encode::encode(&code, vm);
        fuse::fuse(&mut ops, vm);
        Ok(Self { unusual: vec![Cell::new(false); ops.len()].into(), code: Arc::new(code), ops })
    }
}

/// The engines' share of a VM.
pub struct Engines {
    constants: ops::Constants,
    jit: jit::Jit,
    /// How many natives and other Rust functions are waiting for code that they called.
    nested: usize,
    deadline: Option<flow::Deadline>,
    /// Counts up to the next look at the deadline.
    turns: u32,
    /// Loops and calls until the interpreter next looks at what is hot.
    fuel: u32,
    /// Room for the values that a new block captures.
    captures: Vec<Value>,
}

impl Engines {
    pub(super) fn new(engine: Engine, threads: Option<Threads>) -> Self {
        let (constants, jit) = (ops::Constants::new(), jit::Jit::new(engine, threads));
        Self {
            constants,
            jit,
            nested: 0,
            deadline: None,
            turns: 0,
            fuel: interpreter::TANK,
            captures: Vec::new(),
        }
    }

    pub(super) fn may_compile(&self) -> bool {
        self.jit.may_compile()
    }
}

#[cfg(all(any(test, fuzzing), feature = "jit"))]
impl Vm {
    /// Has `Engine::Jit` interpret each body a few times first, as `Engine::Auto` does many times.
    pub fn rehearse_before_compiling(&mut self) {
        self.engines.jit.rehearsals = 5;
    }
}
