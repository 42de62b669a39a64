//! Forth's share of the console's memory: system variables and buffers, data space, and then the heap.
//! Memory is reserved as it is needed, so an address past what is in use is an exception.

use std::rc::Rc;

use super::exception::{self, throw};
use super::forth;
use crate::limits;
use crate::machine::memory::RAM;
use crate::machine::widths;
use crate::vm::Vm;
use crate::vm::data::fault::{Cause, Fault, Outcome};
use crate::vm::data::value::Value;

pub const CELL: i64 = 8;

pub const STATE: i64 = RAM as i64;
pub const BASE: i64 = STATE + CELL;
pub const TO_IN: i64 = BASE + CELL;
pub const BLK: i64 = TO_IN + CELL;
pub const DPL: i64 = BLK + CELL;
pub const PRECISION: i64 = DPL + CELL;
/// The size of each of the two buffers that follow.
pub const BUFFER_BYTES: i64 = 2_048;
/// The line that is being interpreted, unless it is too long.
pub const LINE: i64 = PRECISION + CELL;
/// A ring of strings that last only a while.
const TRANSIENT: i64 = LINE + BUFFER_BYTES;
/// The first of the strings that last for good.
pub const LASTING: i64 = TRANSIENT + BUFFER_BYTES;
const LASTING_BYTES: i64 = 8 * BUFFER_BYTES - 2 * CELL;
/// The files that `key` reads and `emit` writes.
pub const INPUT_FILE: i64 = LASTING + LASTING_BYTES;
pub const OUTPUT_FILE: i64 = INPUT_FILE + CELL;
pub const DATA_SPACE: i64 = OUTPUT_FILE + CELL;

pub const RAM_BYTES: usize = limits::FORTH_DATA_BYTES + limits::FORTH_HEAP_BYTES;
pub const HEAP: i64 = (RAM + limits::FORTH_DATA_BYTES) as i64;

/// Programs write at `here` before they `allot`.
const ROOM_PAST_HERE: i64 = 16 << 10;

#[derive(Clone, Copy)]
pub struct Space {
    pub here: i64,
    next_transient: i64,
    /// The address and length of what is left for lasting strings.
    lasting: (i64, i64),
}

impl Default for Space {
    fn default() -> Self {
        Self { here: DATA_SPACE, next_transient: 0, lasting: (LASTING, LASTING_BYTES) }
    }
}

pub fn start(vm: &mut Vm) -> Outcome {
    allot(vm, 0)?;
    store(vm, BASE, 10)?;
    store(vm, PRECISION, 15)
}

pub fn push(vm: &mut Vm, cell: i64) -> Outcome {
    vm.push(Value::from_bits(cell as u64))
}

pub fn pop(vm: &mut Vm) -> Outcome<i64> {
    Ok(vm.pop()?.bits() as i64)
}

pub fn flag(truth: bool) -> i64 {
    -i64::from(truth)
}

pub fn fetch(vm: &Vm, address: i64) -> Outcome<i64> {
    Ok(bytes(vm, address, CELL)?.first_chunk().copied().map_or(0, i64::from_le_bytes))
}

pub fn store(vm: &mut Vm, address: i64, cell: i64) -> Outcome {
    write(vm, address, &cell.to_le_bytes())
}

pub fn bytes(vm: &Vm, address: i64, length: i64) -> Outcome<&[u8]> {
    vm.read_memory(address, widths::index(length))
}

pub fn text(vm: &Vm, address: i64, length: i64) -> Outcome<String> {
    let (bytes, limit) = (bytes(vm, address, length)?, limits::FORTH_TEXT_BYTES);
    if bytes.len() > limit {
        return Err(Fault::new(Cause::Limit, format!("The string is over the limit of {limit} bytes")));
    }
    Ok(String::from_utf8_lossy(bytes).into_owned())
}

pub fn write(vm: &mut Vm, address: i64, bytes: &[u8]) -> Outcome {
    vm.write_memory(address, bytes.len())?.copy_from_slice(bytes);
    Ok(())
}

fn reserve_up_to(vm: &mut Vm, end: i64) {
    let memory = &mut vm.machine.memory;
    memory.reserve((end as usize - RAM).saturating_sub(memory.reserved().len()));
}

