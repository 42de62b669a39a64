//! What becomes of values, and the warnings that follow once all of it is known.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Flow;
use super::heap::{Slot, slot_at};
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::devtools::check::walk::needs_fetch;
use crate::lang::library;
use crate::lang::xforth::hints;
use crate::vm::compile::control::Definer;
use crate::vm::compile::native::Kind;

/// Keys as short as `dx:` are close to others by chance.
const SHORTEST_SLIP: usize = 3;
/// With fewer rows, the others are no sign of how long one should be.
const FEWEST_ROWS: usize = 3;

/// An `at`, with its lists, and the length that its index is known to need.
#[derive(PartialEq, Eq, Hash)]
pub struct Reach<'a> {
    pub place: Place,
    pub lists: Value<'a>,
    pub needed: usize,
}

struct Misuse {
    word: &'static str,
    place: Place,
    /// The value could be nothing else.
    is_certain: bool,
}

#[derive(Default)]
pub struct Uses<'a> {
    misuses: BTreeMap<Atom<'a>, Misuse>,
    approved: FxHashSet<Atom<'a>>,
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
    pub reaches: FxHashSet<Reach<'a>>,
    /// The symbols that are looked up, each with the word that does it.
    pub read_keys: BTreeMap<Place, (&'a str, &'static str)>,
    pub written_keys: BTreeSet<&'a str>,
    /// The symbols that name definitions.
    pub names: FxHashSet<Place>,
}

impl<'a> Uses<'a> {
    pub fn approve(&mut self, atom: Atom<'a>) {
        self.approved.insert(atom);
    }

