//! The console's words as the manual lists them for Forth.

use super::conversion::Conversion;
use super::{Form, conversions, forms, table_native, topics, usual_for_any};
use crate::vm::compile::word::Word;

/// The table's stack effect, with each item as Forth has it.
fn effect(word: &'static Word) -> String {
    let Some(native) = table_native(word) else { return String::new() };
    let names = word.effect().trim_matches(['(', ')']).split("--");
    let (mut cells, mut floats) = (Vec::new(), Vec::new());
    for (names, conversions) in names.zip(conversions(word, native, usual_for_any(word))) {
        for (name, conversion) in names.split_whitespace().zip(conversions) {
            match conversion {
                Conversion::Float => floats.push(name),
                Conversion::Flag if name == "bool" => cells.push("flag"),
                Conversion::Number | Conversion::Flag | Conversion::Handle => cells.push(name),
                Conversion::Text | Conversion::LastingText | Conversion::FileName => cells.push("c-addr u"),
            }
        }
        [&mut cells, &mut floats].into_iter().for_each(|stack| stack.push("--"));
    }
    let [cells, floats] = [cells, floats].map(|stack| stack[..stack.len() - 1].join(" "));
    if floats == "--" { format!("( {cells} )") } else { format!("( {cells} ) ( F: {floats} )") }
}

/// The table's text, without the sentences that are about X-Forth's symbols.
fn text(word: &Word) -> String {
    word.text
        .split_inclusive(". ")
        .filter(|sentence| !sentence.contains(":`"))
        .collect::<String>()
        .trim()
        .into()
}

/// The manual's page, `docs/reference/forth-words.md`.
pub fn markdown() -> String {
    let mut page = String::from(
        "# The console's words in standard Forth\n\n`xfvm words --forth` writes this page. \
         [Standard Forth](forth.md#the-console) explains its flags, strings, handles and buttons.\n",
    );
    for topic in topics() {
        page += &format!("\n## {}\n\n| word | does |\n|---|---|\n", topic.title);
        for word in topic.words {
            for Form { name, documentation, .. } in forms(word) {
                let (effect, text) =
                    documentation.map_or_else(|| (effect(word), text(word)), |(a, b)| (a.into(), b.into()));
                page += &format!("| `{name} {effect}` | {} |\n", text.replace('|', "\\|"));
            }
        }
    }
    page
}
