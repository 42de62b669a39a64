//! Building a cart: its source, and the files that the source names with a literal.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::library;
use super::scanner::{CONDITION_ENDS, CONDITIONS, DEFINING, INCLUDING, Token, scan};
use crate::cart::{Asset, AssetKind, Contents, Place};
use crate::lang::build::{Builder, FileWord, Meaning, Request};
use crate::lang::diagnostic::Error;
use crate::vm::runtime::game_loop::CALLBACKS;

#[derive(Default)]
struct Packer {
    /// The names that the program gives a meaning of its own.
    own_names: FxHashSet<String>,
    /// It may write a file before it includes it.
    makes_files: bool,
    found: Vec<[String; 2]>,
    /// The words that take files, where they also come after something other than a string.
    seen_alone: FxHashSet<&'static str>,
    /// Each with whether it is sure to be compiled.
    requests: Vec<(Request, bool)>,
    /// For each word that includes a file, the first that could not be packed.
    misses: Vec<(String, Error)>,
}

pub fn compile(builder: &mut Builder) -> Result<(), Error> {
    let (mut packer, mut file) = (Packer::default(), 0);
    while file < builder.sources.len() {
        packer.file(builder, file as u32);
        file += 1;
    }
    let is_real = |word: &String| !(packer.own_names.contains(word) || packer.makes_files);
    if let Some((_, error)) = packer.misses.iter().find(|(word, _)| is_real(word)) {
        return Err(error.clone());
    }
    packer.pack_files(builder)?;
    let sources =
        builder.contents.files.iter().zip(&builder.sources).map(|(name, source)| {
            Asset::new(AssetKind::Source, name.clone(), source.text.as_bytes().to_vec())
        });
    builder.contents.assets.extend(sources);
    packer.found.sort();
    packer.found.dedup();
    builder.contents.strings = packer.found.concat();
    Ok(())
}

impl Packer {
    fn pack_files(&mut self, builder: &mut Builder) -> Result<(), Error> {
        self.requests.sort_by_key(|(request, _)| request.word.kind != AssetKind::Palette);
        for (request, is_certain) in &mut self.requests {
            let word = request.word;
            // A program's own defining words can give a name a meaning in ways that don't show here.
            let may_be_own = self.seen_alone.contains(word.name) || !builder.earlier.is_empty();
            request.meaning = match self.own_names.contains(word.name) {
                true => Meaning::Own,
                false if may_be_own && !word.is_in_first_release() => Meaning::Unsure,
                false => Meaning::BuiltIn,
            };
            match builder.pack(request) {
                Ok(in_cart) => self.found.extend(in_cart.map(|in_cart| [request.name.clone(), in_cart])),
                Err(error) if *is_certain => return Err(error),
                Err(_) => {}
            }
        }
        Ok(())
    }

