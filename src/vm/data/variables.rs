//! The variable section, and the budget that it shares with reserved bytes.

use super::fault::{Cause, Fault, Outcome};
use super::items::Items;
use super::value::{CellAddress, Type, Value, tag};
use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::engine::strand::Strand;

/// What a waiting task takes of a 16-bit profile's memory, besides its stack.
const SMALL_TASK_CELLS: usize = 4;

/// The cells of one `alloc`.
#[derive(Clone, Copy)]
pub struct Region {
    pub start: u32,
    pub length: u32,
}

impl Region {
    pub fn of(packed: Value) -> Self {
        Self { start: packed.bits() as u32, length: (packed.bits() >> 32) as u32 }
    }

    fn packed(self) -> Value {
        Value::from_bits(u64::from(self.length) << 32 | u64::from(self.start))
    }
}

pub struct Variables {
    /// Never moves, since lowered and compiled code hold the addresses of cells.
    pub(in crate::vm) cells: Items,
    /// Each [`Region`] as a raw cell, with its start in the lower half, for compiled code to read.
    pub(in crate::vm) regions: Items,
}

impl Variables {
    pub(in crate::vm) fn new(capacity: usize) -> Self {
        // Room that is never written to costs no memory, and in a browser zeroing it would write to it.
        let is_web = cfg!(target_family = "wasm");
        let mut cells = if is_web { Vec::with_capacity(capacity).into() } else { Items::zeroed(capacity) };
        cells.truncate(0);
        Self { cells, regions: Items::default() }
    }

    #[inline]
    pub(in crate::vm) fn region(&self, number: usize) -> Option<Region> {
        self.regions.get(number).copied().map(Region::of)
    }

    pub fn cells(&self) -> &[Value] {
        &self.cells
    }

    /// The index of the cell at an address, if it is one and is inside its allocation.
    #[inline]
    pub(in crate::vm) fn index(&self, address: Value) -> Option<usize> {
        if let Some(cell) = address.as_variable() {
            return Some(cell as usize);
        }
        let CellAddress { region, offset } = address.as_cell_address()?;
        let region = self.region(region as usize)?;
        (0..region.length.into()).contains(&offset).then(|| region.start as usize + offset as usize)
    }

    pub fn cell(&mut self, address: Value) -> Outcome<&mut Value> {
        match (self.index(address).filter(|&index| index < self.cells.len()), address.as_cell_address()) {
            (Some(index), _) => Ok(&mut self.cells[index]),
            (_, Some(CellAddress { region, offset })) => {
                let length = self.region(region as usize).map_or(0, |region| region.length);
                Err(Fault::new(Cause::Range, format!("Cell {offset} is outside an allocation of {length}")))
            }
            _ => Err(Fault::expected(Type::Address, address)),
        }
    }
}

impl Vm {
    pub fn variable_named(&mut self, name: &str) -> Option<&mut Value> {
        let Binding::Variable(cell) = *self.dictionary.get(self.program.find(name)?) else { return None };
        self.variables.cell(Value::variable(cell)).ok()
    }

    /// What variables and reserved bytes take of the profile's memory.
    pub fn memory_used(&self) -> usize {
        self.variables.cells.len() * self.machine.profile.cell_bytes() + self.machine.memory.reserved().len()
    }

    fn check_memory(&self, needed: usize, by: &str) -> Outcome {
        let (profile, limit) = (self.machine.profile, self.machine.profile.budget().memory_bytes);
        if needed <= limit {
            return Ok(());
        }
        let message =
            format!("Out of memory, {by} need {needed} bytes and the {profile} profile has {limit}");
        Err(Fault::new(Cause::OutOfMemory, message))
    }

    fn check_room(&self, bytes: usize) -> Outcome {
        self.check_memory(self.memory_used().saturating_add(bytes), "variables and reserved bytes")
    }

    /// Adds cells that hold 0, and gives the index of the first.
    pub(in crate::vm) fn add_cells(&mut self, count: usize) -> Outcome<u32> {
        self.check_room(count.saturating_mul(self.machine.profile.cell_bytes()))?;
        let first = self.variables.cells.len() as u32;
        for _ in 0..count {
            self.variables.cells.try_push(Value::ZERO);
        }
        Ok(first)
    }

    pub fn allocate_cells(&mut self, count: usize) -> Outcome<Value> {
        let regions = &self.variables.regions;
        // Empty allocations take no memory, so they share a region lest there be no end to them.
        let empty =
            if count == 0 { regions.iter().position(|&region| Region::of(region).length == 0) } else { None };
        let earlier = empty.or_else(|| self.set_aside.as_mut()?.take_region(count));
        let region = earlier.unwrap_or(regions.len()) as u32;
        if let Some(earlier) = earlier {
            self.variables.cells[Region::of(regions[earlier]).start as usize..][..count].fill(Value::ZERO);
        } else {
            let start = self.add_cells(count)?;
            self.variables.regions.edit(|all| all.push(Region { start, length: count as u32 }.packed()));
        }
        Ok(Value::cell_address(CellAddress { region, offset: 0 }))
    }

    /// Reserves zeroed bytes, and gives their address.
    pub fn reserve_bytes(&mut self, count: usize) -> Outcome<usize> {
        let address = match self.set_aside.as_mut().and_then(|old| old.take_reservation(count)) {
            Some(address) => {
                self.machine.memory.write(address as i64, count)?.fill(0);
                address
            }
            None => {
                self.check_room(count)?;
                self.machine.memory.reserve(count).ok_or_else(|| self.heap.full())?
            }
        };
        self.state.record.note_reservation(address, count);
        Ok(address)
    }

    /// In a 16-bit profile, checks that all the data that can be reached fits its memory.
    pub fn check_reachable_data(&mut self) -> Outcome {
        if !self.is_16_bit {
            return Ok(());
        }
        let constants = self.constant_roots();
        let tasks = &self.state.tasks;
        let in_tasks: Vec<Value> = tasks.strands().flat_map(Strand::values).collect();
        let of_tasks: usize = tasks.strands().map(|task| 2 * (SMALL_TASK_CELLS + task.data.len())).sum();
        let changing = [self.variables.cells(), &in_tasks, &constants];
        let objects = self.heap.reachable(&[changing, self.stacks.values()].concat());
        let constant: rustc_hash::FxHashSet<Value> = self.heap.reachable(&[&constants]).into_iter().collect();
        let size = |object: &Value| match object.as_block().map(|block| self.heap.block(block)) {
            Some(block) if block.is_unchanged() && constant.contains(object) => 0,
            Some(block) => 2 * block.length(),
            None if object.tag() == tag::STRING => {
                self.heap.text(*object).map_or(0, |text| text.characters())
            }
            None => 0,
        };
        let (fixed, data) = (self.memory_used(), objects.iter().map(size).sum::<usize>() + of_tasks);
        let by = format!("variables and reserved bytes ({fixed}) with lists and strings ({data})");
        self.check_memory(fixed + data, &by)
    }
}
