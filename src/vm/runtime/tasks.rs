//! Tasks: strands of the main context that take turns with the game, a frame at a time.
//!
//! A task runs as if it were called, by `task` at first and by the start of a frame after that. When it
//! waits, the suspension stops at that call, and the caller goes on. Any other suspension, such as a
//! deadline's, passes through, and the task is taken up again when its caller is.
//!
//! The program's handle is only a name for the task and a place for its ending. The strand is here, so a
//! task goes on whether or not anything holds its handle.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::cart::Place;
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::effect::SIDE;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::heap::{Handle, Resource};
use crate::vm::data::value::{Type, Value};
use crate::vm::engine::flow::{Flow, Pause, Work};
use crate::vm::engine::strand::Strand;

/// What a task costs besides its strand, for limits.
const TASK_BYTES: usize = 256;
const NEVER: u64 = u64::MAX;

/// What a program's handle to a task holds.
#[derive(Clone)]
pub struct Task {
    number: u64,
    ending: Option<Ending>,
}

#[derive(Clone)]
enum Ending {
    /// What it left on the data stack is the handle's links, and this is its side stack.
    Returned(Vec<Value>),
    Failed(Fault),
    Cancelled,
}

impl Task {
    pub fn number(&self) -> u64 {
        self.number
    }
}

impl PartialEq for Task {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Resource for Task {
    const TYPE: Type = Type::Task;

    fn bytes(&self) -> usize {
        64
    }
}

/// What a language keeps apart for each task, such as Forth's return stack.
pub trait Context {
    /// Trades places with the one in use. It is called just before the task runs, and just after.
    fn exchange(&mut self, vm: &mut Vm);
    fn duplicate(&self) -> Box<dyn Context>;
}

impl Clone for Box<dyn Context> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Waiting,
    Running,
    /// It was cancelled while it ran, and stops when it next waits.
    Doomed,
    Over,
}

#[derive(Clone)]
struct Entry {
    number: u64,
    handle: Handle<Task>,
    stage: Stage,
    /// The frame that it next runs in.
    wakes_in: u64,
    /// The last frame in which an `await` is sure to be there to take its error.
    awaited_until: u64,
    started_at: Place,
    strand: Strand,
    context: Option<Box<dyn Context>>,
}

#[derive(Clone, Default)]
pub struct Tasks {
    /// In the order that they were started. Those that are over are swept out while none is running.
    entries: Vec<Entry>,
    started: u64,
    /// How many are not over, and what they take.
    count: usize,
    bytes: usize,
    /// The position of each task that is running, innermost last.
    running: Vec<usize>,
    /// For a language that knows tasks by their numbers, those that may have something to give to `await`.
    numbered: BTreeMap<u64, Handle<Task>>,
    /// Constants from before a reload, which the code of a task may have built in.
    retired: Vec<Value>,
}

impl Tasks {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub(in crate::vm) fn handles(&self) -> impl Iterator<Item = Value> {
        let handles = self.entries.iter().map(|entry| &entry.handle).chain(self.numbered.values());
        handles.map(|handle| handle.value()).chain(self.retired.iter().copied())
    }

    pub(in crate::vm) fn strands(&self) -> impl Iterator<Item = &Strand> {
        self.entries.iter().filter(|entry| entry.stage == Stage::Waiting).map(|entry| &entry.strand)
    }

    /// The task that is running.
    pub(super) fn innermost(&self) -> Option<u64> {
        self.running.last().map(|&position| self.entries[position].number)
    }

    pub(super) fn strand(&self, number: u64) -> Option<&Strand> {
        Some(&self.entries[self.position(number)?].strand)
    }

    pub(super) fn strand_mut(&mut self, number: u64) -> Option<&mut Strand> {
        self.position(number).map(|position| &mut self.entries[position].strand)
    }

    /// Each that has not ended, with where it was started.
    pub fn starts(&self) -> impl Iterator<Item = (u64, Place)> {
        self.entries.iter().filter(|entry| entry.stage != Stage::Over).map(|it| (it.number, it.started_at))
    }

