//! What the interactive prompt needs to know of a language.

use std::ops::Range;
use std::path::Path;

use super::build::{Builder, Built, Choices, Files};
use super::diagnostic::Error;
use super::{draft, forth, goforth, xforth};
use crate::cart::Language;
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::Flow;

/// What errors call the text of an entry.
pub const ENTRY_NAME: &str = "<repl>";

/// A language at the prompt. Whatever lasts from one entry to the next is kept in the VM.
///
/// The VM has run a cart in this language first: the game, or else an empty program.
pub trait Prompt: Sync {
    /// Runs an entry, on the stacks that the last one left. It may `flip`.
    fn evaluate(&self, vm: &mut Vm, entry: &Built) -> Outcome<Flow>;

    /// Called after an entry has failed.
    fn recover(&self, _vm: &mut Vm) {}

    /// What is printed after an entry that succeeded, without a line end. It starts a line of its
    /// own, unless it begins with a space.
    fn reply(&self, vm: &mut Vm) -> Outcome<String>;

    /// Whether the entry goes on over another line, as it does while a bracket is open.
    fn is_incomplete(&self, entry: &str) -> bool;

    /// The names that completion offers, in any order.
    fn names(&self, vm: &Vm) -> Vec<String>;

    /// Whether a character comes between names.
    fn separates(&self, letter: char) -> bool {
        letter.is_whitespace()
    }

    /// The bytes of each token that has a colour, in order. The entry may be half written.
    fn colours(&self, entry: &str) -> Vec<(Range<usize>, Colour)>;
}

/// What a token is, as far as colouring goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Number,
    Text,
    Symbol,
    Comment,
    /// A word, which is coloured if it is one of [`Prompt::names`].
    Word,
}

pub fn of(language: Language) -> &'static dyn Prompt {
    match language {
        Language::XForth => &xforth::prompt::XForth,
        Language::Forth => &forth::prompt::StandardForth,
        Language::Goforth => &goforth::prompt::Goforth,
        Language::Draft => &draft::Draft,
    }
}

/// Builds an entry as a cart of its own, for the VM's language and profile.
pub fn build(vm: &Vm, entry: &str, files: &dyn Files) -> Result<Built, Error> {
    let choices = Choices { language: Some(vm.blueprint.language), profile: Some(vm.blueprint.profile) };
    let mut builder = Builder::new(files, Path::new(ENTRY_NAME), entry.into(), choices);
    builder.follow(vm.loaded_carts().cloned().collect(), vm.machine.devices.drawing.palette);
    builder.build()
}
