//! The control words that branch, bind or define.

use super::support::{self, TRUTH};
use super::{Body, Expander};
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::native::Native;
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{Label, Step};
use crate::vm::compile::template::{Element, TemplateId};
use crate::vm::data::fault::{Cause, Fault};
use crate::vm::data::print::Format;
use crate::vm::data::value::Value;

/// The built-in words that are expanded where they are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Call,
    Apply,
    If,
    When,
    Unless,
    AndThen,
    OrElse,
    Case,
    Try,
    Collect,
    With,
    Let,
    Con,
    Var,
    Val,
    Increase,
    Decrease,
    Grab,
    Format,
    Return,
    Break,
    Continue,
    Loop,
    LoopBy,
    Times,
    While,
    Forever,
    Each,
    EachIndex,
    Map,
    Filter,
    Find,
    Any,
    Fold,
    Keep,
    SortBy,
}

/// `grab` and `format` reach this far down in registers.
const DEEPEST_REACH: usize = 16;

impl Expander<'_> {
    pub(super) fn control(&mut self, control: Control, place: u32) {
        // Its names outlast it, so it can't have a scope of its own.
        if control == Control::Let {
            return self.bind_names();
        }
        self.scoped(|this| match control {
            Control::Call => {
                let [body] = this.bodies();
                this.run(body);
            }
            Control::Apply => this.bodies::<2>().into_iter().rev().for_each(|body| this.run(body)),
            Control::If => {
                let [then, otherwise] = this.bodies();
                this.choose(true, |this| this.run(then), |this| this.run(otherwise));
            }
            Control::When | Control::Unless => {
                let [body] = this.bodies();
                let done = this.skip_if(&TRUTH, control == Control::Unless);
                this.run(body);
                this.add(Step::Label(done));
            }
            Control::AndThen | Control::OrElse => {
                let [body] = this.bodies();
                let goes_on = control == Control::AndThen;
                let second = |this: &mut Self| {
                    this.run(body);
                    this.apply(&TRUTH);
                };
                this.choose(goes_on, second, |this| this.add(Step::Push(Value::bool(!goes_on))));
            }
            Control::Case => this.case(),
            Control::Try => this.attempt(),
            Control::Collect => {
                let [body] = this.bodies();
                let mark = this.new_local(None);
                this.add(Step::Mark(mark));
                this.run(body);
                this.add(Step::Gather(mark));
            }
            Control::With => this.with(),
            Control::Con | Control::Var | Control::Val => this.define(control, place),
            Control::Increase => this.adjust(&support::ADD),
            Control::Decrease => this.adjust(&support::SUBTRACT),
            Control::Grab => this.grab(),
            Control::Format => this.format(),
            Control::Return | Control::Break | Control::Continue => this.exit(control),
            _ => this.repeat(control),
        });
    }

    /// Jumps to the label that it gives if the test's truth is `when`.
    pub(super) fn skip_if(&mut self, test: &'static Native, when: bool) -> Label {
        let to = self.routine.label();
        self.add(Step::Branch { test, when, to });
        to
    }

    /// Runs `first` if the condition's truth is `when`, and otherwise `second`.
    fn choose(&mut self, when: bool, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let (otherwise, done) = (self.skip_if(&TRUTH, !when), self.routine.label());
        first(self);
        self.add(Step::Jump(done));
        self.add(Step::Label(otherwise));
        second(self);
        self.add(Step::Label(done));
    }

    fn exit(&mut self, control: Control) {
        self.make_literals(0);
        let outside = match (control, self.loops.last()) {
            (Control::Return, _) if self.can_return => return self.add(Step::Return),
            (Control::Return, _) => "word",
            (Control::Break, Some(exits)) => return self.add(Step::Jump(exits.done)),
            (_, Some(exits)) => return self.add(Step::Jump(exits.next)),
            (_, None) => "loop",
        };
        let fault = Fault::new(Cause::Misplaced, format!("Not inside a {outside}"));
        self.add(Step::Fail(
            fault.hint("it reaches only through literal blocks given straight to built-in words"),
        ));
    }

    fn attempt(&mut self) {
        let [body] = self.bodies();
        let (handler, done) = (self.routine.label(), self.routine.label());
        self.apply(&support::SAVE_STACK);
        let saved = self.bind(None);
        self.add(Step::Try(handler));
        self.run(body);
        self.add(Step::EndTry);
        self.add(Step::Push(Value::ZERO));
        self.add(Step::Jump(done));
        self.add(Step::Label(handler));
        self.get(&[saved]);
        self.apply(&support::RECOVER);
        self.add(Step::Label(done));
    }

    fn names_at(&self, from_last: usize) -> Option<Vec<Name>> {
        self.program.binder_names(self.literals.iter().rev().nth(from_last)?)
    }

    fn bind_all(&mut self, names: &[Name]) {
        // The last of two like names wins, as the last of two `let`s would.
        let locals: Vec<_> = names.iter().map(|&name| self.new_local(Some(name))).collect();
        locals.into_iter().rev().for_each(|local| self.add(Step::Bind(local)));
    }

    fn bind_names(&mut self) {
        self.make_literals(1);
        let names = self.names_at(0);
        self.literals.clear();
        match names {
            Some(names) => self.bind_all(&names),
            None => self.fail("Its names must be written just before it, as in `[ x: y: ] let`"),
        }
    }

    fn with(&mut self) {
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

    fn define(&mut self, control: Control, place: u32) {
        let is_literal = !self.literals.is_empty();
        self.make_literals(0);
        self.add(Step::Push(Value::from_bits(place.into())));
        self.apply(match control {
            Control::Con if is_literal => &support::DEFINE_WORD,
            Control::Con => &support::DEFINE_CONSTANT,
            Control::Var => &support::DEFINE_VARIABLE,
            _ => &support::DEFINE_VALUE,
        });
        let may_change = |name: &Name| self.vm.dictionary.may_change(*name);
        self.late.extend(self.symbols.drain(..).filter(may_change));
    }

    /// `address n +=` is `address address @ n + !`.
    fn adjust(&mut self, operation: &'static Native) {
        self.make_literals(0);
        self.add(Step::Shuffle(2, &[0, 1, 0]));
        self.apply(&support::FETCH);
        self.add(Step::Shuffle(2, &[1, 0]));
        self.apply(operation);
        self.apply(&support::STORE);
    }

    fn grab(&mut self) {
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

    fn format(&mut self) {
        self.make_literals(0);
        let template = self.constant.and_then(|value| self.vm.heap.text(value));
        match template
            .and_then(|text| Format::holes(text.as_str()).ok())
            .filter(|&holes| holes < DEEPEST_REACH)
        {
            Some(holes) => {
                self.add(Step::MakeList(holes as u8 + 1));
                self.apply(&support::FORMAT_LIST);
            }
            None => self.apply(&support::FORMAT),
        }
    }

    fn case(&mut self) {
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