    /// Those that the whole program has stopped in the middle of, innermost first.
    pub fn interrupted(&self) -> impl Iterator<Item = u64> {
        let is_interrupted = |entry: &&Entry| entry.stage == Stage::Waiting && entry.wakes_in == NEVER;
        self.entries.iter().rev().filter(is_interrupted).map(|entry| entry.number)
    }

    pub(super) fn retire(&mut self, constants: Vec<Value>) {
        self.retired.extend(constants.into_iter().filter(|constant| constant.is_on_heap()));
        self.retired.sort_unstable_by_key(|constant| constant.bits());
        self.retired.dedup();
    }

    pub(super) fn replace_values(&mut self, replace: impl Fn(Value) -> Value) {
        self.entries.iter_mut().for_each(|entry| entry.strand.replace_values(&replace));
    }

    fn position(&self, number: u64) -> Option<usize> {
        let position = self.entries.binary_search_by_key(&number, |entry| entry.number).ok()?;
        (self.entries[position].stage != Stage::Over).then_some(position)
    }

    fn sweep(&mut self) {
        if self.running.is_empty() && self.entries.len() > self.count {
            self.entries.retain(|entry| entry.stage != Stage::Over);
        }
        if self.count == 0 {
            self.retired.clear();
        }
    }
}

fn too_many(what: String) -> Fault {
    Fault::new(Cause::Limit, format!("Too many tasks, {what}"))
        .hint("a task that is started in every frame, and never ends, soon reaches this")
}

impl Vm {
    /// Runs some work as a task, until it first waits. Only an open native may call this, and last of all,
    /// since a deadline may leave it suspended. `identity` is what the work is made from, by which a reload
    /// tells whether a task of the top-level code has been edited.
    pub fn start_task(
        &mut self,
        identity: &[Value],
        context: Option<Box<dyn Context>>,
        work: impl Work,
    ) -> Outcome<Handle<Task>> {
        self.heap.reserve(0)?;
        self.count_memory(0)?;
        let (is_typed, tasks) = (self.is_typed(), &mut self.state.tasks);
        if tasks.entries.len() > 2 * tasks.count + 64 {
            tasks.sweep();
        }
        if tasks.count >= limits::TASKS || tasks.entries.len() >= 4 * limits::TASKS {
            return Err(too_many(format!("the limit is {}", limits::TASKS)));
        }
        if tasks.running.len() >= limits::TASK_NESTING {
            return Err(too_many(format!("{} are each starting the next", limits::TASK_NESTING)));
        }
        let (number, strand) = (tasks.started + 1, Strand::new(work));
        let handle = self.heap.new_resource(Arc::new(Task { number, ending: None }), Vec::new());
        (tasks.started, tasks.count) = (number, tasks.count + 1);
        tasks.bytes += TASK_BYTES + strand.bytes();
        let (stage, started_at) = (Stage::Waiting, self.stacks.place);
        let wakes_in = NEVER;
        tasks.entries.push(Entry {
            number,
            handle,
            stage,
            wakes_in,
            awaited_until: 0,
            started_at,
            strand,
            context,
        });
        if !is_typed {
            // The collector can't see what such a program holds.
            if tasks.numbered.len() >= limits::TASKS {
                tasks.numbered.pop_first();
            }
            tasks.numbered.insert(number, handle);
        }
        self.note_task(identity, handle);
        self.run_task_numbered(number, true).map(|_| handle)
    }

    #[inline]
    pub fn is_in_task(&self) -> bool {
        !self.state.tasks.running.is_empty()
    }

    /// Suspends the innermost task for some frames.
    #[inline]
    pub(super) fn sleep(&mut self, frames: u64) -> Flow {
        let tasks = &mut self.state.tasks;
        if let Some(&position) = tasks.running.last() {
            tasks.entries[position].wakes_in = self.machine.devices.frame.saturating_add(frames);
        }
        self.suspend(Pause::Task)
    }

