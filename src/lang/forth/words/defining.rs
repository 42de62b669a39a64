//! The words that make other words, and that change what those hold.

use super::common::*;
use crate::lang::forth::dictionary::{Body, LONGEST_NAME, WordId};
use crate::lang::forth::files;
use crate::machine::widths;

const FETCH: Op = Op::Apply(&cells::FETCH);
const STORE: Op = Op::Apply(&cells::STORE);

pub const WORDS: &[Builtin] = &[
    word("create", native!(|vm| create(vm, Body::Created, &[])?)),
    word("value", native!(|vm, cell: i64| create(vm, Body::Value, &[cell])?)),
    word("2value", native!(|vm, low: i64, high: i64| create(vm, Body::DoubleValue, &[high, low])?)),
    word("(fvalue)", native!(|vm, bits: i64| create(vm, Body::FloatValue, &[bits])?)),
    word("defer", native!(|vm| create(vm, Body::Deferred, &[0])?)),
    word("constant", native!(|vm, cell: i64| _ = define(vm, &[Op::Literal(cell)])?)),
    word("2constant", native!(|vm, low: i64, high: i64| _ = define(vm, &[low, high].map(Op::Literal))?)),
    word("(fconstant)", native!(|vm, bits: i64| _ = define(vm, &[Op::Literal(bits), Op::ToFloats])?)),
    word(
        "+field",
        native!(|vm, offset: i64, size: i64| -> i64 {
            define(vm, &[Op::Literal(offset), Op::Apply(&cells::ADD)])?;
            offset.wrapping_add(size)
        }),
    ),
    word(
        "alias",
        native!(|vm, token: i64| {
            let (name, old) = (input::new_name(vm)?, forth(vm).dictionary.of_token(token)?);
            copy(vm, &name, old)?;
        }),
    ),
    word(
        "synonym",
        native!(|vm| {
            let (name, old) = (input::required_name(vm)?, interpreter::parse_word(vm)?);
            let (new, words) = (copy(vm, &name, old)?, dictionary(vm));
            (words[new].is_immediate, words[new].is_compile_only) =
                (words[old].is_immediate, words[old].is_compile_only);
        })
        .open(),
    ),
    word(
        "nextname",
        native!(|vm, address: i64, length: i64| {
            if widths::index(length) > LONGEST_NAME {
                return Err(throw(exception::NAME_TOO_LONG));
            }
            forth(vm).next_name = Some(memory::bytes(vm, address, length)?.to_vec());
        }),
    ),
    word("latestxt", native!(|vm| -> i64 { forth(vm).dictionary.latest()?.token() })),
    word("immediate", native!(|vm| dictionary(vm).latest_mut()?.is_immediate = true)),
    word("compile-only", native!(|vm| dictionary(vm).latest_mut()?.is_compile_only = true)),
    word(
        ">body",
        native!(|vm, token: i64| -> i64 {
            let words = &forth(vm).dictionary;
            words[words.of_token(token)?].body.ok_or_else(|| throw(exception::NOT_CREATED))?.1
        }),
    ),
    immediate("to", native!(|vm| assign(vm)?).open()),
    word(
        "(forget)",
        native!(|vm, token: i64| {
            let word = forth(vm).dictionary.of_token(token)?;
            compiler::forget(vm, word)?;
            files::forget_included(vm, word);
        }),
    ),
    word(
        "(variable)",
        native!(|vm, cell: i64| -> i64 { memory::lasting_string(vm, &cell.to_le_bytes())?.0 }),
    ),
    word(
        "body>",
        native!(|vm, address: i64| -> i64 {
            // A word with no data of its own shares its address with the next, and `>body` seldom asks for it.
            let words = forth(vm).dictionary.all();
            let owner = words.rev().find(|(_, word)| word.body.is_some_and(|(_, body)| body == address));
            owner.ok_or_else(|| throw(exception::NOT_CREATED))?.0.token()
        }),
    )
    .later(),
];

fn define(vm: &mut Vm, ops: &[Op]) -> Outcome<WordId> {
    let name = input::new_name(vm)?;
    compiler::define(vm, &name, ops)
}

fn create(vm: &mut Vm, body: Body, contents: &[i64]) -> Outcome {
    let (word, address) = (define(vm, &[])?, memory::align(vm)?);
    let at = Op::Literal(address);
    let ops: &[Op] = match body {
        Body::Created => &[at],
        Body::Value => &[at, FETCH],
        Body::DoubleValue => &[Op::Literal(address + memory::CELL), FETCH, at, FETCH],
        Body::FloatValue => &[at, FETCH, Op::ToFloats],
        Body::Deferred => &[at, FETCH, interpreter::EXECUTE[0], interpreter::EXECUTE[1]],
    };
    let word = &mut dictionary(vm)[word];
    word.set_ops(ops);
    word.body = Some((body, address));
    contents.iter().try_for_each(|cell| memory::append(vm, &cell.to_le_bytes()).map(drop))
}

fn copy(vm: &mut Vm, name: &[u8], old: WordId) -> Outcome<WordId> {
    let old = forth(vm).dictionary[old].clone();
    let new = compiler::define(vm, name, &old.ops)?;
    dictionary(vm)[new].body = old.body;
    Ok(new)
}

fn assign(vm: &mut Vm) -> Outcome {
    let name = input::required_name(vm)?;
    if let Some(local) = compiler::find_local(vm, &name) {
        return compiler::add(vm, &local.store());
    }
    let word = interpreter::find(vm, &name)?;
    let ops: &[Op] = match forth(vm).dictionary[word].body {
        Some((Body::Value | Body::Deferred, address)) => &[Op::Literal(address), STORE],
        Some((Body::FloatValue, address)) => &[Op::FromFloats, Op::Literal(address), STORE],
        Some((Body::DoubleValue, address)) => {
            &[Op::Literal(address), STORE, Op::Literal(address + memory::CELL), STORE]
        }
        _ => {
            let hint =
                format!("`{}` is not a value, a local or a deferred word", String::from_utf8_lossy(&name));
            return Err(throw(exception::INVALID_NAME).hint(hint));
        }
    };
    interpreter::perform(vm, ops)
}
