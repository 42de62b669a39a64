//! All that may be in each variable, list and table, at any time.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{Atom, Value};
use crate::cart::Place;
use crate::devtools::check::stack;
use crate::devtools::check::tree::{Element, Node, Tree};
use crate::vm::compile::control::Definer;
use crate::vm::data::value::Type;

/// Somewhere that values are kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot<'a> {
    /// A variable or a constant.
    Named(&'a str),
    Bound(Place),
    Cells(Place),
    /// An element of a list from `collect`.
    Item(Place, usize),
    /// The elements of a list whose positions are not known.
    Elements(Place),
    /// What is set under a key in a table. Either may not be known.
    Field(Option<Place>, Option<&'a str>),
    /// What is set under any key in a table.
    Fields(Place),
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub definer: Definer,
    pub place: Place,
    pub doc: Option<&'a str>,
}

/// What is wanted from some lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted<'a> {
    Elements,
    Under(Option<&'a str>),
}

#[derive(Default)]
pub struct Heap<'a> {
    slots: FxHashMap<Slot<'a>, Value<'a>>,
    pub has_grown: bool,
    /// What has been gathered since anything last grew. A large program asks the same of hundreds of tables
    /// again and again.
    gathered: RefCell<FxHashMap<(Value<'a>, Wanted<'a>), Value<'a>>>,
    pub literals: FxHashMap<Place, &'a [Node<'a>]>,
    /// `None` for a name with definitions that differ.
    pub definitions: FxHashMap<&'a str, Option<Definition<'a>>>,
    /// The most elements that each `collect` has been seen to give.
    collected: FxHashMap<Place, usize>,
    /// The lists whose length may not be what it was at first.
    resized: FxHashSet<Place>,
    /// Those of them that may gain or lose one element, and not only a key with its value.
    unpaired: FxHashSet<Place>,
}

impl<'a> Heap<'a> {
    pub fn of(tree: &'a Tree<'a>) -> Self {
        let (mut heap, mut pending) = (Self::default(), vec![&tree.top_level[..]]);
        while let Some(nodes) = pending.pop() {
            for (place, inside) in nodes.iter().filter_map(|node| Some((node.place, node.block()?))) {
                heap.literals.insert(place, inside);
                pending.push(inside);
            }
        }
        heap
    }

