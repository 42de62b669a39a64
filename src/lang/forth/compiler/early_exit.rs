//! The commonest play with the return stack: `r> drop`, to leave the caller too. A short word that does
//! only this is copied into its callers, where it is a plain `exit`.

use super::code::Code;
use super::depths;
use crate::lang::forth::op::Op;
use crate::vm::compile::routine::{FunctionId, Label};

const LONGEST: usize = 64;

/// A word's operations as its caller has them. Label `end` is the last that they use, and follows them.
pub struct EarlyExit {
    ops: Vec<Op>,
    end: Label,
}

impl EarlyExit {
    pub fn of(code: &Code, is_threaded: impl Fn(FunctionId) -> bool) -> Option<Self> {
        if code.locals > 0 || code.ops.len() > LONGEST {
            return None;
        }
        let code = with_prompt_exits(code);
        let depths = Some(depths::follow(&code, |_| 0)).filter(|depths| depths.agree)?;
        let end = Label(code.labels());
        let op_at = |index: usize| code.ops.get(index).map_or(Op::Exit, |&(op, _)| op);
        let copy = |(index, depth): (usize, i32)| match (op_at(index), depth) {
            (Op::FromReturns, 0) if matches!(op_at(index + 1), Op::Shuffle(1, [])) => Some(Op::Literal(0)),
            (Op::Exit, 0) => Some(Op::Jump(end)),
            (Op::Exit, 1..) | (Op::FromReturns, ..1) | (Op::ToReturns, ..0) => None,
            (Op::CopyReturn(below), _) if i32::from(below) >= depth => None,
            (Op::Call(callee), _) if is_threaded(callee) => None,
            (op, _) => Some(op),
        };
        let reached = depths.before.iter().enumerate().filter_map(|(index, depth)| Some((index, (*depth)?)));
        Some(Self { ops: reached.map(copy).collect::<Option<_>>()?, end })
    }
}

/// Exits wherever nothing is left to do, so that the two ways through `if r> drop then` never meet.
fn with_prompt_exits(code: &Code) -> Code {
    let mut result = code.without_ops();
    let is_done_at = |index: usize| {
        matches!(
            code.ops[index..].iter().find(|(op, _)| !matches!(op, Op::Label(_))),
            None | Some((Op::Exit, _))
        )
    };
    for (index, &(op, site)) in code.ops.iter().enumerate() {
        match op {
            Op::Jump(to) if is_done_at(code.position(to)) => result.add(Op::Exit, site),
            Op::Label(_) if is_done_at(index) => {
                [Op::Exit, op].into_iter().for_each(|op| result.add(op, site))
            }
            _ => result.add(op, site),
        }
    }
    result
}

/// The code with its calls of such words replaced. That is right only if its depths then are regular.
pub fn copy_into<'a>(code: &Code, find: impl Fn(FunctionId) -> Option<&'a EarlyExit>) -> Code {
    let mut result = code.without_ops();
    for &(op, site) in &code.ops {
        let Some(word) = (if let Op::Call(callee) = op { find(callee) } else { None }) else {
            result.add(op, site);
            continue;
        };
        let labels: Vec<Label> = (0..=word.end.0).map(|_| result.label()).collect();
        for mut op in word.ops.iter().copied().chain([Op::Label(word.end)]) {
            if let Op::Label(label) | Op::Jump(label) | Op::JumpIf(_, label) = &mut op {
                *label = labels[label.0 as usize];
            }
            result.add(op, site);
        }
    }
    result
}
