//! Reloading code into a running program.
//!
//! The program is set aside, and the new top-level code runs as if from a cold start, except that it gets
//! the cells and bytes that the old code had. At the end of its set-up, the old state is put back over what
//! it made, but for what has been edited: `origin` says how an edit is told from play. If the new code fails
//! instead, everything is put back and the old code is none the wiser.
//!
//! Top-level code may `load` a save that play has changed since, which would look like an edit. So the new
//! code is first *rehearsed* with the saves that the run started with, and that is what is compared.
//!
//! A language with its own dictionary carries its reserved bytes over itself.

mod origin;
mod record;
mod twins;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::snapshot::Checkpoint;
use super::state::State;
use crate::machine::Devices;
use crate::machine::random::Random;
use crate::vm::Vm;
use crate::vm::compile::dictionary::{Binding, Dictionary};
use crate::vm::compile::program::Name;
use crate::vm::data::heap::Handle;
use crate::vm::data::value::Value;
use crate::vm::data::variables::Region;
use origin::{Origins, Owner};
use record::SetUp;
pub use record::{Imprint, Record};
use twins::Twins;

/// The running program, while new top-level code runs in its place.
pub struct SetAside {
    checkpoint: Checkpoint,
    reserved: Vec<u8>,
    /// The old allocations that the new code has not taken over yet, by their length.
    spare_regions: FxHashMap<usize, VecDeque<usize>>,
    spare_reservations: FxHashMap<usize, VecDeque<usize>>,
}

impl SetAside {
    pub(in crate::vm) fn add_values(&self, values: &mut Vec<Value>, is_typed: bool) {
        let Checkpoint { globals, state, .. } = &self.checkpoint;
        values.extend(globals.cells.iter().copied().chain(globals.dictionary.values()));
        state.add_values(values, is_typed);
    }

    pub(in crate::vm) fn cell_of(&self, name: Name) -> Option<u32> {
        let Binding::Variable(cell) = *self.checkpoint.globals.dictionary.get(name) else { return None };
        Some(cell)
    }

    pub(in crate::vm) fn take_region(&mut self, length: usize) -> Option<usize> {
        self.spare_regions.get_mut(&length)?.pop_front()
    }

    pub(in crate::vm) fn take_reservation(&mut self, length: usize) -> Option<usize> {
        self.spare_reservations.get_mut(&length)?.pop_front()
    }
}

fn by_length(allocations: impl Iterator<Item = (usize, usize)>) -> FxHashMap<usize, VecDeque<usize>> {
    let mut spare: FxHashMap<usize, VecDeque<usize>> = FxHashMap::default();
    allocations.for_each(|(which, length)| spare.entry(length).or_default().push_back(which));
    spare
}

impl Vm {
    /// Whether a reload has to be rehearsed. A language with its own dictionary goes by its memory.
    pub fn needs_rehearsal(&self) -> bool {
        self.state.front_end.is_none() && self.state.saves.all() != self.state.record.saves.all()
    }

    /// Makes way for new top-level code, whose data section is `data`.
    pub fn begin_reload(&mut self, data: Arc<[u8]>, is_rehearsal: bool) {
        let (checkpoint, record) = (self.checkpoint(), &self.state.record);
        let region_lengths = self.variables.regions.iter().map(|&region| Region::of(region).length as usize);
        let seed = record.seed.unwrap_or_default();
        let saves = if is_rehearsal { &record.saves } else { &self.state.saves }.clone();
        let (frames, typing) = (self.state.frames.clone(), self.state.typing.clone());
        self.set_aside = Some(Box::new(SetAside {
            checkpoint,
            reserved: self.machine.memory.reserved().to_vec(),
            spare_regions: by_length(region_lengths.enumerate()),
            spare_reservations: by_length(record.reservations.iter().copied()),
        }));
        if self.state.front_end.is_some() {
            self.machine.memory.replace_reserved(&[]);
        }
        self.state = State { saves, frames, typing, record: Record::starting(seed), ..State::default() };
        self.dictionary = Dictionary::new(&self.program);
        self.machine.devices = Devices { random: Random::new(seed), frame: 1, ..Devices::default() };
        self.machine.memory.screen_mut().fill(0);
        self.set_data(data);
        self.functions.invalidate();
        self.functions.reset_budget();
    }

    /// Gives up the new code.
    pub fn abandon_reload(&mut self) {
        if let Some(old) = self.set_aside.take() {
            self.go_back_to(&old.checkpoint);
            self.functions.invalidate();
        }
    }

    /// Gives the new code, which has reached its frames, the reserved bytes that the old code had.
    /// If it can't, the reload has to be abandoned.
    pub fn carry_bytes_over(&mut self) -> bool {
        let Some(old) = &self.set_aside else { return false };
        let (mut reserved, old_state) = (self.machine.memory.reserved().to_vec(), &old.checkpoint.state);
        match self.state.front_end.as_mut().zip(old_state.front_end.as_deref()) {
            Some((new, older)) => {
                if !new.take_over(&mut reserved, older, &old.reserved, old_state.tasks.count() > 0) {
                    return false;
                }
            }
            None => reserved[..old.reserved.len()].copy_from_slice(&old.reserved),
        }
        self.machine.memory.replace_reserved(&reserved);
        self.state.executed.forget();
        true
    }

