//! Bodies into routines.

use std::ops::Range;
use std::rc::Rc;

use super::labels::{Entry, KEEP_OWN};
use super::outline::{Body, Item};
use super::{Meaning, state, words};
use crate::lang::plain::{self, Token};
use crate::vm::Vm;
use crate::vm::compile::routine::{FunctionId, Label, Routine, Step};
use crate::vm::data::cells;
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::Value;

/// Defines every word and label, and gives the top level's function.
pub fn define(vm: &mut Vm, bodies: &[Body]) -> Outcome<FunctionId> {
    let declared = bodies.iter().map(|body| declare(vm, body)).collect::<Outcome<Vec<_>>>()?;
    for (body, (function, own)) in bodies.iter().zip(&declared) {
        let routine = Maker::new(own.clone()).make(vm, body)?;
        if body.name.is_none() && !own.is_empty() {
            let shared = Rc::new(routine.clone());
            let entry = |(number, label)| (number, Entry::Unused(shared.clone(), Label(label)));
            state(vm).labels.at_top_level.extend(own.clone().zip(0..).map(entry));
        }
        vm.functions.define(*function, routine)?;
    }
    Ok(declared[bodies.len() - 1].0)
}

/// Names a body and its labels, so that they can be used before they are defined.
fn declare(vm: &mut Vm, body: &Body) -> Outcome<(FunctionId, Range<i64>)> {
    let function = vm.functions.declare()?;
    let state = state(vm);
    state.names.extend(body.name.map(|name| (name.text.to_string(), Meaning::Word(function))));
    let first = state.labels.count + 1;
    for item in &body.items {
        if let Item::Label(name) = item {
            state.labels.count += 1;
            state.names.insert(name.to_string(), Meaning::Label(state.labels.count));
        }
    }
    Ok((function, first..state.labels.count + 1))
}

fn push(cell: i64) -> Step {
    Step::Push(Value::from_bits(cell as u64))
}

struct Maker {
    routine: Routine,
    /// The numbers of the body's labels, which are the routine's first labels in the same order.
    own: Range<i64>,
    /// Where each open `if` or `else` jumps to.
    open: Vec<Label>,
    /// The code that takes a label's number and jumps there, once some `goto` needs it.
    search: Option<Label>,
}

impl Maker {
    fn new(own: Range<i64>) -> Self {
        let routine = Routine { labels: (own.end - own.start) as u32, ..Routine::default() };
        Self { routine, own, open: Vec::new(), search: None }
    }

    fn add(&mut self, steps: impl IntoIterator<Item = Step>) {
        steps.into_iter().for_each(|step| self.routine.add(step));
    }

    fn label(&self, number: i64) -> Label {
        Label((number - self.own.start) as u32)
    }

    fn make(mut self, vm: &mut Vm, body: &Body) -> Outcome<Routine> {
        let inside = body.name.map(|name| vm.program.intern(&name.text)).transpose()?;
        let mut labels = (0..).map(Label);
        let mut items = body.items.iter().peekable();
        while let Some(item) = items.next() {
            let Item::Token(Token { text, place }) = item else {
                self.add(labels.next().map(Step::Label));
                continue;
            };
            let name = vm.program.intern(text)?;
            self.routine.at(plain::site(*place, name, inside));
            let is_goto = |item: &&Item| matches!(item, Item::Token(next) if next.text == "goto");
            match (state(vm).names.get(&**text).copied(), &**text) {
                (Some(Meaning::Label(to)), _)
                    if self.own.contains(&to) && items.next_if(is_goto).is_some() =>
                {
                    self.add([Step::Jump(self.label(to))]);
                }
                (Some(Meaning::Label(number)), _) => self.add([push(number)]),
                (Some(Meaning::Word(function)), _) => self.add([Step::Call(function)]),
                (_, "if" | "else" | "then") => self.choose(text),
                (_, "goto") => {
                    let search = *self.search.get_or_insert_with(|| self.routine.label());
                    let (first, end) = (self.own.start, self.own.end);
                    self.add([push(first), push(end), Step::Apply(&KEEP_OWN), Step::Jump(search)]);
                }
                _ if let Ok(number) = text.parse() => self.add([push(number)]),
                _ => words::add(&mut self.routine, text, name),
            }
        }
        if let Some(search) = self.search {
            self.add([Step::Return, Step::Label(search)]);
            self.jump_to_one_of(self.own.clone());
        }
        Ok(self.routine)
    }

    fn choose(&mut self, word: &str) {
        let skipped_to = if word == "if" { None } else { self.open.pop() };
        if word != "then" {
            let to = self.routine.label();
            self.open.push(to);
            match word {
                "if" => self.add([push(0), Step::Branch { test: &cells::NOT_EQUAL, when: false, to }]),
                _ => self.add([Step::Jump(to)]),
            }
        }
        self.add(skipped_to.map(Step::Label));
    }

    /// A binary search for the label whose number is on the stack.
    fn jump_to_one_of(&mut self, numbers: Range<i64>) {
        let middle = numbers.start.midpoint(numbers.end);
        if middle == numbers.start {
            self.add([Step::Shuffle(1, &[])]);
            return self.add((!numbers.is_empty()).then(|| Step::Jump(self.label(middle))));
        }
        let upper = self.routine.label();
        self.add([Step::Pick(0), push(middle), Step::Branch { test: &cells::LESS, when: false, to: upper }]);
        self.jump_to_one_of(numbers.start..middle);
        self.add([Step::Label(upper)]);
        self.jump_to_one_of(middle..numbers.end);
    }
}
