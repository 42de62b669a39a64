//! Lowering: from a routine's stack code to instructions on registers, in one pass.
//!
//! Values stay in registers, and reach the real stacks only where code with an unknown effect could see them.
//!
//! Each step works on a [`Frame`] of operands, and emits an instruction only if it has to do something:
//!
//! ```text
//! Get(x)  Push(1)  Apply(+)  Shuffle(dup)  Apply(*)  Return      r0 = r0 + 1;  r0 = r0 * r0;  Return
//! ```
//!
//! The first jump to a label chooses which registers hold the stack there, and later ones move theirs to
//! match. `effect` has already worked out how many values that is.

use rustc_hash::FxHashMap;

use super::code::{Callee, Code, Instruction, NamedLocal, Operand, Register};
use super::effect::{self, Counts, DATA, Effect, MOST_HELD, SIDE, TopValues};
use super::expand::support::{DEPTH, FETCH, GATHER};
use super::registers::{Arrangement, Frame};
use super::routine::{FunctionId, Label, Local, Routine, Step};
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::closure::{ClosureId, Fill};
use crate::vm::compile::intrinsic::{Compare, Intrinsic};
use crate::vm::compile::native::{Kind, Native, Slots};
use crate::vm::compile::program::too_much_code;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::Stamp;
use crate::vm::data::value::Value;

#[derive(Clone, Default)]
struct Landing {
    held: Option<Counts>,
    constants: TopValues,
    /// Chosen by the first jump. Later ones move their values to match.
    arrangement: Option<Arrangement>,
    address: Option<u32>,
    is_jumped_back_to: bool,
    is_handler: bool,
}

struct Lowering<'a> {
    vm: &'a mut Vm,
    function: FunctionId,
    routine: &'a Routine,
    frame: Frame,
    landings: Vec<Landing>,
    /// What the routine takes and gives, or `None` if this is its open form.
    fixed: Option<(Counts, Counts)>,
    is_reachable: bool,
    named: Vec<NamedLocal>,
    /// The position there of each local that is in scope.
    in_scope: FxHashMap<Local, usize>,
}

/// Lowering looks for an interrupt after this many steps. Before that it is soon over, and running gives a better place.
const QUICK_STEPS: usize = 1_000;

/// A longer literal is copied from its closure.
const LONGEST_LISTED: usize = 24;

/// `room` is the most instructions that it may make. One step can make thousands.
pub fn lower(
    vm: &mut Vm,
    function: FunctionId,
    routine: &Routine,
    effect: Effect,
    room: usize,
) -> Outcome<Code> {
    let fixed = if let Effect::Fixed { takes, gives } = effect { Some((takes, gives)) } else { None };
    let (takes, gives) = fixed.unwrap_or_default();
    let held = effect::held_at_labels(routine, takes, &|callee| vm.functions.effect(callee));
    let constants = effect::constants_at_labels(routine, &|callee| vm.functions.effect(callee));
    let landing = |(held, constants)| Landing { held, constants, ..Landing::default() };
    let mut landings: Vec<Landing> = held.into_iter().zip(constants).map(landing).collect();
    let endings = routine.endings();
    for index in routine.loop_starts() {
        if let Step::Label(label) = routine.steps[index].0 {
            landings[label.0 as usize].is_jumped_back_to = true;
        }
    }
    let (frame, named, in_scope) = Default::default();
    let mut lowering =
        Lowering { vm, function, routine, frame, landings, fixed, is_reachable: true, named, in_scope };
    for capture in 0..routine.captures {
        lowering.bind(Local(capture.into()), Operand::Register(capture));
    }
    lowering.hold_from(routine.captures, takes);
    for (index, (step, site)) in routine.steps.iter().enumerate() {
        lowering.frame.site = *site;
        match step {
            Step::Jump(_) if endings[index] => lowering.step(&Step::Return, true),
            _ => lowering.step(step, endings[index + 1]),
        }
        lowering.frame.flush_to([MOST_HELD; 2]);
        if lowering.frame.registers() > limits::REGISTERS {
            let message = format!("A block holds more than {} values in names at once", limits::REGISTERS);
            return Err(Fault::new(Cause::Limit, message));
        }
        if lowering.frame.instructions.len() > room {
            return Err(too_much_code());
        }
        if index > QUICK_STEPS {
            lowering.vm.interrupt.check()?;
        }
    }
    lowering.step(&Step::Return, true);
    let Lowering { frame, landings, named, .. } = lowering;
    let registers = frame.registers();
    let Frame { mut instructions, mut notes, .. } = frame;
    // Code that can't be reached may name a label that was never placed.
    let last = instructions.len() as u32 - 1;
    let address = |label: u32| landings[label as usize].address.unwrap_or(last);
    for instruction in &mut instructions {
        if let Instruction::Branch { target, .. } | Instruction::Jump { target } = instruction {
            *target = address(*target);
        }
    }
    notes.iter_mut().for_each(|note| note.handler = note.handler.map(address));
    let mut code =
        Code { instructions, notes, sites: routine.sites.clone(), locals: named, registers, gives };
    code.tidy();
    Ok(code)
}

