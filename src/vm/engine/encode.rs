//! Choosing an op for each instruction.

use std::cell::Cell;

use super::fields::Field;
use super::interpreter::TANK;
use super::obstacle::Obstacle;
use super::ops::{Distance, NativeCall, Op, Source};
use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction, Operand, Register};
use crate::vm::compile::effect::{DATA, SIDE};
use crate::vm::compile::intrinsic::{CellMath, Compare, Intrinsic, Math};
use crate::vm::compile::native::{Kind, Native};
use crate::vm::data::value::Value;

pub fn encode(code: &Code, vm: &mut Vm) -> Box<[Op]> {
    let may_compile = vm.engines.may_compile() && Obstacle::to(code).is_none();
    let mut encoder = Encoder {
        vm,
        address: 0,
        may_compile,
        gives: (code.gives[SIDE] == 0).then_some(code.gives[DATA] as u8),
    };
    let encode = |(address, instruction): (usize, &Instruction)| {
        encoder.address = address;
        let is_before_return = matches!(code.instructions.get(address + 1), Some(Instruction::Return));
        encoder.instruction(instruction, is_before_return).unwrap_or(Op::Step)
    };
    code.instructions.iter().enumerate().map(encode).collect()
}

struct Encoder<'a> {
    vm: &'a mut Vm,
    address: usize,
    may_compile: bool,
    gives: Option<u8>,
}

fn number(operand: Operand) -> Option<f64> {
    operand.constant().filter(|value| value.is_number()).map(Value::as_double)
}

