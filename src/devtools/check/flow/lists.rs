//! The words of lists and tables.

use super::Flow;
use super::heap::{Slot, slot_at};
use super::shapes::Reach;
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::native::Kind;

impl<'a> Flow<'a> {
    /// Follows a word if it is one of them, and gives any result that it has.
    pub(super) fn list_word(
        &mut self,
        name: &'static str,
        place: Place,
        arguments: &[Value<'a>],
    ) -> Option<Value<'a>> {
        let rearranged = Value::from(Atom::Rearranged);
        let result = match (name, arguments) {
            ("get" | "need", [table, key]) => return Some(self.get(name, place, table, key)),
            ("has?", [table, key]) => {
                self.get(name, place, table, key);
                Atom::Bool.into()
            }
            ("set", [table, key, value]) => self.set(name, place, [table, key, value]),
            ("add-to", [table, key, amount]) => {
                self.expect(name, place, amount, Kind::Number);
                self.refuse_bool(name, place, amount);
                self.set(name, place, [table, key, &Atom::Number.into()])
            }
            ("merge", [a, b]) => {
                self.tables_in(name, place, a).or(&self.tables_in(name, place, b)).or(&rearranged)
            }
            ("values", [table]) => {
                let table = self.tables_in(name, place, table);
                self.heap.add(Slot::Elements(place), &self.heap.lookup(&table, None));
                Atom::List(place).into()
            }
            ("keys", [table]) => {
                self.lists_in(name, place, table);
                self.unknown.clone()
            }
            ("index-of", [list, value]) => {
                let list = self.lists_in(name, place, list);
                self.compare(name, place, value, &self.heap.elements(&list));
                self.pass.uses.excuse(&value.atoms().filter(|atom| !atom.is_address()).collect());
                self.unknown.clone()
            }
            ("length", [list]) => {
                let list = self.lists_in(name, place, list);
                self.pass.uses.measured.extend(list.lists());
                Atom::Number.into()
            }
            ("at", [list, index]) => self.at(place, list, index),
            ("last" | "pop", [list]) => {
                let list = self.lists_in(name, place, list);
                self.note_outside_source(&list);
                list.lists().filter(|_| name == "pop").for_each(|list| self.heap.resize(list));
                self.heap.elements(&list)
            }
            ("push" | "insert" | "put", [list, index @ .., value]) => {
                index.iter().for_each(|index| self.expect(name, place, index, Kind::Number));
                self.consume(value);
                let list = self.lists_in(name, place, list);
                if list.has(Atom::Unknown) {
                    self.let_go(value);
                }
                self.steps += list.size() * value.size();
                for list in list.lists() {
                    self.heap.add(Slot::Elements(list), &value.widened());
                    if name != "put" {
                        self.heap.resize(list);
                    }
                }
                Value::default()
            }
            ("delete", [table, key]) => {
                self.expect(name, place, key, Kind::Any);
                self.lists_in(name, place, table).lists().for_each(|table| self.heap.resize_by_pairs(table));
                Value::default()
            }
            ("remove" | "remove-item" | "empty", [list, rest @ ..]) => {
                let kind = if name == "remove" { Kind::Number } else { Kind::Any };
                rest.iter().for_each(|value| self.expect(name, place, value, kind));
                self.lists_in(name, place, list).lists().for_each(|list| self.heap.resize(list));
                Value::default()
            }
            ("copy" | "reverse" | "shuffle" | "sort" | "slice", [list, bounds @ ..]) => {
                bounds.iter().for_each(|bound| self.expect(name, place, bound, Kind::Number));
                self.lists_in(name, place, list).widened().or(&rearranged)
            }
            ("filled", [count, value]) => {
                self.expect(name, place, count, Kind::Number);
                self.consume(value);
                self.heap.add(Slot::Elements(place), &value.widened());
                Atom::List(place).into()
            }
            ("append", [a, b]) => self.append(place, a, b),
            _ => return None,
        };
        Some(result)
    }

