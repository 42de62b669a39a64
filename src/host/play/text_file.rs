//! What input scripts and the controls file share: how they are read, and how their faults are told.

use std::fmt;
use std::path::Path;

use crate::host::files;
use crate::lang::text;
use crate::limits;

/// What is wrong with a text, and on which line.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.cause)
    }
}

/// Reads, decodes and parses a file.
///
/// # Errors
/// A message that names the file, the line if there is one, and the cause.
pub fn load<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, String> {
    let name = path.display();
    let bytes = files::read(path, limits::SCRIPT_BYTES).map_err(|cause| format!("{name}: {cause}"))?;
    let text = text::decode(&bytes).map_err(|cause| format!("{name}: {cause}"))?;
    parse(&text).map_err(|fault| format!("{name}:{}: {}", fault.line, fault.cause))
}

/// A word from the file, short enough for a message, with invisible characters spelled out.
pub fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::from("`");
    for letter in word.chars().take(LONGEST) {
        match letter {
            '"' | '\'' | '\\' => shown.push(letter),
            _ => shown.extend(letter.escape_debug()),
        }
    }
    shown + if word.chars().nth(LONGEST).is_some() { "...`" } else { "`" }
}
