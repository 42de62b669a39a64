//! Reloading code into a running program.
//!
//! The program's state is set aside, and the new top-level code runs as if from a cold start, except that
//! it gets the cells and bytes that the old code had. At the end of its set-up the state is put back
//! over what it made. If it fails instead, everything is put back and the old code is none the wiser.
//! A language with its own dictionary carries its reserved bytes over itself.

mod origin;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::game_loop::Frames;
use super::jobs::Pending;
use super::saves::Saves;
use crate::machine::Devices;
use crate::machine::random::Random;
use crate::vm::compile::dictionary::{Binding, Dictionary};
use crate::vm::compile::program::Name;
use crate::vm::data::value::Value;
use crate::vm::data::variables::Region;
use crate::vm::runtime::top_level;
use crate::vm::{FrontEnd, Held, Vm};
use origin::Origin;

/// What a reload needs to know of the past. A program that is never reloaded keeps none of it.
#[derive(Clone, Default)]
pub struct Record {
    seed: u64,
    is_setting_up: bool,
    /// The address and length of each `bytes` in the set-up.
    reservations: Arc<Vec<(usize, usize)>>,
    set_up: Option<Arc<SetUp>>,
}

/// What the top-level code had made by the first `update`, `draw` or `flip`.
struct SetUp {
    origins: FxHashMap<Name, Origin>,
    /// Of the values that a front end refers to by position.
    pinned: Vec<Origin>,
    screen: Vec<u8>,
    devices: Devices,
}

/// The running program, while new top-level code runs in its place.
pub struct SetAside {
    dictionary: Dictionary,
    front_end: Option<Box<dyn FrontEnd>>,
    cells: Vec<Value>,
    regions: usize,
    reserved: Vec<u8>,
    data: Arc<[u8]>,
    screen: Vec<u8>,
    devices: Devices,
    held: Held,
    frames: Frames,
    jobs: Pending,
    saves: Saves,
    names: top_level::Names,
    record: Record,
    /// The old allocations that the new code has not taken over yet, by their length.
    spare_regions: FxHashMap<usize, VecDeque<usize>>,
    spare_reservations: FxHashMap<usize, VecDeque<usize>>,
}

impl Record {
    /// Has the next set-up noted, for a run that starts from this seed.
    pub fn starting(seed: u64) -> Self {
        Self { seed, is_setting_up: true, ..Self::default() }
    }

    /// Whether the program got as far as its frames, and so has a state to keep.
    pub fn is_set_up(&self) -> bool {
        self.set_up.is_some()
    }

    pub fn is_setting_up(&self) -> bool {
        self.is_setting_up
    }

    pub(in crate::vm) fn values(&self) -> impl Iterator<Item = Value> {
        self.set_up
            .iter()
            .flat_map(|set_up| set_up.origins.values().chain(&set_up.pinned))
            .flat_map(Origin::values)
    }

    pub(in crate::vm) fn note_reservation(&mut self, address: usize, length: usize) {
        if self.is_setting_up && length > 0 {
            Arc::make_mut(&mut self.reservations).push((address, length));
        }
    }
}

impl SetAside {
    pub(in crate::vm) fn values(&self) -> impl Iterator<Item = Value> {
        let lasting = self.held.values().chain(self.jobs.values()).chain(self.record.values());
        lasting.chain(self.cells.iter().copied()).chain(self.dictionary.values()).chain(self.names.values())
    }