    /// The value, with what each variable holds in place of its address, as a word that takes a block has it.
    pub(super) fn blocks_in(&mut self, value: &Value<'a>) -> Value<'a> {
        self.consume(value);
        let mut blocks = value.clone();
        // A cell among other things more likely comes from another field of the same records.
        let is_meant = |atom: &Atom| matches!(atom, Atom::Variable(..)) || value.is_always(Atom::is_address);
        let is_kept =
            |atom: &Atom| matches!(atom, Atom::List(_) | Atom::Unknown | Atom::Rearranged | Atom::Text(_));
        for (address, slot) in value.atoms().filter(is_meant).filter_map(|it| Some((it, slot_at(it)?))) {
            let held = self.heap.read(slot);
            if !held.is_always(Atom::is_number) {
                self.pass.uses.note_followed(address);
            }
            blocks = blocks.or(&held);
        }
        blocks.atoms().filter(is_kept).collect()
    }

    /// The same for a block that is taken as data.
    pub(super) fn lists_in(&mut self, name: &'static str, place: Place, value: &Value<'a>) -> Value<'a> {
        self.expect(name, place, value, Kind::Block);
        let lists = self.blocks_in(value);
        self.pass.uses.data.extend(lists.lists());
        lists
    }

    pub(super) fn tables_in(&mut self, name: &'static str, place: Place, value: &Value<'a>) -> Value<'a> {
        let tables = self.lists_in(name, place, value);
        if !self.pass.is_muted {
            let is_certain = tables.only().is_some();
            for table in tables.lists() {
                *self.pass.uses.tables.entry(table).or_default() |= is_certain;
            }
        }
        tables
    }

    /// For a word that uses every element of a list, as `art` and `music` do.
    pub(super) fn read_whole(&mut self, name: &'static str, place: Place, list: &Value<'a>) {
        let list = self.lists_in(name, place, list);
        self.refuse_words(name, place, &self.heap.elements(&list));
    }

    pub(super) fn get(
        &mut self,
        name: &'static str,
        place: Place,
        table: &Value<'a>,
        key: &Value<'a>,
    ) -> Value<'a> {
        let tables = self.tables_in(name, place, table);
        self.note_key(name, place, key);
        for atom in key.atoms() {
            if let Atom::Symbol(symbol, at) = atom {
                self.pass.uses.read_keys.insert(at, (symbol, name));
            }
        }
        let mut keys: Vec<Option<&str>> = key.atoms().map(key_name).collect();
        keys.dedup();
        if keys.contains(&None) {
            keys = vec![None];
        }
        self.steps += keys.len() * tables.size();
        keys.into_iter().fold(Value::default(), |found, key| found.or(&self.heap.lookup(&tables, key)))
    }

    pub(super) fn set(
        &mut self,
        name: &'static str,
        place: Place,
        [table, key, value]: [&Value<'a>; 3],
    ) -> Value<'a> {
        let (tables, value) = (self.tables_in(name, place, table), value.widened());
        self.note_key(name, place, key);
        self.consume(&value);
        self.steps += key.size() * tables.size() * value.size();
        for key in key.atoms().map(key_name) {
            // `change` is as much a read, and makes no key that is worth having.
            self.pass.uses.written_keys.extend(key.filter(|_| name != "change"));
            if tables.has(Atom::Unknown) {
                self.heap.add(Slot::Field(None, key), &value);
            }
            for table in tables.lists() {
                self.heap.add(Slot::Field(Some(table), key), &value);
                self.heap.add(Slot::Fields(table), &value);
                self.pass.uses.measured.insert(table);
            }
        }
        Value::default()
    }

    fn note_key(&mut self, name: &'static str, place: Place, key: &Value<'a>) {
        self.pass.uses.note_meant(key);
        if key.only().is_some_and(|atom| matches!(atom, Atom::Variable(..))) {
            self.note_misuses(name, place, key, Atom::is_address);
        }
    }

    /// For a word that needs an element. If the program never adds one, whatever runs the program must.
    fn note_outside_source(&mut self, lists: &Value<'a>) {
        if let Some(Atom::List(list)) = lists.only() {
            let is_never_filled = self.heap.count(list) == 0 && self.heap.elements(lists).is_empty();
            self.pass.uses.has_outside_source |= is_never_filled && self.heap.is_resized(list);
        }
    }

    fn at(&mut self, place: Place, list: &Value<'a>, index: &Value<'a>) -> Value<'a> {
        let lists = self.lists_in("at", place, list);
        self.expect("at", place, index, Kind::Number);
        self.note_outside_source(&lists);
        let characters = lists.atoms().filter(|atom| matches!(atom, Atom::Text(_))).map(|_| Atom::Text(None));
        let characters: Value = characters.collect();
        if lists.has(Atom::Rearranged) || lists.has(Atom::Unknown) {
            return self.heap.elements(&lists).or(&characters);
        }
        let (exact, needed) = match index.only() {
            Some(Atom::Exactly(index)) => (usize::try_from(index).ok(), index.saturating_add(1)),
            Some(Atom::Below(count)) => (None, count),
            _ => (None, 0),
        };
        if !self.pass.is_muted {
            let needed = usize::try_from(needed).unwrap_or(0);
            self.pass.uses.reaches.insert(Reach { place, lists: lists.clone(), needed });
        }
        let element = |list| match (exact, self.heap.length(list)) {
            _ if index.is_empty() => Value::default(),
            (Some(index), Some(_)) => self.heap.item(list, index).or(&self.heap.read(Slot::Elements(list))),
            _ => self.heap.elements(&Atom::List(list).into()),
        };
        lists.lists().map(element).fold(characters, |all, value| all.or(&value))
    }

    fn append(&mut self, place: Place, a: &Value<'a>, b: &Value<'a>) -> Value<'a> {
        let first = self.lists_in("append", place, a);
        let is_list = first.is_always(|atom| matches!(atom, Atom::List(_) | Atom::Rearranged))
            && first.lists().next().is_some();
        let is_element = |atom: Atom| {
            atom.is_number()
                || matches!(atom, Atom::Bool | Atom::Symbol(..) | Atom::Text(_) | Atom::Handle(_))
        };
        if is_list && b.is_always(is_element) {
            let warning = Error::new("append: It joins two lists, and is given a list and one element");
            self.warn(place, warning.hint("`push` adds an element to a list"));
        }
        let both = first.or(&self.lists_in("append", place, b)).widened();
        if both.lists().next().is_none() {
            return both;
        }
        if is_list && !self.pass.is_muted {
            self.pass.uses.appends.insert(place);
        }
        both.atoms().chain([Atom::Rearranged, Atom::Appended(place)]).collect()
    }

    pub(super) fn check_art(&mut self, rows: &Value<'a>, colours: &Value<'a>) {
        let (Some(Atom::List(rows)), Some(Atom::List(colours))) = (rows.only(), colours.only()) else {
            return;
        };
        let (Some(height), Some(count)) = (self.heap.length(rows), self.heap.length(colours)) else { return };
        let text =
            |row| if let Some(Atom::Text(text)) = self.heap.item(rows, row).only() { text } else { None };
        let letters = (0..height).filter_map(text).flat_map(str::chars);
        let highest = letters.filter_map(|letter| Some((letter.to_digit(36)? as usize, letter))).max();
        if let Some((_, letter)) = highest.filter(|&(index, _)| index >= count) {
            self.warn(
                colours,
                Error::new(format!("art: The rows use `{letter}`, and these colours stop short of it")),
            );
        }
    }
}

fn key_name(key: Atom<'_>) -> Option<&str> {
    if let Atom::Symbol(name, _) = key { Some(name) } else { None }
}