impl Encoder<'_> {
    fn source(&mut self, operand: Operand) -> Option<Source> {
        match operand {
            Operand::Register(register) => Some(register),
            Operand::Constant(value) => self.vm.engines.constants.source(value),
        }
    }

    fn sources(&mut self, operands: &[Operand]) -> Option<Box<[Source]>> {
        operands.iter().map(|&operand| self.source(operand)).collect()
    }

    /// The JIT wants to hear of a loop's first turn.
    fn toll(&self) -> Cell<u16> {
        Cell::new(if self.may_compile { TANK as u16 } else { 1 })
    }

    fn distance(&self, target: u32) -> Distance {
        target as Distance - self.address as Distance
    }

    fn native_call(
        &mut self,
        native: &Native,
        arguments: &[Operand],
        results: &[Register],
    ) -> Option<Box<NativeCall>> {
        let arguments = self.sources(arguments).filter(|_| !native.needs_driver())?;
        Some(Box::new(NativeCall { run: native.run, arguments, results: results.into() }))
    }

    fn instruction(&mut self, instruction: &Instruction, is_before_return: bool) -> Option<Op> {
        Some(match *instruction {
            Instruction::Move { to: 0, from } if is_before_return => {
                Op::ReturnValue { from: self.source(from)?, gives: self.gives }
            }
            Instruction::Move { to, from: Operand::Register(from) } => Op::Move { to, from },
            Instruction::Move { to, from: Operand::Constant(value) } => Op::MoveK { to, value },
            Instruction::Apply { native, ref arguments, ref results } => {
                match self.intrinsic(native, arguments, results.first().copied().unwrap_or_default()) {
                    Some(op) => op,
                    None => Op::Native(self.native_call(native, arguments, results)?),
                }
            }
            Instruction::Branch { test, ref arguments, when, target } => {
                let by = self.distance(target);
                match self.branch(test, arguments, when, by) {
                    Some(op) => op,
                    None => {
                        let call = self.native_call(test, arguments, &[])?;
                        Op::NativeBranch { when, is_flag: test.gives == [Kind::Cell], by, call }
                    }
                }
            }
            Instruction::Jump { target } => Op::Jump { by: self.distance(target) },
            Instruction::Loop { target } => Op::Loop { toll: self.toll(), by: self.distance(target) },
            Instruction::Repeat { counter, end, step, target } => {
                let (toll, end, by) = (self.toll(), self.source(end)?, self.distance(target));
                match number(step).filter(|&step| f64::from(step as f32) == step).map(|step| step as f32) {
                    Some(step) if step > 0.0 => Op::RepeatUp { toll, counter, end, by, step },
                    Some(step) => Op::RepeatDown { toll, counter, end, by, step },
                    None => Op::RepeatBy { toll, counter, end, step: self.source(step)?, by },
                }
            }
            Instruction::Push { stack: DATA, from } => Op::Push { from: self.source(from)? },
            Instruction::Pop { stack: DATA, to } => Op::Pop { to },
            Instruction::MakeBlock { closure, ref captures, to } => {
                Op::MakeBlock { to, closure, captures: Box::new(self.sources(captures)?) }
            }
            Instruction::MakeList { ref elements, stamp, to } => {
                Op::MakeList { to, list: Box::new((stamp, self.sources(elements)?)) }
            }
            Instruction::Call { callee, base, is_tail, .. } => Op::Call { is_tail, base, callee },
            Instruction::CallOpen { callee, base, is_tail } => {
                let (callee, is_block) = callee.value()?;
                Op::CallValue {
                    is_block,
                    is_tail,
                    base,
                    callee: self.source(callee)?,
                    habit: Cell::default(),
                }
            }
            Instruction::Probe(point) => Op::Probe(point),
            Instruction::Return => Op::Return { gives: self.gives },
            _ => return None,
        })
    }

    fn variable(&self, address: Operand) -> Option<*mut Value> {
        let cell = self.vm.variables.index(address.constant()?)?;
        Some(self.vm.variables.cells.pointer.wrapping_add(cell))
    }

    fn intrinsic(&mut self, native: &Native, arguments: &[Operand], to: Register) -> Option<Op> {
        // The 16-bit profiles wrap every result, which only the natives do.
        let intrinsic = native
            .intrinsic
            .filter(|_| !native.is_open)
            .filter(|it| !self.vm.is_16_bit || matches!(it, Intrinsic::Fetch | Intrinsic::Store))?;
        let operand = |index: usize| arguments[index.min(arguments.len() - 1)];
        match (intrinsic, self.variable(operand(0))) {
            (Intrinsic::Math(math), _) => return self.math(math, to, operand(0), operand(1)),
            (Intrinsic::Fetch, Some(cell)) => return Some(Op::FetchVariable { to, cell }),
            (Intrinsic::Store, Some(cell)) => {
                return Some(Op::StoreVariable { from: self.source(operand(1))?, cell });
            }
            _ => {}
        }
        let (a, b, c) = (self.source(operand(0))?, self.source(operand(1))?, self.source(operand(2))?);
        let field = Field::new(operand(1).constant());
        Some(match intrinsic {
            Intrinsic::Same | Intrinsic::Compare(Compare::Equal | Compare::NotEqual) => {
                let is_negated = intrinsic == Intrinsic::Compare(Compare::NotEqual);
                Op::Equality { by_content: intrinsic != Intrinsic::Same, is_negated, to, a, b }
            }
            Intrinsic::Not => Op::Not { to, a },
            Intrinsic::Truth => Op::Logic { is_and: true, to, a, b },
            Intrinsic::Compare(compare) => {
                let or_equal = matches!(compare, Compare::LessOrEqual | Compare::GreaterOrEqual);
                let (a, b) =
                    if matches!(compare, Compare::Less | Compare::LessOrEqual) { (a, b) } else { (b, a) };
                Op::Order { or_equal, to, a, b }
            }
            Intrinsic::And | Intrinsic::Or => Op::Logic { is_and: intrinsic == Intrinsic::And, to, a, b },
            Intrinsic::Default => Op::Default { to, a, b },
            Intrinsic::LoopBound => Op::AsNumber { to, from: a },
            Intrinsic::AsBlock => Op::AsBlock { to, from: a },
            Intrinsic::Fetch => Op::Fetch { to, address: a },
            Intrinsic::Store => Op::Store { address: a, from: b },
            Intrinsic::Length => Op::Length { to, list: a },
            Intrinsic::At => Op::At { to, list: a, index: b },
            Intrinsic::Put => Op::Put { list: a, index: b, from: c },
            Intrinsic::Push => Op::Append { list: a, from: b },
            Intrinsic::Pop => Op::RemoveLast { to, list: a },
            Intrinsic::Get | Intrinsic::Need => {
                Op::Get { is_needed: intrinsic == Intrinsic::Need, to, table: a, key: b, field }
            }
            Intrinsic::Has => Op::Has { to, table: a, key: b, field },
            Intrinsic::Set => Op::Set { table: a, key: b, from: c, field },
            Intrinsic::AddTo => Op::AddTo { table: a, key: b, from: c, field },
            Intrinsic::Cell(CellMath::Add) => Op::CellAdd { to, a, b },
            Intrinsic::Cell(math) => Op::Cell { math, to, a, b },
            Intrinsic::FunctionOfToken => Op::FunctionOfToken { to, token: a },
            Intrinsic::Float(math) => Op::Float { math, to, a, b },
            _ => return None,
        })
    }

    fn math(&mut self, math: Math, to: Register, a: Operand, b: Operand) -> Option<Op> {
        if matches!(math, Math::Add | Math::Multiply) && a.register().is_none() && b.register().is_some() {
            return self.math(math, to, b, a);
        }
        let address = b.constant().filter(|value| value.as_cell_address().is_some());
        Some(match (math, a.register(), b.register(), number(b), address) {
            (Math::Add, Some(a), Some(b), ..) => Op::Add { to, a, b },
            (Math::Add, Some(a), _, Some(k), _) => Op::AddK { to, a, k },
            (Math::Add, Some(by), .., Some(address)) => Op::Offset { to, by, address },
            (Math::Subtract, Some(a), _, Some(k), _) => Op::AddK { to, a, k: -k },
            (Math::Subtract, _, Some(b), ..) => Op::Subtract { to, a: self.source(a)?, b },
            (Math::Multiply, Some(a), Some(b), ..) => Op::Multiply { to, a, b },
            (Math::Multiply, Some(a), _, Some(k), _) => Op::MultiplyK { to, a, k },
            (Math::Floor, Some(a), ..) => Op::Floor { to, a },
            (Math::Divide, ..) => Op::Divide { to, a: self.source(a)?, b: self.source(b)? },
            (Math::Modulo, ..) => Op::Modulo { to, a: self.source(a)?, b: self.source(b)? },
            _ => Op::Math { math, to, a: self.source(a)?, b: self.source(b)? },
        })
    }

    fn branch(&mut self, test: &Native, arguments: &[Operand], when: bool, by: Distance) -> Option<Op> {
        Some(match (test.intrinsic?, arguments) {
            (Intrinsic::Truth, &[Operand::Register(a)]) => Op::Truth { when, a, by },
            (Intrinsic::Not, &[Operand::Register(a)]) => Op::Truth { when: !when, a, by },
            (Intrinsic::IsDefined, &[Operand::Register(a)]) => {
                Op::Is { when: !when, a, by, value: Value::UNDEFINED }
            }
            (logic @ (Intrinsic::And | Intrinsic::Or), &[a, b]) => Op::LogicBranch {
                is_and: logic == Intrinsic::And,
                when,
                a: self.source(a)?,
                b: self.source(b)?,
                by,
            },
            (Intrinsic::Compare(compare), &[a @ Operand::Constant(_), Operand::Register(b)]) => {
                self.comparison(compare.mirrored(), b, a, when, by)?
            }
            (Intrinsic::Compare(compare), &[Operand::Register(a), b]) => {
                self.comparison(compare, a, b, when, by)?
            }
            (Intrinsic::Same, &[a, b]) => {
                Op::Equal { by_content: false, when, a: self.source(a)?, b: self.source(b)?, by }
            }
            (Intrinsic::Has, &[table, key]) => {
                let (field, by) = (Field::new(key.constant()), by.try_into().ok()?);
                Op::HasBranch { when, table: self.source(table)?, key: self.source(key)?, by, field }
            }
            (Intrinsic::CellCompare(compare, signedness), &[a, b]) => {
                Op::CellBranch { compare, signedness, when, a: self.source(a)?, b: self.source(b)?, by }
            }
            _ => return None,
        })
    }

    fn comparison(
        &mut self,
        compare: Compare,
        a: Register,
        b: Operand,
        when: bool,
        by: Distance,
    ) -> Option<Op> {
        let unique = b.constant().filter(|&value| value.as_symbol().is_some() || value == Value::UNDEFINED);
        Some(match (compare, b.register(), number(b), unique) {
            (Compare::NotEqual, ..) => self.comparison(Compare::Equal, a, b, !when, by)?,
            (Compare::Less, Some(b), ..) => Op::Less { when, a, b, by },
            (Compare::Greater, Some(b), ..) => Op::Less { when, a: b, b: a, by },
            (Compare::LessOrEqual, Some(b), ..) => Op::LessOrEqual { when, a, b, by },
            (Compare::GreaterOrEqual, Some(b), ..) => Op::LessOrEqual { when, a: b, b: a, by },
            (Compare::Less, _, Some(k), _) => Op::LessK { when, a, by, k },
            (Compare::LessOrEqual, _, Some(k), _) => Op::LessOrEqualK { when, a, by, k },
            (Compare::Greater, _, Some(k), _) => Op::GreaterK { when, a, by, k },
            (Compare::GreaterOrEqual, _, Some(k), _) => Op::GreaterOrEqualK { when, a, by, k },
            (Compare::Equal, _, Some(k), _) => Op::EqualK { when, a, by, k },
            (Compare::Equal, .., Some(value)) => Op::Is { when, a, by, value },
            (Compare::Equal, ..) => Op::Equal { by_content: true, when, a, b: self.source(b)?, by },
            _ => return None,
        })
    }
}
