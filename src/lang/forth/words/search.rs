//! Word lists, the search order, and looking at words.

use super::common::*;
use crate::lang::forth::dictionary::{LONGEST_ORDER, ListId, Word};
use crate::lang::forth::{later, output};
use crate::machine::widths;
use crate::vm::compile::program::Lines;
use crate::words::reference::in_lines;

pub const WORDS: &[Builtin] = &[
    constant("forth-wordlist", ListId::FORTH.cell()),
    constant("(longest-order)", LONGEST_ORDER as i64),
    word("wordlist", native!(|vm| -> i64 { dictionary(vm).add_list(None, false)?.cell() })),
    word(
        "(named-wordlist)",
        native!(|vm| -> i64 {
            let name = dictionary(vm).latest_mut()?.name.clone();
            dictionary(vm).add_list(Some(name), false)?.cell()
        }),
    ),
    word("get-current", native!(|vm| -> i64 { forth(vm).dictionary.current.cell() })),
    word("set-current", native!(|vm, list: i64| dictionary(vm).current = forth(vm).dictionary.list(list)?)),
    word(
        "get-order",
        native!(|vm| -> i64 {
            let order = forth(vm).dictionary.order.clone();
            order.iter().try_for_each(|list| memory::push(vm, list.cell()))?;
            order.len() as i64
        })
        .open(),
    ),
    word("set-order", native!(|vm, count: i64| set_order(vm, count)?).open()),
    word("order", native!(|vm| show_order(vm)?)),
    word(
        "find-name",
        native!(|vm, address: i64, length: i64| -> i64 {
            let name = memory::bytes(vm, address, length)?.to_vec();
            forth(vm)
                .dictionary
                .find(&name)
                .map_or_else(|| later_token(vm, &name), |word| Ok(word.token()))?
        })
        .open(),
    ),
    word(
        "(find-in)",
        native!(|vm, address: i64, length: i64, list: i64| -> i64 {
            let (name, words) = (memory::bytes(vm, address, length)?.to_vec(), &forth(vm).dictionary);
            match (words.find_among(&[words.list(list)?], &name), words.list(list)?) {
                (None, ListId::FORTH) => later_token(vm, &name)?,
                (found, _) => found.map_or(0, |word| word.token()),
            }
        })
        .open(),
    ),
    // The word of a list that comes before a token's, or for 0 its newest. It gives 0 after the oldest.
    word(
        "(older)",
        native!(|vm, token: i64, list: i64| -> i64 {
            let words = &forth(vm).dictionary;
            let newer = if token == 0 { words.next() } else { words.of_token(token)? };
            words.before(words.list(list)?, newer).map_or(0, |word| word.token())
        }),
    ),
    word("(immediate?)", native!(|vm, token: i64| -> i64 { flag(of_token(vm, token)?.is_immediate) })),
    word("(compile-only?)", native!(|vm, token: i64| -> i64 { flag(of_token(vm, token)?.is_compile_only) })),
    word(
        "name>string",
        native!(|vm, token: i64| -> (i64, i64) {
            let name = of_token(vm, token)?.name.clone();
            memory::transient_string(vm, &name)?
        }),
    ),
    word("words", native!(|vm| show_words(vm)?)),
    word("see", native!(|vm| see(vm)?).open()),
    constant("(root-wordlist)", ListId::ROOT.cell()),
    word("table", native!(|vm| -> i64 { dictionary(vm).add_list(None, true)?.cell() })).later(),
];

/// What a program is told if it asks for a name that only a later word has.
fn later_token(vm: &mut Vm, name: &[u8]) -> Outcome<i64> {
    if forth(vm).dictionary.find_later(name).is_none() || later::is_own_name(vm, name) {
        return Ok(0);
    }
    Ok(interpreter::find_later(vm, name)?.map_or(0, |word| word.token()))
}

fn of_token(vm: &mut Vm, token: i64) -> Outcome<&Word> {
    let words = &forth(vm).dictionary;
    words.of_token(token).map(|word| &words[word])
}

fn set_order(vm: &mut Vm, count: i64) -> Outcome {
    let pop_list = |_| memory::pop(vm).and_then(|list| forth(vm).dictionary.list(list));
    let mut order = match count {
        -1 => vec![ListId::FORTH; 2],
        _ if widths::index(count) > LONGEST_ORDER => return Err(throw(exception::ORDER_OVERFLOW)),
        _ => (0..count).map(pop_list).collect::<Outcome<_>>()?,
    };
    order.reverse();
    dictionary(vm).order = order;
    Ok(())
}

fn show_order(vm: &mut Vm) -> Outcome {
    let words = &forth(vm).dictionary;
    let searched: String = words.order.iter().rev().map(|&list| words.list_name(list) + " ").collect();
    let text = format!("{searched}    {} ", words.list_name(words.current));
    output::write(vm, text.as_bytes())
}

fn show_words(vm: &mut Vm) -> Outcome {
    let words = &forth(vm).dictionary;
    let older = |word| words.before(*words.order.last()?, word);
    let names: Vec<_> = std::iter::successors(older(words.next()), |&word| older(word))
        .map(|word| &words[word])
        .chain(words.later_words().filter(|_| words.order.last() == Some(&ListId::FORTH)))
        .map(Word::text)
        .collect();
    let text = format!("\n{}", in_lines(names.iter().map(|name| &**name)));
    output::write(vm, text.as_bytes())
}

/// Shows the lines of source that defined a word.
fn see(vm: &mut Vm) -> Outcome {
    let id = interpreter::parse_word(vm)?;
    let (word, is_built_in) = (forth(vm).dictionary[id].clone(), forth(vm).dictionary.is_built_in(id));
    let text = match vm.program.files.get(word.place.file as usize).map(|file| &file.lines) {
        _ if is_built_in => format!("{} is built in\n", word.text()),
        Some(Lines::Text(text)) if word.place.line > 0 => {
            let lines = text.lines().take(word.last_line.max(word.place.line) as usize);
            lines.skip(word.place.line as usize - 1).flat_map(|line| [line, "\n"]).collect()
        }
        _ => format!("{} has no source\n", word.text()),
    };
    output::write(vm, format!("\n{text}").as_bytes())
}