/// Whether a result of a test counts as true.
pub fn is_true(test: &Native, result: Value) -> bool {
    if test.gives == [Kind::Cell] { result != Value::ZERO } else { result == Value::TRUE }
}

impl Lowering<'_> {
    fn step(&mut self, step: &Step, is_last: bool) {
        match *step {
            Step::Label(label) => return self.land(label),
            Step::Release(local) => return self.release(local),
            Step::Try(handler) => {
                self.frame.flush_to([0, 0]);
                let landing = &mut self.landings[handler.0 as usize];
                (landing.arrangement, landing.is_handler) =
                    (self.is_reachable.then(Arrangement::default), true);
                return self.frame.handlers.push(handler.0);
            }
            Step::EndTry => {
                self.frame.handlers.pop();
                return;
            }
            _ if !self.is_reachable => return,
            _ => {}
        }
        let is_tail = is_last && self.frame.handlers.is_empty() && !self.routine.keeps_its_frame;
        let frame = &mut self.frame;
        match *step {
            Step::Push(value) => frame.held[DATA].push(Operand::Constant(value)),
            Step::Shuffle(takes, gives) => {
                let taken = frame.take(DATA, takes.into());
                frame.held[DATA].extend(gives.iter().map(|&index| taken[usize::from(index)]));
            }
            Step::Pick(depth) => {
                let taken = frame.take(DATA, usize::from(depth) + 1);
                frame.held[DATA].extend(taken.iter().chain(&taken[..1]));
            }
            Step::Apply(native) => self.apply(native),
            Step::ToSide | Step::FromSide => {
                let from = if matches!(step, Step::ToSide) { DATA } else { SIDE };
                let value = frame.pop(from);
                frame.held[SIDE - from].push(value);
            }
            Step::Bind(local) => {
                let value = frame.pop(DATA);
                self.bind(local, value);
            }
            Step::Declare(local) => {
                let value = frame.pop(DATA);
                let own = value.register().filter(|&register| !frame.is_in_use(register));
                let register = own.unwrap_or_else(|| frame.free_register());
                frame.place([register], vec![value]);
                self.bind(local, Operand::Register(register));
            }
            Step::Assign(local) => {
                let register = frame.local(local);
                let value = frame.take(DATA, 1);
                frame.taken.clone_from(&value);
                frame.copy_out(|frame, stack, slot| frame.held[stack][slot] == register);
                frame.taken.clear();
                frame.place(register.register(), value);
            }
            Step::Get(local) => {
                let value = frame.local(local);
                frame.held[DATA].push(value);
            }
            Step::Jump(to) => self.jump(to),
            Step::Branch { test, when, to } => self.branch(test, when, to),
            Step::Repeat { counter, end, step, to } => {
                self.conform(to);
                let [counter, end, step] = [counter, end, step].map(|local| self.frame.local(local));
                if let (Some(counter), Some(target)) =
                    (counter.register(), self.landings[to.0 as usize].address)
                {
                    self.frame.emit(Instruction::Repeat { counter, end, step, target });
                    self.frame.landing();
                }
            }
            Step::Call(callee) => self.call(callee, is_tail),
            Step::CallFunction | Step::CallBlock { .. } => {
                let block = frame.pop(DATA);
                frame.taken.push(block);
                let callee = match *step {
                    Step::CallBlock { as_word } => Callee::Block { block, as_word },
                    _ => Callee::Function(block),
                };
                self.call_open(callee, is_tail);
            }
            Step::CallName(name) => self.call_open(Callee::Name(name), is_tail),
            Step::MakeBlock(closure, ref captures) => {
                let captures = captures.iter().map(|&local| frame.local(local)).collect();
                self.make_block(closure, captures);
            }
            Step::MakeList(count) => {
                let elements = frame.take(DATA, count.into());
                self.make_list(elements, None);
            }
            Step::Mark(local) => {
                [Step::Apply(&DEPTH), Step::Bind(local)].iter().for_each(|step| self.step(step, false))
            }
            Step::Gather(local) => {
                [Step::Get(local), Step::Apply(&GATHER)].iter().for_each(|step| self.step(step, false))
            }
            Step::Settle => frame.flush_to([0, 0]),
            Step::Probe(point) => frame.emit(Instruction::Probe(point)),
            Step::Fail(ref fault) => self.leave(Instruction::Fail(fault.clone())),
            Step::Raise(native) => {
                frame.need(DATA, native.takes.len());
                frame.flush_to([native.takes.len(), 0]);
                self.apply(native);
                self.leave(Instruction::Fail(Fault::argument("This word should have failed")));
            }
            Step::Return => {
                match self.fixed {
                    Some(_) => self.pass(0, self.frame.counts()),
                    None => frame.flush_to([0, 0]),
                }
                self.leave(Instruction::Return);
            }
            Step::Label(_) | Step::Release(_) | Step::Try(_) | Step::EndTry => {}
        }
    }

    /// A small literal that is plain data is made as `collect` makes a list, which the engines do best.
    fn make_block(&mut self, id: ClosureId, captures: Box<[Operand]>) {
        let closure = self.vm.program.closure(id);
        let is_data = closure.elements.len() <= LONGEST_LISTED
            && closure.elements.iter().all(|element| element.as_word().is_none())
            && closure.fills.iter().all(|(_, fill)| matches!(fill, Fill::Capture(_)));
        if !is_data {
            let to = self.frame.hold_new(DATA);
            return self.frame.emit(Instruction::MakeBlock { closure: id, captures, to });
        }
        let mut elements: Vec<Operand> = closure.elements.iter().copied().map(Operand::Constant).collect();
        for (index, fill) in &closure.fills {
            if let Fill::Capture(number) = *fill {
                elements[*index] = captures[number];
            }
        }
        self.make_list(elements, Some(id));
    }

    fn make_list(&mut self, elements: Vec<Operand>, origin: Option<ClosureId>) {
        let layout = self.vm.heap.layouts.of_new(elements.iter().map(|element| element.constant()));
        let (to, stamp) = (self.frame.hold_new(DATA), Stamp { origin, layout });
        self.frame.taken.clone_from(&elements);
        self.frame.emit(Instruction::MakeList { elements: elements.into(), stamp, to });
        self.frame.taken.clear();
    }

    fn bind(&mut self, local: Local, operand: Operand) {
        self.release(local);
        self.frame.bind(local, operand);
        if let Some(&(name, inside)) = self.routine.names.get(&local) {
            self.in_scope.insert(local, self.named.len());
            self.named.push(NamedLocal {
                name,
                inside,
                operand,
                span: self.frame.instructions.len()..usize::MAX,
            });
        }
    }

    fn release(&mut self, local: Local) {
        self.frame.release(local);
        if let Some(position) = self.in_scope.remove(&local) {
            self.named[position].span.end = self.frame.instructions.len();
        }
    }

    /// Emits an instruction that nothing follows.
    fn leave(&mut self, instruction: Instruction) {
        self.frame.emit(instruction);
        self.frame.held = Default::default();
        self.is_reachable = false;
    }

    /// Holds the values that are in consecutive registers.
    fn hold_from(&mut self, first: Register, counts: Counts) {
        let mut registers = first..;
        for stack in [DATA, SIDE] {
            for register in registers.by_ref().take(counts[stack]) {
                self.frame.touch(register);
                self.frame.held[stack].push(Operand::Register(register));
            }
        }
    }

    fn take_both(&mut self, counts: Counts) -> Vec<Operand> {
        [self.frame.take(DATA, counts[DATA]), self.frame.take(SIDE, counts[SIDE])].concat()
    }

    /// Moves the top values into consecutive registers.
    fn pass(&mut self, first: Register, counts: Counts) {
        let values = self.take_both(counts);
        self.frame.place(first.., values);
    }

    /// Runs a pure native now if its arguments are known. An error is left for when it is reached.
    fn fold(&mut self, native: &Native, arguments: &[Operand]) -> Option<Slots> {
        let mut slots = Slots::default();
        for ((slot, argument), &kind) in slots.iter_mut().zip(arguments).zip(native.takes) {
            *slot = argument.constant().filter(|value| kind == Kind::Cell || value.as_block().is_none())?;
        }
        (native.is_pure && (native.run)(self.vm, &mut slots).is_ok()).then_some(slots)
    }

    fn apply(&mut self, native: &'static Native) {
        let count = native.takes.len();
        self.frame.need(DATA, count);
        self.fetch_blocks(native);
        let arguments = self.frame.take(DATA, count);
        if let Some(results) = self.fold(native, &arguments) {
            return self.frame.held[DATA]
                .extend(results[..native.gives.len()].iter().map(|&it| Operand::Constant(it)));
        }
        if let (Some(Intrinsic::AsBlock), [Operand::Constant(value)]) = (native.intrinsic, &arguments[..])
            && value.as_block().is_some()
        {
            return self.frame.held[DATA].extend(arguments);
        }
        if native.is_open {
            self.frame.taken.clone_from(&arguments);
            self.frame.flush_to([0, 0]);
            self.forget_unused(self.frame.first_unused());
            self.frame.taken.clear();
        }
        let results = native.gives.iter().map(|_| self.frame.hold_new(DATA)).collect();
        self.frame.taken.clone_from(&arguments);
        self.frame.emit(Instruction::Apply { native, arguments: arguments.into(), results });
        self.frame.taken.clear();
    }

    /// Reads a variable that is given for a block, so that the engines see the usual case.
    fn fetch_blocks(&mut self, native: &Native) {
        let first = self.frame.held[DATA].len() - native.takes.len();
        for (slot, &kind) in (first..).zip(native.takes) {
            let address = self.frame.held[DATA][slot];
            let wants_block = kind == Kind::Block
                || (slot == first
                    && matches!(native.intrinsic, Some(Intrinsic::At | Intrinsic::Last | Intrinsic::Length)));
            if wants_block && address.constant().is_some_and(|value| value.as_variable().is_some()) {
                let to = self.frame.free_register();
                self.frame.emit(Instruction::Apply {
                    native: &FETCH,
                    arguments: [address].into(),
                    results: [to].into(),
                });
                self.frame.held[DATA][slot] = Operand::Register(to);
            }
        }
    }

    /// The 16-bit profiles count all that can be reached to the byte, so stale registers must not reach anything.
    fn forget_unused(&mut self, below: Register) {
        if self.vm.is_16_bit {
            self.clear_unused(below);
        }
    }

    fn clear_unused(&mut self, below: Register) {
        for to in 0..below {
            if !self.frame.is_in_use(to) {
                self.frame.emit(Instruction::Move { to, from: Operand::Constant(Value::ZERO) });
            }
        }
    }

    fn call(&mut self, callee: FunctionId, is_tail: bool) {
        let functions = &self.vm.functions;
        let (effect, body) = (functions.effect(callee), functions.body(callee));
        // A call that can't lead back here in tail calls keeps its frame, and so its place in errors.
        let is_tail = is_tail && (self.vm.is_16_bit || functions.may_recur_in_tail(callee));
        let held = self.frame.counts();
        let (takes, gives) = match effect {
            Effect::Fixed { takes, gives } if held[DATA] >= takes[DATA] && held[SIDE] >= takes[SIDE] => {
                (takes, gives)
            }
            Effect::Fixed { .. } => return self.call_open(Callee::Known(callee), is_tail),
            _ => {
                self.frame.flush_to([0, 0]);
                Default::default()
            }
        };
        if is_tail && self.fixed.is_none() {
            self.frame.flush_to(takes);
        }
        let is_tail = is_tail && self.frame.counts() == takes;
        let arguments = self.take_both(takes);
        let base = if is_tail { 0 } else { self.frame.first_unused() };
        let call = Instruction::Call {
            callee: body,
            base,
            takes: arguments.len() as u8,
            gives: (gives[DATA] + gives[SIDE]) as u8,
            is_tail,
        };
        self.frame.place(base.., arguments);
        if is_tail {
            let is_same_form = callee == self.function && self.fixed.is_some() == (effect != Effect::Open);
            return self.leave(if is_same_form { Instruction::Loop { target: 0 } } else { call });
        }
        self.forget_unused(base);
        self.frame.emit(call);
        self.hold_from(base, gives);
    }

    fn call_open(&mut self, callee: Callee, is_tail: bool) {
        self.frame.flush_to([0, 0]);
        let base = self.frame.first_unused();
        self.forget_unused(base);
        if is_tail {
            self.leave(Instruction::CallOpen { callee, base: 0, is_tail });
        } else {
            self.frame.emit(Instruction::CallOpen { callee, base, is_tail });
        }
        self.frame.taken.clear();
    }

    /// Arranges the held values as the label has them.
    fn conform(&mut self, label: Label) {
        let landing = &mut self.landings[label.0 as usize];
        self.frame.flush_to(landing.held.unwrap_or_default());
        match &landing.arrangement {
            Some(arrangement) => {
                let moves =
                    arrangement.concat().into_iter().zip(std::mem::take(&mut self.frame.held).concat());
                let (registers, values): (Vec<_>, _) =
                    moves.filter_map(|(to, from)| Some((to.register()?, from))).unzip();
                self.frame.place(registers, values);
                self.frame.held.clone_from(arrangement);
            }
            None => landing.arrangement = Some(self.frame.separate(&landing.constants)),
        }
    }

    fn land(&mut self, label: Label) {
        let landing = &self.landings[label.0 as usize];
        if landing.arrangement.is_none() && !(landing.is_jumped_back_to && landing.held.is_some()) {
            return;
        }
        let is_handler = landing.is_handler;
        match (self.is_reachable, landing.arrangement.clone(), landing.held.unwrap_or_default()) {
            (true, ..) => self.conform(label),
            (false, Some(arrangement), _) => self.frame.held = arrangement,
            (false, None, held) => {
                self.hold_from(self.frame.first_unused(), held);
                self.conform(label);
            }
        }
        self.is_reachable = true;
        self.landings[label.0 as usize].address = Some(self.frame.landing());
        if is_handler {
            // What filled the heap must not outlive the `try` that caught it.
            self.clear_unused(self.frame.registers() as Register);
        }
    }

    fn jump(&mut self, to: Label) {
        self.conform(to);
        self.leave(match self.landings[to.0 as usize].address {
            Some(target) => Instruction::Loop { target },
            None => Instruction::Jump { target: to.0 },
        });
    }

    fn branch(&mut self, mut test: &'static Native, mut when: bool, to: Label) {
        let mut arguments = self.frame.take(DATA, test.takes.len());
        if let Some(results) = self.fold(test, &arguments) {
            return if is_true(test, results[0]) == when {
                self.jump(to)
            };
        }
        let own_site = self.frame.site;
        while let Some((inner, inner_arguments, is_negated)) = self.unmake_test(test, &arguments) {
            (test, arguments, when) = (inner, inner_arguments, when != is_negated);
        }
        self.frame.taken.clone_from(&arguments);
        let landing = &self.landings[to.0 as usize];
        if landing.arrangement.is_none() && landing.held == Some(self.frame.counts()) {
            self.conform(to);
        }
        let landing = &self.landings[to.0 as usize];
        let is_direct = landing.address.is_none() && landing.arrangement.as_ref() == Some(&self.frame.held);
        let over = self.landings.len() as u32;
        let (when, target) = if is_direct { (when, to.0) } else { (!when, over) };
        self.frame.emit(Instruction::Branch { test, arguments: arguments.into(), when, target });
        self.frame.taken.clear();
        self.frame.site = own_site;
        if !is_direct {
            let held = self.frame.held.clone();
            self.jump(to);
            (self.frame.held, self.is_reachable) = (held, true);
            self.landings.push(Landing { address: Some(self.frame.landing()), ..Landing::default() });
        }
    }

    /// If `test` only looks at the truth of a test that was just emitted, takes that one back to branch on.
    fn unmake_test(
        &mut self,
        test: &Native,
        arguments: &[Operand],
    ) -> Option<(&'static Native, Vec<Operand>, bool)> {
        let (tested, is_negated, kind) = match (test.intrinsic?, arguments) {
            (Intrinsic::Truth, &[value]) => (value, false, Kind::Bool),
            (Intrinsic::Not, &[value]) => (value, true, Kind::Bool),
            (Intrinsic::CellCompare(Compare::NotEqual, _), &[value, Operand::Constant(Value::ZERO)]) => {
                (value, false, Kind::Cell)
            }
            (Intrinsic::CellCompare(Compare::Equal, _), &[value, Operand::Constant(Value::ZERO)]) => {
                (value, true, Kind::Cell)
            }
            _ => return None,
        };
        let tested = tested.register().filter(|&register| !self.frame.is_in_use(register))?;
        let Instruction::Apply { native, arguments, results } = self.frame.last_mut()?.clone() else {
            return None;
        };
        let gives_flag =
            matches!(native.intrinsic, Some(Intrinsic::CellCompare(..) | Intrinsic::FloatCompare(_)));
        if *results != [tested]
            || native.is_open
            || native.gives != [kind]
            || (kind == Kind::Cell && !gives_flag)
        {
            return None;
        }
        if self.frame.notes.last()?.handler != self.frame.handlers.last().copied() {
            return None;
        }
        self.frame.instructions.pop();
        self.frame.site = self.frame.notes.pop()?.site;
        Some((native, arguments.into(), is_negated))
    }
}
