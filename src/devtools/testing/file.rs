//! Building a test file. The game that it includes is built apart, just as `xfvm build` would, so that
//! tests take none of its cart's space, and it may be a built cart or in another language.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::words::{WORDS, alias};
use crate::assets::{self, files::find};
use crate::cart::code::Opcode;
use crate::cart::{Contents, Language, Place};
use crate::lang::build::{Builder, Choices, Files};
use crate::lang::xforth::lexer::{Lexer, Token};
use crate::lang::{self, text};
use crate::{Cart, Error, limits};

pub fn is_test_file(path: &Path) -> bool {
    path.as_os_str().to_string_lossy().to_ascii_lowercase().ends_with(".test.xf")
}

pub struct TestFile {
    pub path: PathBuf,
    /// An empty cart if the file includes nothing.
    pub game: Cart,
    pub game_path: Option<PathBuf>,
    /// The file's own code, with whatever else it includes. The file itself is the first source.
    pub code: Arc<Contents>,
    pub sources: Vec<(String, Arc<str>)>,
    /// The place of the game's `include`, and the index that the game has among the sources.
    game_position: Option<(Place, usize)>,
}

impl TestFile {
    /// The choices are for the game. The test file is X-Forth, in the game's profile.
    pub fn open(files: &dyn Files, path: &Path, choices: Choices) -> Result<Self, Error> {
        let named = |why: String| Error::new(format!("{}: {why}", path.display()));
        let bytes = files.read(path, limits::SOURCE_BYTES).map_err(|error| named(error.to_string()))?;
        let text = text::decode(&bytes).map_err(|error| named(error.to_string()))?;
        let game = find_game(files, path, &text, choices)?;

        let inputs = game.iter().flat_map(|game| game.source_paths());
        let rest =
            Without { files, left_out: inputs.filter_map(|path| files.canonical(&path).ok()).collect() };
        let profile = game.as_ref().map(|game| game.cart.profile()).or(choices.profile);
        let mut builder =
            Builder::new(&rest, path, text.into(), Choices { language: Some(Language::XForth), profile });
        builder.from_library.extend(game.iter().flat_map(|game| game.cart.contents().files.clone()));
        if let Some(Included { cart, .. }) = &game {
            builder.follow(vec![cart.built.contents.clone()], assets::palette_of(cart.contents()));
        }
        lang::compile(&mut builder)?;
        alias_test_words(&mut builder.contents);

        let game_position = game.as_ref().map(|game| {
            let wanted = files.canonical(&game.path).ok();
            let index =
                builder.sources.iter().position(|source| files.canonical(&source.path).ok() == wanted);
            (game.place, index.unwrap_or_default())
        });
        let (game_path, game) = match game {
            Some(game) => (Some(game.path), game.cart),
            None => {
                let profile = Some(builder.contents.details.profile);
                (None, Cart::from_text("test", "", Choices { language: None, profile })?)
            }
        };
        let sources = builder.sources.iter();
        Ok(Self {
            path: path.to_owned(),
            game,
            game_path,
            sources: sources
                .map(|source| (source.path.to_string_lossy().into(), source.text.clone()))
                .collect(),
            code: Arc::new(builder.contents),
            game_position,
        })
    }

    /// Whether the game's names are the test's too.
    pub fn shares_names(&self) -> bool {
        self.game.contents().details.language == Language::XForth
    }

    /// Tells whether top-level code at a place in `code` comes after the game's.
    pub fn follows_game(&self) -> impl Fn(Place) -> bool + Clone + use<> {
        let position = self.game_position;
        move |place| {
            position.is_none_or(|(include, index)| match place.file {
                0 => (place.line, place.column) > (include.line, include.column),
                file => file as usize > index,
            })
        }
    }

    /// A path from the test file's folder.
    pub fn beside(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path.with_file_name("").join(name)
    }
}

/// A file that a test file includes at its top level.
struct Included {
    path: PathBuf,
    place: Place,
    cart: Cart,
}

