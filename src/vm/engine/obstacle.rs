//! What keeps a body from ever being compiled.

use std::fmt;

use crate::vm::compile::code::Code;

/// Longer bodies would take Cranelift too long.
const MOST_INSTRUCTIONS: usize = 4_000;
/// The JIT keeps a set of registers in one `u128`.
const MOST_REGISTERS: usize = u128::BITS as usize;

#[derive(Clone, Copy)]
pub enum Obstacle {
    Length,
    Registers,
}

impl Obstacle {
    pub fn to(code: &Code) -> Option<Self> {
        let is_long = code.instructions.len() > MOST_INSTRUCTIONS;
        is_long.then_some(Self::Length).or((code.registers > MOST_REGISTERS).then_some(Self::Registers))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length => write!(out, "it has over {MOST_INSTRUCTIONS} instructions"),
            Self::Registers => write!(out, "it holds over {MOST_REGISTERS} values at once"),
        }
    }
}
