//! Guesses at what was meant by a name that nothing defines.

use super::lexer::{Lexer, Token};
use crate::cart::Place;
use crate::lang::diagnostic::Location;
use crate::vm::Vm;
use crate::vm::compile::program::Name;

/// How many lines back a name from `let` or `with` is looked for.
pub const LINES_BACK: u32 = 40;
/// Words whose last argument is usually a symbol.
const TAKE_SYMBOLS: [&str; 13] = [
    "con",
    "var",
    "val",
    "btn",
    "btnp",
    "btnr",
    "key-down?",
    "key-pressed?",
    "get",
    "has?",
    "help",
    "sig",
    "see",
];

/// The words that `xfvm test` gives to a test file.
const TEST_WORDS: [&str; 11] = [
    "test",
    "hold",
    "release",
    "tap",
    "move-mouse",
    "type-text",
    "frames",
    "expect",
    "snapshot",
    "replay",
    "forth",
];

pub fn for_undefined(
    vm: &Vm,
    name: Name,
    place: Option<Place>,
    location: Option<&Location>,
) -> Option<String> {
    let builtins = vm.program.builtins.iter().map(|&(name, _)| name);
    let defined = vm.dictionary.entries().into_iter().map(|(name, _)| name).chain(builtins);
    let defined: Vec<&str> = defined.map(|name| vm.program.name(name)).collect();
    let nearby = place.map(|place| symbols_before(vm, place)).unwrap_or_default();
    suggest(vm.program.name(name), location.map_or("", Location::rest_of_line), &defined, &nearby)
}

fn symbols_before(vm: &Vm, place: Place) -> Vec<String> {
    let lines = (place.line.saturating_sub(LINES_BACK).max(1)..=place.line).filter_map(|line| {
        crate::lang::explain::locate(vm, Place { line, column: 1, ..place })?.excerpt.map(|(text, _)| text)
    });
    let symbols = |line: String| -> Vec<String> {
        let symbol = |token| if let Token::Symbol(name) = token { Some(name.to_owned()) } else { None };
        Lexer::new(&line, 0).flatten().filter_map(|lexeme| symbol(lexeme.token)).collect()
    };
    lines.flat_map(symbols).collect()
}

/// `rest_of_line` starts at the name. `nearby` are symbols from just before it, which may be bound names.
pub fn suggest(name: &str, rest_of_line: &str, defined: &[&str], nearby: &[String]) -> Option<String> {
    let colon = || format!("a name needs a colon to be a symbol: `{name}:`");
    if let Some(hint) = for_typography(name) {
        return Some(hint);
    }
    if let Some(hint) = for_other_language(name) {
        return Some(hint.into());
    }
    if is_followed_by_symbol_word(rest_of_line) {
        return Some(colon());
    }
    // Of names that are equally near, the first wins, and one from just above is the likeliest.
    let candidates =
        nearby.iter().map(String::as_str).chain(defined.iter().copied()).filter(|&other| other != name);
    if nearby.iter().any(|symbol| symbol == name) {
        return Some(format!("{}; or `{name}` is not defined yet, or was bound in another block", colon()));
    }
    let slip = for_missing_space(name, defined)
        .or_else(|| nearest(name, candidates).map(|other| format!("did you mean `{other}`?")));
    let Some(elsewhere) = for_word_elsewhere(name) else { return slip };
    Some(slip.map_or(elsewhere.clone(), |slip| format!("{slip} Or {elsewhere}")))
}

/// For a word that exists, but not where it was used.
fn for_word_elsewhere(name: &str) -> Option<String> {
    if TEST_WORDS.contains(&name) {
        return Some(format!(
            "`{name}` works only in a `.test.xf` file itself, and not in a file that it includes"
        ));
    }
    let file = crate::lang::library::file_of(name)?;
    Some(format!("the library has `{name}`: write `{:?} include` before it", file.name))
}

fn for_other_language(name: &str) -> Option<&'static str> {
    match name {
        ":" | ";" | "variable" | "constant" | "\\" => {
            Some("this looks like standard Forth, which runs with `--lang forth`")
        }
        "=" => Some("`==` compares, and `x 10 !` stores"),
        "%" => Some("`mod` gives a remainder"),
        "exit" | "bye" => Some("`return` leaves a word, and `quit` ends the program or the prompt"),
        "//" => Some("a comment starts with `#`"),
        _ => None,
    }
}

/// For a number or a name with an operator stuck to it, like `3+` or `x@`.
fn for_missing_space(name: &str, defined: &[&str]) -> Option<String> {
    let (value, operator) = name.split_at(name.trim_end_matches(|it| "+-*/<>=!@.".contains(it)).len());
    let is_value = defined.contains(&value) || value.parse::<f64>().is_ok();
    (is_value && defined.contains(&operator)).then(|| format!("a space is missing: `{value} {operator}`"))
}

/// Names the character in a token that only looks like the one that was meant.
pub fn for_typography(name: &str) -> Option<String> {
    name.chars().find_map(|letter| {
        let (what, plain) = match letter {
            '“' | '”' | '„' | '‘' | '’' | '«' | '»' => ("a curly quote", '"'),
            '–' | '—' | '−' => ("a dash", '-'),
            _ => return None,
        };
        Some(format!("{letter} is {what}, as web pages and word processors write; use a plain {plain}"))
    })
}

/// Whether the token is followed by a word that wants a symbol, perhaps with a value between them.
fn is_followed_by_symbol_word(rest_of_line: &str) -> bool {
    let mut depth = 0_usize;
    // What follows the end of the token's own block has nothing to do with it.
    let in_block = Lexer::new(rest_of_line, 0).flatten().skip(1).map_while(|lexeme| {
        depth = (depth + usize::from(lexeme.token == Token::Open))
            .checked_sub(usize::from(lexeme.token == Token::Close))?;
        Some((depth == 0 && !matches!(lexeme.token, Token::Note(_) | Token::Comment)).then_some(lexeme.token))
    });
    let mut tokens = in_block.flatten();
    let is_definition = match (tokens.next(), tokens.next()) {
        (Some(Token::Word(word)), _) if TAKE_SYMBOLS.contains(&word) => true,
        (Some(first), Some(Token::Word(word))) => {
            !matches!(first, Token::Word(_)) && TAKE_SYMBOLS[..3].contains(&word)
        }
        _ => false,
    };
    // A definition's block usually goes on over the next lines.
    is_definition
        || (depth > 0 && rest_of_line.split_whitespace().nth(1).is_some_and(|next| next.starts_with('[')))
}

/// The candidate that is a slip of the fingers away from `name`, if any is.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let is_comparable = |other: &&str| length <= 64 && other.len().abs_diff(name.len()) <= 4;
    let distances = candidates
        .filter(is_comparable)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    distances
        .filter(|&(distance, _)| distance <= length.div_ceil(3).min(length.saturating_sub(1)))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
