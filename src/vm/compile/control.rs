//! What a control word is made of.
//!
//! A control word is not called. Where it is used, it writes steps into the routine that is being expanded,
//! and the literal blocks before it become part of that routine. Its entry under `src/words/` says all that
//! there is to say of it: the types that it takes and gives, how its blocks run, and the steps.
//!
//! ```text
//! x @ [ 1 . ] when     x @  Branch(done)  1 .  Label(done)
//! ```

use super::expand::Expander;
use crate::vm::compile::native::Kind;

#[derive(Clone, Copy)]
pub struct Control {
    /// Deepest first, so its blocks come last.
    pub takes: &'static [Kind],
    pub gives: &'static [Kind],
    pub course: Course,
    pub expand: fn(&mut Expander),
}

/// What happens between taking a control word's values and giving its results. The checker follows this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    /// Each of this many blocks runs once, the topmost first.
    Sequence(usize),
    /// One of two blocks runs.
    Either,
    /// The block may not run. If it does, its `answer` is taken from it.
    Maybe {
        answer: Option<Kind>,
    },
    /// The block runs once, and turns one value into another.
    Convert,
    /// The block runs any number of times.
    Turns(Turn),
    /// The first block gives a condition before each turn of the second.
    While,
    Forever,
    /// The block may stop anywhere, and the stack is then put back.
    Try,
    /// All that the block pushes is taken.
    Collect,
    /// One of the blocks in a table runs.
    Case,
    Let,
    With,
    Define(Definer),
    Exit(Exit),
    /// Changes the number at an address.
    Adjust,
    /// Copies a value from as far down as its argument says.
    Grab,
    /// Takes as many more values as its template has holes.
    Format,
}

/// How each turn of a loop uses the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    /// What the block starts with.
    pub offers: &'static [Kind],
    /// What is taken from the block at its end.
    pub answer: Option<Kind>,
    /// The answer stays on the stack, as the first thing that the next turn is offered.
    pub carries_answer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definer {
    Con,
    Val,
    Var,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Return,
    Break,
    Continue,
}

impl Course {
    /// A loop that takes nothing from its block.
    pub const fn offering(offers: &'static [Kind]) -> Self {
        Self::Turns(Turn { offers, answer: None, carries_answer: false })
    }

    /// A loop that asks its block about each element of a list.
    pub const fn asking(answer: Kind) -> Self {
        Self::Turns(Turn { offers: &[Kind::Any], answer: Some(answer), carries_answer: false })
    }

    /// Whether the word takes and gives only what it lists, provided that its block does what is asked of it.
    pub fn has_fixed_counts(self) -> bool {
        match self {
            Self::Maybe { answer } | Self::Turns(Turn { answer, .. }) => answer.is_some(),
            Self::Convert | Self::Collect | Self::Adjust | Self::Grab => true,
            Self::Sequence(_) | Self::Either | Self::While | Self::Forever | Self::Try | Self::Case => false,
            Self::Let | Self::With | Self::Define(_) | Self::Exit(_) | Self::Format => false,
        }
    }
}