    pub(in crate::vm) fn cell_of(&self, name: Name) -> Option<u32> {
        if let Binding::Variable(cell) = *self.dictionary.get(name) { Some(cell) } else { None }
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
    /// Called whenever frames begin. It acts only the first time after top-level code has started.
    #[inline]
    pub(in crate::vm) fn end_set_up(&mut self) {
        if std::mem::take(&mut self.record.is_setting_up) {
            let entries = self.dictionary.entries().into_iter();
            let bindings: Vec<_> = entries.map(|(name, entry)| (name, entry.binding.clone())).collect();
            let origins =
                bindings.into_iter().map(|(name, binding)| (name, Origin::of(self, binding))).collect();
            let pinned = self.held.pinned.clone().into_iter();
            let pinned = pinned.map(|value| Origin::of(self, Binding::Constant(value))).collect();
            let (screen, devices) = (self.machine.memory.screen().to_vec(), self.machine.devices.clone());
            self.record.set_up = Some(Arc::new(SetUp { origins, pinned, screen, devices }));
        }
    }

    /// Makes way for new top-level code, whose data section is `data`.
    pub fn begin_reload(&mut self, data: Arc<[u8]>) {
        let (memory, regions, seed) = (&self.machine.memory, &self.variables.regions, self.record.seed);
        let cold = Devices { random: Random::new(seed), frame: 1, ..Devices::default() };
        self.set_aside = Some(Box::new(SetAside {
            spare_regions: by_length(
                regions.iter().map(|&region| Region::of(region).length as usize).enumerate(),
            ),
            spare_reservations: by_length(self.record.reservations.iter().copied()),
            dictionary: std::mem::replace(&mut self.dictionary, Dictionary::new(&self.program)),
            front_end: self.front_end.as_ref().map(|front_end| front_end.duplicate()),
            cells: self.variables.cells().to_vec(),
            regions: regions.len(),
            reserved: memory.reserved().to_vec(),
            data: self.blueprint.data.clone(),
            screen: memory.screen().to_vec(),
            devices: std::mem::replace(&mut self.machine.devices, cold),
            held: std::mem::take(&mut self.held),
            frames: self.frames.clone(),
            jobs: std::mem::take(&mut self.jobs.pending),
            saves: self.saves.clone(),
            names: std::mem::take(&mut self.top_level_names),
            record: std::mem::replace(&mut self.record, Record::starting(seed)),
        }));
        self.frames.is_at_rest = false;
        self.machine.memory.screen_mut().fill(0);
        if self.front_end.is_some() {
            self.machine.memory.replace_reserved(&[]);
        }
        self.set_data(data);
        self.functions.invalidate();
    }

    /// Gives up the new code.
    pub fn abandon_reload(&mut self) {
        let Some(old) = self.set_aside.take() else { return };
        self.variables.cells.assign(&old.cells);
        self.variables.regions.truncate(old.regions);
        self.machine.memory.replace_reserved(&old.reserved);
        self.machine.memory.screen_mut().copy_from_slice(&old.screen);
        self.set_data(old.data);
        (self.dictionary, self.top_level_names, self.record) = (old.dictionary, old.names, old.record);
        (self.machine.devices, self.held, self.frames) = (old.devices, old.held, old.frames);
        (self.jobs.pending, self.saves, self.front_end) = (old.jobs, old.saves, old.front_end);
        self.functions.invalidate();
    }

    /// Gives the new code, which has reached its frames, the reserved bytes that the old code had.
    /// If it can't, the reload has to be abandoned.
    pub fn carry_bytes_over(&mut self) -> bool {
        let Some(old) = &self.set_aside else { return false };
        let mut reserved = self.machine.memory.reserved().to_vec();
        match self.front_end.as_mut().zip(old.front_end.as_deref()) {
            Some((new, older)) => {
                if !new.take_over(&mut reserved, older, &old.reserved) {
                    return false;
                }
            }
            None => reserved[..old.reserved.len()].copy_from_slice(&old.reserved),
        }
        self.machine.memory.replace_reserved(&reserved);
        true
    }

    /// Gives it the rest of the old code's state.
    pub fn finish_reload(&mut self) {
        let Some(old) = self.set_aside.take() else { return };
        let (Some(before), Some(now)) = (old.record.set_up, self.record.set_up.take()) else { return };
        self.variables.cells[..old.cells.len()].copy_from_slice(&old.cells);
        (self.jobs.pending, self.saves) = (old.jobs, old.saves);
        self.held = Held { font: old.held.font.or(self.held.font), ..old.held };

        // What the top-level code shows and plays takes over only where it has been changed.
        self.machine.devices = old.devices;
        if now.screen == before.screen {
            self.machine.memory.screen_mut().copy_from_slice(&old.screen);
        }
        if now.devices.drawing != before.devices.drawing {
            self.machine.devices.drawing.clone_from(&now.devices.drawing);
        }
        self.machine.devices.sound.follow_change_of_music(&before.devices.sound, &now.devices.sound);

        let origins = self.carry_names_over(&old.dictionary, &before.origins, &now.origins);
        let pinned =
            before.pinned.iter().zip(&now.pinned).map(|(old, new)| old.meet(new, self, true)).collect();
        let (screen, devices) = (now.screen.clone(), now.devices.clone());
        self.record.set_up = Some(Arc::new(SetUp { origins, pinned, screen, devices }));
        self.refresh_assets();
        self.functions.invalidate();
    }

    /// Gives the origins that the next reload is to compare with.
    fn carry_names_over(
        &mut self,
        old: &Dictionary,
        before: &FxHashMap<Name, Origin>,
        now: &FxHashMap<Name, Origin>,
    ) -> FxHashMap<Name, Origin> {
        // Names that have gone are remembered, since a file may have been caught half saved.
        let mut origins = before.clone();
        // A loop that flips is in progress, and has the new constants built in.
        let may_rebind = self.frames.is_at_rest;
        for (&name, new) in now {
            let origin = before.get(&name).map_or_else(|| new.clone(), |old| old.meet(new, self, may_rebind));
            self.dictionary.rebind(name, origin.binding().clone());
            origins.insert(name, origin);
        }
        // Variables stay, and so does what was defined during play or at the prompt.
        for (name, entry) in old.entries() {
            let stays = matches!(entry.binding, Binding::Variable(_)) || !before.contains_key(&name);
            if stays && matches!(self.dictionary.get(name), Binding::Unbound) {
                self.dictionary.adopt(name, entry.clone());
            }
        }
        origins
    }
}
