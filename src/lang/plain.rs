//! What goforth and the first draft share: a program is a flat run of tokens, separated by white space.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::build::{Builder, Built};
use super::diagnostic::Error;
use super::prompt::Colour;
use super::scanner::{Mistake, Scanner, is_space};
use crate::cart::Place;
use crate::cart::code::{Instruction, Opcode};
use crate::limits;
use crate::vm::Vm;
use crate::vm::compile::program::Name;
use crate::vm::compile::routine::Site;
use crate::vm::data::fault::Outcome;

pub struct Token<'a> {
    pub text: Cow<'a, str>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    None,
    /// From a token that starts with `(` to the matching `)`.
    Bracketed,
}

/// Each token, or `None` for a comment, with the bytes that it covers.
fn scan(
    text: &str,
    comments: Comments,
) -> impl Iterator<Item = (Range<usize>, Result<Option<Token<'_>>, Mistake>)> {
    let mut scanner = Scanner::new(text, 0);
    if text.starts_with("#!") {
        scanner.skip_while(|letter| letter != '\n');
    }
    std::iter::from_fn(move || {
        scanner.skip_while(is_space);
        let (start, place) = (scanner.offset, scanner.place);
        let token = if scanner.advance()? == '(' && comments == Comments::Bracketed {
            skip_comment(&mut scanner, place).map(|()| None)
        } else {
            scanner.skip_while(|letter| !is_space(letter));
            Ok(Some(Token { text: scanner.since(start).into(), place }))
        };
        Some((start..scanner.offset, token))
    })
}

pub fn tokens(text: &str, comments: Comments) -> Result<Vec<Token<'_>>, Mistake> {
    let tokens = scan(text, comments).filter_map(|(_, token)| token.transpose());
    let tokens = tokens.take(limits::TOKENS + 1).collect::<Result<Vec<_>, _>>()?;
    match tokens.get(limits::TOKENS) {
        Some(extra) => Err(Mistake::too_many_tokens(extra.place)),
        None => Ok(tokens),
    }
}

pub fn colours(entry: &str, comments: Comments, is_number: fn(&str) -> bool) -> Vec<(Range<usize>, Colour)> {
    let colour = |token: Result<Option<Token>, Mistake>| match token {
        Ok(Some(token)) if is_number(&token.text) => Colour::Number,
        Ok(Some(_)) => Colour::Word,
        _ => Colour::Comment,
    };
    scan(entry, comments).map(|(span, token)| (span, colour(token))).collect()
}

fn skip_comment(scanner: &mut Scanner, start: Place) -> Result<(), Mistake> {
    let mut depth = 1;
    while depth > 0 {
        match scanner.advance().ok_or_else(|| Mistake::unclosed("comment", ')', start))? {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

/// Makes the main file's tokens the cart's code. `number` must give only numbers that read back the same.
pub fn compile(
    builder: &mut Builder,
    read: fn(&str) -> Result<Vec<Token>, Mistake>,
    number: fn(&str) -> Option<f64>,
) -> Result<(), Error> {
    let text = builder.sources[0].text.clone();
    let tokens = read(&text).map_err(|mistake| builder.error_at(mistake.place, mistake.message))?;
    let contents = &mut builder.contents;
    let mut indexes = FxHashMap::default();
    for Token { text, place } in &tokens {
        let opcode = number(text).map(Opcode::Number).unwrap_or_else(|| {
            Opcode::Word(*indexes.entry(text).or_insert_with(|| {
                contents.strings.push(text.to_string());
                contents.strings.len() as u32 - 1
            }))
        });
        contents.code.push(Instruction { opcode, place: *place });
    }
    Ok(())
}

/// A cart's code, with each place as the running program numbers it.
pub fn load<'a>(vm: &Vm, cart: &'a Built) -> Outcome<impl Iterator<Item = Instruction> + use<'a>> {
    let first_file = vm.program.files.count() as u32;
    vm.program.load(&cart.contents, &cart.sources)?;
    Ok(cart.contents.code.iter().map(move |&Instruction { opcode, place }| Instruction {
        opcode,
        place: Place { file: first_file + place.file, ..place },
    }))
}

pub fn site(place: Place, word: Name, inside: Option<Name>) -> Site {
    Site { place, word: Some(word), inside, caller: None }
}
