//! The first draft of X-Forth: numbers and thirteen words, where true is 1.0.

use std::ops::Range;

use super::build::{Builder, Built};
use super::diagnostic::Error;
use super::plain::{self, Comments};
use super::prompt::{Colour, Prompt};
use super::xforth::{hints, lexer};
use crate::cart::code::{Instruction, Opcode};
use crate::vm::Vm;
use crate::vm::compile::native::{Native, native};
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{Routine, Step};
use crate::vm::compile::word::Action;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::Flow;
use crate::words;

/// All its words. They are X-Forth's, but for what the comparisons give.
const WORDS: [&str; 13] = ["+", "-", "*", "/", "<", ">", "==", "!=", ".", ".s", "drop", "dup", "show"];
const COMPARISONS: [&str; 4] = ["<", ">", "==", "!="];

static ONE_IF_TRUE: Native = native!(|_, truth: bool| -> f64 { u8::from(truth).into() }).pure();

pub fn compile(builder: &mut Builder) -> Result<(), Error> {
    plain::compile(builder, |text| plain::tokens(text, Comments::None), lexer::number)
}

pub fn run(vm: &mut Vm, cart: &Built) -> Outcome<Flow> {
    let mut routine = Routine::default();
    for Instruction { opcode, place } in plain::load(vm, cart)? {
        let text = cart.contents.token(opcode);
        let name = vm.program.intern(&text)?;
        routine.at(plain::site(place, name, None));
        let word = WORDS.contains(&text.as_str()).then(|| words::named(&text)).flatten();
        routine.add(match (opcode, word.map(|word| &word.action)) {
            (Opcode::Number(number), _) => Step::Push(Value::number(number)),
            (_, Some(Action::Native(native))) => Step::Apply(native),
            (_, Some(&Action::Shuffle(takes, gives))) => Step::Shuffle(takes, gives),
            _ => Step::Fail(unknown(name, &text)),
        });
        if COMPARISONS.contains(&text.as_str()) {
            routine.add(Step::Apply(&ONE_IF_TRUE));
        }
    }
    let function = vm.functions.declare()?;
    vm.functions.define(function, routine)?;
    vm.call(function)
}

fn unknown(name: Name, text: &str) -> Fault {
    let hint = hints::for_typography(text).unwrap_or_else(|| {
        format!(
            "standard Forth runs with `--lang forth`, and X-Forth with `--lang xforth`; the first draft has only {}",
            WORDS.join(" ")
        )
    });
    Fault::new(Cause::UndefinedName(name), format!("Unknown token {text}")).standing_alone().hint(hint)
}

pub struct Draft;

impl Prompt for Draft {
    fn evaluate(&self, vm: &mut Vm, entry: &Built) -> Outcome<Flow> {
        run(vm, entry)
    }

    fn reply(&self, vm: &mut Vm) -> Outcome<String> {
        vm.spell_stack()
    }

    fn is_incomplete(&self, _entry: &str) -> bool {
        false
    }

    fn names(&self, _vm: &Vm) -> Vec<String> {
        WORDS.map(str::to_owned).into()
    }

    fn colours(&self, entry: &str) -> Vec<(Range<usize>, Colour)> {
        plain::colours(entry, Comments::None, |text| lexer::number(text).is_some())
    }
}
