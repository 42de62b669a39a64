//! Completion, colour and continuation lines, as the line editor asks for them.

use std::borrow::Cow;

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use crate::lang::prompt::{Colour, Prompt};

pub struct Helper {
    pub prompt: &'static dyn Prompt,
    /// Sorted.
    pub names: Vec<String>,
}

impl Helper {
    /// Where the name before the cursor starts, and the names that it could be.
    fn completions(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let begun = before_cursor.rsplit(|letter| self.prompt.separates(letter)).next().unwrap_or_default();
        let fits =
            |name: &&String| !begun.is_empty() && name.starts_with(begun) && !name.contains(char::is_control);
        (before_cursor.len() - begun.len(), self.names.iter().filter(fits).cloned().collect())
    }

    /// The parameter of the terminal's Select Graphic Rendition.
    fn rendition(&self, token: &str, colour: Colour) -> Option<u8> {
        Some(match colour {
            Colour::Number => 33,
            Colour::Text => 32,
            Colour::Symbol => 35,
            Colour::Comment => 2,
            Colour::Word if self.names.binary_search_by(|name| name.as_str().cmp(token)).is_ok() => 36,
            Colour::Word => return None,
        })
    }
}

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        entry: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&entry[..cursor]))
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(match self.prompt.is_incomplete(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl Highlighter for Helper {
    fn highlight<'a>(&self, entry: &'a str, _: usize) -> Cow<'a, str> {
        let (mut shown, mut end) = (String::new(), 0);
        for (span, colour) in self.prompt.colours(entry) {
            if let (Some(between), Some(token)) = (entry.get(end..span.start), entry.get(span.clone()))
                && let Some(rendition) = self.rendition(token, colour)
            {
                shown += &format!("{between}\x1b[{rendition}m{token}\x1b[0m");
                end = span.end;
            }
        }
        (shown + &entry[end..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::xforth::prompt::XForth;

    fn helper() -> Helper {
        Helper { prompt: &XForth, names: ["circle", "circlefill", "dup"].map(String::from).into() }
    }

    #[test]
    fn a_name_is_completed_after_a_space_or_a_bracket() {
        assert_eq!(helper().completions("é [cir"), (4, vec!["circle".into(), "circlefill".into()]));
        assert_eq!(helper().completions("1 du"), (2, vec!["dup".into()]));
        assert_eq!(helper().completions("1 "), (2, vec![]));
    }

    #[test]
    fn colour_follows_the_lexer_even_in_half_a_string() {
        let shown = helper().highlight("x: [ 1 dup dpu \"é ]", 0).replace('\x1b', "");
        assert_eq!(shown, "[35mx:[0m [ [33m1[0m [36mdup[0m dpu[32m \"é ][0m");
    }
}
