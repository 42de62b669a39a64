//! `xfvm words`.

use super::Outcome;
use crate::Error;
use crate::devtools::{grammar, testing};
use crate::lang::forth;
use crate::lang::xforth::hints::nearest;
use crate::platform::terminal;
use crate::words::{self, reference};

#[derive(clap::Args)]
pub struct Options {
    /// The word to show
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
        Some(name) => {
            let mut known = words::all().chain(testing::words::WORDS);
            let word = known.find(|word| word.name() == name.trim_end_matches(':'));
            reference::entry(word.ok_or_else(|| unknown(name))?)
        }
        None if options.forth => forth::console::reference::markdown(),
        None if options.grammar => grammar::textmate(),
        None if options.markdown => reference::markdown(),
        None => reference::entries(),
    };
    Ok(terminal::say(&text)?)
}

fn unknown(name: &str) -> Error {
    let error = Error::new(format!("No built-in word is called {name}"));
    match nearest(name, words::all().map(|word| word.name())) {
        Some(other) => error.hint(format!("did you mean `{other}`?")),
        None => error,
    }
}