    pub fn excuse(&mut self, value: &Value<'a>) {
        self.excused.extend(value.atoms());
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
            self.pass.uses.approve(atom);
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
            let misuse =
                self.pass.uses.misuses.entry(atom).or_insert(Misuse { word, place, is_certain: false });
            if !misuse.is_certain && value.only().is_some() {
                *misuse = Misuse { word, place, is_certain: true };
            }
        }
    }

    pub(super) fn refuse_words(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.note_misuses(word, place, value, |atom| matches!(atom, Atom::Word(..)));
    }

    /// Notes an argument of a built-in word.
    pub(super) fn expect(&mut self, word: &'static str, place: Place, value: &Value<'a>, kind: Kind) {
        self.consume(value);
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
        self.pass.uses.approved.extend(address.atoms().filter(|atom| atom.is_address()));
    }

    /// For words that take any value, but have no use for an address.
    pub(super) fn show(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.print(word, place, value);
        self.note_misuses(word, place, value, Atom::is_address);
    }

    pub(super) fn print(&mut self, word: &'static str, place: Place, value: &Value<'a>) {
        self.consume(value);
        self.refuse_words(word, place, value);
    }

    /// An address equals nothing but an address.
    pub(super) fn compare(&mut self, word: &'static str, place: Place, value: &Value<'a>, other: &Value<'a>) {
        self.consume(value);
        let is_variable = matches!(value.only(), Some(Atom::Variable(..)));
        let is_unknown =
            other.has(Atom::Unknown) && (!is_variable || other.is_always(|it| it == Atom::Unknown));
        if is_unknown || other.atoms().any(Atom::is_address) {
            self.pass.uses.approved.extend(value.atoms().filter(|atom| atom.is_address()));
        } else {
            // It may be what tells an address from a 0 that stands for none.
            for atom in value.atoms().filter(|atom| atom.is_address() && !self.pass.is_muted) {
                self.pass.uses.misuses.entry(atom).or_insert(Misuse { word, place, is_certain: false });
            }
        }
    }

    pub(super) fn judge_uses(&mut self, makes_symbols: bool) {
        let uses = std::mem::take(&mut self.pass.uses);
        self.judge_misuses(&uses);
        self.judge_tables(&uses);
        self.judge_reaches(&uses);
        self.judge_keys(&uses, makes_symbols);
        for &place in uses.appends.iter().filter(|&&place| !uses.approved.contains(&Atom::Appended(place))) {
            let warning = Error::new("append: It makes a new list, which is never used");
            self.warn(place, warning.hint("`push` adds an element to the list itself"));
        }
    }

    fn judge_misuses(&mut self, uses: &Uses<'a>) {
        for (atom, &Misuse { word, place, is_certain }) in &uses.misuses {
            let is_approved = uses.approved.contains(atom) && !matches!(atom, Atom::Word(..));
            if uses.excused.contains(atom) || (is_approved && !is_certain) {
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

    fn judge_tables(&mut self, uses: &Uses<'a>) {
        for (&table, &is_certain) in &uses.tables {
            let Some(length) = self.heap.length(table).filter(|length| length % 2 == 1) else { continue };
            let key = |index: usize| match self.heap.item(table, index).only() {
                Some(Atom::Symbol(name, place)) => Some((name, place)),
                _ => None,
            };
            // A table with a value left out has keys in the even positions up to there, and then in the odd.
            let gap = (0..length).step_by(2).take_while(|&index| key(index).is_some()).last();
            let gap = gap.filter(|gap| (gap + 1..length).step_by(2).all(|index| key(index).is_some()));
            let hint = "a table is keys and values in turn";
            match gap.and_then(key) {
                Some((name, place)) if length > 1 || is_certain => {
                    self.echo(place, Error::new(format!("{name}: This key has no value")).hint(hint));
                }
                _ if is_certain => {
                    self.echo(table, Error::new("This table has an odd number of elements").hint(hint))
                }
                _ => {}
            }
        }
    }

    fn judge_reaches(&mut self, uses: &Uses<'a>) {
        let mut reaches: Vec<&Reach> = uses.reaches.iter().collect();
        reaches.sort_by_key(|reach| (reach.place, reach.needed));
        for Reach { place, lists, needed } in reaches {
            let length = |list| self.heap.length(list).filter(|_| !uses.measured.contains(&list));
            let Some(lengths) = lists.lists().map(length).collect::<Option<Vec<usize>>>() else { continue };
            let longest = lengths.iter().copied().max().unwrap_or(0);
            let short: Vec<(Place, usize)> =
                lists.lists().zip(lengths.iter().copied()).filter(|it| it.1 < longest).collect();
            // Lists of several shapes may be told apart by their elements, so only one that is alone counts.
            let (list, length) = match (&short[..], lists.lists().next()) {
                ([], Some(list)) if longest < *needed => (list, longest),
                (&[(list, length)], _) if length < *needed && !self.is_tagged(list) => (list, length),
                (&[(list, length)], _) if *needed == 0 && lengths.len() >= FEWEST_ROWS => (list, length),
                _ => continue,
            };
            let mut warning = Error::new(format!("at: This list is too short, with a length of {length}"));
            let (at, wanted) = (self.describe(*place), longest.max(*needed));
            warning.0.notes.push(format!("`at` takes it to have {wanted} elements at {at}"));
            self.echo(list, warning);
        }
    }

    fn is_tagged(&self, list: Place) -> bool {
        self.heap.item(list, 0).atoms().any(|atom| matches!(atom, Atom::Symbol(..) | Atom::Text(_)))
    }

    fn judge_keys(&mut self, uses: &Uses<'a>, makes_symbols: bool) {
        let tree = self.tree;
        let binders: FxHashSet<Place> = tree.binders.iter().map(|&(_, place)| place).collect();
        let is_no_write =
            |at: &Place| uses.read_keys.contains_key(at) || uses.names.contains(at) || binders.contains(at);
        let mut written = uses.written_keys.clone();
        let lists =
            self.heap.literals.keys().filter(|list| !self.pass.ran.contains(list)).chain(uses.tables.keys());
        for &list in lists {
            for index in (0..self.heap.count(list)).step_by(2) {
                if let Some(Atom::Symbol(name, at)) = self.heap.item(list, index).only()
                    && (uses.tables.contains_key(&list) || !is_no_write(&at))
                {
                    written.insert(name);
                }
            }
        }
        for (&place, &(key, word)) in &uses.read_keys {
            let may_be_written = key.chars().count() < SHORTEST_SLIP
                || written.contains(key)
                || !tree.symbols[key].iter().all(is_no_write)
                || tree.spells_elsewhere(key)
                || self.builtins.values().any(|word| word.text.contains(&format!("`{key}:`")));
            // Keys that are made as the program runs may well be numbered.
            if may_be_written || (makes_symbols && key.contains(|letter: char| letter.is_ascii_digit())) {
                continue;
            }
            // The library reads many keys that a game may leave out.
            if let Some(near) = hints::nearest(key, written.iter().copied())
                && library::file((self.locate)(place).file).is_none()
            {
                let warning = Error::new(format!("{word}: The key {key}: is read, but never written"));
                self.warn(place, warning.hint(format!("did you mean `{near}:`?")));
            }
        }
    }
}
