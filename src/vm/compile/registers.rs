//! The registers of a routine while it is lowered: which hold the tops of the stacks, and which hold locals.
//!
//! Lowering runs the stack code with operands in place of values. So `1 x +` moves nothing: it holds the
//! constant and the local's register, and `+` takes both and holds a free register for its result. Only where
//! paths meet, and at calls, must values be in given registers, and `place` then emits the moves.

use super::code::{Instruction, Note, Operand, Register};
use super::effect::{Counts, DATA, SIDE, TopValues};
use super::routine::Local;

/// Where each stack's top values are at a label, deepest first.
pub type Arrangement = [Vec<Operand>; 2];

#[derive(Default)]
pub struct Frame {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    pub site: u32,
    pub handlers: Vec<u32>,
    /// The tops of the stacks, which are not on the real stacks yet.
    pub held: [Vec<Operand>; 2],
    /// Operands that have left the stacks and are still to be read.
    pub taken: Vec<Operand>,
    locals: Vec<Option<Operand>>,
    /// How many locals each register holds. Its length is the number of registers used.
    local_uses: Vec<u32>,
    /// The register after the highest that holds a local.
    after_locals: Register,
    /// Instructions before this are across a label, and can't be changed.
    fence: usize,
}

impl Frame {
    pub fn registers(&self) -> usize {
        self.local_uses.len()
    }

    pub fn emit(&mut self, instruction: Instruction) {
        let note =
            Note { site: self.site, handler: self.handlers.last().copied(), in_use: self.first_unused() };
        self.instructions.push(instruction);
        self.notes.push(note);
    }

    /// The address of the next instruction, which something will jump to.
    pub fn landing(&mut self) -> u32 {
        self.fence = self.instructions.len();
        self.fence as u32
    }

    pub fn last_mut(&mut self) -> Option<&mut Instruction> {
        self.instructions[self.fence..].last_mut()
    }

    fn stacked(&self) -> impl Iterator<Item = Register> {
        self.held.iter().flatten().chain(&self.taken).filter_map(|operand| operand.register())
    }

    fn holds_local(&self, register: Register) -> bool {
        self.local_uses.get(usize::from(register)).is_some_and(|&uses| uses > 0)
    }

    pub fn is_in_use(&self, register: Register) -> bool {
        self.holds_local(register) || self.stacked().any(|other| other == register)
    }

    /// The register after the highest in use.
    pub fn first_unused(&self) -> Register {
        self.stacked().map(|register| register + 1).fold(self.after_locals, Register::max)
    }

    /// Counts a register as part of the frame.
    pub fn touch(&mut self, register: Register) -> Register {
        let needed = usize::from(register) + 1;
        self.local_uses.resize(needed.max(self.registers()), 0);
        register
    }

    pub fn free_register(&mut self) -> Register {
        let free = (0..Register::MAX).find(|&register| !self.is_in_use(register));
        self.touch(free.unwrap_or(Register::MAX - 1))
    }

    /// Holds a new value in a free register.
    pub fn hold_new(&mut self, stack: usize) -> Register {
        let register = self.free_register();
        self.held[stack].push(Operand::Register(register));
        register
    }

    /// Pops from the real stack until enough values are held.
    pub fn need(&mut self, stack: usize, count: usize) {
        while self.held[stack].len() < count {
            let to = self.free_register();
            self.emit(Instruction::Pop { stack, to });
            self.held[stack].insert(0, Operand::Register(to));
        }
    }

    /// The top values, deepest first. Their registers are free for reuse unless they are put in `taken`.
    pub fn take(&mut self, stack: usize, count: usize) -> Vec<Operand> {
        self.need(stack, count);
        let kept = self.held[stack].len() - count;
        self.held[stack].split_off(kept)
    }

    pub fn pop(&mut self, stack: usize) -> Operand {
        self.take(stack, 1)[0]
    }

    /// Pushes all but the top values onto the real stacks.
    pub fn flush_to(&mut self, kept: Counts) {
        for stack in [DATA, SIDE] {
            while self.held[stack].len() > kept[stack] {
                self.emit(Instruction::Push { stack, from: self.held[stack][0] });
                self.held[stack].remove(0);
            }
        }
    }

    pub fn counts(&self) -> Counts {
        [self.held[DATA].len(), self.held[SIDE].len()]
    }

