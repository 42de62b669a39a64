//! X-Forth source into tokens.

use std::borrow::Cow;

use crate::cart::Place;
pub use crate::lang::scanner::Mistake;
use crate::lang::scanner::{Scanner, is_space};
pub use crate::words::numerals::number;

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Open,
    Close,
    Number(f64),
    Symbol(&'a str),
    Text(Cow<'a, str>),
    Word(&'a str),
    /// What is inside `( … )`, which may be documentation.
    Note(&'a str),
    /// From a `#` to the end of its line.
    Comment,
}

/// A token, where it starts, and the bytes that it covers.
#[derive(Clone, Debug, PartialEq)]
pub struct Lexeme<'a> {
    pub token: Token<'a>,
    pub place: Place,
    pub span: std::ops::Range<usize>,
}

pub struct Lexer<'a>(Scanner<'a>);

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: u32) -> Self {
        Self(Scanner::new(text, file))
    }

    fn string(&mut self, start: Place) -> Result<Token<'a>, Mistake> {
        let mut text = String::new();
        loop {
            let place = self.0.place;
            match self.0.advance().ok_or_else(|| Mistake::unclosed("string", '"', start))? {
                '"' => return Ok(Token::Text(text.into())),
                '\\' => text.push(
                    match self.0.advance().ok_or_else(|| Mistake::unclosed("string", '"', start))? {
                        'n' => '\n',
                        'r' => '\r',
                        't' => '\t',
                        letter @ ('"' | '\\') => letter,
                        other => {
                            let other = other.escape_debug();
                            let message =
                                format!(r#"Unknown escape \{other}, a string knows \n \r \t \" and \\"#);
                            return Err(Mistake::new(place, message));
                        }
                    },
                ),
                letter => text.push(letter),
            }
        }
    }

    fn note(&mut self, start: Place) -> Result<Token<'a>, Mistake> {
        let (from, mut is_quoted) = (self.0.offset, false);
        loop {
            match self
                .0
                .advance()
                .ok_or_else(|| Mistake::unclosed("comment", if is_quoted { '"' } else { ')' }, start))?
            {
                ')' if !is_quoted => {
                    let note = self.0.since(from);
                    return Ok(Token::Note(note[..note.len() - 1].trim()));
                }
                '"' => is_quoted = !is_quoted,
                '\\' if is_quoted => drop(self.0.advance()),
                _ => {}
            }
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<Lexeme<'a>, Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.skip_while(is_space);
        let (start, place) = (self.0.offset, self.0.place);
        let token = match self.0.advance()? {
            '[' => Ok(Token::Open),
            ']' => Ok(Token::Close),
            '"' => self.string(place),
            '(' => self.note(place),
            '#' => {
                self.0.skip_while(|letter| letter != '\n');
                Ok(Token::Comment)
            }
            _ => {
                self.0.skip_while(|letter| !is_space(letter) && !matches!(letter, '[' | ']' | '"'));
                let text = self.0.since(start);
                Ok(match (number(text), text.strip_suffix(':')) {
                    (Some(number), _) => Token::Number(number),
                    (_, Some(name)) if !name.is_empty() => Token::Symbol(name),
                    _ => Token::Word(text),
                })
            }
        };
        Some(token.map(|token| Lexeme { token, place, span: start..self.0.offset }))
    }
}
