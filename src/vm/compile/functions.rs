//! Functions: each routine with its effect, and the lowered code that is made when it is first called.
//!
//! A word's first call *analyses* it and all that it can call, callees first: each is expanded, has small
//! callees inlined, and gets its stack effect. Words that call each other start as never returning, and their
//! effects grow until none changes. Lowering waits until a body is really entered.
//!
//! Code has the meanings of names built in. When one changes, `invalidate` forgets which function each source
//! has, so the next call makes a new one. The old bodies stay where they are, for the calls that are in them,
//! until `drop_stale` finds that nothing is running or suspended.
#![allow(unsafe_code)]

use std::cell::OnceCell;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effect::{Effect, effect_of_steps};
use super::routine::{FunctionId, Routine, Step};
use super::shortcuts::Shortcuts;
use super::{expand, lower, rewrite};
use crate::limits;
use crate::machine::widths::fixed_size;
use crate::vm::Vm;
use crate::vm::compile::closure::{ClosureId, Probe};
use crate::vm::compile::program::{Name, Program, too_much_code};
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::engine::{Runnable, Tier};

/// What an X-Forth function is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// Whatever the name means now.
    Name(Name),
    Block {
        closure: ClosureId,
        as_word: bool,
    },
    TopLevel(ClosureId),
}

/// One form of a function. It stays at one address, which lowered and compiled code hold.
pub struct Body {
    pub function: FunctionId,
    /// It takes and gives its values on the real stacks.
    pub is_open: bool,
    pub runnable: OnceCell<Runnable>,
    pub tier: Tier,
}

impl Body {
    #[inline]
    pub(in crate::vm) fn lowered(&self) -> &Runnable {
        self.runnable.get().expect("a body is lowered before it is entered")
    }
}

/// Keeps all of a VM's bodies from being freed. Each frame of suspended code has one, in a snapshot too.
#[derive(Clone, Default)]
pub struct Lease(Rc<()>);

/// Points to a body. One is followed only by code that is running, in the VM that owns the body, and that
/// VM frees bodies only while no code is running and no [`Lease`] is out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct BodyRef(NonNull<Body>);

// SAFETY: lowered code goes to the JIT's thread, which uses a `BodyRef` only as an address.
unsafe impl Send for BodyRef {}
// SAFETY: as above.
unsafe impl Sync for BodyRef {}

impl BodyRef {
    #[cfg(feature = "jit")]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }
}

impl std::ops::Deref for BodyRef {
    type Target = Body;

    #[inline]
    fn deref(&self) -> &Body {
        // SAFETY: see the type, and `Functions::drop_stale`.
        unsafe { self.0.as_ref() }
    }
}

struct Function {
    source: Option<Source>,
    routine: Option<Rc<Routine>>,
    is_analysed: bool,
    effect: Effect,
    /// The effect is final. That of a function which leads to recursion grows until its batch is done.
    is_settled: bool,
    is_inlinable: bool,
    changes_lists: bool,
    may_recur_in_tail: bool,
    /// The form with a fixed effect, then the open one. A fixed function's open form runs only when
    /// the stack is too short for it, so that the underflow is found at the right word.
    bodies: Rc<[Body; 2]>,
}

/// All that it takes to call a closure's blocks, once one has been.
pub struct Called {
    pub function: FunctionId,
    pub captures: usize,
    pub probes: Arc<[Probe]>,
}

#[derive(Default)]
pub struct Functions {
    all: Vec<Function>,
    by_source: FxHashMap<Source, FunctionId>,
    by_closure: Vec<Option<Called>>,
    pub(in crate::vm) function_shortcuts: Shortcuts,
    /// These are good only for a block that is watched since its last call.
    pub(in crate::vm) closure_shortcuts: Shortcuts,
    /// The names whose meaning some routine has built in.
    pub(in crate::vm) assumed: FxHashSet<Name>,
    has_stale: bool,
    lease: Lease,
    bytes: usize,
}

/// Roughly what a step takes, with its site, instruction and operation.
const BYTES_A_STEP: usize = 96;
/// Roughly what the routine and the code of a function take besides their steps.
const BYTES_A_FUNCTION: usize = 512;

