//! Walking through source text while counting lines and columns.

use crate::cart::Place;
use crate::limits;

/// Something wrong in the source that shows without running it.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
    /// More text could put it right.
    pub is_unfinished: bool,
}

impl Mistake {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: message.into(), is_unfinished: false }
    }

    pub fn too_many_tokens(place: Place) -> Self {
        Self::new(place, format!("The program is over the limit of {} tokens", limits::TOKENS))
    }

    pub fn unclosed(what: &str, closer: impl std::fmt::Display, place: Place) -> Self {
        Self { place, message: format!("Unclosed {what}, a {closer} is missing"), is_unfinished: true }
    }
}

/// Text that is pasted from the web often has spaces with no width in it.
pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

pub struct Scanner<'a> {
    text: &'a str,
    pub offset: usize,
    pub place: Place,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: u32) -> Self {
        Self { text, offset: 0, place: Place { file, line: 1, column: 1 } }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The text from an earlier offset up to here.
    pub fn since(&self, offset: usize) -> &'a str {
        &self.text[offset..self.offset]
    }

    pub fn advance(&mut self) -> Option<char> {
        let letter = self.rest().chars().next()?;
        self.offset += letter.len_utf8();
        self.place.column += 1;
        if letter == '\n' {
            (self.place.line, self.place.column) = (self.place.line + 1, 1);
        }
        Some(letter)
    }

    pub fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while self.rest().starts_with(&wanted) {
            self.advance();
        }
    }
}
