//! Where text goes: the terminal, or the file that `outfile-id` names.

use std::io::Write;

use super::files::{self, STANDARD_ERROR, STANDARD_OUTPUT};
use super::{memory, terminal};
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::runtime::host::output_fault;

pub fn write(vm: &mut Vm, bytes: &[u8]) -> Outcome {
    write_to(vm, bytes, memory::fetch(vm, memory::OUTPUT_FILE)?)
}

pub fn write_memory(vm: &mut Vm, address: i64, length: i64) -> Outcome {
    write_memory_to(vm, address, length, memory::fetch(vm, memory::OUTPUT_FILE)?)
}

/// Writes a piece at a time, since each byte is copied several times on its way.
pub fn write_memory_to(vm: &mut Vm, address: i64, length: i64, file: i64) -> Outcome {
    const PIECE_BYTES: i64 = 1 << 16;
    memory::bytes(vm, address, length)?;
    (0..length.max(1)).step_by(PIECE_BYTES as usize).try_for_each(|done| {
        vm.interrupt.check()?;
        let piece = memory::bytes(vm, address + done, PIECE_BYTES.min(length - done))?.to_vec();
        write_to(vm, &piece, file)
    })
}

fn write_to(vm: &mut Vm, bytes: &[u8], file: i64) -> Outcome {
    match (file, vm.host.user_access()) {
        (STANDARD_ERROR, Some(user)) => user.write_error(bytes).map_err(output_fault),
        (STANDARD_OUTPUT | STANDARD_ERROR, _) => terminal::write(vm, bytes),
        _ => files::with_stream(vm, file, |stream| files::unbuffered(stream)?.get_mut().write_all(bytes)),
    }
}
