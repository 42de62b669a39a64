//! Which program a file belongs to. A file that a game includes makes sense only as part of that game.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::assets::files::find;
use crate::devtools::testing::file::is_test_file;
use crate::lang::build::Files;
use crate::lang::xforth::lexer::{Lexer, Token};
use crate::lang::{self, text};
use crate::{Language, limits};

/// How many folders above a file its game's main file is looked for.
const FOLDERS_UP: usize = 3;

pub struct Programs<'a> {
    files: &'a dyn Files,
    /// What each file includes itself, by canonical paths.
    includes: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl<'a> Programs<'a> {
    pub fn among(files: &'a dyn Files) -> Self {
        Self { files, includes: FxHashMap::default() }
    }

    /// The file that starts the program: a main file here or above that includes this file, or else the
    /// largest program beside it that does, or else a test that does, or else the file itself.
    pub fn start_of(&mut self, file: &Path) -> PathBuf {
        let language = lang::of_path(file);
        let main = match language {
            Some(Language::XForth) => "main.xf",
            Some(Language::Forth) => "main.fs",
            _ => return file.to_owned(),
        };
        let is_part = !is_test_file(file) && !file.ends_with(main);
        let Some(wanted) = self.files.canonical(file).ok().filter(|_| is_part) else {
            return file.to_owned();
        };
        let folder = file.with_file_name("");
        let up = |folder: &PathBuf| match folder.file_name() {
            Some(_) => folder.parent().map(Path::to_owned),
            None => Some(folder.join("..")),
        };
        let mut mains =
            std::iter::successors(Some(folder.clone()), up).take(FOLDERS_UP + 1).map(|it| it.join(main));
        if let Some(main) = mains.find(|main| self.parts_of(main).contains(&wanted)) {
            return main;
        }
        let listed = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
        let beside = listed.map(|entry| folder.join(entry.file_name()));
        let ranked = beside.filter(|path| lang::of_path(path) == language).filter_map(|path| {
            let parts = self.parts_of(&path);
            parts[parts.len().min(1)..].contains(&wanted).then(|| (!is_test_file(&path), parts.len(), path))
        });
        ranked.max().map_or_else(|| file.to_owned(), |(.., path)| path)
    }

    /// A file, and then all that it includes however indirectly.
    fn parts_of(&mut self, start: &Path) -> Vec<PathBuf> {
        let mut parts: Vec<PathBuf> = self.files.canonical(start).into_iter().collect();
        let mut next = 0;
        while let Some(part) = parts.get(next).filter(|_| next < limits::INCLUDES) {
            let included = self.includes.entry(part.clone()).or_insert_with(|| included_by(self.files, part));
            for file in included {
                if !parts.contains(file) {
                    parts.push(file.clone());
                }
            }
            next += 1;
        }
        parts
    }
}

/// It reads tokens and doesn't build, so that a file with a mistake in it still has its parts.
fn included_by(files: &dyn Files, path: &Path) -> Vec<PathBuf> {
    let text = files.read(path, limits::SOURCE_BYTES).ok().and_then(|bytes| text::decode(&bytes).ok());
    let text = text.unwrap_or_default();
    let file = |name: &str| {
        let folders = [&path.with_file_name(""), Path::new("")];
        let (index, name) = find(files, &folders, Path::new(name)).ok()?;
        files.canonical(&folders[index].join(name)).ok()
    };
    if lang::of_path(path) == Some(Language::Forth) {
        return super::forth::included_names(&text).into_iter().filter_map(file).collect();
    }
    let tokens = Lexer::new(&text, 0).flatten().map(|lexeme| lexeme.token);
    let tokens: Vec<Token> =
        tokens.filter(|token| !matches!(token, Token::Comment | Token::Note(_))).collect();
    let included = |pair: &[Token]| match pair {
        [Token::Text(name), Token::Word("include")] => file(name),
        _ => None,
    };
    tokens.windows(2).filter_map(included).collect()
}
