//! What a running program notes of its set-up, for a reload to compare with.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::origin::{Origins, Owner, Surveyor, precedence};
use crate::machine::Devices;
use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::data::heap::Handle;
use crate::vm::data::value::Value;
use crate::vm::runtime::saves::Saves;
use crate::vm::runtime::tasks::Task;

/// A program that is never reloaded keeps none of this.
#[derive(Clone, Default)]
pub struct Record {
    /// The seed that the run started from, if it may be reloaded.
    pub(super) seed: Option<u64>,
    /// The saves that it started with.
    pub(super) saves: Saves,
    is_setting_up: bool,
    /// The address and length of each `bytes` in the set-up.
    pub(super) reservations: Arc<Vec<(usize, usize)>>,
    /// The tasks that the set-up has started so far, by the digest of what each was made from.
    tasks: BTreeMap<u64, Vec<Value>>,
    pub(super) set_up: Option<Arc<SetUp>>,
}

/// What the top-level code had made by the first `update`, `draw` or `flip`.
pub(super) struct SetUp {
    pub origins: Origins,
    pub imprint: Arc<Imprint>,
}

/// What top-level code does, in a form that holds no object. Where two differ, the source has been edited.
pub struct Imprint {
    pub(super) digests: FxHashMap<Owner, u64>,
    pub(super) screen: Vec<u8>,
    pub(super) devices: Devices,
}

impl Record {
    /// Has the next set-up noted, for a run that starts from this seed.
    pub fn starting(seed: u64) -> Self {
        Self { seed: Some(seed), is_setting_up: true, ..Self::default() }
    }

    pub fn may_be_reloaded(&self) -> bool {
        self.seed.is_some()
    }

    /// Whether the program got as far as its frames, and so has a state to keep.
    pub fn is_set_up(&self) -> bool {
        self.set_up.is_some()
    }

    pub fn is_setting_up(&self) -> bool {
        self.is_setting_up
    }

    pub fn imprint(&self) -> Option<Arc<Imprint>> {
        self.set_up.as_ref().map(|set_up| set_up.imprint.clone())
    }

    pub(in crate::vm) fn values(&self) -> impl Iterator<Item = Value> {
        let made = self.set_up.iter().flat_map(|set_up| set_up.origins.values());
        made.chain(self.tasks.values().flatten().copied())
    }

    pub(in crate::vm) fn note_reservation(&mut self, address: usize, length: usize) {
        if self.is_setting_up && length > 0 {
            Arc::make_mut(&mut self.reservations).push((address, length));
        }
    }
}

impl Vm {
    /// Called just before top-level code runs.
    pub fn begin_set_up(&mut self) {
        if self.state.record.is_setting_up {
            self.state.record.saves = self.state.saves.clone();
        }
    }

    pub(in crate::vm) fn note_task(&mut self, identity: &[Value], task: Handle<Task>) {
        if self.state.record.is_setting_up {
            // A list that it was given may be edited without the task being another.
            let is_code = |value: &Value| value.as_block().and_then(|block| self.heap.block(block).origin);
            let digest = match identity.first().and_then(is_code) {
                Some(closure) => self.program.digest(self.program.closure(closure).template),
                None => Surveyor::new(&self.heap).add(Owner::Font, (), identity.to_vec()),
            };
            self.state.record.tasks.entry(digest).or_default().push(task.value());
        }
    }

    /// Called whenever frames begin. It acts only the first time after top-level code has started.
    #[inline]
    pub(in crate::vm) fn end_set_up(&mut self) {
        if std::mem::take(&mut self.state.record.is_setting_up) {
            let origins = self.survey();
            let digests = origins.all.iter().map(|(owner, origin)| (*owner, origin.digest)).collect();
            let (screen, devices) = (self.machine.memory.screen().to_vec(), self.machine.devices.clone());
            let imprint = Arc::new(Imprint { digests, screen, devices });
            self.state.record.set_up = Some(Arc::new(SetUp { origins, imprint }));
        }
    }

    fn survey(&mut self) -> Origins {
        let (tasks, mut surveyor) = (std::mem::take(&mut self.state.record.tasks), Surveyor::new(&self.heap));
        for (digest, alike) in tasks {
            for (earlier, task) in alike.into_iter().enumerate() {
                surveyor.add(Owner::Task(digest, earlier), (), vec![task]);
            }
        }
        let mut entries = self.dictionary.entries();
        entries.sort_by_key(|(_, entry)| precedence(&entry.binding));
        for (name, entry) in entries {
            let roots = match entry.binding {
                Binding::Variable(cell) => vec![self.through_variable(Value::variable(cell))],
                ref binding => binding.values().to_vec(),
            };
            surveyor.add(Owner::Name(name), std::mem::discriminant(&entry.binding), roots);
        }
        let held = &self.state.held;
        for (position, &value) in held.pinned.iter().enumerate() {
            surveyor.add(Owner::Pinned(position), (), vec![value]);
        }
        let (sheet, first_character) = held.font.unzip();
        surveyor.add(Owner::Font, first_character, Vec::from_iter(sheet));
        surveyor.add(Owner::Target, (), Vec::from_iter(held.target));
        surveyor.origins
    }
}
