//! The built-in words that run no blocks, but for those of lists and tables.

use super::Flow;
use super::depths::Stack;
use super::heap::{Slot, slot_at};
use super::value::{Atom, Value};
use crate::Error;
use crate::cart::Place;
use crate::vm::compile::intrinsic::{Compare, Intrinsic, Math};
use crate::vm::compile::native::{Kind, Native};
use crate::vm::compile::word::{Rule, Word};
use crate::vm::data::value::Type;

impl<'a> Flow<'a> {
    pub(super) fn native(
        &mut self,
        word: &'static Word,
        native: &Native,
        place: Place,
        stack: &mut Stack<'a>,
    ) {
        let (name, arguments) = (word.name(), self.take(native.takes.len(), stack));
        self.note_operands(word, native, place, &arguments);
        let known = match (native.intrinsic, name, &arguments[..]) {
            (Some(Intrinsic::Math(math)), ..) => Some(self.arithmetic(math, name, place, &arguments)),
            (Some(Intrinsic::Compare(Compare::Equal | Compare::NotEqual)), _, [a, b])
            | (_, "same?", [a, b]) => {
                self.compare(name, place, a, b);
                self.compare(name, place, b, a);
                None
            }
            (Some(Intrinsic::Compare(_)), ..) => {
                arguments.iter().for_each(|value| self.expect(name, place, value, Kind::Number));
                None
            }
            (Some(Intrinsic::IsDefined), _, [value]) => {
                if value.only().is_some_and(Atom::is_address) {
                    self.show(name, place, value);
                }
                self.consume(value);
                None
            }
            (Some(Intrinsic::Default), _, [value, fallback]) => {
                Some(value.atoms().filter(|&atom| atom != Atom::Undefined).chain(fallback.atoms()).collect())
            }
            (Some(Intrinsic::Clamp), _, [number, _, high]) => {
                arguments.iter().for_each(|value| self.expect(name, place, value, Kind::Number));
                high.exactly().and_then(|high| range(Math::Min, number, high)).map(Value::from)
            }
            (Some(Intrinsic::Fetch), _, [address]) => Some(self.fetch(name, place, address)),
            (Some(Intrinsic::Store), _, [address, value]) => return self.store(name, place, address, value),
            _ => match self.list_word(name, place, &arguments) {
                Some(result) => Some(result),
                None => self.other_native(word, place, &arguments, stack),
            },
        };
        for kind in native.gives {
            stack.items.push(known.clone().unwrap_or_else(|| self.of_type(kind.usual_type(), place)));
        }
    }

