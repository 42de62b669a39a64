//! A program whose source may be edited while it runs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::lang::{self, text};
use crate::platform::files;
use crate::{Cart, Error, Language, limits};

/// Words that only a program with a picture uses. A game has at least one, even with a mistake in it.
const SIGNS_OF_A_GAME: [&str; 5] = ["update:", "draw:", "flip", "cls", "cart-title"];

/// How to build a program again.
#[derive(Clone)]
pub struct Rebuild {
    pub build: Arc<dyn Fn() -> Result<Cart, Error> + Send + Sync>,
    /// The source files that it starts from.
    pub roots: Vec<PathBuf>,
}

impl Rebuild {
    /// Whether the source reads like a game's. It needn't build, so this goes by its words alone,
    /// and by those of each source file that it names.
    pub fn looks_like_game(&self) -> bool {
        let (mut sources, mut next) = (self.roots.clone(), 0);
        while let Some(path) = sources.get(next).filter(|_| next < limits::INCLUDES).cloned() {
            next += 1;
            let bytes = files::read(&path, limits::SOURCE_BYTES).unwrap_or_default();
            let text = text::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into());
            let words = words_of(&text, lang::of_path(&path) == Some(Language::Forth));
            if has_sign(&words) {
                return true;
            }
            let folder = path.parent().unwrap_or(Path::new(""));
            let names = words.iter().map(|word| Path::new(word.trim_matches('"')));
            let named = names.filter(|name| lang::of_path(name).is_some()).map(|name| folder.join(name));
            for source in named.filter(|source| source.is_file()) {
                if !sources.contains(&source) {
                    sources.push(source);
                }
            }
        }
        false
    }
}

/// The words outside line comments. A string counts as one, unless it has no end.
fn words_of(text: &str, is_forth: bool) -> Vec<&str> {
    let is_gap = |letter: char| letter.is_whitespace() || "[]".contains(letter);
    let mut words = Vec::new();
    for line in text.lines() {
        let mut rest = line.trim_start_matches(is_gap);
        while !rest.is_empty() && !rest.starts_with(if is_forth { '\\' } else { '#' }) {
            let string_end = rest.strip_prefix('"').and_then(|inside| Some(inside.find('"')? + 2));
            let (word, after) = rest.split_at(string_end.or(rest.find(is_gap)).unwrap_or(rest.len()));
            words.push(word);
            rest = after.trim_start_matches(is_gap);
        }
    }
    words
}

fn has_sign(words: &[&str]) -> bool {
    let is_among = |word: &str, names: &[&str]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    words.iter().any(|word| is_among(word, &SIGNS_OF_A_GAME))
        || words.windows(2).any(|pair| pair[0] == ":" && is_among(pair[1], &["update", "draw"]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_game_is_known_by_its_words_and_not_by_its_comments_or_strings() {
        for game in ["draw: [ 0 cls", "x: 0 vra update:[ ] con", "[ \"oops flip ] forever", ": DRAW 1 oops ;"]
        {
            assert!(has_sign(&words_of(game, game.starts_with(':'))), "{game}");
        }
        for program in ["1 2 + oops", "# draw: it\n1 oops", "\"a flip of a coin\" . oops", "draw update"] {
            assert!(!has_sign(&words_of(program, false)), "{program}");
        }
    }
}
