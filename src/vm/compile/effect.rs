//! Stack effects: what a routine takes and gives, and how many values are held in registers at each label.

use std::ops::Range;

use super::routine::{FunctionId, Routine, Step};
use crate::vm::data::value::Value;

/// A count for the data stack and one for the side stack.
pub type Counts = [usize; 2];
pub const DATA: usize = 0;
pub const SIDE: usize = 1;

/// The top of a stack, deepest first, with each value that is known.
pub type TopValues = Vec<Option<Value>>;

/// The most values of each stack that are held in registers. More go on the real stack.
pub const MOST_HELD: usize = 48;
/// A routine that takes more than this is open. It also ends the search for a recursive one's effect.
const MOST_TAKEN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// No way through it has been found.
    NeverReturns,
    /// It takes and gives values in registers, and never touches the real stacks.
    Fixed { takes: Counts, gives: Counts },
    /// It works on the real stacks.
    Open,
}

/// What one step does: `is_open` means that everything below its arguments goes to the real stacks.
struct Change {
    takes: Counts,
    gives: Counts,
    is_open: bool,
}

/// `None` if the step calls something that never returns.
fn change(step: &Step, effect_of: &dyn Fn(FunctionId) -> Effect) -> Option<Change> {
    let data = |takes, gives, is_open| Some(Change { takes: [takes, 0], gives: [gives, 0], is_open });
    match *step {
        Step::Push(_) | Step::Get(_) | Step::MakeBlock(..) => data(0, 1, false),
        Step::Shuffle(takes, gives) => data(takes.into(), gives.len(), false),
        Step::Pick(depth) => data(usize::from(depth) + 1, usize::from(depth) + 2, false),
        Step::Apply(native) => data(native.takes.len(), native.gives.len(), native.is_open),
        Step::ToSide => Some(Change { takes: [1, 0], gives: [0, 1], is_open: false }),
        Step::FromSide => Some(Change { takes: [0, 1], gives: [1, 0], is_open: false }),
        Step::Bind(_) | Step::Declare(_) | Step::Assign(_) => data(1, 0, false),
        Step::Branch { test, .. } | Step::Raise(test) => data(test.takes.len(), 0, false),
        Step::MakeList(count) => data(count.into(), 1, false),
        Step::Call(callee) => match effect_of(callee) {
            Effect::NeverReturns => None,
            Effect::Fixed { takes, gives } => Some(Change { takes, gives, is_open: false }),
            Effect::Open => data(0, 0, true),
        },
        Step::CallFunction | Step::CallBlock { .. } => data(1, 0, true),
        Step::CallName(_) | Step::Settle | Step::Mark(_) | Step::Try(_) => data(0, 0, true),
        Step::Gather(_) => data(0, 1, true),
        Step::Release(_) | Step::Label(_) | Step::Jump(_) | Step::Repeat { .. } => data(0, 0, false),
        Step::EndTry | Step::Probe(_) | Step::Fail(_) | Step::Return => data(0, 0, false),
    }
}

/// The effect of some of a routine's steps. It is open if they jump or return out of a part.
pub fn effect_of_steps(
    routine: &Routine,
    positions: &[usize],
    range: Range<usize>,
    effect_of: &dyn Fn(FunctionId) -> Effect,
) -> Effect {
    let is_whole = range.len() == routine.steps.len();
    let mut seen: Vec<Option<[isize; 2]>> = vec![None; range.len() + 1];
    let mut pending = vec![(range.start, [0_isize; 2])];
    let (mut lowest, mut highest) = ([0_isize; 2], [0_isize; 2]);
    while let Some((index, mut heights)) = pending.pop() {
        match index.checked_sub(range.start).and_then(|offset| seen.get_mut(offset)) {
            Some(Some(known)) if *known == heights => continue,
            Some(unseen @ None) => *unseen = Some(heights),
            _ => return Effect::Open,
        }
        let Some((step, _)) = routine.steps[..range.end].get(index) else { continue };
        let Some(change) = change(step, effect_of) else { continue };
        if change.is_open || (matches!(step, Step::Return) && !is_whole) {
            return Effect::Open;
        }
        for stack in [DATA, SIDE] {
            heights[stack] -= change.takes[stack] as isize;
            lowest[stack] = lowest[stack].min(heights[stack]);
            heights[stack] += change.gives[stack] as isize;
            highest[stack] = highest[stack].max(heights[stack]);
        }
        pending.extend(step.target().map(|label| (positions[label.0 as usize], heights)));
        match step {
            Step::Return => pending.push((range.end, heights)),
            _ if step.falls_through() => pending.push((index + 1, heights)),
            _ => {}
        }
    }
    let Some(end) = seen[range.len()] else { return Effect::NeverReturns };
    let takes = lowest.map(isize::unsigned_abs);
    if [DATA, SIDE]
        .iter()
        .any(|&stack| takes[stack] > MOST_TAKEN || takes[stack] + highest[stack] as usize > MOST_HELD)
    {
        return Effect::Open;
    }
    Effect::Fixed { takes, gives: [DATA, SIDE].map(|stack| end[stack].abs_diff(lowest[stack])) }
}

