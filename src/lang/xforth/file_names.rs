//! The strings in a program that name files.
//!
//! `"theme.mml" song` packs a file, and its string becomes the file's name in the cart. But a program may
//! have a `song` of its own, which must get its string as it was written.

use rustc_hash::FxHashMap;

use super::{Compiler, is_definer};
use crate::cart::code::{Instruction, Opcode};
use crate::cart::{AssetKind, Contents};
use crate::lang::build::{Builder, FileWord, Meaning, Request};
use crate::lang::diagnostic::Error;

/// A symbol just before one of these is a key.
const READERS: [&str; 9] =
    ["get", "need", "has?", "==", "!=", "tile-get", "map-get", "layer-get", "tileset-get"];
/// A symbol that meets one of these before any definer is a key too.
const WRITERS: [&str; 3] = ["set", "add-to", "change"];
/// Following each mention of a name may read the rest of the program, so only this many are followed.
const MOST_MENTIONS: usize = 500;

/// Where a program may give one name a meaning.
#[derive(Default)]
struct Mentions {
    /// The position of the first thing that could.
    first: Option<usize>,
    /// The first position from which it is surely defined.
    defined_at: Option<usize>,
    /// Each list of names that has it, and the end of the block around that list.
    bound: Vec<(usize, usize)>,
}

impl Mentions {
    fn of(name: &str, code: &[Instruction], strings: &[String]) -> Self {
        let text = |index: u32| strings[index as usize].as_str();
        let first_conversion = code.iter().position(
            |it| matches!(it.opcode, Opcode::Word(word) if matches!(text(word), "to-symbol" | "symbol-from-string")),
        );
        let passes_names = has_definer_without_name(code, strings);
        let mut mentions = Self { first: first_conversion, ..Self::default() };
        let (mut depth, mut count) = (0_usize, 0);
        for (position, instruction) in code.iter().enumerate() {
            depth = after(depth, instruction.opcode).unwrap_or(0);
            let is_mention = match instruction.opcode {
                Opcode::Symbol(symbol) => text(symbol) == name,
                Opcode::Text(string) => {
                    first_conversion.is_some() && text(string).trim_end_matches(':') == name
                }
                _ => false,
            };
            if !is_mention || count == MOST_MENTIONS {
                continue;
            }
            count += 1;
            mentions.bound.extend(binding(code, strings, position));
            let definer = match fate_of(code, strings, position) {
                Fate::Defined(definer) => Some(if passes_names { position } else { definer }),
                Fate::Unknown if passes_names => Some(position),
                Fate::Unknown | Fate::Key => None,
            };
            mentions.defined_at = mentions.defined_at.or(definer);
            // In `song: "theme.mml" song val`, the name is not defined until the end.
            let from = definer.filter(|_| depth == 0).unwrap_or(position);
            mentions.first = Some(mentions.first.map_or(from, |first| first.min(from)));
        }
        mentions
    }

    /// The top level runs in order, but a block may run after anything.
    fn meaning_at(&self, position: usize, is_top_level: bool) -> Meaning {
        let comes_first = |other: usize| !is_top_level || other < position;
        let is_bound = self.bound.iter().any(|&(start, end)| (start..end).contains(&position));
        if is_bound || self.defined_at.is_some_and(comes_first) {
            Meaning::Own
        } else if self.first.is_some_and(comes_first) {
            Meaning::Unsure
        } else {
            Meaning::BuiltIn
        }
    }
}

/// How deep in blocks the code is after an instruction, or `None` if it has left the one that it was in.
fn after(depth: usize, opcode: Opcode) -> Option<usize> {
    match opcode {
        Opcode::Open => Some(depth + 1),
        Opcode::Close => depth.checked_sub(1),
        _ => Some(depth),
    }
}

/// The rest of a block from a position, leaving out what is inside further blocks.
fn rest_of_block(code: &[Instruction], start: usize) -> impl Iterator<Item = (usize, Opcode)> {
    let with_depths = (start..code.len()).scan(0, |depth, position| {
        *depth = after(*depth, code[position].opcode)?;
        Some((*depth, position))
    });
    with_depths.filter(|&(depth, _)| depth == 0).map(|(_, position)| (position, code[position].opcode))
}

/// What becomes of a symbol, as far as its own block shows.
enum Fate {
    /// By the `con`, `var` or `val` at this position.
    Defined(usize),
    Key,
    Unknown,
}

fn fate_of(code: &[Instruction], strings: &[String], symbol: usize) -> Fate {
    for (position, opcode) in rest_of_block(code, symbol + 1) {
        let Opcode::Word(word) = opcode else { continue };
        match strings[word as usize].as_str() {
            word if is_definer(word) => return Fate::Defined(position),
            word if WRITERS.contains(&word) => return Fate::Key,
            word if position == symbol + 1 && READERS.contains(&word) => return Fate::Key,
            _ => {}
        }
    }
    Fate::Unknown
}

