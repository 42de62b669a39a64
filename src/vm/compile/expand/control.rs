//! What the control words that branch, bind or define are written with.

use super::support::{self, TRUTH};
use super::{Body, Expander};
use crate::vm::compile::control::{Definer, Exit};
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::native::Native;
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{Label, Step};
use crate::vm::compile::template::{Element, TemplateId};
use crate::vm::data::fault::{Cause, Fault};
use crate::vm::data::print::Format;
use crate::vm::data::value::Value;

/// `grab` and `format` reach this far down in registers.
const DEEPEST_REACH: usize = 16;

/// The error for an exit that has nothing to leave.
pub fn outside(exit: Exit) -> Fault {
    let what = if exit == Exit::Return { "word" } else { "loop" };
    Fault::new(Cause::Misplaced, format!("Not inside a {what}"))
        .hint("it reaches only through literal blocks given straight to built-in words")
}

/// The error for a `let` whose names are computed.
pub fn unwritten_names() -> Fault {
    Fault::new(Cause::Misplaced, "Its names must be written just before it, as in `[ x: y: ] let`")
}

impl Expander<'_> {
    /// Jumps to the label that it gives if the test's truth is `when`.
    pub fn skip_if(&mut self, test: &'static Native, when: bool) -> Label {
        let to = self.routine.label();
        self.add(Step::Branch { test, when, to });
        to
    }

    /// Runs `first` if the condition's truth is `when`, and otherwise `second`.
    pub fn choose(&mut self, when: bool, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let (otherwise, done) = (self.skip_if(&TRUTH, !when), self.routine.label());
        first(self);
        self.add(Step::Jump(done));
        self.add(Step::Label(otherwise));
        second(self);
        self.add(Step::Label(done));
    }

    pub fn exit(&mut self, exit: Exit) {
        self.make_literals(0);
        let step = match exit {
            Exit::Return => self.can_return.then_some(Step::Return),
            Exit::Break => self.loops.last().map(|exits| Step::Jump(exits.done)),
            Exit::Continue => self.loops.last().map(|exits| Step::Jump(exits.next)),
        };
        self.add(step.unwrap_or_else(|| Step::Fail(outside(exit))));
    }

    fn names_at(&self, from_last: usize) -> Option<Vec<Name>> {
        self.program.binder_names(self.literals.iter().rev().nth(from_last)?)
    }

    fn bind_all(&mut self, names: &[Name]) {
        // The last of two like names wins, as the last of two `let`s would.
        let locals: Vec<_> = names.iter().map(|&name| self.new_local(Some(name))).collect();
        locals.into_iter().rev().for_each(|local| self.add(Step::Bind(local)));
    }

    pub fn bind_names(&mut self) {
        self.make_literals(1);
        let names = self.names_at(0);
        self.literals.clear();
        match names {
            Some(names) => self.bind_all(&names),
            None => self.add(Step::Fail(unwritten_names())),
        }
    }

    pub fn with(&mut self) {
        let Some(names) = self.names_at(1) else {
            self.make_literals(0);
            self.apply(&support::SUBSTITUTE);
            return self.add(Step::CallBlock { as_word: false });
        };
        let [_, body] = self.bodies();
        let uses =
            |template: TemplateId, name| self.program.template(template).free.binary_search(name).is_ok();
        if matches!(body, Body::Literal(template) if names.iter().any(|name| uses(template, name))) {
            self.bind_all(&names);
        }
        self.run(body);
    }

    pub fn define(&mut self, definer: Definer) {
        let is_literal = !self.literals.is_empty();
        self.make_literals(0);
        self.add(Step::Push(Value::from_bits(self.place.into())));
        self.apply(match definer {
            Definer::Con if is_literal => &support::DEFINE_WORD,
            Definer::Con => &support::DEFINE_CONSTANT,
            Definer::Var => &support::DEFINE_VARIABLE,
            Definer::Val => &support::DEFINE_VALUE,
        });
        let may_change = |name: &Name| self.vm.dictionary.may_define_again(*name);
        self.late.extend(self.symbols.drain(..).filter(may_change));
    }

    /// `address n +=` is `address address @ n + !`.
    pub fn adjust(&mut self, operation: &'static Native) {
        self.make_literals(0);
        self.add(Step::Shuffle(2, &[0, 1, 0]));
        self.apply(&support::FETCH);
        self.add(Step::Shuffle(2, &[1, 0]));
        self.apply(operation);
        self.apply(&support::STORE);
    }

    pub fn grab(&mut self) {
        self.make_literals(0);
        match self
            .constant
            .and_then(Value::as_number)
            .filter(|depth| (0.0..DEEPEST_REACH as f64).contains(depth))
        {
            Some(depth) => {
                [Step::Shuffle(1, &[]), Step::Pick(depth as u8)].into_iter().for_each(|step| self.add(step))
            }
            None => self.apply(&support::GRAB),
        }
    }

    pub fn format(&mut self) {
        self.make_literals(0);
        let template = self.constant.and_then(|value| self.vm.heap.text(value));
        match template
            .and_then(|text| Format::holes(text.as_str()).ok())
            .filter(|&holes| holes < DEEPEST_REACH)
        {
            Some(holes @ 1..=3) if !self.vm.is_16_bit => self.apply(&support::FORMAT_FEW[holes - 1]),
            Some(holes) => {
                self.add(Step::MakeList(holes as u8 + 1));
                self.apply(&support::FORMAT_LIST);
            }
            None => self.apply(&support::FORMAT),
        }
    }

    pub fn case(&mut self) {
        self.make_literals(1);
        let Some(arms) = self.literal_arms() else {
            self.make_literals(0);
            self.apply(&support::CHOOSE_CASE);
            let block = self.bind(None);
            self.get(&[block]);
            let done = self.skip_if(&support::IS_DEFINED, false);
            self.run(Body::Value(block));
            return self.add(Step::Label(done));
        };
        self.literals.clear();
        let (value, done) = (self.bind(None), self.routine.label());
        let otherwise = Value::symbol(self.program.known.r#else);
        let is_default = |key: &Step| matches!(*key, Step::Push(key) if key == otherwise);
        for (key, body) in arms.iter().filter(|(key, _)| !is_default(key)) {
            self.get(&[value]);
            self.add(key.clone());
            let next = self
                .skip_if(if matches!(key, Step::Push(_)) { &support::EQUAL } else { &support::SAME }, false);
            self.run(Body::Literal(*body));
            self.add(Step::Jump(done));
            self.add(Step::Label(next));
        }
        if let Some((_, body)) = arms.iter().find(|(key, _)| is_default(key)) {
            self.run(Body::Literal(*body));
        }
        self.add(Step::Label(done));
    }

    /// The step that pushes each key and the block under it, if the table is a literal of that plain shape.
    fn literal_arms(&mut self) -> Option<Vec<(Step, TemplateId)>> {
        let Element::Nested(table) = self.literals.last()?.element else { return None };
        let (pairs, []) = self.program.template(table).tokens.as_chunks::<2>() else { return None };
        let arm = |[key, body]: &[crate::vm::compile::template::Token; 2]| {
            let key = match key.element {
                Element::Constant(value) => Step::Push(value),
                Element::Word(name, _) => match (self.local(name), self.binding(name).constant()) {
                    (Some(local), _) => Step::Get(local),
                    _ if self.program.may_hide(name) && self.vm.dictionary.is_built_in(name) => return None,
                    (_, Some(value)) if value.as_block().is_none() => Step::Push(value),
                    _ => return None,
                },
                Element::Nested(_) => return None,
            };
            if let Element::Nested(body) = body.element { Some((key, body)) } else { None }
        };
        pairs.iter().map(arm).collect()
    }
}

impl Binding {
    /// The value that the name pushes, if it is a constant.
    pub(super) fn constant(&self) -> Option<Value> {
        match *self {
            Self::Constant(value) => Some(value),
            Self::Builtin(&crate::vm::compile::word::Word {
                action: crate::vm::compile::word::Action::Constant(value),
                ..
            }) => Some(value),
            _ => None,
        }
    }
}
