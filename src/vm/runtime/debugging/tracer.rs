//! Going over some frames again an instruction at a time, to find one of them.
//!
//! It takes two passes from one snapshot. The first counts, and notes the last instruction of interest.
//! The second stops just before that one, where the calls can be read.

use crate::vm::Vm;
use crate::vm::compile::code::Instruction;

/// Stands in for the watched pixel while a word runs, so that drawing it in the same colour is seen too.
const UNDRAWN: u8 = 0xFE;

#[derive(Default)]
pub struct Tracer {
    /// The instructions that have been reached.
    pub count: u64,
    /// The one to stop before.
    pub stop_at: u64,
    /// A byte of the screen, and the last instruction that drew it.
    pub pixel: Option<usize>,
    pub drawn_at: Option<u64>,
}

impl Tracer {
    pub(in crate::vm) fn stops_before_next(&mut self) -> bool {
        self.count += 1;
        self.count >= self.stop_at
    }
}

impl Vm {
    /// Does an instruction, and notes whether it draws the watched pixel.
    pub(in crate::vm) fn watching_pixel<T>(
        &mut self,
        instruction: &Instruction,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let may_draw = matches!(instruction, Instruction::Apply { native, .. } if native.gives.is_empty() && !native.is_open);
        let Some(pixel) = self.tracer.as_ref().and_then(|tracer| tracer.pixel).filter(|_| may_draw) else {
            return work(self);
        };
        let colour = std::mem::replace(&mut self.machine.memory.screen_mut()[pixel], UNDRAWN);
        let result = work(self);
        match (&mut self.machine.memory.screen_mut()[pixel], &mut self.tracer) {
            (byte @ &mut UNDRAWN, _) => *byte = colour,
            (_, Some(tracer)) => tracer.drawn_at = Some(tracer.count),
            (_, None) => {}
        }
        result
    }
}
