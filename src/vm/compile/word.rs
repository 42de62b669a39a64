//! What an entry in the table of built-in words is made of.

use super::expand::Control;
use super::native::Native;
use crate::vm::data::value::Value;

/// A built-in word with its documentation. Help, the manual, the checker and completion all read this.
pub struct Word {
    /// The name and its stack effect, as in `pset ( x y colour -- )`.
    pub heading: &'static str,
    pub text: &'static str,
    /// A program and what it prints, with a space for each line end. A test runs it.
    pub example: (&'static str, &'static str),
    pub action: Action,
}

/// What a word does.
pub enum Action {
    Native(Native),
    /// Takes values and gives back those listed, counting from the deepest. It costs nothing at run time.
    Shuffle(u8, &'static [u8]),
    Constant(Value),
    /// Becomes jumps, locals and other steps where it is used.
    Control(Control),
}

pub const fn word(
    heading: &'static str,
    text: &'static str,
    example: (&'static str, &'static str),
    native: Native,
) -> Word {
    Word { heading, text, example, action: Action::Native(native) }
}

pub const fn special(
    heading: &'static str,
    text: &'static str,
    example: (&'static str, &'static str),
    action: Action,
) -> Word {
    Word { heading, text, example, action }
}

impl Word {
    pub fn name(&self) -> &'static str {
        self.heading.split_once(' ').map_or(self.heading, |(name, _)| name)
    }

    /// The stack effect, with its brackets.
    pub fn effect(&self) -> &'static str {
        self.heading.split_once(' ').map_or("", |(_, effect)| effect)
    }
}
