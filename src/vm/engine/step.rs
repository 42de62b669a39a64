//! The meaning of each instruction that stays inside one call.

use crate::vm::Vm;
use crate::vm::compile::code::{Code, Instruction, Operand, Register};
use crate::vm::compile::lower::is_true;
use crate::vm::compile::native::{Native, Slots};
use crate::vm::data::fault::Outcome;
use crate::vm::data::heap::Heap;
use crate::vm::data::value::Value;

impl Vm {
    #[inline]
    pub(super) fn operand(&self, base: usize, operand: Operand) -> Value {
        match operand {
            Operand::Register(register) => self.stacks.registers[base + usize::from(register)],
            Operand::Constant(value) => value,
        }
    }

    #[inline]
    fn set_register(&mut self, base: usize, register: Register, value: Value) {
        self.stacks.registers[base + usize::from(register)] = value;
    }

    /// The results are left in `slots`.
    #[inline(always)]
    fn apply(&mut self, native: &Native, arguments: &[Operand], base: usize, slots: &mut Slots) -> Outcome {
        self.interrupt.check()?;
        self.with_room(|vm| {
            slots.iter_mut().zip(arguments).for_each(|(slot, &argument)| *slot = vm.operand(base, argument));
            (native.run)(vm, slots)
        })
    }

    /// Runs one instruction, which may collect garbage, and gives the address of the next.
    pub(super) fn step(&mut self, code: &Code, address: usize, base: usize, depth: usize) -> Outcome<usize> {
        self.stacks.top = base + usize::from(code.notes[address].in_use);
        self.stacks.depth = depth;
        let mut slots = Slots::default();
        match code.instructions[address] {
            Instruction::Move { to, from } => self.set_register(base, to, self.operand(base, from)),
            Instruction::Apply { native, ref arguments, ref results } => {
                self.stacks.place = code.sites[code.notes[address].site as usize].place;
                self.apply(native, arguments, base, &mut slots)?;
                results.iter().zip(&slots).for_each(|(&to, &value)| self.set_register(base, to, value));
            }
            Instruction::Branch { test, ref arguments, when, target } => {
                self.apply(test, arguments, base, &mut slots)?;
                if is_true(test, slots[0]) == when {
                    return Ok(target as usize);
                }
            }
            Instruction::Jump { target } => return Ok(target as usize),
            Instruction::Loop { target } => return self.interrupt.check().map(|()| target as usize),
            Instruction::Repeat { counter, end, step, target } => {
                self.interrupt.check()?;
                let step = self.operand(base, step).as_double();
                let next = self.operand(base, Operand::Register(counter)).as_double() + step;
                self.set_register(base, counter, Value::number(next));
                let end = self.operand(base, end).as_double();
                if if step > 0.0 { next < end } else { next > end } {
                    return Ok(target as usize);
                }
            }
            Instruction::Push { stack, from } => self.push_on(stack, self.operand(base, from))?,
            Instruction::Pop { stack, to } => {
                let value = self.pop_from(stack)?;
                self.set_register(base, to, value);
            }
            Instruction::MakeBlock { closure, ref captures, to } => {
                self.with_room(|vm| vm.heap.reserve(vm.program.closure(closure).bytes))?;
                let values: Vec<Value> =
                    captures.iter().map(|&capture| self.operand(base, capture)).collect();
                let block = self.heap.instantiate(&self.program, closure, &values);
                self.set_register(base, to, Value::block(block));
            }
            Instruction::MakeList { ref elements, stamp, to } => {
                self.with_room(|vm| vm.heap.reserve(Heap::block_bytes(elements.len())))?;
                let values: Vec<Value> =
                    elements.iter().map(|&element| self.operand(base, element)).collect();
                let list = self.heap.fill_block(values.into_iter(), stamp);
                self.set_register(base, to, Value::block(list));
            }
            Instruction::Probe(point) => self.reach_probe(point, depth),
            Instruction::Fail(ref fault) => return Err(fault.clone()),
            Instruction::Call { .. } | Instruction::CallOpen { .. } | Instruction::Return => {
                unreachable!("the driver handles calls and returns")
            }
        }
        Ok(address + 1)
    }
}
