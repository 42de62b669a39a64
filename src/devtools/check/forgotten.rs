//! Slips that no single word shows: a forgotten `con`, `con` for `val`, and an `@` too many.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stack::{Item, Stack, Value};
use super::tree::{Element, Node, mentions};
use super::walk::Checker;
use crate::Error;
use crate::cart::Place;
use crate::vm::data::value::Type;
use crate::vm::runtime::game_loop::CALLBACKS;

/// What a pass learns of where addresses go. If none can be stored, no variable holds one.
#[derive(Default)]
pub struct Addresses<'a> {
    /// Where a variable's name gave an address that has not been seen to be used up.
    pub loose: FxHashSet<Place>,
    /// An address came from `alloc`, or was copied on the stack.
    pub are_untracked: bool,
    /// The variable that each `@` reads.
    pub fetches: FxHashMap<Place, &'a str>,
    /// Each `@` whose result was used as an address, and the word that used it.
    fetched_too_soon: Vec<(Place, String)>,
}

impl Addresses<'_> {
    pub fn note_copies(&mut self, items: &[Item]) {
        self.are_untracked |= items.iter().any(|item| matches!(item.value, Value::Variable(..)));
    }
}

impl<'a> Checker<'a> {
    /// Notes an argument that `word` takes as an address or a list.
    pub fn note_address(&mut self, word: &str, item: Item<'a>, wanted: Type) {
        let is_suspect = wanted == Type::Address && self.is_reporting() && !self.context.may_be_data;
        let addresses = &mut self.pass.addresses;
        match item.value {
            Value::Variable(_, at) if at == item.place => _ = addresses.loose.remove(&at),
            Value::Unknown if is_suspect && addresses.fetches.contains_key(&item.place) => {
                addresses.fetched_too_soon.push((item.place, word.into()));
            }
            _ => {}
        }
    }

    /// For a mistake at `place`, if a word that looks like a list was used earlier on that line.
    pub fn list_hint(&self, place: Place) -> Option<String> {
        let is_near =
            |at: &Place| (at.file, at.line) == (place.file, place.line) && at.column <= place.column;
        let (name, _) = self.pass.listlike_calls.iter().rfind(|(_, at)| is_near(at))?;
        Some(format!("if `{name}` is a list, name it with `val`: `con` makes a word that runs the block"))
    }

    /// `end` is what the top-level code leaves.
    pub fn find_forgotten_words(&mut self, end: &Stack<'a>) {
        self.find_forgotten_con(end);
        self.find_miscased_callbacks();
        self.find_extra_fetches();
    }

    fn find_forgotten_con(&mut self, end: &Stack<'a>) {
        let keeps_state_on_stack = CALLBACKS.iter().any(|name| {
            let effect =
                self.names.defined.get(name).and_then(|it| self.pass.effects.get(&it.place)?.as_ref());
            effect.is_some_and(|effect| !effect.takers.is_empty())
        });
        // `.s` shows that what is on the stack is meant to be there.
        if keeps_state_on_stack || self.tree.top_level.iter().any(|node| node.word() == Some(".s")) {
            return;
        }
        let tree = self.tree;
        let is_literal =
            |place| tree.top_level.iter().any(|node| node.place == place && node.block().is_some());
        for pair in end.items.windows(2) {
            if let Value::Symbol(name) = pair[0].value
                && is_literal(pair[1].place)
            {
                let warning = Error::new(format!("{name}: This name and its block are left on the stack"));
                self.warn(
                    pair[0].place,
                    warning.hint("write `con` after the block to make a word, or `val` for a list"),
                );
            }
        }
    }

    fn find_miscased_callbacks(&mut self) {
        for callback in CALLBACKS {
            let defined = &self.names.defined;
            let near_miss = defined
                .values()
                .filter(|it| {
                    it.name.eq_ignore_ascii_case(callback) && !mentions(&self.tree.top_level, it.name)
                })
                .min_by_key(|it| it.name);
            if let Some(&definition) = near_miss.filter(|_| !defined.contains_key(callback)) {
                let warning = Error::new(format!("{} is never called", definition.name));
                self.warn(
                    definition.place,
                    warning.hint(format!("the console calls `{callback}`, in lower case")),
                );
            }
        }
    }

    fn find_extra_fetches(&mut self) {
        let Addresses { loose, are_untracked, fetches, fetched_too_soon } =
            std::mem::take(&mut self.pass.addresses);
        if are_untracked || !loose.is_empty() || !self.names.are_all_known() {
            return;
        }
        for (place, word) in fetched_too_soon {
            let name = fetches[&place];
            let error = Error::new(format!("{word}: It is given the value of {name}, not the address"));
            self.error(place, error.hint(format!("leave out this `@`: `{name}` alone gives the address")));
        }
    }
}

/// Whether a block holds nothing but values.
pub fn is_listlike(nodes: &[Node]) -> bool {
    nodes.iter().all(|node| matches!(node.element, Element::Constant(_) | Element::Block(_)))
}
