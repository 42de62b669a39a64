//! The word table as text, for the terminal and for the manual.

use std::fmt::Write;

use crate::vm::compile::word::Word;

const LINE_WIDTH: usize = 80;

/// Splits what is inside `( n -- n "text" )` into the effect and the text.
pub fn split_doc(doc: &str) -> (String, String) {
    let (effect, text) = doc.split_once('"').unwrap_or((doc, ""));
    let text = text.rsplit_once('"').map_or(text, |(text, _)| text).replace("\\\"", "\"");
    (
        effect.split_whitespace().collect::<Vec<_>>().join(" "),
        text.lines().map(str::trim).collect::<Vec<_>>().join("\n"),
    )
}

/// Names with spaces between them, in lines that fit a terminal.
pub fn in_lines<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut().filter(|line| line.len() + name.len() < LINE_WIDTH) {
            Some(line) => *line += &format!(" {name}"),
            None => lines.push(name.into()),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// One word's entry.
pub fn entry(word: &Word) -> String {
    let (code, result) = word.example;
    format!("{}\n    {}\n    {code}  # => {result}\n", word.heading, word.text)
}

/// Every entry, by topic.
pub fn entries() -> String {
    let topic = |topic: &super::Topic| {
        format!("== {} ==\n\n{}", topic.title, topic.words.iter().map(entry).collect::<String>())
    };
    super::topics().map(topic).collect::<Vec<_>>().join("\n")
}

/// The manual's page, `docs/words.md`.
pub fn markdown() -> String {
    let mut page = String::from(
        "# Words\n\nEvery built-in word of X-Forth. `xfvm words [NAME]` prints the same, and `xfvm words --markdown` \
         writes this page.\nA `?` in a stack effect stands for any number of values. A space in a result may be a line end.\n",
    );
    let cell = |text: &str| text.replace('|', "\\|");
    for topic in super::topics() {
        let _ =
            write!(page, "\n## {}\n\n| word | does | example | prints |\n|---|---|---|---|\n", topic.title);
        for word in topic.words {
            let (code, result) = word.example;
            let _ = writeln!(
                page,
                "| `{}` | {} | `{}` | `{}` |",
                word.heading,
                cell(word.text),
                cell(code),
                cell(result)
            );
        }
    }
    page
}
