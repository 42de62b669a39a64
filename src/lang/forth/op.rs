//! The operations that a word is made of.

use crate::vm::compile::native::Native;
use crate::vm::compile::routine::{FunctionId, Label, Routine, Step};
use crate::vm::data::cells;
use crate::vm::data::value::Value;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Literal(i64),
    /// Takes cells and gives back those listed, counting from the deepest.
    Shuffle(u8, &'static [u8]),
    /// Copies a cell to the top, where 0 is the top itself.
    Copy(u8),
    Apply(&'static Native),
    /// Applies a native that always fails.
    Raise(&'static Native),
    ToFloats,
    FromFloats,
    ToReturns,
    FromReturns,
    /// Copies a cell of the return stack, where 0 is its top.
    CopyReturn(u8),
    Get(u32),
    Set(u32),
    Call(FunctionId),
    CallFunction,
    Settle,
    Label(Label),
    Jump(Label),
    /// Takes a flag, and jumps if its truth is the one given.
    JumpIf(bool, Label),
    Exit,
    /// An exception from here to the `EndTry` jumps to the label. It must follow an open native.
    Try(Label),
    EndTry,
    /// Gives the index of the file that it is compiled in, or -1.
    CurrentFile,
    // `Code::add` turns the rest into others, by what they come after.
    Pick,
    Roll,
    DupIfNonzero,
    Throw,
    /// Adds to the index of a loop, and gives true unless it crossed the limit.
    StepLoop,
}

pub const DUP: Op = Op::Shuffle(1, &[0, 0]);
pub const DROP: Op = Op::Shuffle(1, &[]);
pub const SWAP: Op = Op::Shuffle(2, &[1, 0]);
pub const OVER: Op = Op::Shuffle(2, &[0, 1, 0]);

impl Op {
    /// Whether it means the same in any definition.
    pub fn can_be_copied(self) -> bool {
        self.target().is_none() && !matches!(self, Self::Label(_) | Self::Exit | Self::Get(_) | Self::Set(_))
    }

    pub fn target(self) -> Option<Label> {
        if let Self::Jump(to) | Self::JumpIf(_, to) | Self::Try(to) = self { Some(to) } else { None }
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Exit | Self::Raise(_))
    }

    /// Adds the steps of an operation that is the same whatever becomes of the return stack and the locals.
    pub fn add_to(self, routine: &mut Routine) {
        let step = match self {
            Self::Literal(cell) => Step::Push(Value::from_bits(cell as u64)),
            Self::Shuffle(takes, gives) => Step::Shuffle(takes, gives),
            Self::Copy(depth) => Step::Pick(depth),
            Self::Apply(native) => Step::Apply(native),
            Self::Raise(native) => Step::Raise(native),
            Self::ToFloats => Step::ToSide,
            Self::FromFloats => Step::FromSide,
            Self::Call(function) => Step::Call(function),
            Self::CallFunction => Step::CallFunction,
            Self::Settle => Step::Settle,
            Self::Label(label) => Step::Label(label),
            Self::Jump(to) => Step::Jump(to),
            Self::JumpIf(when, to) => {
                routine.add(Step::Push(Value::ZERO));
                Step::Branch { test: &cells::NOT_EQUAL, when, to }
            }
            Self::Exit => Step::Return,
            Self::Try(handler) => Step::Try(handler),
            Self::EndTry => Step::EndTry,
            Self::CurrentFile => return Self::Literal(-1).add_to(routine),
            other => unreachable!("{other:?} has no steps of its own"),
        };
        routine.add(step);
    }
}
