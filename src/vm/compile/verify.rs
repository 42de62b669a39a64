//! What the engines take on trust from lowering. It is checked before any code is run.

use super::code::{Callee, Code, Instruction, Operand, Register};
use super::effect::MOST_HELD;
use crate::limits;
use crate::vm::compile::native::SLOTS;

impl Code {
    /// Every register is in the frame, every jump lands in the body, and the last instruction doesn't go on.
    pub fn is_sound(&self) -> bool {
        let ends = self.instructions.last().is_some_and(|last| !last.goes_on());
        let is_inside = |handler: u32| (handler as usize) < self.instructions.len();
        // The last return may add its results, and a spare, to a frame that was at the limit.
        ends && self.registers <= limits::REGISTERS + 2 * MOST_HELD + 1
            && self.notes.iter().filter_map(|note| note.handler).all(is_inside)
            && (0..self.instructions.len()).all(|address| self.is_sound_at(address))
    }

    fn is_sound_at(&self, address: usize) -> bool {
        use Instruction::*;
        let spans = |first: Register, count: usize| usize::from(first) + count <= self.registers;
        let has = |register: Register| spans(register, 1);
        let reads = |operands: &[Operand]| operands.iter().filter_map(|operand| operand.register()).all(has);
        let is_ahead = |target: u32| (address + 1..self.instructions.len()).contains(&(target as usize));
        match self.instructions[address] {
            Move { to, from } => has(to) && reads(&[from]),
            Apply { ref arguments, ref results, .. } => {
                reads(arguments)
                    && results.iter().copied().all(has)
                    && arguments.len().max(results.len()) <= SLOTS
            }
            Branch { ref arguments, target, .. } => reads(arguments) && is_ahead(target),
            Jump { target } => is_ahead(target),
            Loop { target } => target as usize <= address,
            Repeat { counter, end, step, target } => {
                has(counter) && reads(&[end, step]) && target as usize <= address
            }
            Push { from, .. } => reads(&[from]),
            Pop { to, .. } => has(to),
            MakeBlock { ref captures, to, .. } => reads(captures) && has(to),
            MakeList { ref elements, to, .. } => reads(elements) && has(to) && elements.len() <= MOST_HELD,
            Call { base, takes, is_tail: true, .. } => spans(base, takes.into()),
            Call { base, takes, gives, .. } => spans(base, takes.max(gives).into()),
            CallOpen {
                callee: Callee::Function(callee) | Callee::Block { block: callee, .. }, base, ..
            } => reads(&[callee]) && spans(base, 0),
            CallOpen { base, .. } => spans(base, 0),
            Return => spans(0, self.gives.iter().sum()),
            Probe(_) | Fail(_) => true,
        }
    }
}
