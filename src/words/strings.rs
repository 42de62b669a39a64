//! Strings. `length`, `at`, `slice`, `index-of` and `append` are with the lists.

use std::ops::Range;

use super::prelude::*;

pub const TOPIC: Topic = Topic { title: "Strings", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    control(
        "format ( ? template -- string )",
        "Fills each `{}` with a value, the deepest first. `{:5}` pads, `{:05}` pads with zeroes, `{:.2}` sets the decimals, and `{{` and `}}` are braces.",
        (r#"7 2.5 "{:03} and {}" format ."#, "007 and 2.5"),
        (&[Kind::String], Course::Format, &[Kind::String]),
        |code| code.format(),
    ),
    word(
        "split ( string separator -- list )",
        "The parts of a string between separators. An empty separator gives its characters.",
        (r#""a,b" "," split ."#, r#"[ "a" "b" ]"#),
        native!(|vm, text: Str, separator: Str| -> BlockId { split(vm, text, separator)? }),
    ),
    word(
        "join ( list separator -- string )",
        "The elements, spelled as `format` does, with a separator between them.",
        (r#"[ "a" 2 ] "-" join ."#, "a-2"),
        native!(|vm, list: BlockId, separator: Str| -> String {
            let mut text = vm.heap.text_buffer();
            for (index, &element) in vm.heap.items(list).iter().enumerate() {
                if index > 0 && !vm.text(separator).is_empty() {
                    text.push_str(vm.text(separator));
                }
                vm.spell_onto(&mut text, element, Style::Plain)?;
            }
            vm.heap.reserve(text.len())?;
            text
        }),
    ),
    word(
        "upper ( string -- string )",
        "In upper case.",
        (r#""Zoë" upper ."#, "ZOË"),
        native!(|vm, text: Str| -> String {
            recased(vm, text, str::make_ascii_uppercase, str::to_uppercase)?
        }),
    ),
    word(
        "lower ( string -- string )",
        "In lower case.",
        (r#""Hi" lower ."#, "hi"),
        native!(|vm, text: Str| -> String {
            recased(vm, text, str::make_ascii_lowercase, str::to_lowercase)?
        }),
    ),
    word(
        "trim ( string -- string )",
        "Without the white space at either end.",
        (r#""  hi " trim length ."#, "2.0"),
        native!(|vm, text: Str| -> String {
            vm.heap.reserve(vm.text(text).len())?;
            vm.text(text).trim().to_owned()
        }),
    ),
    word(
        "chr ( code -- string )",
        "The character with a Unicode code.",
        ("65 chr .", "A"),
        native!(|_, code: Unsigned| -> String { character(code)?.into() }),
    ),
    word(
        "ord ( string -- code )",
        "The Unicode code of a string's first character.",
        (r#""A" ord ."#, "65.0"),
        native!(|vm, text: Str| -> usize {
            vm.text(text).chars().next().ok_or_else(|| Fault::new(Cause::Range, "The string is empty"))?
                as usize
        }),
    ),
];

/// One letter can become three, as ΐ does in upper case.
fn recased(
    vm: &mut Vm,
    text: Str,
    change_ascii: fn(&mut str),
    change: fn(&str) -> String,
) -> Outcome<String> {
    let (mut changed, text) = (vm.heap.text_buffer(), vm.text(text));
    if !text.is_ascii() {
        return vm.heap.reserve(3 * text.len()).map(|()| change(text));
    }
    vm.heap.reserve(text.len())?;
    changed.push_str(text);
    change_ascii(&mut changed);
    Ok(changed)
}

pub fn character(code: Unsigned) -> Outcome<char> {
    let letter = u32::try_from(code.0).ok().and_then(char::from_u32);
    letter.ok_or_else(|| Fault::argument(format!("{} is not the code of a character", code.0)))
}

/// What a string takes on the heap besides its text, with its place in a list.
const PART_BYTES: usize = 56;

fn split(vm: &mut Vm, string: Str, separator: Str) -> Outcome<BlockId> {
    let (text, separator) = (vm.text(string), vm.text(separator));
    let ranges = match separator.as_bytes() {
        // An empty separator would also match at both ends.
        [] => part_ranges(vm, text, text.split("").filter(|part| !part.is_empty()).map(str::as_bytes))?,
        // Parts are mostly short, so looking at each byte beats starting a search.
        &[letter] => part_ranges(vm, text, text.as_bytes().split(|&byte| byte == letter))?,
        _ => part_ranges(vm, text, text.split(separator).map(str::as_bytes))?,
    };
    let list = vm.heap.fill_block(std::iter::repeat_n(Value::ZERO, ranges.len()), Default::default());
    for (index, range) in ranges.into_iter().enumerate() {
        let part = vm.heap.substring(string.0, range);
        vm.heap.put(list, index, part);
    }
    Ok(list)
}

/// Where the parts are in the text, once it is known that there is room for them.
fn part_ranges<'a>(vm: &Vm, text: &str, parts: impl Iterator<Item = &'a [u8]>) -> Outcome<Vec<Range<usize>>> {
    let mut ranges = Vec::with_capacity(16);
    for part in parts {
        vm.heap.reserve(text.len() + PART_BYTES * (ranges.len() + 1))?;
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        ranges.push(start..start + part.len());
    }
    Ok(ranges)
}
