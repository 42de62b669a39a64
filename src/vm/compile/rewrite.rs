//! Improvements to a routine that need to know about the functions it calls.

use rustc_hash::FxHashMap;

use super::effect::{Effect, effect_of_steps};
use super::expand::support::{AS_BLOCK, LEND_COPY, SNAPSHOT, TAKE_BACK_COPY};
use super::intrinsic::Intrinsic;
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
            Step::Repeat { counter, end, step, to } => {
                [counter, end, step].into_iter().for_each(local);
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

/// Has a jump that leads straight to a branch on a condition make that branch itself. Then `and-then`, and a
/// word that gives True or False, never make the Bool.
pub fn branch_early(routine: &mut Routine) {
    /// Labels and the ends of scopes take no time, and a chain of jumps is seldom long.
    const FARTHEST: usize = 24;
    let (positions, steps) = (routine.label_positions(), std::mem::take(&mut routine.steps));
    let branch_from = |label: Label, jump: usize| {
        let (mut index, mut negation) = (positions[label.0 as usize], None);
        for _ in 0..FARTHEST {
            match steps.get(index).filter(|_| index > jump)?.0 {
                Step::Label(_) | Step::Release(_) => index += 1,
                Step::Jump(to) => index = positions[to.0 as usize],
                Step::Apply(native) if native.intrinsic == Some(Intrinsic::Not) && negation.is_none() => {
                    (negation, index) = (Some(index), index + 1)
                }
                Step::Branch { test, .. } if test.intrinsic == Some(Intrinsic::Truth) => {
                    return Some((negation, index));
                }
                _ => return None,
            }
        }
        None
    };
    let mut labels_after = FxHashMap::default();
    for (index, (step, site)) in steps.iter().enumerate() {
        match *step {
            Step::Jump(to) if let Some((negation, branch)) = branch_from(to, index) => {
                let after = *labels_after.entry(branch).or_insert_with(|| routine.label());
                routine
                    .steps
                    .extend(negation.into_iter().chain([branch]).map(|copied| steps[copied].clone()));
                routine.steps.push((Step::Jump(after), *site));
            }
            _ => routine.steps.push((step.clone(), *site)),
        }
        routine.steps.extend(labels_after.remove(&index).map(|after| (Step::Label(after), *site)));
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
        // A loop has counted its list already, so it never sees what is added at the end.
        Step::Apply(native) => {
            native.changes_lists && !matches!(native.intrinsic, Some(Intrinsic::Push | Intrinsic::OnStack))
        }
        Step::Call(callee) => callee_does(callee),
        Step::CallFunction | Step::CallBlock { .. } | Step::CallName(_) => true,
        _ => false,
    }
}

/// A loop over a list visits a copy of it, unless nothing in the loop can change a list. One that needs a
/// copy gives it back at its end.
pub fn skip_snapshots(routine: &mut Routine, callee_changes_lists: &dyn Fn(FunctionId) -> bool) {
    // The loops that are open, and how many of the outermost have met a change.
    let (mut visits, mut changed) = (Vec::<(Local, usize)>::new(), 0);
    for (step, site) in std::mem::take(&mut routine.steps) {
        match (routine.steps.last(), &step) {
            (Some(&(Step::Apply(native), _)), &Step::Bind(copy)) if std::ptr::eq(native, &SNAPSHOT) => {
                visits.push((copy, routine.steps.len() - 1))
            }
            (_, &Step::Release(local)) if let Some((copy, start)) = visits.pop_if(|it| it.0 == local) => {
                let needs_copy = visits.len() < changed;
                routine.steps[start].0 = Step::Apply(if needs_copy { &LEND_COPY } else { &AS_BLOCK });
                if needs_copy {
                    routine.steps.extend([(Step::Get(copy), site), (Step::Apply(&TAKE_BACK_COPY), site)]);
                    changed = visits.len();
                }
            }
            _ if changes_lists(&step, callee_changes_lists) => changed = visits.len(),
            _ => {}
        }
        routine.steps.push((step, site));
    }
}
