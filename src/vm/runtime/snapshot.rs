//! Copies of a context: for a job to start from, for a reload to fall back on, and for going back in time.

use std::sync::Arc;

use super::state::State;
use crate::machine::memory::ReservedCopy;
use crate::machine::{Devices, Machine};
use crate::vm::Vm;
use crate::vm::compile::dictionary::Dictionary;
use crate::vm::data::heap::Parcel;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// The names, variables and reserved bytes of a program.
pub struct Globals {
    pub(super) dictionary: Dictionary,
    pub(super) cells: Vec<Value>,
    regions: Items,
    reserved: ReservedCopy,
}

impl Globals {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.regions[..]) + self.reserved.bytes()
    }
}

/// All of the main context but its heap.
pub(super) struct Checkpoint {
    pub globals: Globals,
    pub state: State,
    pub screen: Vec<u8>,
    pub devices: Devices,
    data: Arc<[u8]>,
}

/// All of the main context, at any point where no code is running. It is good only for the VM that made it.
pub struct Snapshot {
    checkpoint: Checkpoint,
    heap: Parcel,
}

impl Snapshot {
    /// Roughly the memory that it takes, leaving out the images and such that it shares with an older one.
    /// Those of the first are left out too, since the running program has them.
    pub fn bytes_beyond(&self, older: Option<&Self>) -> usize {
        let Checkpoint { globals, state, screen, .. } = &self.checkpoint;
        let heap = self.heap.bytes() - self.heap.bytes_shared_with(&older.unwrap_or(self).heap);
        size_of::<Self>() + globals.bytes() + heap + screen.len() + state.main.bytes() + state.tasks.bytes()
    }
}

impl Vm {
    pub(super) fn globals(&self) -> Globals {
        Globals {
            dictionary: self.dictionary.clone(),
            cells: self.variables.cells().to_vec(),
            regions: self.variables.regions.clone(),
            reserved: self.machine.memory.copy_reserved(),
        }
    }

    pub(super) fn adopt_globals(&mut self, Globals { dictionary, cells, regions, reserved }: &Globals) {
        if !self.dictionary.is_same(dictionary) {
            self.functions.invalidate();
        }
        self.dictionary.clone_from(dictionary);
        self.variables.cells.assign(cells);
        self.variables.regions.clone_from(regions);
        self.machine.memory.restore_reserved(reserved);
    }

    /// Replaces the data section.
    pub fn set_data(&mut self, data: Arc<[u8]>) {
        self.machine.memory.set_data(data.clone());
        self.blueprint.data = data;
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        // Every field is named, so that whoever adds one has to say whether it goes back in time.
        let Self {
            state,
            blueprint,
            machine: Machine { memory, devices, profile: _ },
            // These are copied by `globals` and `snapshot`.
            dictionary: _,
            variables: _,
            heap: _,
            // These are empty whenever a copy is made.
            stacks: _,
            scratch: _,
            set_aside: _,
            // These only grow, or never change.
            program: _,
            functions: _,
            engines: _,
            share: _,
            is_job: _,
            is_16_bit: _,
            // These belong to whoever is running the program.
            host: _,
            guest: _,
            jobs: _,
            interrupt: _,
            probes: _,
            tracer: _,
        } = self;
        Checkpoint {
            globals: self.globals(),
            state: state.clone(),
            screen: memory.screen().to_vec(),
            devices: devices.clone(),
            data: blueprint.data.clone(),
        }
    }

    pub(super) fn go_back_to(&mut self, Checkpoint { globals, state, screen, devices, data }: &Checkpoint) {
        self.adopt_globals(globals);
        self.state.clone_from(state);
        self.machine.memory.screen_mut().copy_from_slice(screen);
        self.machine.devices.clone_from(devices);
        self.set_data(data.clone());
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let roots = self.lasting_roots();
        Snapshot { checkpoint: self.checkpoint(), heap: self.heap.pack(&[self.variables.cells(), &roots]) }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.go_back_to(&snapshot.checkpoint);
        self.heap.replace(snapshot.heap.clone());
    }
}