impl Included {
    fn is_playable(&self) -> bool {
        let contents = self.cart.contents();
        let string = |index: u32| contents.strings[index as usize].as_str();
        contents.details.language != Language::XForth
            || self.cart.built.sources.is_empty()
            || contents.code.iter().any(|instruction| match instruction.opcode {
                Opcode::Symbol(name) => matches!(string(name), "update" | "draw"),
                Opcode::Word(name) => string(name) == "flip",
                _ => false,
            })
    }

    fn source_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.cart.built.sources.iter().map(|(path, _)| path.into()).chain([self.path.clone()])
    }
}

/// The first included file that makes frames, or else the first of all.
fn find_game(
    files: &dyn Files,
    test: &Path,
    text: &str,
    choices: Choices,
) -> Result<Option<Included>, Error> {
    let (mut first, mut depth, mut name) = (None, 0_usize, None);
    for lexeme in Lexer::new(text, 0).map_while(Result::ok) {
        match (lexeme.token, name.take()) {
            (Token::Open, _) => depth += 1,
            (Token::Close, _) => depth = depth.saturating_sub(1),
            (Token::Text(text), _) if depth == 0 => name = Some(text),
            (Token::Comment | Token::Note(_), before) => name = before,
            (Token::Word("include"), Some(name)) => {
                let folders = [&test.with_file_name(""), Path::new("")];
                let found =
                    |folder: &Path| Some(folder.join(find(files, &[folder], Path::new(&*name)).ok()?.1));
                let is_other = |path: &PathBuf| {
                    files.canonical(path).is_ok_and(|it| files.canonical(test).ok() != Some(it))
                };
                let Some(path) = folders.into_iter().filter_map(found).find(is_other) else { continue };
                // An `.xf` file may be a part of the tests, whatever the game is written in.
                let language = choices.language.filter(|_| lang::of_path(&path) != Some(Language::XForth));
                let cart = Cart::open_among(files, &path, Choices { language, ..choices })?;
                let included = Included { path, place: lexeme.place, cart };
                if included.is_playable() {
                    return Ok(Some(included));
                }
                first.get_or_insert(included);
            }
            _ => {}
        }
    }
    Ok(first)
}

/// Shows the game's files as empty, so that including one adds nothing.
struct Without<'a> {
    files: &'a dyn Files,
    left_out: Vec<PathBuf>,
}

impl Files for Without<'_> {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        if self.left_out.contains(&self.canonical(path)?) {
            Ok(Vec::new())
        } else {
            self.files.read(path, limit)
        }
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.files.canonical(path)
    }

    fn names_in(&self, folder: &Path) -> Vec<OsString> {
        self.files.names_in(folder)
    }
}

/// Points the test words in the first source at their aliases. A `let` or `with` may still hide one.
fn alias_test_words(contents: &mut Contents) {
    let Contents { code, strings, .. } = contents;
    let first_alias = strings.len();
    strings.extend(WORDS.iter().map(alias));
    let is_word = |opcode: Opcode, wanted: &str| matches!(opcode, Opcode::Word(name) if strings[name as usize] == wanted);
    let mut names = Vec::new();
    let (mut open, mut closed) = (Vec::new(), Vec::new());
    for (position, instruction) in code.iter().enumerate() {
        match instruction.opcode {
            Opcode::Open => open.push(position),
            Opcode::Close => closed.push(open.pop().unwrap_or_default()..position),
            Opcode::Word(_) => names.push(position),
            _ => {}
        }
        let ending_at = |end: usize| closed.iter().rev().find(|block| block.end + 1 == end).cloned();
        if is_word(instruction.opcode, "let") {
            names.extend(ending_at(position).into_iter().flatten());
        } else if is_word(instruction.opcode, "with") {
            names.extend(ending_at(position).and_then(|body| ending_at(body.start)).into_iter().flatten());
        }
    }
    for position in names {
        let is_own = code[position].place.file == 0;
        if let Opcode::Word(name) | Opcode::Symbol(name) = &mut code[position].opcode
            && let Some(index) =
                WORDS.iter().position(|word| is_own && word.name() == strings[*name as usize])
        {
            *name = (first_alias + index) as u32;
        }
    }
}