/// How many values every way to each label holds in registers, or `None` if there is no way.
pub fn held_at_labels(
    routine: &Routine,
    start: Counts,
    effect_of: &dyn Fn(FunctionId) -> Effect,
) -> Vec<Option<Counts>> {
    let positions = routine.label_positions();
    let mut held_at: Vec<Option<Counts>> = vec![None; routine.labels as usize];
    let mut pending = vec![(0, start)];
    while let Some((from, mut held)) = pending.pop() {
        for (step, _) in routine.steps.iter().skip(from) {
            if let Step::Label(label) = step {
                let known = &mut held_at[label.0 as usize];
                held = known.map_or(held, |known| [DATA, SIDE].map(|stack| known[stack].min(held[stack])));
                if known.replace(held) == Some(held) {
                    break;
                }
            }
            let Some(change) = change(step, effect_of) else { break };
            let lacks_arguments = [DATA, SIDE].iter().any(|&stack| held[stack] < change.takes[stack]);
            held = match step {
                Step::Call(_) if lacks_arguments => [0, 0],
                _ if change.is_open => change.gives,
                _ => [DATA, SIDE]
                    .map(|stack| held[stack].saturating_sub(change.takes[stack]) + change.gives[stack]),
            };
            held = held.map(|count| count.min(MOST_HELD));
            pending.extend(step.target().map(|label| (positions[label.0 as usize], held)));
            if !step.falls_through() {
                break;
            }
        }
    }
    held_at
}

/// For each label, the values on top of the data stack that are the same constant on every way there.
pub fn constants_at_labels(routine: &Routine, effect_of: &dyn Fn(FunctionId) -> Effect) -> Vec<TopValues> {
    let positions = routine.label_positions();
    let mut known_at: Vec<Option<TopValues>> = vec![None; routine.labels as usize];
    let mut pending = vec![(0, TopValues::new())];
    while let Some((from, mut top)) = pending.pop() {
        for (step, _) in routine.steps.iter().skip(from) {
            if let Step::Label(label) = step {
                let known = &mut known_at[label.0 as usize];
                if let Some(known) = known {
                    top.drain(..top.len().saturating_sub(known.len()));
                    let both = top.iter_mut().rev().zip(known.iter().rev());
                    both.for_each(|(value, other)| *value = value.filter(|_| value == other));
                }
                // What is under the deepest constant is as unknown as the rest of the stack.
                top.drain(..top.iter().take_while(|value| value.is_none()).count());
                if known.replace(top.clone()).as_ref() == Some(&top) {
                    break;
                }
            }
            let Some(change) = change(step, effect_of) else { break };
            let mut taken: TopValues = (0..change.takes[DATA]).map(|_| top.pop().flatten()).collect();
            taken.reverse();
            match *step {
                Step::Push(value) => top.push(Some(value)),
                Step::Shuffle(_, gives) => top.extend(gives.iter().map(|&index| taken[usize::from(index)])),
                _ if change.is_open => top.clear(),
                _ => top.resize(top.len() + change.gives[DATA], None),
            }
            top.drain(..top.len().saturating_sub(MOST_HELD));
            pending.extend(step.target().map(|label| (positions[label.0 as usize], top.clone())));
            if !step.falls_through() {
                break;
            }
        }
    }
    known_at.into_iter().map(Option::unwrap_or_default).collect()
}