    /// Runs each task that is due in this frame, in the order that they were started.
    pub(super) fn wake_tasks(&mut self) -> Outcome<Flow> {
        self.state.tasks.sweep();
        let frame = self.machine.devices.frame;
        let flow = self.on_empty_stacks(|vm| -> Outcome<Flow> {
            for position in 0..vm.state.tasks.entries.len() {
                if vm.state.tasks.entries[position].wakes_in > frame {
                    continue;
                }
                let flow =
                    if vm.is_late() { vm.suspend(Pause::Deadline) } else { vm.run_task(position, false)? };
                if flow == Flow::Suspended {
                    return Ok(flow);
                }
            }
            Ok(Flow::Done)
        })?;
        // Those that have had their turn are no longer due, so it can start again from the first.
        if flow == Flow::Done { Ok(flow) } else { self.then(Ok(flow), Self::wake_tasks) }
    }

    fn run_task_numbered(&mut self, number: u64, is_first_turn: bool) -> Outcome<Flow> {
        match self.state.tasks.position(number) {
            Some(position) => self.on_empty_stacks(|vm| vm.run_task(position, is_first_turn)),
            None => Ok(Flow::Done),
        }
    }

    #[inline]
    fn run_task(&mut self, position: usize, is_first_turn: bool) -> Outcome<Flow> {
        let tasks = &mut self.state.tasks;
        let entry = &mut tasks.entries[position];
        let (mut strand, mut context) = (std::mem::take(&mut entry.strand), entry.context.take());
        (entry.stage, entry.wakes_in) = (Stage::Running, NEVER);
        tasks.bytes -= strand.bytes();
        tasks.running.push(position);

        context.iter_mut().for_each(|context| context.exchange(self));
        let flow = self.run_inside(&mut strand, Ok(()));
        context.iter_mut().for_each(|context| context.exchange(self));
        self.state.tasks.running.pop();

        match flow {
            Ok(Flow::Suspended) => self.park_task(position, strand, context, is_first_turn),
            Ok(Flow::Done) => self.end_task(position, Ending::Returned(strand.side), strand.data),
            Err(fault) => self.fail_task(position, fault, is_first_turn),
        }
    }

    #[inline]
    fn park_task(
        &mut self,
        position: usize,
        strand: Strand,
        context: Option<Box<dyn Context>>,
        is_first_turn: bool,
    ) -> Outcome<Flow> {
        let is_waiting = self.take_pause(Pause::Task);
        let tasks = &mut self.state.tasks;
        let entry = &mut tasks.entries[position];
        if is_waiting && entry.stage == Stage::Doomed {
            return self.end_task(position, Ending::Cancelled, Vec::new());
        }
        if is_waiting && tasks.bytes + strand.bytes() > limits::TASK_BYTES {
            let fault = too_many(format!("they hold over {} bytes on their stacks", limits::TASK_BYTES));
            return self.fail_task(position, fault, is_first_turn);
        }
        tasks.bytes += strand.bytes();
        let was_doomed = std::mem::replace(&mut entry.stage, Stage::Waiting) == Stage::Doomed;
        (entry.strand, entry.context) = (strand, context);
        if is_waiting {
            return Ok(Flow::Done);
        }
        let (number, handle) = (entry.number, entry.handle);
        self.finally(Ok(Flow::Suspended), move |vm, resumed| {
            if let Err(fault) = resumed {
                return vm.cancel_task(handle).and(Err(fault));
            }
            let ran = vm.run_task_numbered(number, is_first_turn);
            vm.then(ran, move |vm| if was_doomed { vm.cancel_task(handle) } else { Ok(Flow::Done) })
        })
    }

    /// An error goes to an `await` that is waiting for the task, or else to the code that ran it.
    fn fail_task(&mut self, position: usize, mut fault: Fault, is_first_turn: bool) -> Outcome<Flow> {
        let entry = &self.state.tasks.entries[position];
        let is_awaited =
            entry.awaited_until >= self.machine.devices.frame.max(1) && fault.cause.code().is_some();
        fault.left_task(entry.started_at, is_first_turn);
        let ended = self.end_task(position, Ending::Failed(fault.clone()), Vec::new());
        if is_awaited { ended } else { Err(fault) }
    }

