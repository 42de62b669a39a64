//! The control words that loop, over numbers and over lists.

use super::support::{self, TRUTH};
use super::{Body, Control, Expander, LoopExits};
use crate::vm::compile::routine::{Local, Step};
use crate::vm::data::value::Value;

const DROP: Step = Step::Shuffle(1, &[]);
const SWAP: Step = Step::Shuffle(2, &[1, 0]);

impl Expander<'_> {
    pub(super) fn repeat(&mut self, control: Control) {
        if control == Control::While {
            let [condition, body] = self.bodies();
            return self.forever(|this, exits| {
                this.run(condition);
                this.add(Step::Branch { test: &TRUTH, when: false, to: exits.done });
                this.run(body);
            });
        }
        let [body] = self.bodies();
        let with_counter = |this: &mut Self, counter: Local, _| {
            this.get(&[counter]);
            this.run(body);
        };
        match control {
            Control::Forever => self.forever(|this, _| this.run(body)),
            Control::Loop => self.count(1.0, with_counter),
            Control::LoopBy => match self.literal_step(body) {
                Some(step) => {
                    self.add(DROP);
                    self.count(step, with_counter);
                }
                None => self.count_by(body),
            },
            Control::Times => {
                self.add(Step::Push(Value::ZERO));
                self.add(SWAP);
                self.count(1.0, |this, _, _| this.run(body));
            }
            _ => self.over_list(control, body),
        }
    }

    /// The step of a `loop-by`, if it was written just before a literal body.
    fn literal_step(&self, body: Body) -> Option<f64> {
        let step = self.constant.filter(|_| matches!(body, Body::Literal(_)))?.as_number()?;
        (step.abs() > 0.0).then_some(step)
    }

    fn exits(&mut self) -> LoopExits {
        LoopExits { next: self.routine.label(), done: self.routine.label() }
    }

    fn in_loop(&mut self, exits: LoopExits, body: impl FnOnce(&mut Self)) {
        self.loops.push(exits);
        self.scoped(body);
        self.loops.pop();
    }

    fn forever(&mut self, body: impl FnOnce(&mut Self, LoopExits)) {
        let exits = self.exits();
        self.add(Step::Label(exits.next));
        self.in_loop(exits, |this| body(this, exits));
        self.add(Step::Jump(exits.next));
        self.add(Step::Label(exits.done));
    }

    /// Takes `from` and `to`, and gives the counter and the end.
    fn bounds(&mut self) -> (Local, Local) {
        self.add(Step::Shuffle(2, &[0, 1]));
        self.apply(&support::LOOP_BOUND);
        let end = self.bind(None);
        self.apply(&support::LOOP_BOUND);
        let counter = self.new_local(None);
        self.add(Step::Declare(counter));
        (counter, end)
    }

    fn count(&mut self, step: f64, body: impl FnOnce(&mut Self, Local, LoopExits)) {
        let (counter, end) = self.bounds();
        let (start, exits) = (self.routine.label(), self.exits());
        self.get(&if step > 0.0 { [counter, end] } else { [end, counter] });
        self.add(Step::Branch { test: &support::LESS, when: false, to: exits.done });
        self.add(Step::Label(start));
        self.in_loop(exits, |this| body(this, counter, exits));
        self.add(Step::Label(exits.next));
        self.add(Step::Repeat { counter, end, step, to: start });
        self.add(Step::Label(exits.done));
    }

    /// A loop whose step, and so whose direction, is known only as it runs.
    fn count_by(&mut self, body: Body) {
        self.add(Step::Shuffle(3, &[0, 1, 2]));
        self.apply(&support::LOOP_STEP);
        self.apply(&support::LOOP_BOUND);
        let step = self.bind(None);
        let (counter, end) = self.bounds();
        let (start, exits) = (self.routine.label(), self.exits());
        self.add(Step::Label(start));
        self.add(Step::Push(Value::ZERO));
        self.get(&[step]);
        let (down, inside) = (self.skip_if(&support::LESS, false), self.routine.label());
        self.get(&[counter, end]);
        self.add(Step::Branch { test: &support::LESS, when: true, to: inside });
        self.add(Step::Jump(exits.done));
        self.add(Step::Label(down));
        self.get(&[end, counter]);
        self.add(Step::Branch { test: &support::LESS, when: false, to: exits.done });
        self.add(Step::Label(inside));
        self.get(&[counter]);
        self.in_loop(exits, |this| this.run(body));
        self.add(Step::Label(exits.next));
        self.get(&[counter, step]);
        self.apply(&support::EXACT_ADD);
        self.apply(&support::LOOP_BOUND);
        self.add(Step::Assign(counter));
        self.add(Step::Jump(start));
        self.add(Step::Label(exits.done));
    }

    fn new_list(&mut self) -> Local {
        self.add(Step::MakeList(0));
        self.bind(None)
    }

    fn push_onto(&mut self, list: Local) {
        self.get(&[list]);
        self.add(SWAP);
        self.apply(&support::PUSH_OWN);
    }

    fn over_list(&mut self, control: Control, body: Body) {
        if control == Control::Fold {
            self.add(SWAP);
        }
        let original = (control == Control::Keep).then(|| {
            self.apply(&support::AS_BLOCK);
            self.add(Step::Shuffle(1, &[0, 0]));
            self.bind(None)
        });
        self.apply(&support::SNAPSHOT);
        let list = self.bind(None);
        let result = match control {
            Control::Each | Control::EachIndex | Control::Fold => list,
            Control::Find | Control::Any => {
                let result = self.new_local(None);
                self.add(Step::Push(if control == Control::Any { Value::FALSE } else { Value::UNDEFINED }));
                self.add(Step::Declare(result));
                result
            }
            _ => self.new_list(),
        };
        self.add(Step::Push(Value::ZERO));
        self.get(&[list]);
        self.apply(&support::COUNT);
        self.count(1.0, |this, index, exits| {
            this.get(&[list, index]);
            this.apply(&support::ELEMENT);
            let element = this.bind(None);
            this.get(&[element]);
            if control == Control::EachIndex {
                this.get(&[index]);
            }
            this.run(body);
            this.use_answer(control, element, index, result, exits);
        });
        match (control, original) {
            (Control::Each | Control::EachIndex | Control::Fold, _) => {}
            (_, Some(original)) => {
                self.get(&[original, list, result]);
                self.apply(&support::REMOVE_REJECTED);
            }
            (Control::SortBy, _) => {
                self.get(&[result]);
                self.apply(&support::SORT_PAIRS);
            }
            _ => self.get(&[result]),
        }
    }

    /// Acts on what the body of a list word left for one element.
    fn use_answer(
        &mut self,
        control: Control,
        element: Local,
        index: Local,
        result: Local,
        exits: LoopExits,
    ) {
        if matches!(control, Control::Filter | Control::Find | Control::Any | Control::Keep) {
            self.add(Step::Branch { test: &TRUTH, when: control == Control::Keep, to: exits.next });
        }
        match control {
            Control::Map => self.push_onto(result),
            Control::Filter | Control::Keep | Control::SortBy => {
                if control == Control::SortBy {
                    self.push_onto(result);
                }
                self.get(&[if control == Control::Keep { index } else { element }]);
                self.push_onto(result);
            }
            Control::Find | Control::Any => {
                self.add(if control == Control::Any { Step::Push(Value::TRUE) } else { Step::Get(element) });
                self.add(Step::Assign(result));
                self.add(Step::Jump(exits.done));
            }
            _ => {}
        }
    }
}