impl Functions {
    /// A function whose routine is given later, with [`Self::define`], before it or a caller is first called.
    pub fn declare(&mut self) -> Outcome<FunctionId> {
        if self.bytes > limits::CODE_BYTES { Err(too_much_code()) } else { Ok(self.add()) }
    }

    fn add(&mut self) -> FunctionId {
        let function = FunctionId(self.all.len() as u32);
        let body = |is_open| Body { function, is_open, runnable: OnceCell::new(), tier: Tier::default() };
        self.bytes += BYTES_A_FUNCTION + fixed_size::<Function, 512>() + 2 * fixed_size::<Body, 224>();
        self.all.push(Function {
            source: None,
            routine: None,
            is_analysed: false,
            effect: Effect::NeverReturns,
            is_settled: false,
            is_inlinable: false,
            changes_lists: true,
            may_recur_in_tail: true,
            bodies: Rc::new([body(false), body(true)]),
        });
        function
    }

    /// A function that has been called already keeps the routine that it had.
    pub fn define(&mut self, function: FunctionId, mut routine: Routine) -> Outcome {
        self.bytes += BYTES_A_STEP * routine.steps.len();
        if self.bytes > limits::CODE_BYTES {
            return Err(too_much_code());
        }
        if routine.sites.is_empty() {
            routine.at(Default::default());
        }
        let function = &mut self.all[function.0 as usize];
        if !function.is_analysed {
            function.routine = Some(Rc::new(routine));
        }
        Ok(())
    }

    pub fn count(&self) -> u64 {
        self.all.len() as u64
    }

    pub fn exists(&self, function: u64) -> bool {
        function < self.all.len() as u64
    }

    pub fn of(&mut self, source: Source) -> FunctionId {
        if let Some(&function) = self.by_source.get(&source) {
            return function;
        }
        let function = self.add();
        self.all[function.0 as usize].source = Some(source);
        self.by_source.insert(source, function);
        function
    }

    #[inline]
    pub fn called(&self, closure: ClosureId) -> Option<&Called> {
        self.by_closure.get(closure.0.get() as usize)?.as_ref()
    }

    /// `function` must have been analysed.
    pub fn note_called(&mut self, program: &Program, closure: ClosureId, function: FunctionId) {
        let (index, captures) = (closure.0.get() as usize, program.closure(closure).captured.len());
        self.by_closure.resize_with(self.by_closure.len().max(index + 1), || None);
        if self.by_closure[index].is_none() {
            let probes = program.probes(closure).clone();
            self.by_closure[index] = Some(Called { function, captures, probes });
            self.closure_shortcuts.note(
                closure.0.get(),
                self.body(function),
                self.effect(function),
                captures,
            );
        }
    }

    /// The same for a function that has been called by its number.
    #[inline]
    pub fn note_executed(&mut self, function: FunctionId) {
        self.function_shortcuts.note(function.0, self.body(function), self.effect(function), 0);
    }

    pub(in crate::vm) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Has X-Forth lowered anew from now on. Code that is running finishes as it was.
    pub fn invalidate(&mut self) {
        self.has_stale |= !self.by_source.is_empty();
        self.by_source.clear();
        self.by_closure.clear();
        self.closure_shortcuts = Shortcuts::default();
        self.assumed.clear();
    }

    /// Frees all code if some is stale, and says whether it did. No code may be running.
    pub(in crate::vm) fn drop_stale(&mut self) -> bool {
        let can_drop = self.has_stale && Rc::strong_count(&self.lease.0) == 1;
        if can_drop {
            *self = Self::default();
        }
        can_drop
    }

    #[inline]
    pub(in crate::vm) fn lend(&self) -> Lease {
        self.lease.clone()
    }

    #[inline]
    pub(in crate::vm) fn has_lent(&self, lease: &Lease) -> bool {
        Rc::ptr_eq(&self.lease.0, &lease.0)
    }

    /// Has the limit on code count from here. A reload may leave old code that a task or a snapshot needs.
    pub(in crate::vm) fn reset_budget(&mut self) {
        self.bytes = 0;
    }

    #[inline]
    pub fn effect(&self, function: FunctionId) -> Effect {
        self.all[function.0 as usize].effect
    }

    pub(super) fn may_recur_in_tail(&self, function: FunctionId) -> bool {
        self.all[function.0 as usize].may_recur_in_tail
    }

