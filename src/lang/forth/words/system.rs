//! Exceptions, the terminal and the clock.

use std::io::Read;

use unicode_width::UnicodeWidthChar;

use super::common::*;
use crate::lang::forth::terminal::{self, FIRST_FUNCTION_KEY, FUNCTION_KEYS, MODIFIER_SHIFT};
use crate::lang::forth::{catch, files, output};
use crate::limits;
use crate::machine::profile::Profile;
use crate::vm::compile::native::Native;
use crate::vm::runtime::host::Cursor;

const ABORT_WITH_TEXT: Native = native!(|vm, address: i64, length: i64| {
    let text = memory::text(vm, address, length)?;
    return Err(Fault::new(Cause::Exception(exception::ABORT_WITH_TEXT), text).standing_alone());
});

const BYE: Native = native!(|_| return Err(Fault::new(Cause::Quit, "The program quit")));

const QUIT: Native = native!(|vm| {
    forth(vm).is_quitting = true;
    return Err(Fault::new(Cause::Quit, "The program quit"));
});

pub const WORDS: &[Builtin] = &[
    constant("(stack-cells)", Profile::Standard.budget().stack_values as i64),
    constant("(return-cells)", limits::FORTH_RETURN_CELLS as i64),
    constant("(most-locals)", compiler::MOST_LOCALS as i64),
    word("catch", native!(|vm, token: i64| -> Flow { catch::catch(vm, token)? }).open()),
    word("exception", native!(|vm, text: i64, length: i64| -> i64 { thrown::add(vm, text, length)? })),
    inline("throw", &[Op::Throw]),
    inline("(abort\")", &[Op::Raise(&ABORT_WITH_TEXT)]),
    inline("bye", &[Op::Raise(&BYE)]),
    inline("quit", &[Op::Raise(&QUIT)]),
    word("type", native!(|vm, address: i64, length: i64| output::write_memory(vm, address, length)?)),
    word("emit", native!(|vm, byte: i64| output::write(vm, &[byte as u8])?)),
    word(
        "xemit",
        native!(|vm, code: i64| {
            let letter =
                u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            output::write(vm, letter.encode_utf8(&mut [0; 4]).as_bytes())?;
        }),
    ),
    word("page", native!(|vm| terminal::move_cursor(vm, Cursor::NewPage)?)),
    word(
        "at-xy",
        native!(|vm, column: i64, row: i64| {
            let [column, row] = [column, row].map(|count| count.clamp(0, i16::MAX.into()) as u16);
            terminal::move_cursor(vm, Cursor::At { column, row })?;
        }),
    ),
    word("key", native!(|vm| -> i64 { key(vm)?.into() }).open()),
    word("ekey", native!(|vm| -> i64 { terminal::extended_key(vm)?.ok_or_else(no_more_keys)? }).open()),
    word("key?", native!(|vm| -> Flow { terminal::push_has_key(vm)? }).open()),
    constant("(first-function-key)", FIRST_FUNCTION_KEY),
    constant("k-shift-mask", 1 << MODIFIER_SHIFT),
    constant("k-alt-mask", 2 << MODIFIER_SHIFT),
    constant("k-ctrl-mask", 4 << MODIFIER_SHIFT),
    word(
        "accept",
        native!(|vm, buffer: i64, room: i64| -> i64 {
            let line = terminal::read_line(vm)?.unwrap_or_default().into_bytes();
            let length = room.clamp(0, line.len() as i64);
            memory::write(vm, buffer, &line[..length as usize]).map(|()| length)?
        })
        .open(),
    ),
    word("ms", native!(|vm, count: i64| -> Flow { terminal::wait(vm, count.max(0) as u64)? }).open()),
    word("utime", native!(|vm| -> Flow { terminal::push_time(vm)? }).open()),
    word("(processor-time)", native!(|vm| -> Flow { terminal::push_processor_time(vm)? }).open()),
    word("form", native!(|vm| -> (i64, i64) { terminal::size(vm) })).later(),
    builtin("infile-id", Action::Value(memory::INPUT_FILE, files::STANDARD_INPUT)).later(),
    builtin("outfile-id", Action::Value(memory::OUTPUT_FILE, files::STANDARD_OUTPUT)).later(),
    word(
        "xc-width",
        native!(|_, code: i64| -> i64 {
            let letter = u32::try_from(code).ok().and_then(char::from_u32);
            letter.and_then(UnicodeWidthChar::width).unwrap_or(1) as i64
        }),
    )
    .later(),
    word(
        "getenv",
        native!(|vm, name: i64, length: i64| -> (i64, i64) {
            let name = memory::text(vm, name, length)?;
            let text = vm.host.user_access().and_then(|user| user.environment(&name));
            text.map_or(Ok((0, 0)), |text| memory::lasting_string(vm, &text))?
        }),
    )
    .later(),
];

fn key(vm: &mut Vm) -> Outcome<u8> {
    match memory::fetch(vm, memory::INPUT_FILE)? {
        files::STANDARD_INPUT => terminal::key(vm)?.ok_or_else(no_more_keys),
        file => {
            let byte = files::with_stream(vm, file, |stream| stream.bytes().next().transpose())?;
            byte.ok_or_else(|| throw(exception::END_OF_FILE))
        }
    }
}

fn no_more_keys() -> Fault {
    throw(exception::CHARACTER_IO).hint("standard input has ended")
}

pub fn define_function_keys(vm: &mut Vm) -> Outcome {
    let mut keys = FUNCTION_KEYS.iter().zip(FIRST_FUNCTION_KEY..);
    keys.try_for_each(|((name, ..), code)| {
        compiler::define(vm, name.as_bytes(), &[Op::Literal(code)]).map(drop)
    })
}
