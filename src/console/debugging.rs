//! The door for the debugger, the profiler and the window's own tools.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::live::Unheard;
use super::{Console, Status};
use crate::cart::Place;
use crate::lang::build::Files;
use crate::lang::diagnostic::{Error, Location};
use crate::lang::explain::{explain, locate};
use crate::lang::expression::Expression;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;
use crate::vm::engine::flow::{Deadline, Flow, Pause};
use crate::vm::engine::strand::Strand;
pub(crate) use crate::vm::runtime::debugging::inspect::{Call, Item, Path, Thread};
pub(crate) use crate::vm::runtime::debugging::probes::{
    Breakpoints, Point, Position, Reasons, Role, Trail, Wishes,
};
pub(crate) use crate::vm::runtime::debugging::tracer::Tracer;
use crate::vm::runtime::snapshot::Snapshot;

/// All of a console at any point, even in the middle of a frame or after an error.
pub(crate) struct Standstill {
    snapshot: Snapshot,
    status: Status,
    is_in_frame: bool,
}

impl Standstill {
    pub fn bytes(&self) -> usize {
        self.snapshot.bytes_beyond(None)
    }
}

/// What an expression has left on top of the stacks, deepest first.
pub(crate) struct Results {
    pub data: Vec<Value>,
    pub side: Vec<Value>,
}

impl Console {
    /// Call it before the first frame. The engine must be the interpreter.
    pub(crate) fn attach_debugger(&mut self) {
        self.vm.probes = Some(Box::default());
    }

    /// Call it before the first frame.
    pub(crate) fn attach_profiler(&mut self, trail: Arc<Trail>) {
        self.vm.leave_trail_in(trail);
    }

