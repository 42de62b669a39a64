//! `xfvm words`.

use super::Outcome;
use crate::Error;
use crate::devtools::{grammar, testing};
use crate::lang::xforth::hints::nearest;
use crate::lang::{forth, library};
use crate::platform::terminal;
use crate::words::reference::Entry;
use crate::words::{self, reference};

#[derive(clap::Args)]
pub struct Options {
    /// The word to show, or a file of the library such as std/menu.xf
    #[arg(allow_hyphen_values = true)]
    name: Option<String>,
    /// Write the manual's page of words
    #[arg(long, conflicts_with = "name")]
    markdown: bool,
    /// Write the manual's page of the console's words in standard Forth
    #[arg(long, conflicts_with_all = ["name", "markdown"])]
    forth: bool,
    /// Write the TextMate grammar that colours X-Forth in editors
    #[arg(long, conflicts_with_all = ["name", "markdown", "forth"])]
    grammar: bool,
}

pub(super) fn run(options: &Options) -> Outcome {
    let text = match &options.name {
        Some(name) => describe(name).ok_or_else(|| unknown(name))?,
        None if options.forth => forth::console::reference::markdown(),
        None if options.grammar => grammar::textmate(),
        None if options.markdown => reference::markdown() + &library::markdown(),
        None => reference::entries(),
    };
    Ok(terminal::say(&text)?)
}

/// A word's entry, or the source of a file of the library.
fn describe(name: &str) -> Option<String> {
    let name = name.trim_end_matches(':');
    if let Some(word) = words::all().chain(testing::words::WORDS).find(|word| word.name() == name) {
        return Some(Entry::of(word).text());
    }
    if let Some(file) = library::file(name) {
        return Some(file.text.into());
    }
    let file = library::file_of(name)?;
    let entry = file.words().iter().find(|word| word.name == name).map(|word| word.entry().text());
    Some(format!("{}    It needs {:?} include\n", entry.unwrap_or(format!("{name}\n")), file.name))
}

fn unknown(name: &str) -> Error {
    let error = Error::new(format!("No built-in word is called {name}"));
    match nearest(name, words::all().map(|word| word.name())) {
        Some(other) => error.hint(format!("did you mean `{other}`?")),
        None => error,
    }
}