/// Whether a block defines a name that it is given, as `def: [ con ] con` does.
fn has_definer_without_name(code: &[Instruction], strings: &[String]) -> bool {
    // For each open block, whether a symbol has come since its last definer.
    let mut has_symbol = Vec::new();
    for instruction in code {
        match (instruction.opcode, has_symbol.last_mut()) {
            (Opcode::Open, _) => has_symbol.push(false),
            (Opcode::Close, _) => _ = has_symbol.pop(),
            (Opcode::Symbol(_), Some(has_one)) => *has_one = true,
            (Opcode::Word(word), Some(false)) if is_definer(&strings[word as usize]) => return true,
            (Opcode::Word(word), Some(has_one)) if is_definer(&strings[word as usize]) => *has_one = false,
            _ => {}
        }
    }
    false
}

/// The code in which `let` or `with` binds the symbol at a position.
fn binding(code: &[Instruction], strings: &[String], symbol: usize) -> Option<(usize, usize)> {
    let close = (symbol..code.len()).find(|&position| !matches!(code[position].opcode, Opcode::Symbol(_)))?;
    let is_word = |opcode, name| matches!(opcode, Opcode::Word(word) if strings[word as usize] == name);
    let mut rest = rest_of_block(code, close + 1);
    match (code[close].opcode, rest.next()?.1) {
        (Opcode::Close, next) if is_word(next, "let") => Some((close, rest.last()?.0 + 1)),
        (Opcode::Close, Opcode::Close) => {
            rest.next().filter(|it| is_word(it.1, "with")).map(|it| (close, it.0))
        }
        _ => None,
    }
}

/// What a word means after another cart's code has run, as it has for a test or an entry at the prompt.
fn meaning_after(cart: &Contents, name: &str) -> Meaning {
    Mentions::of(name, &cart.code, &cart.strings).meaning_at(cart.code.len().saturating_sub(1), false)
}

impl Compiler {
    pub(super) fn pack_files(&mut self, builder: &mut Builder) -> Result<(), Error> {
        let mut requests = self.requests(builder);
        requests.sort_by_key(|(_, request)| request.word.kind != AssetKind::Palette);
        let names =
            requests.iter().map(|(_, request)| builder.pack(request)).collect::<Result<Vec<_>, _>>()?;
        let mut fonts = Vec::new();
        for ((position, request), in_cart) in requests.into_iter().zip(names) {
            let Some(in_cart) = in_cart else { continue };
            let keeps_its_string = match request.word.kind {
                AssetKind::Palette => true,
                AssetKind::Song => {
                    request.meaning != Meaning::BuiltIn && builder.also_name(&in_cart, &request)
                }
                _ => false,
            };
            if !keeps_its_string {
                self.code[position].opcode = Opcode::Text(self.intern(&in_cart));
            }
            fonts.extend((request.word.kind == AssetKind::Font).then_some(position + 1));
        }
        // `font` takes two values, so that every word that uses it has a fixed effect. A file needs only one.
        if !fonts.is_empty() {
            let with_codes = self.code.iter().enumerate().flat_map(|(position, instruction)| {
                let code = Instruction { opcode: Opcode::Number(0.0), place: instruction.place };
                fonts.binary_search(&position).is_ok().then_some(code).into_iter().chain([*instruction])
            });
            self.code = with_codes.collect();
        }
        Ok(())
    }

    /// Each string that is followed by a word that takes a file, with its position.
    fn requests(&self, builder: &Builder) -> Vec<(usize, Request)> {
        let own_names = self.own_names();
        let mut mentions = FxHashMap::default();
        let (mut requests, mut depth) = (Vec::new(), 0);
        for (position, pair) in self.code.windows(2).enumerate() {
            depth = after(depth, pair[0].opcode).unwrap_or(0);
            let (Opcode::Text(name), Opcode::Word(index)) = (pair[0].opcode, pair[1].opcode) else {
                continue;
            };
            let Some(word) = FileWord::named(self.string(index)) else { continue };
            let meaning = if word.is_in_first_release() {
                if own_names.contains(&index) { Meaning::Own } else { Meaning::BuiltIn }
            } else {
                let (own, earlier) = mentions.entry(index).or_insert_with(|| {
                    let earlier = builder.earlier.iter().map(|cart| meaning_after(cart, word.name)).max();
                    (Mentions::of(word.name, &self.code, &self.strings), earlier.unwrap_or(Meaning::BuiltIn))
                });
                own.meaning_at(position, depth == 0).max(*earlier)
            };
            let (name, at) = (self.string(name).into(), pair[0].place);
            requests.push((position, Request { word, name, at, meaning, is_top_level: depth == 0 }));
        }
        requests
    }
}
