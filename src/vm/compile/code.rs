//! Lowered code: instructions on registers. The interpreter and the JIT both start from this.

use std::mem::discriminant;
use std::ops::Range;

use super::effect::Counts;
use super::functions::BodyRef;
use super::routine::{FunctionId, Site};
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::native::Native;
use crate::vm::compile::program::Name;
use crate::vm::data::fault::Fault;
use crate::vm::data::heap::Stamp;
use crate::vm::data::value::Value;

pub type Register = u16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    Constant(Value),
}

/// What a call that passes its values on the real stacks runs.
#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Known(FunctionId),
    /// A raw cell that holds a [`FunctionId`].
    Function(Operand),
    Block {
        block: Operand,
        as_word: bool,
    },
    Name(Name),
}

/// A callee's registers start at its caller's `base`. A tail call has base 0, and replaces its caller.
#[derive(Clone, Debug)]
pub enum Instruction {
    Move {
        to: Register,
        from: Operand,
    },
    Apply {
        native: &'static Native,
        arguments: Box<[Operand]>,
        results: Box<[Register]>,
    },
    /// Only ever jumps forward.
    Branch {
        test: &'static Native,
        arguments: Box<[Operand]>,
        when: bool,
        target: u32,
    },
    /// Only ever jumps forward.
    Jump {
        target: u32,
    },
    /// Jumps back. This, `Repeat` and calls are where a program can be interrupted.
    Loop {
        target: u32,
    },
    Repeat {
        counter: Register,
        end: Operand,
        step: Operand,
        target: u32,
    },
    Push {
        stack: usize,
        from: Operand,
    },
    Pop {
        stack: usize,
        to: Register,
    },
    MakeBlock {
        closure: ClosureId,
        captures: Box<[Operand]>,
        to: Register,
    },
    MakeList {
        elements: Box<[Operand]>,
        stamp: Stamp,
        to: Register,
    },
    /// Arguments and results are in the registers from `base`. There are none if the callee is open.
    Call {
        callee: BodyRef,
        base: Register,
        takes: u8,
        gives: u8,
        is_tail: bool,
    },
    CallOpen {
        callee: Callee,
        base: Register,
        is_tail: bool,
    },
    /// With the number of its point.
    Probe(u32),
    Fail(Fault),
    /// The results are in the first registers.
    Return,
}

/// What is known about an instruction besides what it does.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub site: u32,
    /// Where a `try` goes on if the instruction fails.
    pub handler: Option<u32>,
    /// No register from this one up is in use, so the collector and nested calls can ignore them.
    pub in_use: Register,
}

/// Where a local name's value is, for whoever looks into a call.
#[derive(Debug)]
pub struct NamedLocal {
    pub name: Name,
    /// The word whose definition it is in.
    pub inside: Option<Name>,
    pub operand: Operand,
    /// The addresses at which it is in scope.
    pub span: Range<usize>,
}

#[derive(Debug)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    pub sites: Vec<Site>,
    pub locals: Vec<NamedLocal>,
    pub registers: usize,
    pub gives: Counts,
}

impl Code {
    /// Whether it does the same things in the same registers, so that a call can move from one to the other.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let shape = |code: &Self| -> Vec<_> {
            let steps = code.instructions.iter().zip(&code.notes);
            steps
                .map(|(it, note)| (discriminant(it), note.in_use, code.sites[note.site as usize].place))
                .collect()
        };
        (self.registers, self.gives) == (other.registers, other.gives) && shape(self) == shape(other)
    }
}

impl Callee {
    /// What holds it and whether that is a block, if it is one that a shortcut can lead to.
    pub fn value(self) -> Option<(Operand, bool)> {
        match self {
            Self::Block { block, as_word: false } => Some((block, true)),
            Self::Function(cell) => Some((cell, false)),
            Self::Known(function) => Some((Operand::Constant(Value::from_bits(function.0.into())), false)),
            Self::Block { .. } | Self::Name(_) => None,
        }
    }
}

impl Operand {
    pub fn register(self) -> Option<Register> {
        match self {
            Self::Register(register) => Some(register),
            Self::Constant(_) => None,
        }
    }

    pub fn constant(self) -> Option<Value> {
        match self {
            Self::Register(_) => None,
            Self::Constant(value) => Some(value),
        }
    }
}

impl Instruction {
    /// The register that it writes, if it writes just one that it is free to choose.
    pub(super) fn result_mut(&mut self) -> Option<&mut Register> {
        match self {
            Self::Move { to, .. }
            | Self::Pop { to, .. }
            | Self::MakeBlock { to, .. }
            | Self::MakeList { to, .. } => Some(to),
            Self::Apply { results, .. } if results.len() == 1 => results.first_mut(),
            _ => None,
        }
    }
}
