//! Running top-level code. It goes a piece at a time, each ending at a definition, so that every
//! piece is lowered knowing the names defined before it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::functions::Source;
use crate::vm::compile::program::Name;
use crate::vm::compile::template::{Element, TemplateId, Token};
use crate::vm::data::fault::{Link, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::Flow;

/// Long stretches with no definition are cut too, which keeps lowering linear.
const LONGEST_PIECE: usize = 1_000;

/// What `let` has bound at the top level of each file.
#[derive(Clone, Default)]
pub(in crate::vm) struct Names {
    bound: FxHashMap<(u32, Name), Value>,
    /// The file that was the last entry at the prompt.
    last_entry: Option<u32>,
}

impl Names {
    pub fn values(&self) -> Vec<Value> {
        self.bound.values().copied().collect()
    }

    pub fn replace_values(&mut self, replace: impl Fn(Value) -> Value) {
        self.bound.values_mut().for_each(|value| *value = replace(*value));
    }
}

impl Vm {
    pub fn run_top_level(&mut self, tokens: Vec<Token>) -> Outcome<Flow> {
        let (tokens, mut next): (Rc<[Token]>, _) = (tokens.into(), 0);
        self.repeat(move |vm| {
            let rest = &tokens[next..];
            if let Some(names) = vm.names_bound_by(rest) {
                next += 2;
                return vm.bind_at_top_level(&names, &rest[1]).map(|()| Some(Flow::Done));
            }
            let piece = &rest[..vm.piece_length(rest)];
            next += piece.len();
            piece.first().map(|first| vm.call_piece(piece, first.place.file)).transpose()
        })
    }

    fn call_piece(&mut self, piece: &[Token], file: u32) -> Outcome<Flow> {
        let template = self.program.add_template(piece.to_vec());
        self.call_template(template, |vm, name| vm.state.top_level_names.bound.get(&(file, name)).copied())
    }

    /// Runs code as a piece of the top level, with the local names that `bound` has values for.
    pub fn call_template(
        &mut self,
        template: TemplateId,
        bound: impl Fn(&Self, Name) -> Option<Value>,
    ) -> Outcome<Flow> {
        let closure = self.program.close(template, &|name| bound(self, name).is_some());
        let captures: Vec<Value> =
            self.program.closure(closure).captured.iter().filter_map(|&name| bound(self, name)).collect();
        self.call_top_level(Source::TopLevel(closure), &captures)
    }

    /// Runs an entry at the prompt, which sees what `let` bound in earlier ones and may define a constant again.
    pub fn run_entry(&mut self, file: u32, tokens: Vec<Token>) -> Outcome<Flow> {
        let Names { bound, last_entry } = &mut self.state.top_level_names;
        let last = last_entry.replace(file);
        let moved = |((from, name), value)| ((if Some(from) == last { file } else { from }, name), value);
        *bound = bound.drain().map(moved).collect();
        // This entry may define a name that earlier code took to be built in for good.
        let is_exposed = |&name: &Name| self.dictionary.is_built_in(name) && self.program.may_hide(name);
        let is_stale = self.functions.assumed.iter().any(is_exposed);
        if !std::mem::replace(&mut self.dictionary.allows_redefinition, true) || is_stale {
            self.functions.invalidate();
        }
        self.run_top_level(tokens)
    }

    fn names_bound_by(&self, tokens: &[Token]) -> Option<Vec<Name>> {
        tokens.get(1).filter(|word| word.is_word(self.program.known.r#let))?;
        self.program.binder_names(&tokens[0])
    }

    fn bind_at_top_level(&mut self, names: &[Name], word: &Token) -> Outcome {
        let Some(from) = self.stacks.data.len().checked_sub(names.len()) else {
            let mut fault = crate::vm::data::fault::Fault::underflow();
            fault.passed(Some(self.program.known.r#let), Link { place: word.place, inside: None });
            return Err(fault);
        };
        let keys = names.iter().map(|&name| (word.place.file, name));
        self.state.top_level_names.bound.extend(keys.zip(self.stacks.data[from..].iter().copied()));
        self.stacks.data.truncate(from);
        Ok(())
    }

    /// Such a word may define names, and so hide a built-in one that comes later in the piece.
    fn is_own_word(&self, name: Name) -> bool {
        matches!(self.dictionary.get(name), Binding::Word(_) | Binding::Block(_))
    }

    fn piece_length(&self, tokens: &[Token]) -> usize {
        let ends_before = |&next: &usize| {
            let last = &tokens[next - 1];
            self.program.known.definers.iter().any(|&definer| last.is_word(definer))
                || matches!(last.element, Element::Word(name, _) if self.is_own_word(name))
                || self.names_bound_by(&tokens[next..]).is_some()
                || tokens[next].place.file != last.place.file
                || (next >= LONGEST_PIECE && !matches!(last.element, Element::Nested(_)))
        };
        (1..tokens.len()).find(ends_before).unwrap_or(tokens.len())
    }
}