    fn file(&mut self, builder: &mut Builder, file: u32) {
        let text = Arc::clone(&builder.sources[file as usize].text);
        let (mut place, mut counted) = (Place { file, line: 1, column: 1 }, 0);
        let mut last = (Token::OtherText, place, false);
        let (mut conditions, mut is_defining) = (0_usize, false);
        for (token, span) in scan(&text) {
            let passed = &text[std::mem::replace(&mut counted, span.start)..span.start];
            for letter in passed.chars() {
                (place.line, place.column) =
                    if letter == '\n' { (place.line + 1, 1) } else { (place.line, place.column + 1) };
            }
            // A file that may never be needed is packed if it is there, and is otherwise missed when it is reached.
            let miss = match (&last, &token) {
                ((Token::Word(word), _, starts_line), Token::Name) if INCLUDING.contains(&word.as_str()) => {
                    let name = &text[span.clone()];
                    let is_certain = !is_defining && *starts_line && name.contains('.');
                    self.include(builder, name, place).err().filter(|_| is_certain).map(|error| (word, error))
                }
                ((Token::Word(word), ..), Token::Name) if DEFINING.contains(&word.as_str()) => {
                    self.own_names.insert(text[span.clone()].to_ascii_lowercase());
                    None
                }
                ((before, at, _), Token::Word(word)) if let Some(word) = FileWord::named(word) => {
                    if let Token::Literal(literal) = before {
                        let (name, meaning) = (String::from_utf8_lossy(literal).into(), Meaning::BuiltIn);
                        let request = Request { word, name, at: *at, meaning, is_top_level: !is_defining };
                        self.requests.push((request, conditions == 0));
                    } else {
                        self.seen_alone.insert(word.name);
                    }
                    None
                }
                ((Token::Literal(literal), at, _), Token::Word(word)) => {
                    let is_certain = !(is_defining && matches!(word.as_str(), "included" | "required"));
                    let outcome = self.literal(builder, &String::from_utf8_lossy(literal), word, *at);
                    outcome.err().filter(|_| is_certain).map(|error| (word, error))
                }
                _ => None,
            };
            if let Some((word, error)) = miss.filter(|_| conditions == 0)
                && self.misses.iter().all(|(earlier, _)| earlier != word)
            {
                self.misses.push((word.clone(), error));
            }
            match if let Token::Word(word) = &token { word.as_str() } else { "" } {
                word if CONDITIONS.contains(&word) => conditions += 1,
                word if CONDITION_ENDS.contains(&word) => conditions = conditions.saturating_sub(1),
                ":" | ":noname" => is_defining = true,
                ";" => is_defining = false,
                "create-file" => self.makes_files = true,
                _ => {}
            }
            // A string's place is that of its text, past the `s"`.
            let opener =
                text[span.clone()].find(char::is_whitespace).filter(|_| matches!(token, Token::Literal(_)));
            let at = Place { column: place.column + opener.map_or(0, |length| length as u32 + 1), ..place };
            last = (token, at, span.start == 0 || passed.contains('\n'));
        }
    }

    fn literal(&mut self, builder: &mut Builder, text: &str, word: &str, at: Place) -> Result<(), Error> {
        let details = &mut builder.contents.details;
        match word {
            "cart-title" => details.title = text.into(),
            "cart-author" => details.author = text.into(),
            "cart-id" => details.id = text.into(),
            "included" | "required" => self.include(builder, text, at)?,
            _ => {}
        }
        Ok(())
    }

    fn include(&mut self, builder: &mut Builder, name: &str, at: Place) -> Result<(), Error> {
        if library::text(name).is_some() && !builder.can_find(name, at.file) {
            return Ok(());
        }
        if let Some(file) = builder.include(name, at)? {
            self.found.push([name.into(), builder.contents.files[file as usize].clone()]);
        }
        Ok(())
    }
}

/// Whether a program looks like a game, whose clock must count frames even before the first has passed.
/// One that calls its own `draw`, or has its own `flip`, may have been written with no console in mind.
pub fn uses_frames(cart: &Contents) -> bool {
    let sources = cart.assets.iter().filter(|asset| asset.kind == AssetKind::Source);
    let (mut defined, mut used) = (FxHashSet::default(), FxHashSet::default());
    for text in sources.filter_map(|asset| str::from_utf8(&asset.bytes).ok()) {
        let mut follows_definer = false;
        for (token, span) in scan(text) {
            let word = if let Token::Word(word) = &token { word.as_str() } else { "" };
            let is_defined = std::mem::replace(&mut follows_definer, DEFINING.contains(&word));
            let name =
                CALLBACKS.into_iter().chain(["flip"]).find(|it| text[span.clone()].eq_ignore_ascii_case(it));
            if is_defined { &mut defined } else { &mut used }.extend(name);
        }
    }
    let has_callback = CALLBACKS.iter().any(|name| defined.contains(name) && !used.contains(name));
    has_callback || (used.contains("flip") && !defined.contains("flip"))
}

/// A part of a command line.
#[derive(Clone)]
pub enum Piece {
    File(PathBuf),
    Code(String),
}

/// The program that a command line stands for.
pub fn command_line(pieces: &[Piece]) -> String {
    let line = |piece: &Piece| match piece {
        Piece::Code(code) => format!("{code}\n"),
        Piece::File(path) => {
            let name = path.to_string_lossy().replace('\\', "\\\\").replace('"', "\\q").replace('\n', "\\n");
            format!("s\\\" {name}\" included\n")
        }
    };
    pieces.iter().map(line).collect()
}
