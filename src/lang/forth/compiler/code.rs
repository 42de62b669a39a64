//! A definition's operations, and what can be settled about each as it is added.

use crate::lang::forth::op::{DROP, DUP, OVER, Op, SWAP};
use crate::lang::forth::thrown::rethrow;
use crate::machine::widths;
use crate::vm::compile::native::{Native, native};
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::{Label, Routine, Site};
use crate::vm::data::cells;
use crate::vm::data::fault::Fault;

const ROLLS: [&[u8]; 8] = [
    &[0],
    &[1, 0],
    &[1, 2, 0],
    &[1, 2, 3, 0],
    &[1, 2, 3, 4, 0],
    &[1, 2, 3, 4, 5, 0],
    &[1, 2, 3, 4, 5, 6, 0],
    &[1, 2, 3, 4, 5, 6, 7, 0],
];
const DEEPEST_COPY: i64 = 15;

// These two come after a `Settle`, which costs less than an open native.
const PICK: Native = native!(|vm, depth: i64| -> i64 {
    vm.stacks.data.iter().nth_back(widths::index(depth)).ok_or_else(Fault::underflow)?.bits() as i64
});

const ROLL: Native = native!(|vm, depth: i64| {
    let stack = &mut vm.stacks.data;
    let deepest =
        stack.len().checked_sub(widths::index(depth).saturating_add(1)).ok_or_else(Fault::underflow)?;
    stack[deepest..].rotate_left(1);
});

const THROW: Native = native!(|vm, code: i64| return Err(rethrow(vm, code)));

#[derive(Clone, Default)]
pub struct Code {
    pub ops: Vec<(Op, Site)>,
    /// How many cells its locals take.
    pub locals: u32,
    /// The names of those that a debugger can show.
    pub names: Vec<(u32, Name)>,
    /// The position of each label that has been placed.
    positions: Vec<Option<usize>>,
    /// The last operations are a `?dup` that starts here, and maybe a `0=`.
    dup_if_nonzero: Option<usize>,
}

impl Code {
    pub fn label(&mut self) -> Label {
        self.positions.push(None);
        Label(self.positions.len() as u32 - 1)
    }

    pub fn is_placed(&self, label: Label) -> Option<bool> {
        self.positions.get(label.0 as usize).map(Option::is_some)
    }

    pub fn position(&self, label: Label) -> usize {
        self.positions[label.0 as usize].unwrap_or(self.ops.len())
    }

    pub fn is_whole(&self) -> bool {
        self.positions.iter().all(Option::is_some)
    }

    pub(super) fn labels(&self) -> u32 {
        self.positions.len() as u32
    }

    /// It keeps its locals and labels.
    pub(super) fn without_ops(&self) -> Self {
        let positions = vec![None; self.positions.len()];
        Self { locals: self.locals, names: self.names.clone(), positions, ..Self::default() }
    }

    /// A routine with no steps yet, that has this code's labels.
    pub(super) fn empty_routine(&self) -> Routine {
        Routine { labels: self.labels(), keeps_its_frame: true, ..Routine::default() }
    }

    /// The operations that can be reached, each of which sets the site of the steps that are added for it.
    pub(super) fn translate(
        &self,
        depths: &[Option<i32>],
        routine: &mut Routine,
        mut translate: impl FnMut(&mut Routine, usize, Op, i32),
    ) {
        for (index, (&(op, site), depth)) in self.ops.iter().zip(depths).enumerate() {
            // A `try` covers the steps that are written between these two, whether or not they can be reached.
            let Some(depth) = depth.or(matches!(op, Op::Try(_) | Op::EndTry).then_some(0)) else { continue };
            if routine.sites.last().is_none_or(|last| (last.place, last.word) != (site.place, site.word)) {
                routine.at(site);
            }
            translate(routine, index, op, depth);
        }
    }

    pub fn add(&mut self, op: Op, site: Site) {
        use Op::*;
        let (add, subtract) = (Apply(&cells::ADD), Apply(&cells::SUBTRACT));
        let literal = if let Some(&(Literal(cell), _)) = self.ops.last() { Some(cell) } else { None };
        match (op, literal) {
            (Pick, Some(depth @ 0..=DEEPEST_COPY)) => self.replace_literal(&[Copy(depth as u8)], site),
            (Pick, _) => self.extend(&[Settle, Apply(&PICK)], site),
            (Roll, Some(depth)) if let Some(order) = ROLLS.get(widths::index(depth)) => {
                self.replace_literal(&[Shuffle(order.len() as u8, order)], site);
            }
            (Roll, _) => self.extend(&[Settle, Apply(&ROLL)], site),
            (Throw, Some(code)) if code != 0 => self.extend(&[Raise(&THROW)], site),
            (Throw, _) => {
                let fine = self.label();
                self.extend(&[DUP, JumpIf(false, fine), Raise(&THROW), Label(fine), DROP], site);
            }
            (StepLoop, Some(1)) => {
                self.extend(
                    &[FromReturns, add, ToReturns, CopyReturn(0), CopyReturn(1), Apply(&cells::NOT_EQUAL)],
                    site,
                );
            }
            // The limit is crossed if the new index, counted from it, is within a step on the far side.
            (StepLoop, Some(step)) => {
                let goes_on = Apply(if step < 0 { &cells::BELOW } else { &cells::ABOVE_OR_EQUAL });
                self.extend(&[FromReturns, add, ToReturns, CopyReturn(0), CopyReturn(1), subtract], site);
                self.extend(&[Literal(step), goes_on], site);
            }
            (StepLoop, None) => {
                self.extend(
                    &[DUP, FromReturns, add, ToReturns, CopyReturn(0), CopyReturn(1), subtract],
                    site,
                );
                self.extend(&[OVER, Apply(&cells::BELOW), SWAP, Literal(0), Apply(&cells::LESS)], site);
                self.extend(&[Apply(&cells::EQUAL)], site);
            }
            (CurrentFile, _) if site.place.line > 0 => self.extend(&[Literal(site.place.file.into())], site),
            (DupIfNonzero, _) => {
                let (start, zero) = (self.ops.len(), self.label());
                self.extend(&[DUP, JumpIf(false, zero), DUP, Label(zero)], site);
                self.dup_if_nonzero = Some(start);
            }
            (JumpIf(false, to), _) if self.branch_on_dup(to, site) => {}
            _ => self.extend(&[op], site),
        }
    }

    /// After `?dup` alone the stack has either of two depths. With the `if` that follows, each way has one.
    fn branch_on_dup(&mut self, to: Label, site: Site) -> bool {
        use Op::*;
        let Some(start) = self.dup_if_nonzero.take() else { return false };
        let is_equal = |native: &Native| native.intrinsic == cells::EQUAL.intrinsic;
        let ops: &[Op] = match self.ops[start + 3..] {
            [(Label(on), _)] => &[DUP, JumpIf(true, on), DROP, Jump(to), Label(on)],
            [(Label(on), _), (Literal(0), _), (Apply(test), _)] if is_equal(test) => {
                &[DUP, JumpIf(true, to), DROP, Label(on)]
            }
            _ => return false,
        };
        self.ops.truncate(start);
        self.extend(ops, site);
        true
    }

    fn replace_literal(&mut self, ops: &[Op], site: Site) {
        self.ops.pop();
        self.extend(ops, site);
    }

    fn extend(&mut self, ops: &[Op], site: Site) {
        for &op in ops {
            if let Op::Label(label) = op {
                self.positions[label.0 as usize] = Some(self.ops.len());
            }
            self.ops.push((op, site));
        }
    }
}
