//! The input source, and the words that read from it.

use super::common::*;
use super::compiling::compile_string;
use crate::lang::forth::numbers::{self, Number};
use crate::lang::forth::scanner;

pub const WORDS: &[Builtin] = &[
    constant("state", memory::STATE),
    constant("base", memory::BASE),
    constant(">in", memory::TO_IN),
    constant("blk", memory::BLK),
    constant("dpl", memory::DPL),
    word("source", native!(|vm| -> (i64, i64) { input::source(vm) })),
    word("source-id", native!(|vm| -> i64 { input::source_id(vm) })),
    word("refill", native!(|vm| -> i64 { flag(input::refill(vm)?) }).open()),
    word("(save-input)", native!(|vm| -> (i64, i64, i64, i64) { input::save(vm)?.into() })),
    word(
        "(restore-input)",
        native!(|vm, a: i64, b: i64, c: i64, d: i64| -> i64 { flag(!input::restore(vm, [a, b, c, d])?) })
            .open(),
    ),
    word(
        "evaluate",
        native!(|vm, text: i64, length: i64| -> Flow { interpreter::evaluate(vm, text, length)? }).open(),
    ),
    word(
        "execute-parsing",
        native!(|vm, text: i64, length: i64, token: i64| -> Flow {
            let word = forth(vm).dictionary.of_token(token)?;
            input::with_source(vm, input::Origin::Text(text, length), |vm| interpreter::execute(vm, word))?
        })
        .open(),
    ),
    word("load", native!(|vm, block: i64| -> Flow { interpreter::load_block(vm, block)? }).open()),
    word("parse", native!(|vm, delimiter: i64| -> (i64, i64) { parse(vm, delimiter, false)? })),
    word("(parse-word)", native!(|vm, delimiter: i64| -> (i64, i64) { parse(vm, delimiter, true)? })),
    word("'", native!(|vm| -> i64 { interpreter::parse_word(vm)?.token() }).open()),
    word(
        "char",
        native!(|vm| -> i64 {
            let name = input::required_name(vm)?;
            let letter = name.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            letter.map_or(name[0].into(), u32::from).into()
        }),
    ),
    immediate("(", native!(|vm| input::skip_comment(vm)?).open()),
    immediate("\\", native!(|vm| input::skip_line(vm)?)),
    immediate("s\"", native!(|vm| input::parse_until(vm, b'"').and_then(|text| string(vm, &text))?).open()),
    immediate("s\\\"", native!(|vm| parse_escaped(vm).and_then(|text| string(vm, &text))?).open()),
    immediate(
        "[if]",
        native!(|vm, truth: i64| if truth == 0 {
            skip_branch(vm)?
        })
        .open(),
    ),
    immediate("[else]", native!(|vm| skip_branch(vm)?).open()),
    word(
        "s>number?",
        native!(|vm, address: i64, length: i64| -> (i64, i64, i64) {
            let number =
                numbers::parse(memory::bytes(vm, address, length)?, memory::fetch(vm, memory::BASE)?);
            let (double, after_point) = match number {
                Some(Number::Single(cell)) => (Some(cell.into()), -1),
                Some(Number::Double(double, digits)) => (Some(double), digits as i64),
                _ => (None, -1),
            };
            memory::store(vm, memory::DPL, after_point)?;
            let (low, high) = split(double.unwrap_or(0));
            (low, high, flag(double.is_some()))
        }),
    ),
    word(
        ">number",
        native!(|vm, low: i64, high: i64, address: i64, length: i64| -> (i64, i64, i64, i64) {
            let (text, base) = (memory::bytes(vm, address, length)?, memory::fetch(vm, memory::BASE)?);
            let (value, used) = numbers::accumulate(join(low, high) as u128, text, base);
            let (low, high) = split(value as i128);
            (low, high, address.wrapping_add(used as i64), length - used as i64)
        }),
    ),
    word(
        "\\\"-parse",
        native!(|vm| -> (i64, i64) {
            parse_escaped(vm).and_then(|text| memory::transient_string(vm, &text))?
        }),
    )
    .later(),
    word("sourceline#", native!(|vm| -> i64 { input::place(vm).line.into() })).later(),
    word(
        "sourcefilename",
        native!(|vm| -> (i64, i64) {
            let path = input::current_lines(vm).map(|lines| lines.path.to_string_lossy().into_owned());
            memory::transient_string(vm, path.unwrap_or_default().as_bytes())?
        }),
    )
    .later(),
];

fn parse(vm: &mut Vm, delimiter: i64, skips_leading: bool) -> Outcome<(i64, i64)> {
    input::parse(vm, delimiter, skips_leading).map(|(address, length, _)| (address, length))
}

fn parse_escaped(vm: &mut Vm) -> Outcome<Vec<u8>> {
    let (address, length) = input::parse_area(vm)?;
    let (text, used) = scanner::unescape(memory::bytes(vm, address, length)?);
    input::parse_from(vm, address.wrapping_add(used as i64)).map(|()| text)
}

fn string(vm: &mut Vm, text: &[u8]) -> Outcome {
    if interpreter::is_compiling(vm)? {
        return compile_string(vm, text);
    }
    let (address, length) = memory::lasting_string(vm, text)?;
    memory::push(vm, address).and_then(|()| memory::push(vm, length))
}

/// Skips to just past the matching `[else]` or `[then]`.
fn skip_branch(vm: &mut Vm) -> Outcome {
    let mut depth = 0_usize;
    loop {
        let unclosed = || throw(exception::END_OF_FILE).hint("this has no `[then]`");
        let name = input::next_name(vm)?.ok_or_else(unclosed)?.to_ascii_lowercase();
        match str::from_utf8(&name).unwrap_or_default() {
            name if scanner::CONDITIONS.contains(&name) => depth += 1,
            name if depth == 0 && (name == "[else]" || scanner::CONDITION_ENDS.contains(&name)) => {
                return Ok(());
            }
            name if scanner::CONDITION_ENDS.contains(&name) => depth -= 1,
            _ => {}
        }
    }
}