    /// The form that suits the function's effect.
    #[inline]
    pub fn body(&self, function: FunctionId) -> BodyRef {
        self.form(function, self.effect(function) == Effect::Open)
    }

    #[inline]
    pub fn form(&self, function: FunctionId, is_open: bool) -> BodyRef {
        BodyRef(NonNull::from(&self.all[function.0 as usize].bodies[usize::from(is_open)]))
    }

    fn routine(&self, function: FunctionId) -> Rc<Routine> {
        self.all[function.0 as usize].routine.clone().unwrap_or_default()
    }

    /// Improves a routine whose callees are done, unless they lead back to it.
    fn rewrite(&mut self, id: FunctionId, is_exact: bool) -> Outcome {
        let mut routine = Rc::unwrap_or_clone(self.all[id.0 as usize].routine.take().unwrap_or_default());
        let function = |id: FunctionId| &self.all[id.0 as usize];
        let length = routine.steps.len();
        if !is_exact {
            rewrite::inline(&mut routine, |id| {
                function(id).routine.as_deref().filter(|_| function(id).is_inlinable)
            });
            let settled = |id| match self.effect(id) {
                fixed @ Effect::Fixed { .. } if function(id).is_settled => fixed,
                _ => Effect::Open,
            };
            rewrite::count_collections(&mut routine, &settled);
            rewrite::branch_early(&mut routine);
        }
        rewrite::skip_snapshots(&mut routine, &|id| function(id).changes_lists);
        let changes = |step: &Step| {
            rewrite::changes_lists(step, &|callee| callee != id && function(callee).changes_lists)
        };
        let changes_lists = routine.steps.iter().any(|(step, _)| changes(step));
        let is_recursive = callees(&routine).any(|callee| !function(callee).is_analysed);
        let is_settled = callees(&routine).all(|callee| function(callee).is_settled);
        let mut tail_steps =
            routine.steps.iter().zip(routine.endings().into_iter().skip(1)).filter(|(_, is_last)| *is_last);
        let may_recur_in_tail = tail_steps.any(|((step, _), _)| match *step {
            Step::Call(callee) => function(callee).may_recur_in_tail,
            _ => matches!(step, Step::CallFunction | Step::CallBlock { .. } | Step::CallName(_)),
        });
        let is_inlinable = !is_recursive && routine.captures == 0 && rewrite::is_small(&routine);
        self.bytes += BYTES_A_STEP * routine.steps.len().saturating_sub(length);
        let function = &mut self.all[id.0 as usize];
        (function.changes_lists, function.may_recur_in_tail) = (changes_lists, may_recur_in_tail);
        (function.is_inlinable, function.is_analysed, function.is_settled) = (is_inlinable, true, is_settled);
        function.routine = Some(Rc::new(routine));
        if self.bytes > limits::CODE_BYTES { Err(too_much_code()) } else { Ok(()) }
    }

    /// Works out a function's effect from its callees' as they stand, and says whether it changed.
    fn update_effect(&mut self, id: FunctionId) -> bool {
        let old = self.effect(id);
        if old == Effect::Open {
            return false;
        }
        let routine = self.routine(id);
        let new = effect_of_steps(&routine, &routine.label_positions(), 0..routine.steps.len(), &|id| {
            self.effect(id)
        });
        self.all[id.0 as usize].effect = new;
        new != old
    }

    /// Recursive functions start as never returning, and their effects grow until none changes.
    fn settle_effects(&mut self, batch: &[FunctionId]) {
        let mut callers: FxHashMap<FunctionId, Vec<FunctionId>> = FxHashMap::default();
        for &caller in batch {
            callees(&self.routine(caller)).for_each(|callee| callers.entry(callee).or_default().push(caller));
        }
        let mut pending: Vec<FunctionId> = batch.iter().rev().copied().collect();
        let mut queued: FxHashSet<FunctionId> = batch.iter().copied().collect();
        let mut unchecked = batch.iter();
        loop {
            let changed = match pending.pop() {
                Some(id) if queued.remove(&id) && self.update_effect(id) => id,
                Some(_) => continue,
                None => match unchecked.find(|&&id| self.effect(id) == Effect::NeverReturns) {
                    Some(&id) => {
                        self.all[id.0 as usize].effect = Effect::Open;
                        id
                    }
                    None => return,
                },
            };
            pending
                .extend(callers.get(&changed).into_iter().flatten().filter(|&&caller| queued.insert(caller)));
        }
    }
}

