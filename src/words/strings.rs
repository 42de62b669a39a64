//! Strings. `length`, `at`, `slice`, `index-of` and `append` are with the lists.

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
            let mut text = String::new();
            for (index, &element) in vm.heap.items(list).iter().enumerate() {
                text.push_str(if index == 0 { "" } else { vm.text(separator) });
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
        native!(|vm, text: Str| -> String { recased(vm, text, str::to_uppercase)? }),
    ),
    word(
        "lower ( string -- string )",
        "In lower case.",
        (r#""Hi" lower ."#, "hi"),
        native!(|vm, text: Str| -> String { recased(vm, text, str::to_lowercase)? }),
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
fn recased(vm: &Vm, text: Str, change: fn(&str) -> String) -> Outcome<String> {
    let text = vm.text(text);
    vm.heap.reserve(text.len() * if text.is_ascii() { 1 } else { 3 })?;
    Ok(change(text))
}

pub fn character(code: Unsigned) -> Outcome<char> {
    let letter = u32::try_from(code.0).ok().and_then(char::from_u32);
    letter.ok_or_else(|| Fault::argument(format!("{} is not the code of a character", code.0)))
}

/// What a string takes on the heap besides its text, with its place in a list.
const PART_BYTES: usize = 56;

fn split(vm: &mut Vm, text: Str, separator: Str) -> Outcome<BlockId> {
    let (text, separator) = (vm.text(text), vm.text(separator));
    // An empty separator also matches at both ends.
    let parts = text.split(separator).filter(|part| !(separator.is_empty() && part.is_empty()));
    vm.heap.reserve(text.len() + PART_BYTES * parts.clone().count())?;
    let parts: Vec<String> = parts.map(str::to_owned).collect();
    let values = parts.into_iter().map(|part| vm.heap.new_string(part)).collect();
    Ok(vm.heap.adopt_block(values))
}
