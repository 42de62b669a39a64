//! The File word set. An ior is an exception's code, and throwing it gives the message that came with it.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::common::*;
use crate::lang::forth::files::{self, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, Stream, unbuffered};
use crate::lang::forth::{include, output, terminal};
use crate::machine::widths;
use crate::vm::runtime::host::{Access, UserAccess, output_fault};

const READS: i64 = 1;
const WRITES: i64 = 2;

pub const WORDS: &[Builtin] = &[
    constant("r/o", READS),
    constant("w/o", WRITES),
    constant("r/w", READS | WRITES),
    constant("stdin", STANDARD_INPUT),
    constant("stdout", STANDARD_OUTPUT),
    constant("stderr", STANDARD_ERROR),
    word(
        "open-file",
        native!(|vm, name: i64, length: i64, mode: i64| -> (i64, i64) {
            open(vm, name, length, mode, false)?
        }),
    ),
    word(
        "create-file",
        native!(|vm, name: i64, length: i64, mode: i64| -> (i64, i64) {
            open(vm, name, length, mode, true)?
        }),
    ),
    word("close-file", native!(|vm, file: i64| -> i64 { attempt(vm, |vm| files::close(vm, file))?.1 })),
    word(
        "delete-file",
        native!(|vm, name: i64, length: i64| -> i64 {
            on_path(vm, name, length, |user, path| user.delete(path))?
        }),
    ),
    word(
        "rename-file",
        native!(|vm, name: i64, length: i64, new: i64, new_length: i64| -> i64 {
            let new = memory::text(vm, new, new_length)?;
            on_path(vm, name, length, |user, path| user.rename(path, new.as_ref()))?
        }),
    ),
    word(
        "read-file",
        native!(|vm, buffer: i64, room: i64, file: i64| -> (i64, i64) {
            let ((count, _), ior) = attempt(vm, |vm| read(vm, buffer, room, file, false))?;
            (count, ior)
        })
        .open(),
    ),
    word(
        "read-line",
        native!(|vm, buffer: i64, room: i64, file: i64| -> (i64, i64, i64) {
            let ((count, has_line), ior) = attempt(vm, |vm| read(vm, buffer, room, file, true))?;
            (count, flag(has_line), ior)
        })
        .open(),
    ),
    word(
        "write-file",
        native!(|vm, address: i64, length: i64, file: i64| -> i64 {
            memory::bytes(vm, address, length)?;
            attempt(vm, |vm| output::write_memory_to(vm, address, length, file))?.1
        }),
    ),
    word(
        "flush-file",
        native!(|vm, file: i64| -> i64 {
            match file {
                STANDARD_OUTPUT | STANDARD_ERROR => {
                    attempt(vm, |vm| vm.host.flush().map_err(output_fault))?.1
                }
                _ => on_stream(vm, file, |stream| stream.get_mut().flush())?.1,
            }
        }),
    ),
    word(
        "file-position",
        native!(|vm, file: i64| -> (i64, i64, i64) {
            as_double(on_stream(vm, file, Seek::stream_position)?)
        }),
    ),
    word("file-size", native!(|vm, file: i64| -> (i64, i64, i64) { as_double(on_stream(vm, file, size)?) })),
    word(
        "reposition-file",
        native!(|vm, low: i64, high: i64, file: i64| -> i64 {
            on_stream(vm, file, |stream| stream.seek(SeekFrom::Start(offset(low, high)?)))?.1
        }),
    ),
    word(
        "resize-file",
        native!(|vm, low: i64, high: i64, file: i64| -> i64 {
            on_stream(vm, file, |stream| unbuffered(stream)?.get_mut().resize(offset(low, high)?))?.1
        }),
    ),
    word("include-file", native!(|vm, file: i64| -> Flow { include::include_open(vm, file)? }).open()),
    word(
        "included",
        native!(|vm, name: i64, length: i64| -> Flow { include(vm, name, length, false)? }).open(),
    ),
    word(
        "required",
        native!(|vm, name: i64, length: i64| -> Flow { include(vm, name, length, true)? }).open(),
    ),
];

/// The result, or a blank one, and the ior.
fn attempt<T: Default>(vm: &mut Vm, work: impl FnOnce(&mut Vm) -> Outcome<T>) -> Outcome<(T, i64)> {
    match work(vm) {
        Ok(result) => Ok((result, 0)),
        Err(fault) if fault.cause == Cause::Memory => Err(fault),
        Err(fault) => Ok((T::default(), thrown::code_of(vm, fault)?)),
    }
}

fn on_stream<T: Default>(
    vm: &mut Vm,
    file: i64,
    work: impl FnOnce(&mut Stream) -> io::Result<T>,
) -> Outcome<(T, i64)> {
    attempt(vm, |vm| files::with_stream(vm, file, work))
}

fn on_path(
    vm: &mut Vm,
    name: i64,
    length: i64,
    work: impl FnOnce(&mut dyn UserAccess, &Path) -> io::Result<()>,
) -> Outcome<i64> {
    let name = memory::text(vm, name, length)?;
    let outcome = files::user_access(vm).and_then(|user| work(user, name.as_ref()));
    Ok(attempt(vm, |_| outcome.map_err(|error| files::fault(&name, &error)))?.1)
}

fn open(vm: &mut Vm, name: i64, length: i64, mode: i64, creates: bool) -> Outcome<(i64, i64)> {
    let name = memory::text(vm, name, length)?;
    let access = Access { reads: mode & READS != 0, writes: mode & WRITES != 0, creates };
    attempt(vm, |vm| files::open(vm, &name, access))
}

fn include(vm: &mut Vm, name: i64, length: i64, only_once: bool) -> Outcome<Flow> {
    let name = memory::text(vm, name, length)?;
    include::include(vm, &name, only_once)
}

fn as_double((offset, ior): (u64, i64)) -> (i64, i64, i64) {
    (offset as i64, 0, ior)
}

fn offset(low: i64, high: i64) -> io::Result<u64> {
    if low >= 0 && high == 0 { Ok(low as u64) } else { Err(io::ErrorKind::InvalidInput.into()) }
}

fn size(stream: &mut Stream) -> io::Result<u64> {
    let (position, end) = (stream.stream_position()?, stream.seek(SeekFrom::End(0))?);
    stream.seek(SeekFrom::Start(position)).map(|_| end)
}

/// Gives the count, and whether there was anything left to read.
fn read(vm: &mut Vm, buffer: i64, room: i64, file: i64, is_line: bool) -> Outcome<(i64, bool)> {
    let room = memory::bytes(vm, buffer, room)?.len() as u64;
    let mut bytes = Vec::new();
    let has_more = match file {
        STANDARD_INPUT => terminal::read_input(vm, &mut bytes, widths::index(room as i64), is_line)?,
        _ => files::with_stream(vm, file, |stream| {
            let (has_more, mut part) = (!stream.fill_buf()?.is_empty(), stream.take(room));
            if is_line { part.read_until(b'\n', &mut bytes) } else { part.read_to_end(&mut bytes) }
                .map(|_| has_more)
        })?,
    };
    if is_line && bytes.pop_if(|last| *last == b'\n').is_some() {
        bytes.pop_if(|last| *last == b'\r');
    }
    memory::write(vm, buffer, &bytes).map(|()| (bytes.len() as i64, has_more))
}
