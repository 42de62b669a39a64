//! Where a value that a word refused came from.
//!
//! A running program keeps no such record. After an error this reads the code backward from the word that
//! failed, counting how far down the stack the value was, until it meets the token that pushed it. It goes
//! into the program's own words, out to their callers, and from a bound name to its `let`. It gives up at
//! anything that branches or loops.

use std::rc::Rc;

use crate::cart::Place;
use crate::vm::Vm;
use crate::vm::compile::control::{Course, Definer};
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::program::Name;
use crate::vm::compile::template::{Element, Token};
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::Link;
use crate::vm::data::value::Value;

/// Recursive words have no end to read back to.
const MOST_STEPS: usize = 2_000;

pub enum Origin<'a> {
    /// A literal, or a constant of the program's.
    Constant(Value),
    Block,
    Address(Name),
    /// It is a result of the built-in word here.
    Result(&'static Word, Spot<'a>),
    /// It was in a list that was named with `con`, and so was run.
    Spilled(Name),
}

/// A point between two tokens.
#[derive(Clone)]
pub struct Spot<'a> {
    vm: &'a Vm,
    /// Each block around it, outermost first, and how many of that block's tokens come before it.
    path: Vec<(&'a [Token], usize)>,
    /// Just before the call of the word that it is in.
    caller: Option<Rc<Spot<'a>>>,
}

impl<'a> Spot<'a> {
    /// Just before the word that failed.
    pub fn of_failure(vm: &'a Vm, chain: &[Link]) -> Option<Self> {
        let spot_at = |caller: Option<Self>, link: &Link| {
            let path = find(vm, link.place)?;
            // A tail call leaves no link, so the next one may be the call of another word.
            let is_call = |caller: &Self| link.inside.is_some_and(|word| caller.next().is_word(word));
            Some(Self { vm, path, caller: caller.filter(is_call).map(Rc::new) })
        };
        chain.iter().take(8).rev().fold(None, spot_at)
    }

