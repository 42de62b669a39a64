//! What the control words that loop, over numbers and over lists, are written with.

use super::{Body, Expander, support};
use crate::vm::compile::routine::{Label, Local, Step};
use crate::vm::data::fault::Fault;
use crate::vm::data::value::Value;

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
pub struct LoopExits {
    pub next: Label,
    pub done: Label,
}

/// One turn of a loop over a list.
#[derive(Clone, Copy)]
pub struct Visit {
    pub element: Local,
    pub index: Local,
    pub exits: LoopExits,
}

impl Expander<'_> {
    fn exits(&mut self) -> LoopExits {
        LoopExits { next: self.routine.label(), done: self.routine.label() }
    }

    fn in_loop(&mut self, exits: LoopExits, body: impl FnOnce(&mut Self)) {
        self.loops.push(exits);
        self.scoped(body);
        self.loops.pop();
    }

    pub fn forever(&mut self, body: impl FnOnce(&mut Self, LoopExits)) {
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
        (self.declare(), end)
    }

    /// Takes `from` and `to`, and writes a loop whose body is given the local that counts.
    pub fn count(&mut self, step: f64, body: impl FnOnce(&mut Self, Local, LoopExits)) {
        let ((counter, end), exits) = (self.bounds(), self.exits());
        self.get(&if step > 0.0 { [counter, end] } else { [end, counter] });
        self.add(Step::Branch { test: &support::LESS, when: false, to: exits.done });
        self.add(Step::Push(Value::number(step)));
        let step = self.bind(None);
        self.turns([counter, end, step], exits, body);
    }

    /// The part of a counted loop from its first turn on.
    fn turns(
        &mut self,
        [counter, end, step]: [Local; 3],
        exits: LoopExits,
        body: impl FnOnce(&mut Self, Local, LoopExits),
    ) {
        let start = self.routine.label();
        self.add(Step::Label(start));
        self.in_loop(exits, |this| body(this, counter, exits));
        self.add(Step::Label(exits.next));
        self.add(Step::Repeat { counter, end, step, to: start });
        self.add(Step::Label(exits.done));
    }

    /// Takes `from`, `to` and the step, and runs the body with each count.
    pub fn count_by(&mut self, body: Body) {
        let written = self.constant.filter(|_| matches!(body, Body::Literal(_))).and_then(Value::as_number);
        let Some(step) = written.filter(|step| step.abs() > 0.0) else { return self.count_by_any(body) };
        self.add(Step::DROP);
        self.count(step, |this, counter, _| {
            this.get(&[counter]);
            this.run(body);
        });
    }

    /// A loop whose step, and so whose direction, is known only as it runs.
    fn count_by_any(&mut self, body: Body) {
        self.add(Step::Shuffle(3, &[0, 1, 2]));
        self.apply(&support::LOOP_BOUND);
        let (step, moves) = (self.bind(None), self.routine.label());
        for sides in [[Step::Push(Value::ZERO), Step::Get(step)], [Step::Get(step), Step::Push(Value::ZERO)]]
        {
            sides.into_iter().for_each(|side| self.add(side));
            self.add(Step::Branch { test: &support::LESS, when: true, to: moves });
        }
        self.add(Step::Fail(Fault::argument("A step of 0 would never reach the end")));
        self.add(Step::Label(moves));
        let ((counter, end), exits) = (self.bounds(), self.exits());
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
        self.turns([counter, end, step], exits, |this, counter, _| {
            this.get(&[counter]);
            this.run(body);
        });
    }

    pub fn new_list(&mut self) -> Local {
        self.add(Step::MakeList(0));
        self.bind(None)
    }

    /// Pops a value onto the end of a list from [`Self::new_list`].
    pub fn push_onto(&mut self, list: Local) {
        self.get(&[list]);
        self.add(Step::SWAP);
        self.apply(&support::PUSH_OWN);
    }

    /// Pops a list, and keeps it as it is now, whatever the loop does to it.
    pub fn list_to_visit(&mut self) -> Local {
        self.apply(&support::SNAPSHOT);
        self.bind(None)
    }

    /// Writes a loop whose turns start with each element on the stack.
    pub fn visit(&mut self, list: Local, turn: impl FnOnce(&mut Self, Visit)) {
        self.add(Step::Push(Value::ZERO));
        self.get(&[list]);
        self.apply(&support::COUNT);
        self.count(1.0, |this, index, exits| {
            this.get(&[list, index]);
            this.apply(&support::ELEMENT);
            let element = this.bind(None);
            this.get(&[element]);
            turn(this, Visit { element, index, exits });
        });
    }

    /// Pops a condition, and jumps if its truth is `when`.
    pub fn jump_if(&mut self, when: bool, to: Label) {
        self.add(Step::Branch { test: &support::TRUTH, when, to });
    }
}
