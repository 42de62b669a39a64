//! What becomes of values, and the warnings that follow once all of it is known.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Flow;
use super::heap::{Slot, slot_at};
use super::shapes::Reach;
use super::underflow::Taker;
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::devtools::check::walk::needs_fetch;
use crate::vm::compile::control::Definer;
use crate::vm::compile::native::Kind;

struct Misuse {
    word: &'static str,
    place: Place,
    certainty: Certainty,
}

/// How surely a value is what a word has been given.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Certainty {
    /// It is among other addresses or lists, so it may only share a set with them.
    Possible,
    /// It is the one address among plain values.
    Likely,
    Sure,
}

impl Certainty {
    fn of(atom: Atom, value: &Value) -> Self {
        let is_rival = |other: Atom| other != atom && (other.is_address() || matches!(other, Atom::List(_)));
        match value.size() {
            1 => Self::Sure,
            _ if value.atoms().any(is_rival) => Self::Possible,
            _ => Self::Likely,
        }
    }
}

#[derive(Default)]
pub struct Uses<'a> {
    misuses: BTreeMap<Atom<'a>, Misuse>,
    approved: FxHashSet<Atom<'a>>,
    /// The addresses that are seen to be read, written through or told apart. Others are taken on trust.
    followed: FxHashSet<Atom<'a>>,
    /// The variables that are compared with something unknown, and those that go where they can't be followed.
    compared: BTreeMap<Atom<'a>, Misuse>,
    escaped: FxHashSet<Atom<'a>>,
    /// For each built-in word that is never given the numbers that it needs, what it is given first.
    pub non_numbers: BTreeMap<Place, Option<(&'static str, Value<'a>)>>,
    /// Values come from outside the program, so its tables may have keys that it doesn't write.
    pub has_outside_source: bool,
    /// What the program looks at, and so may treat according to its type.
    excused: FxHashSet<Atom<'a>>,
    /// The word at each place that has given the address of a cell.
    givers: FxHashMap<Place, &'a str>,
    /// Each `append` of lists.
    pub appends: BTreeSet<Place>,
    /// The blocks that are taken as data.
    pub data: FxHashSet<Place>,
    /// Those that are taken as tables, and whether one ever can be no other block.
    pub tables: BTreeMap<Place, bool>,
    /// The lists whose length the program finds out or changes.
    pub measured: FxHashSet<Place>,
    /// Those that a loop goes through, however long they are.
    pub visited: FxHashSet<Place>,
    /// The rows that are unpacked, and then run out, each with the word that finds it so.
    pub short_rows: BTreeMap<Place, Taker<'a>>,
    /// The blocks that alone take a value, among several that are called in one place.
    pub greedy_blocks: BTreeMap<Place, Taker<'a>>,
    pub reaches: FxHashSet<Reach<'a>>,
    /// The symbols that are looked up, each with the word that does it.
    pub read_keys: BTreeMap<Place, (&'a str, &'static str)>,
    pub written_keys: BTreeSet<&'a str>,
    /// The symbols that name definitions.
    pub names: FxHashSet<Place>,
}

impl<'a> Uses<'a> {
    pub fn note_followed(&mut self, address: Atom<'a>) {
        self.approved.insert(address);
        self.followed.insert(address);
    }

    fn note_misuse(&mut self, atom: Atom<'a>, misuse: Misuse) {
        if self.misuses.get(&atom).is_none_or(|known| known.certainty < misuse.certainty) {
            self.misuses.insert(atom, misuse);
        }
    }

    pub fn excuse(&mut self, value: &Value<'a>) {
        self.excused.extend(value.atoms());
    }

    /// Notes that any symbol in a value is meant to be one.
    pub fn note_meant(&mut self, value: &Value<'a>) {
        self.excused.extend(value.atoms().filter(|atom| matches!(atom, Atom::Symbol(..))));
    }
}

impl<'a> Flow<'a> {
    /// Notes that a value is put to some use, and is not just dropped.
    pub(super) fn consume(&mut self, value: &Value<'a>) {
        self.pass.uses.approved.extend(value.atoms().filter(|atom| matches!(atom, Atom::Appended(_))));
    }

    /// For a value that goes where it can't be followed.
    pub(super) fn let_go(&mut self, value: &Value<'a>) {
        if self.is_hopeful() {
            return;
        }
        for atom in value.atoms() {
            self.pass.uses.approved.insert(atom);
            self.pass.uses.escaped.extend(atom.is_address().then_some(atom));
            match atom {
                Atom::List(list) => _ = self.pass.uses.measured.insert(list),
                _ if let Some(slot @ Slot::Named(_)) = slot_at(atom) => {
                    self.heap.add(slot, &Value::unknown())
                }
                _ => {}
            }
        }
    }

