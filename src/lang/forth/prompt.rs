//! Forth at the prompt.

use std::any::Any;
use std::ops::Range;

use super::scanner::{CONDITION_ENDS, CONDITIONS, Token, scan};
use super::{Forth, compiler, forth, interpreter, numbers};
use crate::lang::build::Built;
use crate::lang::prompt::{Colour, Prompt};
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::{Flow, done};

pub struct StandardForth;

impl Prompt for StandardForth {
    fn evaluate(&self, vm: &mut Vm, entry: &Built) -> Outcome<Flow> {
        let mut lines = super::load(vm, entry)?;
        lines.is_typed = true;
        let was_at_prompt = std::mem::replace(&mut forth(vm).terminal.is_at_prompt, true);
        let interpreted = interpreter::interpret_lines(vm, lines);
        vm.finally(interpreted, move |vm, outcome| {
            forth(vm).terminal.is_at_prompt = was_at_prompt;
            done(if std::mem::take(&mut forth(vm).is_quitting) { compiler::abandon(vm) } else { outcome })
        })
    }

    fn recover(&self, vm: &mut Vm) {
        // This fails only if `state` is outside memory.
        let _ = compiler::abandon(vm);
    }

    fn reply(&self, vm: &mut Vm) -> Outcome<String> {
        Ok(if interpreter::is_compiling(vm)? { " compiled" } else { " ok" }.into())
    }

    /// A definition may stay open between entries, but a comment or a condition may not.
    fn is_incomplete(&self, entry: &str) -> bool {
        let opened = |(token, _)| match token {
            Token::Word(word) if CONDITIONS.contains(&word.as_str()) => 1,
            Token::Word(word) if CONDITION_ENDS.contains(&word.as_str()) => -1,
            token => i64::from(token == Token::Comment { is_closed: false }),
        };
        scan(entry).map(opened).sum::<i64>() > 0
    }

    fn names(&self, vm: &Vm) -> Vec<String> {
        let forth = vm
            .state
            .front_end
            .as_deref()
            .and_then(|front_end| (front_end as &dyn Any).downcast_ref::<Forth>());
        forth.map(|forth| forth.dictionary.names()).unwrap_or_default()
    }

    fn colours(&self, entry: &str) -> Vec<(Range<usize>, Colour)> {
        let colour = |token| match token {
            Token::Word(word) if numbers::parse(word.as_bytes(), 10).is_some() => Colour::Number,
            Token::Word(_) => Colour::Word,
            Token::Name => Colour::Symbol,
            Token::Literal(_) | Token::OtherText => Colour::Text,
            Token::Comment { .. } => Colour::Comment,
        };
        scan(entry).map(|(token, span)| (span, colour(token))).collect()
    }
}
