//! Text on its way in from a file, and on its way out to a terminal.

use std::borrow::Cow;

pub use crate::assets::text::{decode, with_line_feeds};

/// Replaces the control characters that a terminal would act on, keeping line ends and tabs.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let is_harmful = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t' | '\r');
    if text.contains(is_harmful) { text.replace(is_harmful, "\u{FFFD}").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn control_sequences_are_made_harmless() {
        assert_eq!(super::harmless("a\x1b[2J\u{9b}\n"), "a\u{FFFD}[2J\u{FFFD}\n");
    }
}