    /// An address of a cell is blamed on the last word that gave it, which is where an `@` would go.
    pub(super) fn note_giver(&mut self, value: &mut Value<'a>, name: &'a str, from: Place) {
        let restamp =
            |atom| if let Atom::Cell { cells, .. } = atom { Atom::Cell { cells, from } } else { atom };
        if value.is_always(|atom| matches!(atom, Atom::Cell { .. })) {
            self.pass.uses.givers.insert(from, name);
            *value = value.atoms().map(restamp).collect();
        }
    }

    pub(super) fn note_misuses(
        &mut self,
        word: &'static str,
        place: Place,
        value: &Value<'a>,
        is_wrong: impl Fn(Atom<'a>) -> bool,
    ) {
        for atom in value.atoms().filter(|&atom| is_wrong(atom) && !self.pass.is_muted) {
            self.pass.uses.note_misuse(atom, Misuse { word, place, certainty: Certainty::of(atom, value) });
        }
    }

    pub(super) fn refuse_words(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.note_misuses(word, place, value, |atom| matches!(atom, Atom::Word(..)));
    }

    /// Notes an argument of a built-in word.
    pub(super) fn expect(&mut self, word: &'static str, place: Place, value: &Value<'a>, kind: Kind) {
        self.consume(value);
        match (kind, value.only()) {
            (Kind::Number | Kind::Fraction | Kind::Bool, Some(Atom::Symbol(..))) => {
                self.note_misuses(word, place, value, |_| true);
            }
            (Kind::Symbol, _) => self.pass.uses.note_meant(value),
            _ => {}
        }
        match kind {
            Kind::Any | Kind::Cell => {}
            Kind::Block => self.refuse_words(word, place, value),
            Kind::Handle(_) => {
                self.pass.uses.approved.extend(value.atoms().filter(|atom| matches!(atom, Atom::Handle(_))));
                self.note_misuses(word, place, value, |it| it.is_address() || matches!(it, Atom::Word(..)));
            }
            Kind::Number | Kind::Fraction | Kind::Bool | Kind::Symbol | Kind::String => {
                let is_wrong = |it: Atom| it.is_address() || matches!(it, Atom::Word(..) | Atom::Handle(_));
                self.note_misuses(word, place, value, is_wrong);
            }
        }
    }

    pub(super) fn use_address(&mut self, word: &'static str, place: Place, address: &Value<'a>) {
        self.refuse_words(word, place, address);
        address.atoms().filter(|atom| atom.is_address()).for_each(|atom| self.pass.uses.note_followed(atom));
    }

    /// For words that take any value, but have no use for an address.
    pub(super) fn show(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.print(word, place, value);
        self.note_misuses(word, place, value, Atom::is_address);
    }

    pub(super) fn print(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.consume(value);
        self.pass.uses.note_meant(value);
        self.refuse_words(word, place, value);
    }

    /// An address equals nothing but an address.
    pub(super) fn compare(&mut self, word: &'static str, place: Place, value: &Value<'a>, other: &Value<'a>) {
        self.consume(value);
        self.pass.uses.note_meant(value);
        let is_variable = matches!(value.only(), Some(Atom::Variable(..)));
        let is_unknown =
            other.has(Atom::Unknown) && (!is_variable || other.is_always(|it| it == Atom::Unknown));
        for atom in value.atoms().filter(|atom| atom.is_address()) {
            // Two copies of one stray address are no sign that it was meant.
            if other.atoms().any(|it| it.is_address() && it != atom) {
                self.pass.uses.note_followed(atom);
            } else if is_unknown || other.has(atom) {
                self.pass.uses.approved.insert(atom);
                if is_variable && !other.has(atom) && !self.pass.is_muted {
                    self.pass
                        .uses
                        .compared
                        .insert(atom, Misuse { word, place, certainty: Certainty::Likely });
                }
            } else if !self.pass.is_muted {
                // It may be what tells an address from a 0 that stands for none.
                let is_likely = Certainty::of(atom, value) > Certainty::Possible && !other.is_empty();
                let certainty = if is_likely { Certainty::Likely } else { Certainty::Possible };
                self.pass.uses.note_misuse(atom, Misuse { word, place, certainty });
            }
        }
    }

    pub(super) fn judge_uses(&mut self, makes_symbols: bool) {
        let mut uses = std::mem::take(&mut self.pass.uses);
        for (atom, misuse) in std::mem::take(&mut uses.compared) {
            if !self.may_meet_itself(atom, &uses) {
                uses.note_misuse(atom, misuse);
            }
        }
        self.judge_misuses(&uses);
        self.judge_operands(&uses);
        self.judge_tables(&uses);
        self.judge_reaches(&uses);
        self.judge_short_rows(&uses);
        self.judge_greedy_blocks(&uses);
        if !uses.has_outside_source {
            self.judge_keys(&uses, makes_symbols);
        }
        for &place in uses.appends.iter().filter(|&&place| !uses.approved.contains(&Atom::Appended(place))) {
            let warning = Error::new("append: It makes a new list, which is never used");
            self.warn(place, warning.hint("`push` adds an element to the list itself"));
        }
    }

    /// Whether an unknown value may be the address of the same variable. It can't if that is kept nowhere.
    fn may_meet_itself(&self, address: Atom<'a>, uses: &Uses<'a>) -> bool {
        let is_same_variable = |other: Atom<'a>| slot_at(other) == slot_at(address);
        let is_kept = |(slot, value): (Slot, &Value<'a>)| {
            // A local name is only how this very address comes to be compared.
            let is_on_its_way = |other| other == address && matches!(slot, Slot::Bound(_));
            value.atoms().any(|other| is_same_variable(other) && !is_on_its_way(other))
        };
        uses.escaped.iter().any(|&other| is_same_variable(other)) || self.heap.slots().any(is_kept)
    }

    fn judge_misuses(&mut self, uses: &Uses<'a>) {
        for (atom, &Misuse { word, place, certainty }) in &uses.misuses {
            let has_proper_use = match (certainty, atom) {
                (Certainty::Sure, _) | (_, Atom::Word(..)) => false,
                (Certainty::Likely, Atom::Variable(..)) => uses.followed.contains(atom),
                _ => uses.approved.contains(atom),
            };
            if uses.excused.contains(atom) || has_proper_use {
                continue;
            }
            let noted = |message: String| {
                let mut warning = Error::new(message);
                warning.0.notes.push(format!("it reaches `{word}` at {}", self.describe(place)));
                warning
            };
            let of_address =
                |name| noted(format!("{word}: It is given the address from {name}, not the value"));
            match *atom {
                Atom::Symbol(_, from) => {
                    let warning = noted(format!("{word}: It is given this symbol in place of a number"));
                    self.echo(from, warning.hint("a value may be missing after it"));
                }
                Atom::Variable(name, from) => self.echo(from, of_address(name).hint(needs_fetch(name))),
                Atom::Cell { from, .. } if let Some(&name) = uses.givers.get(&from) => {
                    let hint =
                        format!("`{name}` gives the address of a cell: write `{name} @` for its value");
                    self.echo(from, of_address(name).hint(hint));
                }
                Atom::Handle(from) => {
                    self.echo(from, noted(format!("{word}: It is given this handle, and has no use for one")))
                }
                Atom::Word(name, from) if self.names_a_value(name, word) => {
                    let warning = noted(format!("{name}: The list holds this word, and not its value"));
                    self.warn(
                        from,
                        warning.hint("write `collect` after the list, which runs it and gathers the values"),
                    );
                }
                _ => {}
            }
        }
    }

    fn judge_operands(&mut self, uses: &Uses<'a>) {
        for (&place, given) in &uses.non_numbers {
            let Some((word, value)) = given else { continue };
            if !value.atoms().any(|atom| uses.excused.contains(&atom)) {
                let list = value.lists().next();
                let what = if list.is_some() { "list" } else { "string" };
                let mut warning = Error::new(format!("{word}: It is given a {what} in place of a number"));
                warning.0.notes.extend(list.map(|list| format!("the list is from {}", self.describe(list))));
                self.echo(place, warning);
            }
        }
    }

    /// A list of words may be there to be printed. But not, it seems, one of constants and variables.
    fn names_a_value(&self, name: &'a str, user: &str) -> bool {
        let is_only_shown =
            self.builtins.get(user).is_some_and(|word| word.takes().first() == Some(&Kind::Any))
                || matches!(user, "format" | "join");
        let is_code = self.heap.read(Slot::Named(name)).lists().next().is_some();
        match self.heap.definitions.get(name) {
            Some(Some(definition)) => !(is_only_shown && is_code && definition.definer == Definer::Con),
            _ => false,
        }
    }
}