    pub fn read(&self, slot: Slot<'a>) -> Value<'a> {
        self.slots.get(&slot).cloned().unwrap_or_default()
    }

    pub fn slots(&self) -> impl Iterator<Item = (Slot<'a>, &Value<'a>)> {
        self.slots.iter().map(|(&slot, value)| (slot, value))
    }

    pub fn add(&mut self, slot: Slot<'a>, value: &Value<'a>) {
        let old = self.slots.entry(slot).or_default();
        if !old.covers(value) {
            *old = old.or(&value.without_range());
            self.note_growth();
        }
    }

    fn note_growth(&mut self) {
        self.has_grown = true;
        self.gathered.take();
    }

    pub fn resize(&mut self, list: Place) {
        self.resize_by_pairs(list);
        self.has_grown |= self.unpaired.insert(list);
    }

    pub fn resize_by_pairs(&mut self, table: Place) {
        self.has_grown |= self.resized.insert(table);
    }

    /// Its length at first, if that is odd and stays so.
    pub fn odd_length(&self, table: Place) -> Option<usize> {
        Some(self.count(table)).filter(|count| count % 2 == 1 && !self.unpaired.contains(&table))
    }

    pub fn collect(&mut self, list: Place, items: &[Value<'a>]) {
        if self.collected.get(&list).is_none_or(|&count| count < items.len()) {
            self.gathered.take();
        }
        let count = *self.collected.entry(list).or_insert(items.len());
        if count != items.len() {
            self.resize(list);
            self.collected.insert(list, count.max(items.len()));
        }
        items.iter().enumerate().for_each(|(index, item)| self.add(Slot::Item(list, index), item));
    }

    /// How many of its elements have known positions.
    pub fn count(&self, list: Place) -> usize {
        let written = self.literals.get(&list).map(|nodes| nodes.len());
        written.or_else(|| self.collected.get(&list).copied()).unwrap_or(0)
    }

    pub fn is_resized(&self, list: Place) -> bool {
        self.resized.contains(&list)
    }

    /// Its length, if that never changes. An empty list is there to be filled.
    pub fn length(&self, list: Place) -> Option<usize> {
        Some(self.count(list)).filter(|&count| count > 0 && !self.is_resized(list))
    }

    pub fn item(&self, list: Place, index: usize) -> Value<'a> {
        match self.literals.get(&list) {
            Some(nodes) => nodes.get(index).map(|node| self.written(node)).unwrap_or_default(),
            None => self.read(Slot::Item(list, index)),
        }
    }

    /// What a token stands for in a list.
    pub fn written(&self, node: &Node<'a>) -> Value<'a> {
        let atom = match node.element {
            Element::Bound(binder) => return self.read(Slot::Bound(binder)),
            Element::Block(_) => Atom::List(node.place),
            Element::Word(name, _) => Atom::Word(name, node.place),
            Element::Constant(stack::Value::Number(number)) if f64::from(number as i32) == number => {
                Atom::Exactly(number as i32)
            }
            Element::Constant(stack::Value::Number(_)) => Atom::Number,
            Element::Constant(stack::Value::Symbol(name)) => Atom::Symbol(name, node.place),
            Element::Constant(stack::Value::Text(text)) => Atom::Text(Some(text)),
            Element::Constant(stack::Value::Of(Type::Bool)) => Atom::Bool,
            Element::Constant(stack::Value::Of(Type::Undefined)) => Atom::Undefined,
            Element::Constant(_) => Atom::Unknown,
        };
        atom.into()
    }

    /// Any element of any of a value's lists.
    pub fn elements(&self, lists: &Value<'a>) -> Value<'a> {
        self.gather(lists, Wanted::Elements)
    }

    /// What any of a value's tables has under a key, or under any key.
    pub fn lookup(&self, tables: &Value<'a>, key: Option<&'a str>) -> Value<'a> {
        self.gather(tables, Wanted::Under(key))
    }

    fn gather(&self, lists: &Value<'a>, wanted: Wanted<'a>) -> Value<'a> {
        let anew = || match wanted {
            Wanted::Elements => self.gather_elements(lists),
            Wanted::Under(key) => self.gather_under(lists, key),
        };
        self.gathered.borrow_mut().entry((lists.clone(), wanted)).or_insert_with(anew).clone()
    }

    fn gather_elements(&self, lists: &Value<'a>) -> Value<'a> {
        let mut atoms: FxHashSet<Atom> = lists.atoms().filter(|&atom| atom == Atom::Unknown).collect();
        for list in lists.lists() {
            (0..self.count(list)).for_each(|index| atoms.extend(self.item(list, index).atoms()));
            atoms.extend(self.read(Slot::Elements(list)).atoms());
            atoms.extend(self.read(Slot::Fields(list)).atoms());
        }
        atoms.into_iter().collect()
    }

    fn gather_under(&self, tables: &Value<'a>, key: Option<&'a str>) -> Value<'a> {
        let mut atoms: FxHashSet<Atom> = tables.atoms().filter(|&atom| atom == Atom::Unknown).collect();
        for table in tables.lists() {
            for index in (0..self.count(table)).step_by(2) {
                if key.is_none_or(|key| self.may_be_key(table, index, key)) {
                    atoms.extend(self.item(table, index + 1).atoms());
                }
            }
            let slots = match key {
                Some(_) => [Slot::Field(Some(table), key), Slot::Field(Some(table), None)],
                None => [Slot::Fields(table); 2],
            };
            for slot in slots.into_iter().chain([Slot::Elements(table)]) {
                atoms.extend(self.read(slot).atoms());
            }
        }
        atoms.extend(self.read(Slot::Field(None, key)).atoms());
        atoms.into_iter().collect()
    }

    fn may_be_key(&self, table: Place, index: usize, key: &str) -> bool {
        if let Some(Element::Constant(constant)) = self.literals.get(&table).map(|it| &it[index].element) {
            return *constant == stack::Value::Symbol(key);
        }
        let is_match = |atom| {
            matches!(atom, Atom::Symbol(name, _) if name == key)
                || matches!(atom, Atom::Unknown | Atom::AnySymbol)
        };
        self.item(table, index).atoms().any(is_match)
    }
}

/// Where an address leads.
pub fn slot_at(address: Atom<'_>) -> Option<Slot<'_>> {
    match address {
        Atom::Variable(name, _) => Some(Slot::Named(name)),
        Atom::Cell { cells, .. } => Some(Slot::Cells(cells)),
        _ => None,
    }
}
