//! What an entry in the table of built-in words is made of.

use super::native::{Kind, Native};
use crate::machine::profile::Profile;
use crate::vm::compile::control::{Control, Course};
use crate::vm::compile::expand::Expander;
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::{Type, Value};

/// A built-in word with its documentation. Help, the manual, the checker and completion all read this.
pub struct Word {
    /// The name and its stack effect, as in `pset ( x y colour -- )`.
    pub heading: &'static str,
    pub text: &'static str,
    /// A program and what it prints, with a space for each line end. A test runs it.
    pub example: (&'static str, &'static str),
    pub action: Action,
    pub rule: Rule,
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

/// What the types of a native don't tell of it, for the checker and all else that follows code without running it.
#[derive(Clone, Copy)]
pub enum Rule {
    Plain,
    /// Its last argument is code, which runs later on a stack of its own.
    RunsLater,
    /// It takes or gives more values than it lists, or tells how many there are.
    ChangesDepth,
    /// Nothing after it runs.
    Ends,
    /// Nothing after it runs, unless its argument is 0.
    Throws,
    /// Its argument is a number of cells to reserve.
    ReservesCells,
    /// Its argument is a number of bytes to reserve.
    ReservesBytes,
    /// It gives the symbol that a string spells.
    MakesSymbol,
    /// It has a use for any value, even an address.
    Inspects,
    /// It takes any value first, but an address there is a forgotten `@`.
    Shows,
    /// It fails if this does, whatever it is given.
    Needs(fn(Profile) -> Outcome),
    /// Its last argument names something, and it fails if this does for a symbol's name.
    Names(fn(&str, Profile) -> Outcome),
    /// It fails if this does for the string that is its first argument.
    Parses(fn(&str) -> Outcome),
}

pub const fn word(
    heading: &'static str,
    text: &'static str,
    example: (&'static str, &'static str),
    native: Native,
) -> Word {
    special(heading, text, example, Action::Native(native))
}

pub const fn special(
    heading: &'static str,
    text: &'static str,
    example: (&'static str, &'static str),
    action: Action,
) -> Word {
    Word { heading, text, example, action, rule: Rule::Plain }
}

/// A control word, which takes the first kinds and gives the second.
pub const fn control(
    heading: &'static str,
    text: &'static str,
    example: (&'static str, &'static str),
    (takes, course, gives): (&'static [Kind], Course, &'static [Kind]),
    expand: fn(&mut Expander),
) -> Word {
    special(heading, text, example, Action::Control(Control { takes, gives, course, expand }))
}

impl Word {
    pub const fn checked(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// The kinds of its arguments, deepest first.
    pub fn takes(&self) -> &'static [Kind] {
        match self.action {
            Action::Native(Native { takes, .. }) | Action::Control(Control { takes, .. }) => takes,
            Action::Shuffle(count, _) => &[Kind::Any; 8][..count.into()],
            Action::Constant(_) => &[],
        }
    }

    /// How many values it takes and gives, if that is always the same.
    pub fn counts(&self) -> Option<(usize, usize)> {
        let gives = match self.action {
            Action::Native(_) if matches!(self.rule, Rule::ChangesDepth) => return None,
            Action::Native(native) => native.gives.len(),
            Action::Shuffle(_, gives) => gives.len(),
            Action::Constant(_) => 1,
            Action::Control(control) => control.course.has_fixed_counts().then_some(control.gives.len())?,
        };
        Some((self.takes().len(), gives))
    }

    /// Says, for an error, which of its arguments a value of this type is.
    pub fn describe_argument(&self, position: usize, found: Type) -> Option<String> {
        let mut names = self.effect().split(' ').filter(|&name| name != "(" && name != "?");
        let name = names.nth(position).filter(|_| self.takes().len() > 1)?;
        Some(format!("the {found} is `{name}` in `{}`", self.heading))
    }

    pub fn name(&self) -> &'static str {
        self.heading.split_once(' ').map_or(self.heading, |(name, _)| name)
    }

    /// The stack effect, with its brackets.
    pub fn effect(&self) -> &'static str {
        self.heading.split_once(' ').map_or("", |(_, effect)| effect)
    }
}