    /// Notes whether a word that needs numbers has something else this time.
    fn note_operands(&mut self, word: &'static Word, native: &Native, place: Place, arguments: &[Value<'a>]) {
        let is_math = matches!(native.intrinsic, Some(Intrinsic::Math(_)));
        let is_wrong = |atom| matches!(atom, Atom::List(_) | Atom::Rearranged | Atom::Text(_));
        let mut numbers =
            arguments.iter().zip(native.takes).filter(|(_, kind)| is_math || **kind == Kind::Number);
        let wrong = numbers.find(|(value, _)| value.is_always(is_wrong) && !self.pass.is_muted);
        let wrong = wrong.map(|(value, _)| (word.name(), value.clone()));
        let so_far = self.pass.uses.non_numbers.entry(place).or_insert_with(|| wrong.clone());
        so_far.take_if(|_| wrong.is_none());
    }

    pub(super) fn of_type(&self, given: Option<Type>, place: Place) -> Value<'a> {
        let atom = match given {
            Some(Type::Number) => Atom::Number,
            Some(Type::Bool) => Atom::Bool,
            Some(Type::String) => Atom::Text(None),
            Some(Type::Undefined) => Atom::Undefined,
            Some(Type::Image | Type::Sheet | Type::Map | Type::Sample) => Atom::Handle(place),
            _ => return self.unknown.clone(),
        };
        atom.into()
    }

    /// Goes by a word's kinds and its rule. Gives its result, where that is better known than its kind.
    fn other_native(
        &mut self,
        word: &'static Word,
        place: Place,
        arguments: &[Value<'a>],
        stack: &mut Stack<'a>,
    ) -> Option<Value<'a>> {
        let name = word.name();
        for (position, (value, &kind)) in arguments.iter().zip(word.takes()).enumerate() {
            let is_last = position + 1 == arguments.len();
            match (word.rule, kind) {
                (Rule::RunsLater, _) if is_last => self.run_later(name, place, value),
                (Rule::Shows, _) if position == 0 => self.show(name, place, value),
                (Rule::Names(_), _) if is_last => self.show(name, place, value),
                (Rule::Inspects, _) => self.pass.uses.excuse(value),
                (_, Kind::Block) => self.read_whole(name, place, value),
                (_, Kind::Any) if matches!(name, "." | "write") => self.print(name, place, value),
                (_, Kind::Any) if name == "text-width" => self.show(name, place, value),
                (_, Kind::Any) if matches!(name, "await" | "done?" | "cancel" | "save") => {
                    self.show(name, place, value);
                    self.show(name, place, &self.heap.elements(value));
                }
                (_, Kind::Any) => {
                    value.atoms().for_each(|atom| self.pass.uses.note_followed(atom));
                    self.let_go(value);
                }
                _ => self.expect(name, place, value, kind),
            }
        }
        let first = arguments.first().and_then(Value::only);
        match (word.rule, name, arguments) {
            (Rule::ChangesDepth, ..) | (_, ".s", _) => self.lose(stack),
            (Rule::Ends, ..) => stack.is_dead = true,
            (Rule::Throws, ..) => match first {
                Some(Atom::Exactly(code)) => stack.is_dead |= code != 0,
                _ => self.lose(stack),
            },
            (Rule::ReservesCells, ..) => {
                self.heap.add(Slot::Cells(place), &Atom::Number.into());
                return Some(Atom::Cell { cells: place, from: place }.into());
            }
            (_, "rnd", _) if let Some(Atom::Exactly(count)) = first => {
                return Some(Atom::Below(count).into());
            }
            (_, "to-number", _) => return Some(Atom::Number.into()),
            (_, "art", [rows, colours]) => self.check_art(rows, colours),
            (_, "spr-flip", [.., flips]) if flips.is_always(|atom| atom == Atom::Bool) => {
                let warning =
                    Error::new("spr-flip: The flips are a Bool, so True doesn't flip and False does");
                self.warn(place, warning.hint("True is 0: write `[ 1 ] [ 0 ] if` after the condition"));
            }
            _ => {}
        }
        None
    }

    fn run_later(&mut self, name: &str, place: Place, code: &Value<'a>) {
        let floor = matches!(name, "spawn" | "task").then_some(0);
        self.run_apart(|flow, stack| {
            let underflow = flow.above(floor, stack, |flow, stack| flow.call(code, place, stack));
            let why = format!("`{name}` runs its block on an empty stack: hand values to it with `let`");
            flow.report_underflow(underflow, &why);
        });
    }

    fn arithmetic(
        &mut self,
        math: Math,
        name: &'static str,
        place: Place,
        operands: &[Value<'a>],
    ) -> Value<'a> {
        let is_cell = |atom: &Atom| matches!(atom, Atom::Cell { .. });
        let moves_cells = matches!(math, Math::Add | Math::Subtract);
        let is_logic = matches!(math, Math::BitAnd | Math::BitOr | Math::BitXor | Math::Min | Math::Max);
        let mut cells = Vec::new();
        for operand in operands {
            if moves_cells && operand.atoms().any(|atom| is_cell(&atom)) {
                cells.extend(operand.atoms().filter(is_cell));
                self.expect(name, place, &operand.atoms().filter(|it| !is_cell(it)).collect(), Kind::Number);
            } else {
                self.expect(name, place, operand, Kind::Number);
            }
            if !is_logic {
                self.refuse_bool(name, place, operand);
            }
        }
        let are_cells = operands.iter().filter(|it| it.is_always(|atom| is_cell(&atom))).count();
        let exact = Value::exactly;
        let result = match (math, operands.first().and_then(exact), operands.get(1).and_then(exact)) {
            _ if operands.iter().any(Value::is_empty) && cells.is_empty() => return Value::default(),
            _ if are_cells == 2 => return self.unknown.clone(),
            _ if are_cells == 1 => return cells.into_iter().collect(),
            _ if moves_cells && operands.iter().any(|it| it.has(Atom::Unknown)) => Some(Atom::Unknown),
            (Math::Add, Some(a), Some(b)) => a.checked_add(b).map(Atom::Exactly),
            (Math::Subtract, Some(a), Some(b)) => a.checked_sub(b).map(Atom::Exactly),
            (Math::Multiply, Some(a), Some(b)) => a.checked_mul(b).map(Atom::Exactly),
            (Math::Floor, ..) => operands[0].only().filter(|atom| atom.is_number()),
            (_, _, Some(constant)) => range(math, &operands[0], constant),
            _ => None,
        };
        cells.into_iter().chain([result.unwrap_or(Atom::Number)]).collect()
    }

    pub(super) fn refuse_bool(&mut self, name: &str, place: Place, operand: &Value<'a>) {
        if operand.is_always(|atom| atom == Atom::Bool) {
            let warning = Error::new(format!("{name}: It is given a Bool, and True is 0 while False is 1"));
            let hint = "write `[ 1 ] [ 0 ] if` after the condition, or `to-number` if 0 for True is meant";
            self.warn(place, warning.hint(hint));
        }
    }

    pub(super) fn fetch(&mut self, name: &'static str, place: Place, address: &Value<'a>) -> Value<'a> {
        self.use_address(name, place, address);
        let held = address.atoms().filter_map(slot_at).map(|slot| self.heap.read(slot));
        let start = if address.has(Atom::Unknown) { Value::unknown() } else { Value::default() };
        held.fold(start, |all, value| all.or(&value))
    }

    pub(super) fn store(&mut self, name: &'static str, place: Place, address: &Value<'a>, value: &Value<'a>) {
        self.use_address(name, place, address);
        self.consume(value);
        if address.has(Atom::Unknown) {
            self.let_go(value);
        }
        address.atoms().filter_map(slot_at).for_each(|slot| self.heap.add(slot, &value.widened()));
    }
}

/// How high the result may come, for arithmetic on a number that varies and a constant.
fn range<'a>(math: Math, number: &Value<'a>, constant: i32) -> Option<Atom<'a>> {
    let end = match number.only() {
        Some(Atom::Exactly(_)) => return None,
        Some(Atom::Below(end)) => Some(end),
        _ => None,
    };
    let at_most = |limit: i32| end.map_or(limit, |end| end.min(limit));
    let end = match math {
        Math::Modulo => at_most(constant),
        Math::Min | Math::BitAnd => at_most(constant.checked_add(1)?),
        Math::Max => end?,
        Math::Divide | Math::FloorDivide if constant > 0 => end?.checked_sub(1)? / constant + 1,
        _ => return None,
    };
    Some(Atom::Below(end))
}
