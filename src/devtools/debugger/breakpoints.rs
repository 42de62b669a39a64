//! Breakpoints by line, and which lines can have them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Language;
use crate::console::debugging;
use crate::lang::expression::Expression;
use crate::lang::prompt::{self, Colour};

/// Words that only mark the shape of the code. Nothing runs for them.
const MARKERS: [&str; 8] = ["con", ":", ";", "then", "endif", "else", "begin", "endcase"];

#[derive(Clone, Default)]
pub struct Breakpoint {
    pub condition: Option<Expression>,
    /// With one, it prints this and doesn't stop.
    pub message: Option<Vec<Piece>>,
}

/// Part of a log message.
#[derive(Clone)]
pub enum Piece {
    Text(String),
    Value(Expression),
}

/// Finds the files that a program's errors and calls name.
#[derive(Clone)]
pub struct Sources {
    folder: PathBuf,
    found: Rc<RefCell<FxHashMap<String, PathBuf>>>,
}

impl Sources {
    pub fn in_folder(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), found: Rc::default() }
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.join(name).components().collect()
    }

    /// The same for every spelling of one file.
    fn identity_of(&self, name: &str) -> PathBuf {
        let mut found = self.found.borrow_mut();
        found.entry(name.to_owned()).or_insert_with(|| identity(&self.path_of(name))).clone()
    }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

#[derive(Default)]
pub struct Breakpoints(BTreeMap<PathBuf, BTreeMap<u32, Breakpoint>>);

impl Breakpoints {
    pub fn set(&mut self, file: &Path, lines: BTreeMap<u32, Breakpoint>) {
        self.0.insert(identity(file), lines);
    }

    pub fn at(&self, sources: &Sources, name: &str, line: u32) -> Option<&Breakpoint> {
        self.0.get(&sources.identity_of(name))?.get(&line)
    }

    pub fn for_console(&self, sources: &Sources) -> debugging::Breakpoints {
        let (copy, sources) = (Self(self.0.clone()), sources.clone());
        Rc::new(move |name, line| copy.at(&sources, name, line).is_some())
    }
}

/// The lines of a source file that have something to run, counted from 1.
pub fn lines_with_code(text: &str, language: Language) -> BTreeSet<u32> {
    let starts: Vec<usize> = text.match_indices('\n').map(|(end, _)| end + 1).collect();
    let runs = |(span, colour): &(std::ops::Range<usize>, Colour)| match colour {
        Colour::Number | Colour::Text => true,
        Colour::Word => !MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(&text[span.clone()])),
        Colour::Symbol | Colour::Comment => false,
    };
    let tokens = prompt::of(language).colours(text).into_iter().filter(runs);
    tokens.map(|(span, _)| starts.partition_point(|&start| start <= span.start) as u32 + 1).collect()
}
