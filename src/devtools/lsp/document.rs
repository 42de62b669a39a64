//! One open file. It goes by tokens alone, since text that is being typed seldom builds.

use std::rc::Rc;

use lsp_types::{Position, Range, Uri};

use crate::devtools::check::Name;
use crate::lang::diagnostic::Location;
use crate::lang::xforth::lexer::{Lexeme, Lexer, Token};
use crate::{Language, lang};

pub struct Document {
    pub uri: Uri,
    /// With `\n` for every line end.
    pub text: String,
    /// Its program's names, from the last time that it built.
    pub names: Rc<[Name]>,
}

/// The protocol counts columns in UTF-16 units.
fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// The token that starts at a location, or as much of it as is on that line.
pub fn range_of(location: &Location) -> Range {
    let (line, rest) = (location.line.saturating_sub(1), location.rest_of_line());
    let start = location.excerpt.as_ref().map_or(0, |(text, _)| units(text) - units(rest));
    let length = match lang::of_path(location.file.as_ref()) {
        Some(Language::Forth) => rest.find(char::is_whitespace),
        _ => Lexer::new(rest, 0).next().and_then(Result::ok).map(|token| token.span.end),
    };
    let length = length.unwrap_or(rest.len());
    Range::new(Position::new(line, start), Position::new(line, start + units(&rest[..length])))
}

impl Document {
    /// A position past the end of its line, or of the text, is taken as that end.
    pub fn offset_of(&self, position: Position) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
        let mut column = 0;
        let before = self.text[start..].chars().take_while(|&letter| {
            column += letter.len_utf16();
            letter != '\n' && column <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    pub fn range_of(&self, span: &std::ops::Range<usize>) -> Range {
        let position = |offset: usize| {
            let before = &self.text[..offset];
            Position::new(
                before.matches('\n').count() as u32,
                units(before.rsplit('\n').next().unwrap_or("")),
            )
        };
        Range::new(position(span.start), position(span.end))
    }

    /// The token that an offset is in or just after, unless that is a bracket.
    pub fn token_at(&self, offset: usize) -> Option<Lexeme<'_>> {
        let started = Lexer::new(&self.text, 0).flatten().take_while(|lexeme| lexeme.span.start <= offset);
        started.filter(|it| offset <= it.span.end && !matches!(it.token, Token::Open | Token::Close)).last()
    }

    fn code(&self) -> impl Iterator<Item = Lexeme<'_>> {
        Lexer::new(&self.text, 0).flatten().filter(|it| !matches!(it.token, Token::Comment | Token::Note(_)))
    }

    /// The symbols that `let` and `with` have bound at an offset, innermost last.
    pub fn bound_at(&self, offset: usize) -> Vec<Lexeme<'_>> {
        let (mut bound, mut outer_counts) = (Vec::new(), Vec::new());
        // The symbols since a `[` with nothing else among them, and those of such a block that has just ended.
        let (mut listing, mut listed) = (None::<Vec<Lexeme>>, Vec::new());
        for lexeme in self.code().take_while(|lexeme| lexeme.span.end <= offset) {
            let (names, symbols) = (std::mem::take(&mut listed), listing.take());
            match lexeme.token {
                // The `with` that follows a body may not have been typed yet.
                Token::Open => {
                    outer_counts.push(bound.len());
                    bound.extend(names);
                    listing = Some(Vec::new());
                }
                Token::Close => {
                    bound.truncate(outer_counts.pop().unwrap_or(bound.len()));
                    listed = symbols.unwrap_or_default();
                }
                Token::Word("let") => bound.extend(names),
                Token::Symbol(_) => {
                    listing = symbols;
                    listing.iter_mut().for_each(|symbols| symbols.push(lexeme.clone()));
                }
                _ => {}
            }
        }
        bound
    }
}