    /// Gives it the rest of the old code's state. `rehearsed` is what a rehearsal did, if there was one.
    pub fn finish_reload(&mut self, rehearsed: Option<Arc<Imprint>>) {
        let Some(set_aside) = self.set_aside.take() else { return };
        let Checkpoint { globals, state: old, screen, devices, .. } = set_aside.checkpoint;
        let (Some(before), Some(now)) = (old.record.set_up.clone(), self.state.record.set_up.take()) else {
            return;
        };
        let imprint = rehearsed.unwrap_or_else(|| now.imprint.clone());
        let mut digests = before.imprint.digests.clone();
        let is_unedited =
            |owner| digests.get(&owner).is_some_and(|it| imprint.digests.get(&owner) == Some(it));

        let mut twins = Twins::default();
        let roots = self.lasting_roots();
        let made = self.heap.reachable(&[&roots, self.variables.cells()]);
        let assets = twins.pair_assets(&mut self.heap, &before.origins.assets, &now.origins.assets);
        self.machine.devices = devices;
        self.carry_tasks_over(&old, &before.origins, &now.origins, &mut twins);
        let all = twins.pair_origins(&mut self.heap, &before.origins, &now.origins, is_unedited);
        let origins = Origins { all, assets };
        twins.put_into(&mut self.heap, &made);

        self.variables.cells.iter_mut().for_each(|cell| *cell = twins.get(*cell));
        self.variables.cells[..globals.cells.len()].copy_from_slice(&globals.cells);
        self.state.top_level_names.replace_values(|value| twins.get(value));
        self.carry_names_over(&globals.dictionary, &before.origins, &now.origins, &origins);
        self.carry_held_over(&old, &before.origins, &origins, is_unedited);
        (self.state.jobs, self.state.saves, self.state.record.saves) =
            (old.jobs, old.saves, old.record.saves);
        if self.state.tasks.count() > 0 {
            self.state.tasks.retire(globals.dictionary.values());
        }

        // What the top-level code shows and plays takes over only where it has been edited.
        let (was, is, devices) = (&before.imprint.devices, &imprint.devices, &mut self.machine.devices);
        devices.drawing.follow_changes(&was.drawing, &is.drawing);
        devices.sound.follow_change_of_music(&was.sound, &is.sound);
        if imprint.screen == before.imprint.screen {
            self.machine.memory.screen_mut().copy_from_slice(&screen);
        }

        digests.retain(|owner, _| matches!(owner, Owner::Name(_)));
        digests.extend(&imprint.digests);
        let imprint = Imprint { digests, screen: imprint.screen.clone(), devices: imprint.devices.clone() };
        self.state.record.set_up = Some(Arc::new(SetUp { origins, imprint: Arc::new(imprint) }));
        self.refresh_assets();
        self.functions.invalidate();

        // The new code has stopped part-way, with the constants that it made built in.
        let mut main = std::mem::take(&mut self.state.main);
        self.refresh_strand(&mut main, |value| twins.get(value));
        self.state.main = main;
        self.state.tasks.replace_values(|value| twins.get(value));
    }

    /// Tasks go on. Of those that top-level code starts, only the ones that are new or edited start again.
    fn carry_tasks_over(&mut self, old: &State, before: &Origins, now: &Origins, twins: &mut Twins) {
        let tasks_of = |origins: &Origins| -> Vec<(Owner, Value)> {
            let tasks = origins.all.iter().filter(|(owner, _)| matches!(owner, Owner::Task(..)));
            tasks.map(|(owner, origin)| (*owner, origin.roots[0])).collect()
        };
        let mut earlier: FxHashMap<Owner, Value> = tasks_of(before).into_iter().collect();
        let started = std::mem::replace(&mut self.state.tasks, old.tasks.clone());
        let mut fresh = Vec::new();
        for (owner, task) in tasks_of(now) {
            match earlier.remove(&owner) {
                Some(twin) => twins.insert(task, twin),
                None => fresh.extend(Handle::of(task).ok()),
            }
        }
        // These fail only for what is not a task.
        for task in earlier.into_values().filter_map(|task| Handle::of(task).ok()) {
            let _ = self.cancel_task(task);
        }
        let _ = self.adopt_tasks(&started, fresh);
    }

    fn carry_names_over(&mut self, old: &Dictionary, before: &Origins, now: &Origins, settled: &Origins) {
        for (owner, origin) in &settled.all[..now.all.len()] {
            if let Owner::Name(name) = *owner {
                self.dictionary.replace_values(name, &origin.roots);
            }
        }
        // Variables stay, and so does what was defined during play or at the prompt.
        let from_source: Vec<Owner> = before.all.iter().map(|(owner, _)| *owner).collect();
        for (name, entry) in old.entries() {
            let is_variable = matches!(entry.binding, Binding::Variable(_));
            if self.dictionary.entry(name).is_none()
                && (is_variable || !from_source.contains(&Owner::Name(name)))
            {
                self.dictionary.adopt(name, entry.clone());
            }
        }
    }

    /// Each follows the top-level code if that now sets it otherwise, and else stays as play left it.
    fn carry_held_over(
        &mut self,
        old: &State,
        before: &Origins,
        now: &Origins,
        is_unedited: impl Fn(Owner) -> bool,
    ) {
        let root = |origins: &Origins, wanted| {
            origins
                .all
                .iter()
                .find(|(owner, _)| *owner == wanted)
                .and_then(|(_, it)| it.roots.first().copied())
        };
        let edited = |owner| {
            let value = root(now, owner);
            (!is_unedited(owner) || value != root(before, owner)).then_some(value)
        };
        let made = std::mem::replace(&mut self.state.held, old.held.clone());
        let held = &mut self.state.held;
        if let Some(sheet) = edited(Owner::Font) {
            held.font = sheet.zip(made.font.map(|(_, first_character)| first_character));
        }
        held.menu.follow_edits(made.menu);
        held.target = edited(Owner::Target).unwrap_or(held.target);
        for (position, pinned) in held.pinned.iter_mut().enumerate().take(made.pinned.len()) {
            if Some(*pinned) == root(before, Owner::Pinned(position)) {
                *pinned = root(now, Owner::Pinned(position)).unwrap_or(*pinned);
            }
        }
    }
}
