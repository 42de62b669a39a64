//! Finding the file that a name means, so that a game made on one system builds on every other.
//!
//! Windows and macOS ignore case, Windows takes `\` for `/`, and macOS ignores how an accent is spelled.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::{fmt, io};

use crate::machine::unicode::composed;

/// The files that a build can see.
pub trait Files {
    /// Fails if the file is longer than `limit`.
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;
    /// The one absolute spelling of a path that exists.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;
    /// The names of what a folder holds. Without them, a file is found only by its exact name.
    fn names_in(&self, _folder: &Path) -> Vec<OsString> {
        Vec::new()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FindError {
    NotFound,
    /// No file has exactly the name, and these two would both do.
    Ambiguous(PathBuf, PathBuf),
}

impl fmt::Display for FindError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound => write!(out, "File Not Found"),
            Self::Ambiguous(one, other) => write!(
                out,
                "This could be {} or {}; spell it exactly as one of them",
                one.display(),
                other.display()
            ),
        }
    }
}

/// A name from a source file, after its folder. On Windows that would mix `/` and `\`, so both become `\`.
pub fn joined(folder: &Path, name: &Path) -> PathBuf {
    let path = folder.join(name);
    if cfg!(windows) { path.components().collect() } else { path }
}

/// Looks for a name in each folder in turn: first exactly, and then as another system would take it.
/// Gives the index of the folder, and the file's true name from there.
pub fn find(files: &dyn Files, folders: &[&Path], name: &Path) -> Result<(usize, PathBuf), FindError> {
    if let Some(index) = folders.iter().position(|folder| files.canonical(&folder.join(name)).is_ok()) {
        return Ok((index, name.to_owned()));
    }
    let with_slashes = PathBuf::from(name.to_string_lossy().replace('\\', "/"));
    let parts: Vec<Component> = with_slashes.components().filter(|&part| part != Component::CurDir).collect();
    for (index, folder) in folders.iter().enumerate() {
        match &matches(files, folder, &parts)[..] {
            [] => {}
            [only] => return Ok((index, only.clone())),
            [one, other, ..] => return Err(FindError::Ambiguous(folder.join(one), folder.join(other))),
        }
    }
    Err(FindError::NotFound)
}

/// The paths from a folder that some parts could mean. One that has every part exactly right stands alone.
fn matches(files: &dyn Files, folder: &Path, parts: &[Component]) -> Vec<PathBuf> {
    /// Links and `..` could otherwise double the ways at every part.
    const MOST_WAYS: usize = 64;
    let mut ways = vec![(0, PathBuf::new())];
    for part in parts {
        let mut longer = Vec::new();
        for (inexact, way) in ways {
            let Component::Normal(part) = part else {
                longer.push((inexact, way.join(part)));
                continue;
            };
            let wanted = folded(&part.to_string_lossy());
            let mut names = files.names_in(&folder.join(&way).join("."));
            names.retain(|name| folded(&name.to_string_lossy()) == wanted);
            longer.extend(names.iter().map(|name| (inexact + usize::from(name != part), way.join(name))));
        }
        longer.sort();
        longer.truncate(MOST_WAYS);
        ways = longer;
    }
    ways.retain(|(_, way)| files.canonical(&folder.join(way)).is_ok());
    let is_exact = ways.first().is_some_and(|&(inexact, _)| inexact == 0);
    ways.into_iter().take(if is_exact { 1 } else { MOST_WAYS }).map(|(_, way)| way).collect()
}

fn folded(name: &str) -> String {
    composed(&name.to_lowercase()).into_owned()
}
