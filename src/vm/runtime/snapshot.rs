//! Copies of a context's state: for a job to start from, and for going back in time.

use std::sync::Arc;

use super::game_loop::Frames;
use super::jobs::Pending;
use super::reload::Record;
use super::saves::Saves;
use crate::machine::Devices;
use crate::machine::memory::ReservedCopy;
use crate::vm::compile::dictionary::Dictionary;
use crate::vm::data::fault::Fault;
use crate::vm::data::heap::Parcel;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;
use crate::vm::runtime::top_level;
use crate::vm::{FrontEnd, Held, Vm};

/// The names, variables and reserved bytes of a program, with all that they reach.
#[derive(Clone)]
pub(in crate::vm) struct ProgramState {
    dictionary: Dictionary,
    cells: Vec<Value>,
    regions: Items,
    reserved: ReservedCopy,
    heap: Parcel,
}

impl ProgramState {
    pub fn bytes(&self) -> usize {
        self.heap.bytes()
            + size_of_val(&self.cells[..])
            + size_of_val(&self.regions[..])
            + self.reserved.bytes()
    }
}

/// All of the main context, between two frames.
pub struct Snapshot {
    state: ProgramState,
    stack: Vec<Value>,
    screen: Vec<u8>,
    data: Arc<[u8]>,
    devices: Devices,
    held: Held,
    caught: Option<Fault>,
    frames: Frames,
    jobs: Pending,
    saves: Saves,
    record: Record,
    top_level_names: top_level::Names,
    front_end: Option<Box<dyn FrontEnd>>,
}

impl Snapshot {
    /// Roughly the memory that it takes, leaving out the images and such that it shares with an older one.
    /// Those of the first are left out too, since the running program has them.
    pub fn bytes_beyond(&self, older: Option<&Self>) -> usize {
        let shared = self.state.heap.bytes_shared_with(&older.unwrap_or(self).state.heap);
        size_of::<Self>() + self.state.bytes() - shared + self.screen.len()
    }
}

impl Vm {
    pub(in crate::vm) fn program_state(&mut self, other_roots: &[Value]) -> ProgramState {
        ProgramState {
            heap: self.heap.pack(&[self.variables.cells(), other_roots]),
            dictionary: self.dictionary.clone(),
            cells: self.variables.cells().to_vec(),
            regions: self.variables.regions.clone(),
            reserved: self.machine.memory.copy_reserved(),
        }
    }

    pub(in crate::vm) fn adopt_state(&mut self, state: ProgramState) {
        if !self.dictionary.is_same(&state.dictionary) {
            self.functions.invalidate();
        }
        self.dictionary = state.dictionary;
        self.variables.cells.assign(&state.cells);
        self.variables.regions = state.regions;
        self.machine.memory.restore_reserved(&state.reserved);
        self.heap.replace(state.heap);
    }

    /// Replaces the data section.
    pub fn set_data(&mut self, data: Arc<[u8]>) {
        self.machine.memory.set_data(data.clone());
        self.blueprint.data = data;
    }

    /// `stack` is the main fiber's data stack. No code may be in progress.
    pub fn snapshot(&mut self, stack: Vec<Value>) -> Snapshot {
        let roots = [&self.lasting_roots()[..], if self.is_typed() { &stack[..] } else { &[] }].concat();
        Snapshot {
            state: self.program_state(&roots),
            stack,
            screen: self.machine.memory.screen().to_vec(),
            data: self.blueprint.data.clone(),
            devices: self.machine.devices.clone(),
            held: self.held.clone(),
            caught: self.caught.clone(),
            frames: self.frames.clone(),
            jobs: self.jobs.pending.clone(),
            saves: self.saves.clone(),
            record: self.record.clone(),
            top_level_names: self.top_level_names.clone(),
            front_end: self.front_end.as_ref().map(|front_end| front_end.duplicate()),
        }
    }

    /// Goes back to a snapshot of this VM, and gives the data stack that goes with it.
    pub fn restore<'a>(&mut self, snapshot: &'a Snapshot) -> &'a [Value] {
        self.adopt_state(snapshot.state.clone());
        self.machine.memory.screen_mut().copy_from_slice(&snapshot.screen);
        self.set_data(snapshot.data.clone());
        self.machine.devices.clone_from(&snapshot.devices);
        self.caught.clone_from(&snapshot.caught);
        self.held.clone_from(&snapshot.held);
        self.frames.clone_from(&snapshot.frames);
        self.jobs.pending.clone_from(&snapshot.jobs);
        self.record.clone_from(&snapshot.record);
        self.saves.clone_from(&snapshot.saves);
        self.top_level_names.clone_from(&snapshot.top_level_names);
        self.front_end = snapshot.front_end.as_ref().map(|front_end| front_end.duplicate());
        &snapshot.stack
    }
}
