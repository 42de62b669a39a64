//! Improvements to a routine that need to know about the functions it calls.

use super::effect::{Effect, effect_of_steps};
use super::expand::support::{AS_BLOCK, SNAPSHOT};
use super::routine::{FunctionId, Label, Local, Routine, Site, Step};

/// Words of up to this many working steps are inlined.
const LARGEST_INLINED: usize = 48;
/// Inlining stops once a routine is this long, so that code can't grow exponentially.
const LARGEST_HOST: usize = 1_500;

pub fn is_small(routine: &Routine) -> bool {
    let is_work = |step: &Step| {
        !matches!(
            step,
            Step::Push(_)
                | Step::Shuffle(..)
                | Step::Bind(_)
                | Step::Get(_)
                | Step::Release(_)
                | Step::Label(_)
        )
    };
    routine.steps.len() <= 6 * LARGEST_INLINED
        && routine.steps.iter().filter(|(step, _)| is_work(step)).count() <= LARGEST_INLINED
}

/// Replaces calls with the routines that `inlinable` offers.
pub fn inline<'a>(routine: &mut Routine, inlinable: impl Fn(FunctionId) -> Option<&'a Routine>) {
    let steps = std::mem::take(&mut routine.steps);
    let mut length = steps.len();
    for (step, site) in steps {
        let callee = if let Step::Call(callee) = step { inlinable(callee) } else { None };
        // The very smallest words are no longer than a call.
        match callee.filter(|callee| length < LARGEST_HOST || callee.steps.len() <= 4) {
            Some(callee) => {
                length += callee.steps.len();
                splice(routine, callee, site);
            }
            None => routine.steps.push((step, site)),
        }
    }
}

fn splice(host: &mut Routine, callee: &Routine, call_site: u32) {
    let (first_site, first_label, first_local) = (host.sites.len() as u32, host.labels, host.locals);
    let called_from = |site: &Site| Site {
        caller: Some(site.caller.map_or(call_site, |inner| inner + first_site)),
        ..*site
    };
    host.sites.extend(callee.sites.iter().map(called_from));
    host.names.extend(callee.names.iter().map(|(local, &names)| (Local(local.0 + first_local), names)));
    host.labels += callee.labels;
    host.locals += callee.locals;
    let end = host.label();
    let label = |label: &mut Label| label.0 += first_label;
    let local = |local: &mut Local| local.0 += first_local;
    let mut returns = false;
    for (step, site) in &callee.steps {
        let mut step = step.clone();
        match &mut step {
            Step::Bind(it) | Step::Declare(it) | Step::Assign(it) | Step::Get(it) | Step::Release(it) => {
                local(it)
            }
            Step::Mark(it) | Step::Gather(it) => local(it),
            Step::MakeBlock(_, captures) => captures.iter_mut().for_each(local),
            Step::Label(to) | Step::Jump(to) | Step::Branch { to, .. } | Step::Try(to) => label(to),
            Step::Repeat { counter, end, to, .. } => {
                local(counter);
                local(end);
                label(to);
            }
            Step::Return => (step, returns) = (Step::Jump(end), true),
            _ => {}
        }
        host.steps.push((step, site + first_site));
    }
    if returns {
        host.steps.push((Step::Label(end), call_site));
    }
}

/// Turns each `collect` whose count is known into a list made straight from registers.
pub fn count_collections(routine: &mut Routine, effect_of: &dyn Fn(FunctionId) -> Effect) {
    let positions = routine.label_positions();
    let mut marks = Vec::new();
    for index in 0..routine.steps.len() {
        match routine.steps[index].0 {
            Step::Mark(_) => marks.push(index),
            Step::Gather(_) => {
                let Some(mark) = marks.pop() else { continue };
                let effect = effect_of_steps(routine, &positions, mark + 1..index, effect_of);
                if let Effect::Fixed { takes: [0, 0], gives: [count, 0] } = effect {
                    routine.steps[mark].0 = Step::Shuffle(0, &[]);
                    routine.steps[index].0 = Step::MakeList(count as u8);
                }
            }
            _ => {}
        }
    }
}

pub fn changes_lists(step: &Step, callee_does: &dyn Fn(FunctionId) -> bool) -> bool {
    match *step {
        Step::Apply(native) => native.changes_lists,
        Step::Call(callee) => callee_does(callee),
        Step::CallFunction | Step::CallBlock { .. } | Step::CallName(_) => true,
        _ => false,
    }
}

/// A loop over a list visits a copy of it, unless nothing in the loop can change a list.
pub fn skip_snapshots(routine: &mut Routine, callee_changes_lists: &dyn Fn(FunctionId) -> bool) {
    let mut unchanged: Vec<(Local, usize)> = Vec::new();
    for index in 1..routine.steps.len() {
        match (&routine.steps[index - 1].0, &routine.steps[index].0) {
            (&Step::Apply(native), &Step::Bind(copy)) if std::ptr::eq(native, &SNAPSHOT) => {
                unchanged.push((copy, index - 1))
            }
            (_, &Step::Release(local)) => {
                if let Some((_, snapshot)) = unchanged.pop_if(|(copy, _)| *copy == local) {
                    routine.steps[snapshot].0 = Step::Apply(&AS_BLOCK);
                }
            }
            (_, step) if changes_lists(step, callee_changes_lists) => unchanged.clear(),
            _ => {}
        }
    }
}
