//! Which registers each instruction may still need.

use crate::vm::compile::code::{Callee, Code, Instruction, Operand, Register};

/// A set of registers.
pub type Live = u128;

pub fn members(mut set: Live) -> impl Iterator<Item = Register> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as Register)?;
        set &= set - 1;
        Some(lowest)
    })
}

pub fn read(operands: &[Operand]) -> Live {
    operands.iter().filter_map(|operand| operand.register()).fold(0, |set, register| set | 1 << register)
}

pub fn run(first: Register, count: usize) -> Live {
    (first..).take(count).fold(0, |set, register| set | 1 << register)
}

/// The registers that an instruction reads, and those that it writes.
pub fn accesses(instruction: &Instruction, code: &Code) -> (Live, Live) {
    match *instruction {
        Instruction::Move { to, from } => (read(&[from]), 1 << to),
        Instruction::Apply { ref arguments, ref results, .. } => {
            (read(arguments), results.iter().fold(0, |set, to| set | 1 << to))
        }
        Instruction::Branch { ref arguments, .. } => (read(arguments), 0),
        Instruction::Repeat { counter, end, step, .. } => (read(&[Operand::Register(counter), end, step]), 0),
        Instruction::Push { from, .. } => (read(&[from]), 0),
        Instruction::Pop { to, .. } => (0, 1 << to),
        Instruction::MakeBlock { captures: ref values, to, .. }
        | Instruction::MakeList { elements: ref values, to, .. } => (read(values), 1 << to),
        Instruction::Call { base, takes, gives, .. } => (run(base, takes.into()), run(base, gives.into())),
        Instruction::CallOpen {
            callee: Callee::Function(callee) | Callee::Block { block: callee, .. },
            ..
        } => (read(&[callee]), 0),
        Instruction::Return => (run(0, code.gives.iter().sum()), 0),
        Instruction::CallOpen { .. }
        | Instruction::Jump { .. }
        | Instruction::Loop { .. }
        | Instruction::Probe(_)
        | Instruction::Fail(_) => (0, 0),
    }
}

/// The registers that are live just before each instruction, and none after the last.
pub fn before_each(code: &Code) -> Vec<Live> {
    let mut live = vec![0; code.instructions.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (address, instruction) in code.instructions.iter().enumerate().rev() {
            let at = |target: u32| live[target as usize];
            let after = match *instruction {
                Instruction::Jump { target } | Instruction::Loop { target } => at(target),
                Instruction::Branch { target, .. } | Instruction::Repeat { target, .. } => {
                    at(target) | live[address + 1]
                }
                Instruction::Call { is_tail: true, .. } | Instruction::CallOpen { is_tail: true, .. } => 0,
                Instruction::Fail(_) | Instruction::Return => 0,
                _ => live[address + 1],
            };
            let (reads, writes) = accesses(instruction, code);
            let before = reads | after & !writes | code.notes[address].handler.map_or(0, at);
            has_changed |= std::mem::replace(&mut live[address], before) != before;
        }
    }
    live
}