    /// Has a collection begin or go on at every chance, and `Engine::Jit` compile from what a few turns have
    /// shown. That must change nothing but the speed.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn make_restless(&mut self) {
        self.vm.heap.collect_restlessly();
        #[cfg(feature = "jit")]
        self.vm.rehearse_before_compiling();
    }

    pub(crate) fn points(&self) -> &[Point] {
        self.vm.probes.as_ref().map_or(&[], |probes| &probes.points)
    }

    pub(crate) fn set_breakpoints(&mut self, breakpoints: Breakpoints) {
        self.vm.set_breakpoints(breakpoints);
    }

    pub(crate) fn set_wishes(&mut self, wishes: Wishes) {
        self.vm.set_wishes(wishes);
    }

    pub(crate) fn stop_at(&mut self, ticks: u64) {
        self.vm.probes.iter_mut().for_each(|probes| probes.stop_at = ticks);
    }

    /// `None` unless the last step stopped at a probe.
    pub(crate) fn take_reasons(&mut self) -> Option<Reasons> {
        self.vm.probes.as_mut()?.reasons.take()
    }

    pub(crate) fn position(&self) -> Position {
        self.vm.state.position
    }

    pub(crate) fn is_in_frame(&self) -> bool {
        self.is_in_frame
    }

    pub(crate) fn standstill(&mut self) -> Standstill {
        Standstill { snapshot: self.vm.snapshot(), status: self.status, is_in_frame: self.is_in_frame }
    }

    pub(crate) fn go_to(&mut self, standstill: &Standstill) {
        self.restore(&standstill.snapshot);
        (self.status, self.is_in_frame) = (standstill.status, standstill.is_in_frame);
    }

    /// Does work that may run the program with a tracer, unheard, and then puts everything back.
    pub(crate) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (now, samples, delivery) = (self.standstill(), self.samples, self.vm.jobs.delivery.clone());
        let host = std::mem::replace(&mut self.vm.host, Box::new(Unheard));
        let result = work(self);
        (self.vm.host, self.vm.tracer, self.vm.jobs.delivery, self.samples) = (host, None, delivery, samples);
        self.vm.jobs.deliveries.clear();
        self.go_to(&now);
        result
    }

    pub(crate) fn fingerprint(&mut self) -> u64 {
        self.vm.fingerprint()
    }

    pub(crate) fn tracer(&mut self) -> &mut Tracer {
        self.vm.tracer.get_or_insert_default()
    }

    /// The tasks that have not ended, each with where it was started.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = (u64, Place)> {
        self.vm.state.tasks.starts()
    }

    /// The threads that are part-way through a turn, innermost first.
    pub(crate) fn running_threads(&self) -> impl Iterator<Item = Thread> {
        self.vm.state.tasks.interrupted().map(Some).chain([None])
    }

    pub(crate) fn calls(&self, thread: Thread, most: usize) -> Vec<Call> {
        self.vm.calls(thread, most)
    }

    pub(crate) fn stack_items(&self, thread: Thread) -> Vec<Item> {
        self.vm.stack_items(thread)
    }

    pub(crate) fn side_items(&self, thread: Thread) -> Vec<Item> {
        self.vm.side_items(thread)
    }

    pub(crate) fn global_items(&self) -> Vec<Item> {
        self.vm.global_items()
    }

    pub(crate) fn global_item(&self, name: &str) -> Option<Item> {
        self.vm.global_item(name)
    }

    pub(crate) fn item(&self, name: &str, path: &Path) -> Item {
        self.vm.item(name.to_owned(), path.clone())
    }

    pub(crate) fn parts_of(&self, item: &Item, range: Range<usize>) -> Vec<Item> {
        self.vm.parts_of(item, range)
    }

    pub(crate) fn lasting_path(&self, path: &Path) -> Option<Path> {
        self.vm.lasting_path(path)
    }

    pub(crate) fn write_path(&mut self, path: &Path, value: Value) -> Result<(), Error> {
        self.vm.write_path(path, value).map_err(|fault| explain(&self.vm, &fault))
    }

    pub(crate) fn file_name(&self, place: Place) -> &str {
        self.vm.program.files.get(place.file as usize).map_or("?", |file| &file.name)
    }

    pub(crate) fn locate(&self, place: Place) -> Option<Location> {
        locate(&self.vm, place)
    }

    /// The name of the word that a point's link is in.
    pub(crate) fn word_of(&self, link: &crate::vm::data::fault::Link) -> Option<&str> {
        link.inside.map(|name| self.vm.program.name(name))
    }

    pub(crate) fn build_expression(&self, text: &str, files: &dyn Files) -> Result<Expression, Error> {
        Expression::build(&self.vm, text, files)
    }

    /// Runs code on a copy of a thread's stacks. Its results stay good until [`Self::forget_results`].
    pub(crate) fn evaluate(
        &mut self,
        expression: &Expression,
        (thread, locals): (Thread, &[Item]),
        deadline: Deadline,
    ) -> Result<Results, Error> {
        let vm = &mut *self.vm;
        let value_of = |local: &Item| Some((local.name.clone(), vm.read_path(&local.path)?));
        let locals: Rc<[(String, Value)]> = locals.iter().filter_map(value_of).collect();
        let (before, expression, left) = (vm.stacks_of(thread), expression.clone(), Rc::new(Cell::default()));
        let (stacks, leaving) = (before.clone(), Rc::clone(&left));
        vm.guest = Strand::new(move |vm| {
            vm.stacks.data.assign(&stacks[0]);
            vm.stacks.side.assign(&stacks[1]);
            let ran = expression.run(vm, &locals);
            vm.then(ran, move |vm| {
                leaving.set([vm.stacks.data.to_vec(), vm.stacks.side.to_vec()]);
                Ok(Flow::Done)
            })
        });
        let outcome = self.run_guest_unseen(deadline);
        outcome.map_err(|fault| explain(&self.vm, &fault))?;

        let after: [Vec<Value>; 2] = left.take();
        let [data, side] = [0, 1].map(|stack| {
            let unchanged =
                before[stack].iter().zip(&after[stack]).take_while(|(old, new)| old == new).count();
            after[stack][unchanged..].to_vec()
        });
        self.vm.probes.iter_mut().for_each(|probes| probes.kept.extend(&data));
        Ok(Results { data, side })
    }

    /// The guest counts no ticks and draws no random numbers, as far as the program can tell.
    fn run_guest_unseen(&mut self, deadline: Deadline) -> Outcome {
        let vm = &mut *self.vm;
        let (position, random) = (vm.state.position, vm.machine.devices.random);
        vm.probes.iter_mut().for_each(|probes| probes.is_off = true);
        let mut pause = vm.within(Some(deadline), |vm| vm.run_guest(Ok(())));
        while let Ok(Some(reason)) = pause {
            let why = if reason == Pause::Deadline { "This takes too long" } else { "No frames pass here" };
            pause = vm.run_guest(Err(Fault::new(Cause::Stopped, why).standing_alone()));
        }
        vm.probes.iter_mut().for_each(|probes| probes.is_off = false);
        (vm.state.position, vm.machine.devices.random) = (position, random);
        pause.map(drop)
    }

    pub(crate) fn forget_results(&mut self) {
        self.vm.probes.iter_mut().for_each(|probes| probes.kept.clear());
    }

    /// Whether a result counts as true in the program's language.
    pub(crate) fn is_true(&self, result: Value) -> bool {
        if self.vm.is_typed() { result.as_number() == Some(0.0) } else { result != Value::ZERO }
    }

    /// A result as it is shown, which for a variable is its value.
    pub(crate) fn describe_result(&self, result: Value) -> Item {
        let value = if self.vm.is_typed() && result.as_variable().is_some() {
            self.vm.through_variable(result)
        } else {
            result
        };
        self.vm.item(String::new(), Path::to_value(value))
    }
}