    pub fn local(&self, local: Local) -> Operand {
        self.locals.get(local.0 as usize).copied().flatten().unwrap_or(Operand::Constant(Default::default()))
    }

    pub fn bind(&mut self, local: Local, operand: Operand) {
        let index = local.0 as usize;
        self.locals.resize(self.locals.len().max(index + 1), None);
        self.locals[index] = Some(operand);
        if let Some(register) = operand.register() {
            self.touch(register);
            self.local_uses[usize::from(register)] += 1;
            self.after_locals = self.after_locals.max(register + 1);
        }
    }

    pub fn release(&mut self, local: Local) {
        let operand = self.locals.get_mut(local.0 as usize).and_then(Option::take);
        if let Some(register) = operand.and_then(Operand::register) {
            self.local_uses[usize::from(register)] -= 1;
            while self.after_locals > 0 && !self.holds_local(self.after_locals - 1) {
                self.after_locals -= 1;
            }
        }
    }

    /// Gives each held value that is `shared` a register of its own.
    pub fn copy_out(&mut self, shared: impl Fn(&Self, usize, usize) -> bool) {
        for stack in [DATA, SIDE] {
            for slot in 0..self.held[stack].len() {
                if shared(self, stack, slot) {
                    let to = self.free_register();
                    self.emit(Instruction::Move { to, from: self.held[stack][slot] });
                    self.held[stack][slot] = Operand::Register(to);
                }
            }
        }
    }

    /// Gives each held value a register that nothing else uses, as a label needs, but for its constants.
    pub fn separate(&mut self, constants: &TopValues) -> Arrangement {
        let count = self.held[DATA].len();
        let constant = |slot: usize| *constants.iter().rev().nth(count - 1 - slot)?;
        for slot in 0..count {
            self.held[DATA][slot] = constant(slot).map_or(self.held[DATA][slot], Operand::Constant);
        }
        self.copy_out(|frame, stack, slot| {
            let operand = frame.held[stack][slot];
            let mut earlier = frame.held[..stack].iter().flatten().chain(&frame.held[stack][..slot]);
            match operand.register() {
                Some(register) => frame.holds_local(register) || earlier.any(|&it| it == operand),
                None => stack == SIDE || constant(slot).is_none(),
            }
        });
        self.held.clone()
    }

    /// Moves operands that have left the stacks into the given registers, all as if at once.
    pub fn place(&mut self, destinations: impl IntoIterator<Item = Register>, sources: Vec<Operand>) {
        let mut moves: Vec<(Register, Operand)> = destinations.into_iter().zip(sources).collect();
        let mut spare = self.first_unused();
        for &(to, from) in &moves {
            spare = spare.max(self.touch(to).max(from.register().unwrap_or(0)) + 1);
        }
        self.write_result_in_place(&mut moves);
        moves.retain(|&(to, from)| from != Operand::Register(to));
        while !moves.is_empty() {
            let is_read = |register| moves.iter().any(|&(_, from)| from == Operand::Register(register));
            if let Some(ready) = moves.iter().position(|&(to, _)| !is_read(to)) {
                let (to, from) = moves.remove(ready);
                self.emit(Instruction::Move { to, from });
                continue;
            }
            // All that is left is cycles, and setting one value aside opens one of them.
            let (blocked, to) = (Operand::Register(moves[0].0), self.touch(spare));
            self.emit(Instruction::Move { to, from: blocked });
            moves
                .iter_mut()
                .filter(|(_, from)| *from == blocked)
                .for_each(|(_, from)| *from = Operand::Register(to));
        }
    }

    /// Has the last instruction write its result where it is wanted, if that spoils nothing.
    fn write_result_in_place(&mut self, moves: &mut [(Register, Operand)]) {
        let Some(&mut result) = self.last_mut().and_then(Instruction::result_mut) else { return };
        let readers =
            |register| moves.iter().filter(|&&(_, from)| from == Operand::Register(register)).count();
        let Some(index) = moves.iter().position(|&(_, from)| from == Operand::Register(result)) else {
            return;
        };
        let wanted = moves[index].0;
        if readers(result) == 1 && readers(wanted) == 0 && !self.is_in_use(result) {
            moves[index].1 = Operand::Register(wanted);
            if let Some(result) = self.last_mut().and_then(Instruction::result_mut) {
                *result = wanted;
            }
        }
    }
}