    fn next(&self) -> &'a Token {
        let (tokens, index) = self.path[self.path.len() - 1];
        &tokens[index]
    }

    pub fn place(&self) -> Place {
        self.next().place
    }

    /// The origin of the value that is this far down the stack here, where 0 is the top.
    pub fn origin(&self, mut depth: usize) -> Option<Origin<'a>> {
        let (vm, mut spot) = (self.vm, self.clone());
        for _ in 0..MOST_STEPS {
            let (_, index) = spot.path.last_mut()?;
            if *index == 0 {
                depth += spot.leave_block()?;
                continue;
            }
            *index -= 1;
            let pushed = match spot.next().element {
                Element::Constant(value) => Origin::Constant(value),
                Element::Nested(_) => Origin::Block,
                Element::Word(name, _) => match (spot.binder_of(name), vm.dictionary.get(name)) {
                    (Some(binder), _) if depth == 0 => {
                        (spot, depth) = binder;
                        continue;
                    }
                    (Some(_), _) => {
                        depth -= 1;
                        continue;
                    }
                    (_, Binding::Unbound) => return None,
                    (_, Binding::Variable(_)) => Origin::Address(name),
                    (_, Binding::Constant(value)) => Origin::Constant(*value),
                    (_, Binding::Block(block)) => {
                        let items = vm.heap.items(block.as_block()?);
                        let is_list = items.iter().all(|item| item.as_word().is_none());
                        return (is_list && depth < items.len().max(1)).then_some(Origin::Spilled(name));
                    }
                    (_, Binding::Word(word)) => {
                        let body = &vm.program.template(vm.program.closure(word.closure).template).tokens;
                        if depth < body.len().max(1) && body.iter().all(|token| is_data(vm, token)) {
                            return Some(Origin::Spilled(name));
                        }
                        spot = Self { vm, path: vec![(body, body.len())], caller: Some(Rc::new(spot)) };
                        continue;
                    }
                    (_, Binding::Builtin(word)) => {
                        let (takes, gives) = spot.counts_of(word)?;
                        depth = match word.action {
                            _ if depth >= gives => depth - gives + takes,
                            Action::Shuffle(_, order) => takes - 1 - usize::from(order[gives - 1 - depth]),
                            _ => return Some(Origin::Result(word, spot)),
                        };
                        continue;
                    }
                },
            };
            match depth.checked_sub(1) {
                Some(less) => depth = less,
                None => return Some(pushed),
            }
        }
        None
    }

    /// How many values the built-in word here takes and gives.
    fn counts_of(&self, word: &Word) -> Option<(usize, usize)> {
        let &(tokens, index) = self.path.last()?;
        match word.action {
            Action::Control(control) if control.course == Course::Let => {
                Some((self.vm.program.binder_names(tokens[..index].last()?)?.len() + 1, 0))
            }
            _ => word.counts(),
        }
    }

    /// Goes from the start of a block to just before what ran it, and gives how many values that took.
    fn leave_block(&mut self) -> Option<usize> {
        self.path.pop();
        let taken = match self.path.last_mut() {
            None => None,
            Some((tokens, index)) => {
                let runner = *index + tokens[*index..].iter().position(|it| !is_block(it))?;
                let Element::Word(name, _) = tokens[runner].element else { return None };
                let Binding::Builtin(word @ Word { action: Action::Control(control), .. }) =
                    self.vm.dictionary.get(name)
                else {
                    return None;
                };
                *index = runner;
                match control.course {
                    Course::Define(Definer::Con) => None,
                    Course::Sequence(1) | Course::Either | Course::Maybe { .. } | Course::Collect => {
                        Some(word.takes().len())
                    }
                    _ => return None,
                }
            }
        };
        if taken.is_none() {
            *self = Rc::unwrap_or_clone(self.caller.take()?);
        }
        Some(taken.unwrap_or(0))
    }

    /// Just before the list of names that binds this one, and how far down its value is there.
    fn binder_of(&self, name: Name) -> Option<(Self, usize)> {
        let program = &self.vm.program;
        for (level, &(tokens, index)) in self.path.iter().enumerate().rev() {
            let is_body = tokens.get(index + 1).is_some_and(|next| next.is_word(program.known.with));
            let of_with = index.checked_sub(1).filter(|_| is_body);
            let of_lets = (1..index).rev().filter(|&at| tokens[at].is_word(program.known.r#let));
            for list in of_with.into_iter().chain(of_lets.map(|at| at - 1)) {
                let names = program.binder_names(&tokens[list]).unwrap_or_default();
                if let Some(depth) = names.iter().rev().position(|&bound| bound == name) {
                    let path = [&self.path[..level], &[(tokens, list)]].concat();
                    return Some((Self { path, ..self.clone() }, depth));
                }
            }
        }
        None
    }
}

fn is_block(token: &Token) -> bool {
    matches!(token.element, Element::Nested(_))
}

/// Whether a list could hold the token.
fn is_data(vm: &Vm, token: &Token) -> bool {
    match token.element {
        Element::Constant(_) | Element::Nested(_) => true,
        Element::Word(name, _) => matches!(vm.dictionary.get(name), Binding::Constant(_)),
    }
}

/// Whether a variable was declared as in `score: var`.
pub fn has_no_first_value(vm: &Vm, variable: Name) -> bool {
    let path = vm.dictionary.entry(variable).and_then(|entry| find(vm, vm.program.place(entry.place)));
    let before = path.and_then(|path| path.last().and_then(|&(tokens, index)| tokens[..index].last()));
    before.is_some_and(|token| token.element == Element::Constant(Value::symbol(variable)))
}

fn find(vm: &Vm, place: Place) -> Option<Vec<(&[Token], usize)>> {
    vm.program.top_levels.iter().find_map(|(_, tokens)| path_to(vm, tokens, place))
}

fn path_to<'a>(vm: &'a Vm, tokens: &'a [Token], place: Place) -> Option<Vec<(&'a [Token], usize)>> {
    tokens.iter().enumerate().find_map(|(index, token)| {
        let inside = match token.element {
            Element::Nested(template) => path_to(vm, &vm.program.template(template).tokens, place)?,
            Element::Word(..) if token.place == place => Vec::new(),
            _ => return None,
        };
        Some([vec![(tokens, index)], inside].concat())
    })
}
