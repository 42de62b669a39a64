//! `xfvm check`: the mistakes in a program that show without running it. Where it can't know, it
//! says nothing. `docs/reference/checker.md` has the rules.

mod builtins;
mod control;
mod flow;
mod forgotten;
mod forth;
mod loops;
mod names;
mod programs;
mod stack;
mod tree;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::testing::file::{TestFile, is_test_file};
use crate::cart::{Contents, Place};
use crate::lang::build::{Choices, Files};
use crate::lang::diagnostic::Location;

use crate::{Cart, Error, Language, Profile, lang};
use names::Meaning;
pub use programs::Programs;
use tree::Tree;
use walk::Checker;

#[derive(Clone, PartialEq)]
pub struct Finding {
    pub error: Error,
    pub is_warning: bool,
}

/// A name that the program defines.
pub struct Name {
    pub name: String,
    pub role: Role,
    /// What is inside the `( … )` before its `con`, `var` or `val`.
    pub doc: Option<String>,
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Word,
    Variable,
    Constant,
}

#[derive(Default)]
pub struct Report {
    /// In the order of the source.
    pub findings: Vec<Finding>,
    /// `None` if the program doesn't build.
    pub names: Option<Vec<Name>>,
}

/// The files to check for a path: itself, or a folder's source in X-Forth and standard Forth.
pub fn files_at(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = super::walk::files_under(path)?;
    files.retain(|file| matches!(lang::of_path(file), Some(Language::XForth | Language::Forth)));
    if files.is_empty() {
        return Err(Error::new(format!("{}: There is no source to check here", path.display())));
    }
    Ok(files)
}

/// Checks the program that starts in a file. One in goforth or the first draft is only built.
pub fn check(files: &dyn Files, start: &Path, choices: Choices) -> Report {
    let report = match is_test_file(start) {
        true => TestFile::open(files, start, choices).map(|test| check_test(&test)),
        false => Cart::open_among(files, start, choices).map(|cart| check_cart(&cart)),
    };
    report
        .unwrap_or_else(|error| Report { findings: vec![Finding { error, is_warning: false }], names: None })
}

/// Bytecode, and the path and text of each of its files if it was built just now.
type Code<'a> = (&'a Contents, &'a [(String, Arc<str>)]);

pub fn check_cart(cart: &Cart) -> Report {
    let mut report = match cart.contents().details.language {
        Language::XForth => follow(&[(cart.contents(), &cart.built.sources)], cart.profile()),
        Language::Forth => {
            let warnings = forth::warnings(&cart.built).into_iter();
            Report {
                findings: warnings.map(|error| Finding { error, is_warning: true }).collect(),
                names: None,
            }
        }
        _ => Report::default(),
    };
    let warnings = cart.built.warnings.iter();
    report
        .findings
        .extend(warnings.map(|warning| Finding { error: warning.error.clone(), is_warning: true }));
    report
}

/// The game is checked by itself, as it is built, so that it gains nothing from its test's names.
fn check_test(test: &TestFile) -> Report {
    let game: Code = (test.game.contents(), &test.game.built.sources);
    let both = [game, (&test.code, &test.sources)];
    let Report { findings, names } = follow(&both[usize::from(!test.shares_names())..], test.game.profile());
    Report { findings: [check_cart(&test.game).findings, findings].concat(), names }
}

/// Follows code that runs one after another, and reports on the last.
fn follow(code: &[Code], profile: Profile) -> Report {
    let files_of = |part: usize| (0..code[part].0.files.len()).map(move |index| (part, index));
    let files: Vec<(usize, usize)> = (0..code.len()).flat_map(files_of).collect();
    let locate = |Place { file, line, column }| {
        let (part, index) = files[file as usize];
        let (contents, sources) = code[part];
        match sources.get(index) {
            Some((path, text)) => Location::in_text(path, text, line, column),
            None => {
                let excerpt = Some(contents.rebuild_line(index as u32, line, column));
                Location { file: contents.files[index].clone(), line, column, excerpt }
            }
        }
    };
    let tree = Tree::of(&code.iter().map(|&(contents, _)| contents).collect::<Vec<_>>());
    let checker = Checker::run(&tree, profile, &locate);

    let warnings = flow::warnings(&checker).into_iter().take(walk::MOST_FINDINGS);
    let located = |(place, error): (Place, Error)| {
        (place, Finding { error: error.at(locate(place)), is_warning: true })
    };
    let mut findings: Vec<_> = checker.pass.findings.iter().cloned().chain(warnings.map(located)).collect();
    findings.retain(|(place, _)| files[place.file as usize].0 + 1 == code.len());
    findings.sort_by_key(|&(place, _)| place);
    let names = checker.names.defined.values().filter_map(|definition| {
        let Place { file, line, column } = definition.place;
        let (part, index) = files[file as usize];
        let role = match definition.meaning {
            Meaning::Word(_) => Role::Word,
            Meaning::Variable => Role::Variable,
            Meaning::Constant(_) | Meaning::Unknown => Role::Constant,
        };
        let (file, doc) = (code[part].1.get(index)?.0.clone().into(), definition.doc.map(Into::into));
        Some(Name { name: definition.name.into(), role, doc, file, line, column })
    });
    Report {
        findings: findings.into_iter().map(|(_, finding)| finding).collect(),
        names: Some(names.collect()),
    }
}
