//! The X-Forth files that a program can include from `std/`, and their part of the manual.
//!
//! A file starts with a comment that says what it is for. A name is public if the line above its definition
//! is an example, as in `# 2 twice .  # => 4.0`. Its stack comment then gives its effect and its text.

use std::fmt::Write;
use std::path::Path;

use super::build::portable;
use super::xforth::lexer::{Lexer, Token};
use crate::words::reference::{self, Entry, split_doc};

pub struct File {
    /// As it is included, and as a cart names it.
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! files {
    ($($name:literal),*) => {
        &[$(File { name: concat!("std/", $name), text: include_str!($name) }),*]
    };
}

/// In the manual's order.
pub static FILES: &[File] = files![
    "scenes.xf",
    "text.xf",
    "panels.xf",
    "menu.xf",
    "dialogue.xf",
    "particles.xf",
    "effects.xf",
    "colours.xf",
    "helpers.xf",
    "maths.xf"
];

/// The file with a name, however that is spelled.
pub fn file(name: impl AsRef<Path>) -> Option<&'static File> {
    let name = portable(name.as_ref());
    FILES.iter().find(|file| file.name == name)
}

/// The file that defines a name.
pub fn file_of(name: &str) -> Option<&'static File> {
    let start = format!("{name}: ");
    let defines = |line: &str| line.starts_with(&start) || line.contains(&format!(" con  {start}"));
    FILES.iter().find(|file| file.text.lines().any(defines))
}

/// A public name.
pub struct Word {
    pub name: &'static str,
    heading: String,
    text: String,
    /// A program that follows the file's `include`, and what it prints, with a space for each line end.
    example: (&'static str, &'static str),
}

impl Word {
    pub fn entry(&self) -> Entry<'_> {
        Entry { heading: &self.heading, text: &self.text, example: self.example }
    }
}

impl File {
    /// The comment at its head, without the `#`s.
    fn introduction(&self) -> String {
        let lines = self.text.lines().map_while(|line| line.strip_prefix('#'));
        lines.map(|line| format!("{}\n", line.trim_start())).collect()
    }

    pub fn words(&self) -> Vec<Word> {
        let (mut words, mut example, mut name) = (Vec::new(), None, None);
        for lexeme in Lexer::new(self.text, 0).flatten() {
            match lexeme.token {
                Token::Comment if lexeme.place.column == 1 => {
                    let comment = self.text[lexeme.span].trim_matches(['#', ' ', '\r', '\n']);
                    example = comment.split_once("  # => ");
                }
                Token::Symbol(defined) if lexeme.place.column == 1 => name = Some(defined),
                Token::Note(note) => {
                    let (effect, text) = split_doc(note);
                    words.extend(name.take().zip(example.take()).map(|(name, example)| {
                        let heading = format!("{name} ( {effect} )");
                        Word { name, heading, text: text.replace('\n', " "), example }
                    }));
                }
                _ => {}
            }
        }
        words
    }
}

/// The end of the manual's page of words.
pub fn markdown() -> String {
    let mut page = String::from(
        "\n# The library's words\n\nA program has these once it includes their file from \
         [the library](../guide/library.md), as each example takes for granted.\n",
    );
    for file in FILES {
        let _ = write!(page, "\n## {}\n\n{}\n", file.name, file.introduction());
        page += &reference::table(file.words().iter().map(Word::entry));
    }
    page
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cart, Console, Engine, Language, Settings};

    #[test]
    fn every_example_prints_its_result() {
        for (file, engine) in FILES.iter().flat_map(|file| [(file, Engine::Interp), (file, Engine::Jit)]) {
            for Word { name, example: (code, expected), .. } in file.words() {
                let source = format!("{:?} include {code}", file.name);
                let cart = Cart::from_source(&source, Language::XForth).unwrap();
                let mut console = Console::with_settings(&cart, Settings { engine, ..Settings::default() });
                console.step().unwrap_or_else(|error| panic!("{error}"));
                assert_eq!(console.take_output().trim_end().replace('\n', " "), expected, "{name}");
                assert!(code.contains(name), "{name}");
            }
        }
    }

    #[test]
    fn every_name_with_a_text_has_an_example_and_is_found_in_its_file() {
        for file in FILES {
            let tokens = Lexer::new(file.text, 0).flatten().map(|lexeme| lexeme.token);
            let texts = tokens.filter(|token| matches!(token, Token::Note(note) if note.contains('"')));
            assert_eq!(file.words().len(), texts.count(), "{}", file.name);
            for word in file.words() {
                assert!(word.text.ends_with('.'), "{}", word.name);
                assert_eq!(file_of(word.name).map(|found| found.name), Some(file.name));
            }
        }
        assert_eq!(file_of("teal").map(|found| found.name), Some("std/colours.xf"));
    }
}
