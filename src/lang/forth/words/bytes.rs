//! Memory, and the strings in it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::common::*;
use crate::limits;
use crate::machine::widths;

/// The texts that `replaces` has set, by name in lower case.
#[derive(Clone, Default)]
pub struct Substitutions {
    texts: FxHashMap<Vec<u8>, Vec<u8>>,
    bytes: usize,
}

pub const WORDS: &[Builtin] = &[
    word("@", cells::FETCH),
    word("!", cells::STORE),
    word("c@", cells::FETCH_BYTE),
    word("c!", cells::STORE_BYTE),
    word("here", native!(|vm| -> i64 { forth(vm).space.here })),
    word("unused", native!(|vm| -> i64 { memory::unused(vm) })),
    word("allot", native!(|vm, count: i64| _ = memory::allot(vm, count)?)),
    word(",", native!(|vm, cell: i64| _ = memory::append(vm, &cell.to_le_bytes())?)),
    word("c,", native!(|vm, byte: i64| _ = memory::append(vm, &[byte as u8])?)),
    word("align", native!(|vm| _ = memory::align(vm)?)),
    word(
        "allocate",
        native!(|vm, size: i64| -> (i64, i64) {
            memory::allocate(vm, size).map_or((0, exception::ALLOCATE), |address| (address, 0))
        }),
    ),
    word(
        "free",
        native!(|vm, address: i64| -> i64 { memory::free(vm, address).map_or(exception::FREE, |_| 0) }),
    ),
    word(
        "resize",
        native!(|vm, address: i64, size: i64| -> (i64, i64) {
            let moved =
                if address == 0 { memory::allocate(vm, size) } else { memory::resize(vm, address, size) };
            moved.map_or((address, exception::RESIZE), |moved| (moved, 0))
        }),
    ),
    word(
        "fill",
        native!(|vm, to: i64, length: i64, byte: i64| vm
            .write_memory(to, widths::index(length))?
            .fill(byte as u8)),
    ),
    word(
        "move",
        native!(|vm, from: i64, to: i64, length: i64| {
            if !vm.machine.memory.copy_reserved_bytes(from, to, length) {
                vm.write_memory(to, widths::index(length))?;
                vm.machine.memory.copy(from, to, widths::index(length))?;
            }
        }),
    ),
    word(
        "compare",
        native!(|vm, one: i64, length: i64, other: i64, other_length: i64| -> i64 {
            memory::bytes(vm, one, length)?.cmp(memory::bytes(vm, other, other_length)?) as i64
        }),
    ),
    word(
        "search",
        native!(|vm, address: i64, length: i64, wanted: i64, wanted_length: i64| -> (i64, i64, i64) {
            let found =
                find(vm, memory::bytes(vm, address, length)?, memory::bytes(vm, wanted, wanted_length)?)?;
            let offset = found.unwrap_or(0) as i64;
            (address.wrapping_add(offset), length - offset, flag(found.is_some()))
        }),
    ),
    word(
        "replaces",
        native!(|vm, text: i64, length: i64, name: i64, name_length: i64| {
            let name = memory::bytes(vm, name, name_length)?.to_ascii_lowercase();
            let text = memory::bytes(vm, text, length)?.to_vec();
            Rc::make_mut(&mut forth(vm).substitutions).set(name, text)?;
        }),
    ),
    word(
        "substitute",
        native!(|vm, text: i64, length: i64, buffer: i64, room: i64| -> (i64, i64, i64) {
            let substitutions = forth(vm).substitutions.clone();
            let room = memory::bytes(vm, buffer, room)?.len();
            match substitutions.apply(memory::bytes(vm, text, length)?, room).filter(|_| text != buffer) {
                Some((result, count)) => {
                    memory::write(vm, buffer, &result).map(|()| (buffer, result.len() as i64, count))?
                }
                None => (buffer, 0, exception::SUBSTITUTE),
            }
        }),
    ),
    word(
        "unescape",
        native!(|vm, text: i64, length: i64, buffer: i64| -> (i64, i64) {
            let doubled = |&byte: &u8| std::iter::repeat_n(byte, 1 + usize::from(byte == b'%'));
            let result = memory::bytes(vm, text, length)?.iter().flat_map(doubled);
            memory::bytes(vm, buffer, result.clone().count() as i64)?;
            let result: Vec<u8> = result.collect();
            memory::write(vm, buffer, &result).map(|()| (buffer, result.len() as i64))?
        }),
    ),
];

/// Two long strings that nearly match can take long, so this can be interrupted.
fn find(vm: &Vm, text: &[u8], wanted: &[u8]) -> Outcome<Option<usize>> {
    let Some(first) = wanted.first() else { return Ok(Some(0)) };
    for (offset, candidate) in text.windows(wanted.len()).enumerate().filter(|(_, it)| it[0] == *first) {
        if candidate == wanted {
            return Ok(Some(offset));
        }
        vm.interrupt.check()?;
    }
    Ok(None)
}

impl Substitutions {
    fn set(&mut self, name: Vec<u8>, text: Vec<u8>) -> Outcome {
        let size = |text: &Vec<u8>| 2 * widths::fixed_size::<Vec<u8>, 24>() + name.len() + text.len();
        let bytes = self.bytes - self.texts.get(&name).map_or(0, size) + size(&text);
        if bytes > limits::FORTH_DATA_BYTES || name.contains(&b'%') {
            return Err(throw(exception::REPLACES));
        }
        self.bytes = bytes;
        self.texts.insert(name, text);
        Ok(())
    }

    /// The result and the number of names that were replaced, unless it is longer than `room`.
    fn apply(&self, text: &[u8], room: usize) -> Option<(Vec<u8>, i64)> {
        let (mut result, mut count) = (Vec::new(), 0);
        let mut parts = text.split(|&byte| byte == b'%').enumerate().peekable();
        while let Some((index, part)) = parts.next() {
            match self.texts.get(&part.to_ascii_lowercase()) {
                _ if index % 2 == 0 => result.extend(part),
                _ if part.is_empty() || parts.peek().is_none() => result.extend([b"%", part].concat()),
                None => result.extend([b"%", part, b"%"].concat()),
                Some(text) => {
                    result.extend(text);
                    count += 1;
                }
            }
            if result.len() > room {
                return None;
            }
        }
        Some((result, count))
    }
}
