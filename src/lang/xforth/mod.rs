//! X-Forth source into bytecode. This handles what happens at build time: `include`, `cart`, the words
//! that name files, and documentation.

pub mod arguments;
mod file_names;
pub mod hints;
pub mod lexer;
mod origins;
pub mod prompt;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::Builder;
use super::diagnostic::{Error, Location};
use crate::cart::Place;
use crate::cart::code::{Instruction, Opcode};
use crate::limits;
use crate::machine::profile::Profile;
use lexer::{Lexer, Mistake, Token};

#[derive(Default)]
struct Compiler {
    code: Vec<Instruction>,
    strings: Vec<String>,
    indexes: FxHashMap<String, u32>,
    /// The position in `code` of each block that is open, and of the last that was closed.
    open: Vec<usize>,
    last_block: usize,
    has_details: bool,
}

pub fn compile(builder: &mut Builder) -> Result<(), Error> {
    let mut compiler = Compiler::default();
    compiler.file(builder, 0, 0)?;
    compiler.pack_files(builder)?;
    compiler.fit_numbers(builder)?;
    compiler.finish(builder);
    Ok(())
}

/// A string that was never closed may have been closed with a curly quote.
fn misread(builder: &Builder, mistake: Mistake) -> Error {
    let mut error = builder.error_at(mistake.place, mistake.message);
    let rest = error.0.location.as_ref().map_or("", Location::rest_of_line);
    error.0.hint = rest
        .find(['“', '”'])
        .filter(|_| mistake.is_unfinished)
        .and_then(|at| hints::for_typography(&rest[at..]));
    error
}

fn is_definer(name: &str) -> bool {
    matches!(name, "con" | "var" | "val")
}

impl Compiler {
    fn intern(&mut self, text: &str) -> u32 {
        if let Some(&index) = self.indexes.get(text) {
            return index;
        }
        self.strings.push(text.to_owned());
        self.indexes.insert(text.to_owned(), self.strings.len() as u32 - 1);
        self.strings.len() as u32 - 1
    }

    fn string(&self, index: u32) -> &str {
        &self.strings[index as usize]
    }

    fn file(&mut self, builder: &mut Builder, file: u32, includes_deep: usize) -> Result<(), Error> {
        let text = Arc::clone(&builder.sources[file as usize].text);
        let outside = self.open.len();
        let mut note = None;
        for lexeme in Lexer::new(&text, file) {
            let lexeme = lexeme.map_err(|mistake| misread(builder, mistake))?;
            let place = lexeme.place;
            let opcode = match lexeme.token {
                Token::Comment => continue,
                Token::Note(text) => {
                    note = Some((text, place));
                    continue;
                }
                Token::Open if self.open.len() == limits::NESTING => {
                    return Err(
                        builder.error_at(place, format!("Blocks are nested over {} deep", limits::NESTING))
                    );
                }
                Token::Open => {
                    self.open.push(self.code.len());
                    Opcode::Open
                }
                Token::Close if self.open.len() == outside => {
                    return Err(builder.error_at(place, "Unmatched ], no block is open"));
                }
                Token::Close => {
                    self.last_block = self.open.pop().unwrap_or_default();
                    Opcode::Close
                }
                Token::Number(number) => Opcode::Number(number),
                Token::Symbol(name) => Opcode::Symbol(self.intern(name)),
                Token::Text(text) => Opcode::Text(self.intern(&text)),
                Token::Word("True") => Opcode::Bool(true),
                Token::Word("False") => Opcode::Bool(false),
                Token::Word("Undefined") => Opcode::Undefined,
                Token::Word("include") if self.include(builder, includes_deep)? => continue,
                Token::Word("cart") if self.details(builder, place)? => continue,
                Token::Word(name) => {
                    if let Some((text, place)) = note.filter(|_| is_definer(name)) {
                        let opcode = Opcode::Doc(self.intern(text));
                        self.code.push(Instruction { opcode, place });
                    }
                    Opcode::Word(self.intern(name))
                }
            };
            note = None;
            if self.code.len() >= limits::TOKENS {
                return Err(builder.error_at(place, Mistake::too_many_tokens(place).message));
            }
            self.code.push(Instruction { opcode, place });
        }
        match self.open[outside..].last() {
            Some(&start) => Err(builder.error_at(self.code[start].place, "Unclosed block, a ] is missing")),
            None => Ok(()),
        }
    }

