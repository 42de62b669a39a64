//! What to say when a built-in word is given a wrong value, or too few.

use super::origins::{Origin, Spot, has_no_first_value};
use crate::lang::diagnostic::Error;
use crate::limits::QUOTED_CHARACTERS;
use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::compile::native::Kind;
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::{Fault, Mismatch, Wanted};
use crate::vm::data::print::Style;
use crate::vm::data::value::{Type, Value};

/// The built-in word that failed, and where.
struct Failure<'a> {
    vm: &'a Vm,
    word: Option<&'static Word>,
    spot: Option<Spot<'a>>,
}

/// Adds which argument was wrong, and a hint if the fault has none.
pub fn explain_wrong_type(vm: &Vm, fault: &Fault, mismatch: Mismatch, error: &mut Error) {
    let (failure, found) = (Failure::of(vm, fault), mismatch.found.type_of());
    let position = failure.position(mismatch);
    let note =
        failure.word.zip(position).and_then(|(word, position)| word.describe_argument(position, found));
    error.0.notes.splice(..0, note);
    let hint = match (position.and_then(|position| failure.origin(position)), found) {
        _ if fault.hint.is_some() => fault.hint.clone(),
        (Some(Origin::Spilled(name)), _) if mismatch.wanted.includes(Type::Block) => {
            Some(for_spill(vm.program.name(name)))
        }
        (origin, Type::Undefined) => Some(for_undefined(vm, origin)),
        _ => for_types(failure.word.map_or("", Word::name), mismatch.wanted, found),
    };
    error.0.hint = hint;
}

/// Shows what the built-in word that ran short takes.
pub fn for_underflow(vm: &Vm, fault: &Fault) -> Option<String> {
    let failure = Failure::of(vm, fault);
    let (word, name) = failure.word.map(|word| (word, word.name()))?;
    let mut lists = (0..word.takes().len()).filter(|&position| word.takes()[position] == Kind::Block);
    Some(match (lists.next().and_then(|position| failure.origin(position)), name) {
        (Some(Origin::Spilled(list)), _) => for_spill(vm.program.name(list)),
        (_, "help" | "sig" | "see") => format!("the name comes first, with a colon: `print: {name}`"),
        _ => format!("its values come before it: `{}`", word.heading),
    })
}

impl<'a> Failure<'a> {
    fn of(vm: &'a Vm, fault: &Fault) -> Self {
        let word = fault.word.and_then(|name| match vm.dictionary.get(name) {
            Binding::Builtin(word) => Some(*word),
            _ => None,
        });
        Self { vm, word, spot: Spot::of_failure(vm, &fault.chain) }
    }

    fn origin(&self, position: usize) -> Option<Origin<'a>> {
        self.spot.as_ref()?.origin(self.word?.takes().len().checked_sub(position + 1)?)
    }

    /// A native knows which argument it refused. A control word's is the only one that can have been.
    fn position(&self, mismatch: Mismatch) -> Option<usize> {
        let word = self.word?;
        if let Action::Native(_) = word.action {
            return mismatch.position;
        }
        let (kinds, found) = (word.takes(), mismatch.found);
        let is_wanted = |position: &usize| {
            kinds[*position].usual_type().is_some_and(|kind| mismatch.wanted.includes(kind))
        };
        let may_be_it = |position: &usize| match self.origin(*position) {
            Some(Origin::Constant(value)) => value == found,
            Some(Origin::Block) => found.type_of() == Type::Block,
            Some(Origin::Address(name)) => {
                matches!(self.vm.dictionary.get(name), &Binding::Variable(cell) if Value::variable(cell) == found)
                    || kinds[*position] == Kind::Block
            }
            _ => true,
        };
        let suspects: Vec<usize> = (0..kinds.len()).filter(is_wanted).filter(may_be_it).collect();
        suspects.first().copied().filter(|_| suspects.len() == 1)
    }
}

fn for_spill(name: &str) -> String {
    format!(
        "name a list or a table with `val`: `{name}` is named with `con`, so it is run, and spills its contents"
    )
}

fn for_undefined(vm: &Vm, origin: Option<Origin>) -> String {
    let spell = |key: Value| {
        let is_key = key != Value::UNDEFINED && key.as_block().is_none();
        let text = is_key.then(|| vm.spell(key, Style::Source).ok()).flatten()?;
        Some(format!("`{text:.QUOTED_CHARACTERS$}`"))
    };
    let last_missed = spell(vm.heap.missed_key);
    let mut source = "Undefined comes from a variable with no value or a key that is missing".to_owned();
    match origin {
        Some(Origin::Result(word, spot)) => {
            let (name, place) = (word.name(), vm.describe_place(spot.place()));
            let intrinsic = if let Action::Native(native) = word.action { native.intrinsic } else { None };
            let last_argument = spot.origin(0).filter(|_| !word.takes().is_empty());
            let written = if let Some(Origin::Constant(key)) = last_argument { spell(key) } else { None };
            match (intrinsic, last_argument) {
                (Some(Intrinsic::Get), _) => {
                    let key = written.or(last_missed).unwrap_or("that key".into());
                    return format!("`get` at {place} found nothing under {key}; `default` can give a value");
                }
                (Some(Intrinsic::Fetch), Some(Origin::Address(variable))) => {
                    source = format!("the variable `{}` holds Undefined", vm.program.name(variable));
                    if has_no_first_value(vm, variable) {
                        return source + ", as it was declared with no value";
                    }
                }
                (Some(Intrinsic::Fetch | Intrinsic::At | Intrinsic::Pop), _) => {}
                _ => {
                    let key = written.map(|key| format!(" for {key}")).unwrap_or_default();
                    return format!("`{name}` at {place} gave Undefined{key}");
                }
            }
        }
        Some(Origin::Constant(_) | Origin::Block | Origin::Address(_) | Origin::Spilled(_)) | None => {}
    }
    match last_missed {
        Some(key) => format!("{source}; the last key that `get` didn't find was {key}"),
        None => source,
    }
}

fn for_types(word: &str, wanted: Wanted, found: Type) -> Option<String> {
    use Type::{Address, Block, Bool, Number, Symbol};
    let hint = match (word, wanted, found) {
        (_, _, Address) => "a variable's name gives its address: put `@` after it for its value",
        (_, _, Type::Word) => "a block holds the words written in it: `collect` runs them for their values",
        (_, Wanted::One(Address), Symbol) => {
            "a name has a colon only where it is declared: write `x`, not `x:`"
        }
        ("+", Wanted::One(Number), Type::String) => {
            "`append` joins strings, and `format` puts numbers in them"
        }
        // These fail at their address, before they have seen the value that would show the mix-up.
        ("+=" | "-=", Wanted::One(Address), _) => {
            return Some(format!("the address comes first, with no `@`: `x 1 {word}`"));
        }
        ("if", Wanted::One(Block), Bool) => "two blocks come before `if`: `x 0 > [ yes ] [ no ] if`",
        _ => return None,
    };
    Some(hint.into())
}
