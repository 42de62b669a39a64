//! The bytes of the memory map.

use super::prelude::*;
use crate::machine::memory;
use crate::machine::widths;
use crate::vm::compile::intrinsic::wrap_32;

pub const TOPIC: Topic = Topic { title: "Memory", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "screen ( -- address )",
        "Where the screen starts: a byte a pixel, row by row.",
        ("screen .", "0.0"),
        native!(|_| -> usize { 0 }).pure(),
    ),
    word(
        "pads ( -- address )",
        "Where the pads start. A button's byte is 0 while it is held, and otherwise 1.",
        ("pads peek .", "1.0"),
        native!(|_| -> usize { memory::INPUT.start }).pure(),
    ),
    word(
        "data ( -- address )",
        "Where the data section starts, which holds the files from `file-bytes`.",
        ("data pads > .", "True"),
        native!(|vm| -> usize { vm.machine.memory.data_start() }).pure(),
    ),
    word(
        "bytes ( n -- address )",
        "Reserves n bytes that hold 0.",
        ("16 bytes peek .", "0.0"),
        native!(|vm, count: Unsigned| -> usize { vm.reserve_bytes(count.length()?)? }),
    )
    .checked(Rule::ReservesBytes),
    word(
        "peek ( address -- byte )",
        "Reads a byte.",
        ("4 bytes dup 9 poke peek .", "9.0"),
        native!(|vm, address: Unsigned| -> f64 { vm.read_memory(address.0, 1)?[0].into() })
            .known_as(Intrinsic::Peek),
    ),
    word(
        "poke ( address byte -- )",
        "Writes a byte, rounded down and taken mod 256.",
        ("4 bytes dup 257 poke peek .", "1.0"),
        native!(
            |vm, address: Unsigned, byte: f64| vm.write_memory(address.0, 1)?[0] = wrap_32(floor(byte)) as u8
        )
        .known_as(Intrinsic::Poke),
    ),
    word(
        "peek16 ( address -- n )",
        "Reads two bytes, the low one first.",
        ("4 bytes dup 1 + 2 poke peek16 .", "512.0"),
        native!(|vm, address: Unsigned| -> f64 {
            let bytes = vm.read_memory(address.0, 2)?;
            u16::from_le_bytes([bytes[0], bytes[1]]).into()
        }),
    ),
    word(
        "poke16 ( address n -- )",
        "Writes two bytes, the low one first.",
        ("4 bytes dup 513 poke16 peek .", "1.0"),
        native!(|vm, address: Unsigned, number: f64| {
            vm.write_memory(address.0, 2)?.copy_from_slice(&(wrap_32(floor(number)) as u16).to_le_bytes());
        }),
    ),
    word(
        "memcpy ( from to n -- )",
        "Copies n bytes. The two ranges may overlap.",
        ("b: 2 bytes con  pads b 2 memcpy  b peek16 .", "257.0"),
        native!(|vm, from: Unsigned, to: Unsigned, count: Unsigned| {
            let count = count.length()?;
            vm.read_memory(from.0, count)?;
            vm.write_memory(to.0, count)?;
            vm.machine.memory.copy(from.0, to.0, count)?;
        }),
    ),
    word(
        "memset ( address byte n -- )",
        "Fills n bytes.",
        ("4 bytes dup 1 4 memset peek16 .", "257.0"),
        native!(|vm, address: Unsigned, byte: f64, count: Unsigned| {
            vm.write_memory(address.0, count.length()?)?.fill(wrap_32(floor(byte)) as u8);
        }),
    ),
    word(
        "data-peek ( offset -- byte )",
        "Reads a byte of the data section, in any profile.",
        ("[ 0 data-peek ] try .", "-8.0"),
        native!(|vm, offset: Unsigned| -> f64 {
            let data = vm.machine.memory.data();
            let outside = || {
                let message =
                    format!("Offset {} is outside the data section of {} bytes", offset.0, data.len());
                Fault::new(Cause::Memory, message)
            };
            f64::from(*data.get(widths::index(offset.0)).ok_or_else(outside)?)
        }),
    ),
];