    /// False if no literal names the file, which leaves the word to fail when it is reached.
    fn include(&mut self, builder: &mut Builder, includes_deep: usize) -> Result<bool, Error> {
        let Some(&Instruction { opcode: Opcode::Text(name), place }) = self.code.last() else {
            return Ok(false);
        };
        if includes_deep == limits::NESTING {
            return Err(builder.error_at(place, format!("Includes are nested over {} deep", limits::NESTING)));
        }
        self.code.pop();
        if let Some(file) = builder.include(self.string(name), place)? {
            self.file(builder, file, includes_deep + 1)?;
        }
        Ok(true)
    }

    /// Reads the table before `cart`. False if there is no literal one.
    fn details(&mut self, builder: &mut Builder, word: Place) -> Result<bool, Error> {
        if self.code.last().is_none_or(|last| last.opcode != Opcode::Close)
            || self.code.get(self.last_block).is_none()
        {
            return Ok(false);
        }
        if !self.open.is_empty() || std::mem::replace(&mut self.has_details, true) {
            return Err(builder.error_at(word, "cart: It belongs at the top level, and only once"));
        }
        let table = self.code.split_off(self.last_block);
        for pair in table.get(1..table.len() - 1).unwrap_or_default().chunks(2) {
            let key = if let Opcode::Symbol(key) = pair[0].opcode { self.string(key) } else { "" };
            let details = &mut builder.contents.details;
            match (key, pair.get(1).map(|value| value.opcode)) {
                ("title", Some(Opcode::Text(text))) => details.title = self.string(text).into(),
                ("author", Some(Opcode::Text(text))) => details.author = self.string(text).into(),
                ("id", Some(Opcode::Text(text))) => details.id = self.string(text).into(),
                ("profile", Some(Opcode::Symbol(name)))
                    if let Some(profile) = Profile::named(self.string(name)) =>
                {
                    details.profile = builder.choices.profile.unwrap_or(profile);
                }
                _ => {
                    let hint = "it knows title:, author: and id: with a string, and profile: with standard:, nes: or chip8:";
                    return Err(builder
                        .error_at(pair[0].place, "cart: This detail isn't understood")
                        .hint(hint));
                }
            }
        }
        Ok(true)
    }

    /// The names that the program may give a meaning of its own: symbols at the top level and in lists of
    /// names, or any symbol if a block defines something.
    fn own_names(&self) -> FxHashSet<u32> {
        let mut names = FxHashSet::default();
        let (mut depth, mut nested, mut defines_in_block) = (0, Vec::new(), false);
        for (index, instruction) in self.code.iter().enumerate() {
            match instruction.opcode {
                Opcode::Open => depth += 1,
                Opcode::Symbol(name) if depth == 0 => drop(names.insert(name)),
                Opcode::Symbol(name) => nested.push(name),
                Opcode::Word(name) => defines_in_block |= depth > 0 && is_definer(self.string(name)),
                Opcode::Close => {
                    depth -= 1;
                    let symbol = |before: &Instruction| {
                        if let Opcode::Symbol(name) = before.opcode { Some(name) } else { None }
                    };
                    let symbols: Vec<u32> = self.code[..index].iter().rev().map_while(symbol).collect();
                    if self.code[index - symbols.len() - 1].opcode == Opcode::Open {
                        names.extend(symbols);
                    }
                }
                _ => {}
            }
        }
        names.extend(nested.into_iter().filter(|_| defines_in_block));
        names
    }

    fn fit_numbers(&mut self, builder: &Builder) -> Result<(), Error> {
        let profile = builder.contents.details.profile;
        for instruction in self.code.iter_mut().filter(|_| profile.is_16_bit()) {
            if let Opcode::Number(number) = &mut instruction.opcode {
                if number.fract() != 0.0 {
                    let message =
                        format!("{number} is not a whole number, and the {profile} profile has no others");
                    return Err(builder.error_at(instruction.place, message));
                }
                *number = ((*number % 65_536.0) as i32 as i16).into();
            }
        }
        Ok(())
    }

    /// Keeps only the strings that are used, with words first since their opcodes can then be short.
    fn finish(mut self, builder: &mut Builder) {
        let mut renumbered = vec![None; self.strings.len()];
        let kept = &mut builder.contents.strings;
        for words_only in [true, false] {
            for instruction in &mut self.code {
                let index = match &mut instruction.opcode {
                    Opcode::Word(index) if words_only => index,
                    Opcode::Symbol(index) | Opcode::Text(index) | Opcode::Doc(index) if !words_only => index,
                    _ => continue,
                };
                *index = *renumbered[*index as usize].get_or_insert_with(|| {
                    kept.push(std::mem::take(&mut self.strings[*index as usize]));
                    kept.len() as u32 - 1
                });
            }
        }
        builder.contents.code = self.code;
    }
}