    fn end_task(&mut self, position: usize, ending: Ending, results: Vec<Value>) -> Outcome<Flow> {
        let tasks = &mut self.state.tasks;
        let entry = &mut tasks.entries[position];
        let (ending, results) = match entry.stage {
            Stage::Doomed => (Ending::Cancelled, Vec::new()),
            _ => (ending, results),
        };
        tasks.bytes -= TASK_BYTES + std::mem::take(&mut entry.strand).bytes();
        tasks.count -= 1;
        (entry.stage, entry.wakes_in, entry.context) = (Stage::Over, NEVER, None);
        let kept_values = if let Ending::Returned(side) = &ending { results.len() + side.len() } else { 1 };
        if kept_values == 0 {
            tasks.numbered.remove(&entry.number);
        }
        self.heap.grow_resource(entry.handle, kept_values * size_of::<Value>());
        self.heap.set_links(entry.handle.value(), results);
        self.heap.resource_mut(entry.handle)?.ending = Some(ending);
        Ok(Flow::Done)
    }

    /// A task that cancels itself stops there. One that is further out stops when it next waits.
    pub fn cancel_task(&mut self, task: Handle<Task>) -> Outcome<Flow> {
        let tasks = &mut self.state.tasks;
        let Some(position) = tasks.position(self.heap.resource(task)?.number) else { return Ok(Flow::Done) };
        if tasks.entries[position].stage == Stage::Waiting {
            return self.end_task(position, Ending::Cancelled, Vec::new());
        }
        tasks.entries[position].stage = Stage::Doomed;
        Ok(if tasks.running.last() == Some(&position) { self.suspend(Pause::Task) } else { Flow::Done })
    }

    pub fn is_task_done(&self, task: Handle<Task>) -> Outcome<bool> {
        let position = self.state.tasks.position(self.heap.resource(task)?.number);
        Ok(position.is_none_or(|position| self.state.tasks.entries[position].stage == Stage::Doomed))
    }

    /// Pushes what a task left, or gives its error. Until it ends, this asks to be run again in the next frame.
    pub fn await_task(&mut self, handle: Handle<Task>) -> Outcome {
        let task = self.heap.resource(handle)?.clone();
        if let Some(position) = self.state.tasks.position(task.number) {
            if self.state.tasks.running.last() == Some(&position) {
                return Err(Fault::new(Cause::Misplaced, "A task can't await itself"));
            }
            self.check_can_wait()?;
            self.state.tasks.entries[position].awaited_until = self.machine.devices.frame + 1;
            return Err(Fault::until_next_frame());
        }
        match task.ending {
            Some(Ending::Returned(side)) => {
                self.heap.links(handle).to_vec().into_iter().try_for_each(|value| self.push(value))?;
                side.into_iter().try_for_each(|value| self.push_on(SIDE, value))
            }
            Some(Ending::Failed(fault)) => Err(fault),
            Some(Ending::Cancelled) | None => Err(Fault::new(Cause::Cancelled, "The task was cancelled")),
        }
    }

    /// For a language of raw cells. Once a task has ended, its number leads nowhere if it left nothing, or if
    /// very many tasks have left something since.
    pub fn task_numbered(&self, number: u64) -> Outcome<Option<Handle<Task>>> {
        let tasks = &self.state.tasks;
        if !(1..=tasks.started).contains(&number) {
            return Err(Fault::new(Cause::Type, format!("{} is not a task", number.cast_signed())));
        }
        let unfinished = || Some(tasks.entries[tasks.position(number)?].handle);
        Ok(tasks.numbered.get(&number).copied().or_else(unfinished))
    }

    /// Takes over tasks that reloaded top-level code has started. That code ran as if in frame 1.
    pub(super) fn adopt_tasks(&mut self, from: &Tasks, mut handles: Vec<Handle<Task>>) -> Outcome {
        handles.sort_by_key(|&handle| self.heap.resource(handle).map_or(0, |task| task.number));
        for handle in handles {
            let task = self.heap.resource_mut(handle)?;
            let (tasks, position) = (&mut self.state.tasks, from.position(task.number));
            tasks.started += 1;
            task.number = tasks.started;
            if let Some(entry) = position.map(|position| &from.entries[position]) {
                let wakes_in = entry.wakes_in.saturating_add(self.machine.devices.frame.saturating_sub(1));
                tasks.entries.push(Entry { number: task.number, wakes_in, ..entry.clone() });
                tasks.count += 1;
                tasks.bytes += TASK_BYTES + entry.strand.bytes();
            }
        }
        Ok(())
    }
}