fn callees(routine: &Routine) -> impl Iterator<Item = FunctionId> {
    routine
        .steps
        .iter()
        .filter_map(|(step, _)| if let Step::Call(callee) = *step { Some(callee) } else { None })
}

impl Vm {
    /// Gives a function, and all that it can call, a routine and an effect.
    #[inline]
    pub(in crate::vm) fn analyse(&mut self, root: FunctionId) -> Outcome {
        if self.functions.all[root.0 as usize].is_analysed { Ok(()) } else { self.analyse_anew(root) }
    }

    fn analyse_anew(&mut self, root: FunctionId) -> Outcome {
        let mut batch = Vec::new();
        let result = self.visit_callees_first(root, &mut batch);
        if result.is_err() {
            // The effects of what was left unvisited will never be known.
            batch.iter().for_each(|id| self.functions.all[id.0 as usize].effect = Effect::Open);
        }
        self.functions.settle_effects(&batch);
        batch.iter().for_each(|id| self.functions.all[id.0 as usize].is_settled = true);
        result
    }

    fn visit_callees_first(&mut self, root: FunctionId, batch: &mut Vec<FunctionId>) -> Outcome {
        let mut entered = FxHashSet::default();
        let mut pending = vec![(root, false)];
        while let Some((id, callees_are_done)) = pending.pop() {
            let function = &self.functions.all[id.0 as usize];
            if callees_are_done {
                batch.push(id);
                let is_exact = self.is_16_bit || self.is_debugged();
                self.functions.rewrite(id, is_exact)?;
                if is_exact {
                    self.functions.all[id.0 as usize].effect = Effect::Open;
                }
                self.functions.update_effect(id);
                self.count_memory(0)?;
            } else if !function.is_analysed && entered.insert(id) {
                if function.routine.is_none() {
                    let routine =
                        function.source.map_or_else(unfinished, |source| expand::expand(self, source));
                    self.functions.define(id, routine)?;
                }
                pending.push((id, true));
                pending.extend(callees(&self.functions.routine(id)).map(|callee| (callee, false)));
            }
        }
        Ok(())
    }

    /// Gives a body its code, the first time.
    #[inline]
    pub(in crate::vm) fn lower(&mut self, body: BodyRef) -> Outcome {
        if body.runnable.get().is_some() { Ok(()) } else { self.lower_anew(&body) }
    }

    /// The same form of the same X-Forth function, as its names make it now.
    pub(in crate::vm) fn lowered_again(&mut self, old: BodyRef) -> Outcome<Option<BodyRef>> {
        let Some(source) = self.functions.all[old.function.0 as usize].source else { return Ok(None) };
        let function = self.functions.of(source);
        self.analyse(function)?;
        let body = self.functions.form(function, old.is_open);
        let is_alike = self.functions.effect(function) == self.functions.effect(old.function);
        is_alike.then(|| self.lower(body).map(|()| body)).transpose()
    }

    #[inline(never)]
    fn lower_anew(&mut self, body: &Body) -> Outcome {
        if self.functions.bytes > limits::CODE_BYTES {
            return Err(too_much_code());
        }
        self.count_memory(0)?;
        let effect = if body.is_open { Effect::Open } else { self.functions.effect(body.function) };
        let mut routine = self.functions.routine(body.function);
        if self.probes.is_some() {
            let source = self.functions.all[body.function.0 as usize].source;
            self.add_probes(Rc::make_mut(&mut routine), matches!(source, Some(Source::TopLevel(_))));
        }
        // An instruction for each step has been counted already.
        let room = routine.steps.len() + (limits::CODE_BYTES - self.functions.bytes) / BYTES_A_STEP;
        let code = lower::lower(self, body.function, &routine, effect, room)?;
        self.functions.bytes += BYTES_A_STEP * code.instructions.len().saturating_sub(routine.steps.len());
        self.note_obstacle(&code);
        let runnable = Runnable::new(code, self)?;
        body.runnable.get_or_init(|| runnable);
        Ok(())
    }
}

fn unfinished() -> Routine {
    let mut routine = Routine::default();
    routine.add(Step::Fail(Fault::argument("This word was called before its definition was finished")));
    routine
}
