//! Takes needless jumps out of lowered code, and with them what can't be reached.

use super::code::{Code, Instruction};

impl Instruction {
    fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Branch { target, .. }
            | Self::Jump { target }
            | Self::Loop { target }
            | Self::Repeat { target, .. } => Some(target),
            _ => None,
        }
    }

    pub(super) fn goes_on(&self) -> bool {
        !matches!(
            self,
            Self::Return
                | Self::Fail(_)
                | Self::Jump { .. }
                | Self::Loop { .. }
                | Self::Call { is_tail: true, .. }
                | Self::CallOpen { is_tail: true, .. }
        )
    }
}

impl Code {
    pub(super) fn tidy(&mut self) {
        self.follow_jumps();
        let (mut is_kept, is_target) = self.reach();
        // Going backwards, these are the next two that are kept.
        let (mut next, mut after) = (usize::MAX, usize::MAX);
        // Where a jump to each instruction really lands, as far as that is known.
        let mut landings = vec![0; is_kept.len()];
        for address in (0..is_kept.len()).rev() {
            match self.instructions[address] {
                _ if !is_kept[address] => {}
                Instruction::Jump { target } if landings[target as usize] == next && !is_target[address] => {
                    is_kept[address] = false;
                }
                Instruction::Branch { target, .. }
                    if landings[target as usize] == after && !is_target[next] =>
                {
                    if let Instruction::Jump { target: far } = self.instructions[next]
                        && let Instruction::Branch { when, target, .. } = &mut self.instructions[address]
                    {
                        (*when, *target, is_kept[next]) = (!*when, far, false);
                        next = after;
                    }
                }
                _ => {}
            }
            if is_kept[address] {
                (next, after) = (address, next);
            }
            landings[address] = next;
        }
        self.keep_only(&is_kept);
    }

    fn follow_jumps(&mut self) {
        for address in (0..self.instructions.len()).rev() {
            let (Instruction::Branch { target, .. } | Instruction::Jump { target }) =
                self.instructions[address]
            else {
                continue;
            };
            match (&self.instructions[address], self.instructions.get(target as usize)) {
                (_, Some(&Instruction::Jump { target: further })) => {
                    self.instructions[address].target_mut().into_iter().for_each(|target| *target = further);
                }
                (Instruction::Jump { .. }, Some(Instruction::Return)) => {
                    (self.instructions[address], self.notes[address]) =
                        (Instruction::Return, self.notes[target as usize]);
                }
                _ => {}
            }
        }
    }

    /// Whether each instruction can be reached, and whether by a jump. The last counts, since it ends the body.
    fn reach(&mut self) -> (Vec<bool>, Vec<bool>) {
        let length = self.instructions.len();
        let (mut is_reached, mut is_target) = (vec![false; length], vec![false; length]);
        let mut pending = vec![0, length - 1];
        while let Some(address) = pending.pop() {
            if address >= length || std::mem::replace(&mut is_reached[address], true) {
                continue;
            }
            let jump = self.instructions[address].target_mut().copied();
            for target in jump.into_iter().chain(self.notes[address].handler) {
                is_target.get_mut(target as usize).into_iter().for_each(|is_target| *is_target = true);
                pending.push(target as usize);
            }
            pending.extend(self.instructions[address].goes_on().then_some(address + 1));
        }
        (is_reached, is_target)
    }

    fn keep_only(&mut self, is_kept: &[bool]) {
        let count_before =
            |count: &mut u32, &is_kept: &bool| Some(std::mem::replace(count, *count + u32::from(is_kept)));
        let moved: Vec<u32> = is_kept.iter().chain(&[false]).scan(0, count_before).collect();
        let (mut instructions, mut notes) = (is_kept.iter(), is_kept.iter());
        self.instructions.retain(|_| instructions.next() == Some(&true));
        self.notes.retain(|_| notes.next() == Some(&true));
        let handlers = self.notes.iter_mut().filter_map(|note| note.handler.as_mut());
        for target in self.instructions.iter_mut().filter_map(Instruction::target_mut).chain(handlers) {
            *target = moved[*target as usize];
        }
        for local in &mut self.locals {
            let place = |address: usize| moved.get(address).map_or(address, |&moved| moved as usize);
            local.span = place(local.span.start)..place(local.span.end);
        }
    }
}
