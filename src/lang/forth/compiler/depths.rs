//! How many cells a definition has on the return stack at each of its operations.

use super::code::Code;
use crate::lang::forth::op::Op;
use crate::vm::compile::routine::FunctionId;

/// More than this would not fit in registers anyway.
const DEEPEST: i32 = 256;

pub struct Depths {
    /// Before each operation, or `None` if it can't be reached.
    pub before: Vec<Option<i32>>,
    /// Every way to an operation has the same depth.
    pub agree: bool,
    /// They agree, and the code keeps to its own cells and leaves none behind.
    pub are_regular: bool,
    /// How many cells under its own it may look at, counting its return address.
    pub reach: i32,
}

pub fn follow(code: &Code, reach_of: impl Fn(FunctionId) -> i32) -> Depths {
    let mut depths =
        Depths { before: vec![None; code.ops.len() + 1], agree: true, are_regular: true, reach: 0 };
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        if let Some(known) = depths.before[index] {
            depths.agree &= known == depth;
            depths.are_regular &= depths.agree;
            continue;
        }
        depths.before[index] = Some(depth);
        let op = code.ops.get(index).map_or(Op::Exit, |&(op, _)| op);
        let (needed, after) = match op {
            Op::ToReturns => (0, depth + 1),
            Op::FromReturns => (1, depth - 1),
            Op::CopyReturn(below) => (i32::from(below) + 1, depth),
            // The callee may take all that it can see.
            Op::Call(callee) if let reach @ 1.. = reach_of(callee) => {
                depths.are_regular = false;
                (reach - 1, depth - depth.clamp(0, reach - 1))
            }
            _ => (0, depth),
        };
        depths.reach = depths.reach.max(needed - depth).min(DEEPEST);
        depths.are_regular &= needed <= depth && after <= DEEPEST && (depth == 0 || !matches!(op, Op::Exit));
        pending.extend(op.target().map(|label| (code.position(label), after)));
        pending.extend(op.falls_through().then_some((index + 1, after)));
    }
    depths
}