pub fn unused(vm: &mut Vm) -> i64 {
    HEAP - ROOM_PAST_HERE - forth(vm).space.here
}

/// Moves `here`, and gives where it was.
pub fn allot(vm: &mut Vm, count: i64) -> Outcome<i64> {
    let here = forth(vm).space.here;
    if count > unused(vm) || count < DATA_SPACE - here {
        let hint = format!("data space holds {} bytes, and `allocate` has more", limits::FORTH_DATA_BYTES);
        return Err(throw(exception::DICTIONARY_OVERFLOW).hint(hint));
    }
    forth(vm).space.here += count;
    reserve_up_to(vm, here + count + ROOM_PAST_HERE);
    Ok(here)
}

/// Aligns `here`, and gives it.
pub fn align(vm: &mut Vm) -> Outcome<i64> {
    let padding = -forth(vm).space.here & (CELL - 1);
    Ok(allot(vm, padding)? + padding)
}

/// Adds bytes to data space, and gives their address.
pub fn append(vm: &mut Vm, bytes: &[u8]) -> Outcome<i64> {
    let address = allot(vm, bytes.len() as i64)?;
    write(vm, address, bytes).map(|()| address)
}

pub fn allocate(vm: &mut Vm, size: i64) -> Option<i64> {
    let size = u32::try_from(size).ok().filter(|&size| size as usize <= crate::limits::FORTH_HEAP_BYTES)?;
    vm.count_memory(size as usize).ok()?;
    let allocator = Rc::make_mut(&mut forth(vm).allocator);
    let offset = allocator.allocate(size)?;
    let end = HEAP + i64::from(allocator.end());
    reserve_up_to(vm, end);
    Some(HEAP + i64::from(offset))
}

/// Gives the size that the allocation had, or `None` if there is none at the address.
pub fn free(vm: &mut Vm, address: i64) -> Option<i64> {
    Rc::make_mut(&mut forth(vm).allocator).free(heap_offset(address)?).map(i64::from)
}

pub fn resize(vm: &mut Vm, address: i64, size: i64) -> Option<i64> {
    let old_size = i64::from(forth(vm).allocator.size_at(heap_offset(address)?)?);
    if (old_size / 2..=old_size).contains(&size) {
        return Some(address);
    }
    // Room to spare keeps a buffer that grows by a little at a time from being copied each time.
    let roomy = if size > old_size { size.max(old_size + old_size / 2) } else { size };
    let moved = allocate(vm, roomy).or_else(|| allocate(vm, size))?;
    vm.machine.memory.copy(address, moved, old_size.min(size) as usize).ok()?;
    free(vm, address).map(|_| moved)
}

fn heap_offset(address: i64) -> Option<u32> {
    u32::try_from(address.wrapping_sub(HEAP)).ok()
}

/// Allocates for the system's own use.
pub fn claim(vm: &mut Vm, size: i64) -> Outcome<i64> {
    allocate(vm, size).ok_or_else(|| throw(exception::ALLOCATE))
}

/// Copies a string to where it stays, outside data space, and gives its address and length.
pub fn lasting_string(vm: &mut Vm, bytes: &[u8]) -> Outcome<(i64, i64)> {
    let length = bytes.len() as i64;
    let (mut address, mut room) = forth(vm).space.lasting;
    if length > room {
        room = length.max(LASTING_BYTES);
        address = claim(vm, room)?;
    }
    forth(vm).space.lasting = (address + length, room - length);
    write(vm, address, bytes).map(|()| (address, length))
}

/// Copies a string to where it stays until a kilobyte of others has followed it.
pub fn transient_string(vm: &mut Vm, bytes: &[u8]) -> Outcome<(i64, i64)> {
    let length = bytes.len() as i64;
    if length > BUFFER_BYTES / 4 {
        return lasting_string(vm, bytes);
    }
    let next = &mut forth(vm).space.next_transient;
    let offset = if *next + length > BUFFER_BYTES { 0 } else { *next };
    *next = offset + length;
    write(vm, TRANSIENT + offset, bytes).map(|()| (TRANSIENT + offset, length))
}
