//! Exceptions, the terminal and the clock.

use super::common::*;
use crate::lang::forth::terminal::{self, FIRST_FUNCTION_KEY, FUNCTION_KEYS, MODIFIER_SHIFT};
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
    word("catch", native!(|vm, token: i64| -> Flow { exception::catch(vm, token)? }).open()),
    word("exception", native!(|vm, text: i64, length: i64| -> i64 { exception::add(vm, text, length)? })),
    inline("throw", &[Op::Throw]),
    inline("(abort\")", &[Op::Raise(&ABORT_WITH_TEXT)]),
    inline("bye", &[Op::Raise(&BYE)]),
    inline("quit", &[Op::Raise(&QUIT)]),
    word("type", native!(|vm, address: i64, length: i64| terminal::write_memory(vm, address, length)?)),
    word("emit", native!(|vm, byte: i64| terminal::write(vm, &[byte as u8])?)),
    word(
        "xemit",
        native!(|vm, code: i64| {
            let letter =
                u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            terminal::write(vm, letter.encode_utf8(&mut [0; 4]).as_bytes())?;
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
    word("key", native!(|vm| -> i64 { terminal::key(vm)?.ok_or_else(no_more_keys)?.into() }).open()),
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
];

fn no_more_keys() -> Fault {
    throw(exception::CHARACTER_IO).hint("standard input has ended")
}

pub fn define_function_keys(vm: &mut Vm) -> Outcome {
    let mut keys = FUNCTION_KEYS.iter().zip(FIRST_FUNCTION_KEY..);
    keys.try_for_each(|((name, ..), code)| {
        compiler::define(vm, name.as_bytes(), &[Op::Literal(code)]).map(drop)
    })
}
