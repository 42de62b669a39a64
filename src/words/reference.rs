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

/// What the manual says of a word, whether it is built in or in the library.
pub struct Entry<'a> {
    pub heading: &'a str,
    pub text: &'a str,
    pub example: (&'a str, &'a str),
}

impl Entry<'_> {
    pub fn of(word: &Word) -> Self {
        Self { heading: word.heading, text: word.text, example: word.example }
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let Self { heading, text, example: (code, result) } = self;
        format!("{heading}\n    {text}\n    {code}  # => {result}\n")
    }
}

/// Entries in Markdown.
pub fn table<'a>(entries: impl Iterator<Item = Entry<'a>>) -> String {
    let mut table = String::from("| word | does | example | prints |\n|---|---|---|---|\n");
    for Entry { heading, text, example: (code, result) } in entries {
        let [text, code, result] = [text, code, result].map(|cell| cell.replace('|', "\\|"));
        let _ = writeln!(table, "| `{heading}` | {text} | `{code}` | `{result}` |");
    }
    table
}

/// Every entry, by topic.
pub fn entries() -> String {
    let topic = |topic: &super::Topic| {
        let entries: String = topic.words.iter().map(|word| Entry::of(word).text()).collect();
        format!("== {} ==\n\n{entries}", topic.title)
    };
    super::topics().map(topic).collect::<Vec<_>>().join("\n")
}

/// The manual's page, `docs/reference/words.md`.
pub fn markdown() -> String {
    let mut page = String::from(
        "# Words\n\nEvery built-in word of X-Forth. `xfvm words [NAME]` prints the same, and `xfvm words --markdown` \
         writes this page.\nA `?` in a stack effect stands for any number of values. A space in a result may be a line end.\n",
    );
    for topic in super::topics() {
        let _ = write!(page, "\n## {}\n\n{}", topic.title, table(topic.words.iter().map(Entry::of)));
    }
    page
}
