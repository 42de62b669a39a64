//! A reading of source that doesn't run it, for packing carts and for the prompt. It knows the built-in
//! parsing words, and can be misled by a program's own.

use std::ops::Range;

use rustc_hash::FxHashSet;

// The words of these four lists take the next name as it is.
const QUOTING: [&str; 7] = ["'", "[']", "char", "[char]", "postpone", "[compile]", "see"];
const ASKING: [&str; 5] = ["[defined]", "[undefined]", "[ifdef]", "[ifndef]", "[ifundef]"];
pub const DEFINING: [&str; 6] = [":", "variable", "constant", "create", "value", "defer"];
pub const INCLUDING: [&str; 3] = ["include", "require", "needs"];

pub const CONDITIONS: [&str; 4] = ["[if]", "[ifdef]", "[ifndef]", "[ifundef]"];
pub const CONDITION_ENDS: [&str; 2] = ["[then]", "[endif]"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// In lower case.
    Word(String),
    /// What follows a word such as `:` or `include`.
    Name,
    /// The string of `s"` or `s\"`.
    Literal(Vec<u8>),
    OtherText,
    Comment {
        is_closed: bool,
    },
}

/// Each token, with its bytes.
pub fn scan(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let (mut position, mut wants_name) = (0, false);
    std::iter::from_fn(move || {
        let start = text.len() - text[position..].trim_start().len();
        let word = text[start..].split(char::is_whitespace).next().filter(|word| !word.is_empty())?;
        let end = start + word.len();
        let line = text[end..].split('\n').next().unwrap_or_default();
        let inside = &line[line.chars().next().map_or(0, char::len_utf8)..];
        let line_end = end + line.len();
        let up_to =
            |closer: char| inside.find(closer).map_or(line_end, |at| line_end - inside.len() + at + 1);
        let (token, end) = match word.to_ascii_lowercase().as_str() {
            _ if std::mem::take(&mut wants_name) => (Token::Name, end),
            "\\" | "\\g" | "#!" => (Token::Comment { is_closed: true }, line_end),
            "(" => match text[end..].find(')') {
                Some(at) => (Token::Comment { is_closed: true }, end + at + 1),
                None => (Token::Comment { is_closed: false }, text.len()),
            },
            "s\"" => (Token::Literal(inside.split('"').next().unwrap_or_default().into()), up_to('"')),
            "s\\\"" => {
                let (bytes, used) = unescape(inside.as_bytes());
                (Token::Literal(bytes), line_end - inside.len() + used)
            }
            ".\\\"" => (Token::OtherText, line_end - inside.len() + unescape(inside.as_bytes()).1),
            ".\"" | "c\"" | ",\"" | "abort\"" => (Token::OtherText, up_to('"')),
            ".(" => (Token::OtherText, up_to(')')),
            name => {
                wants_name =
                    [&QUOTING[..], &ASKING, &DEFINING, &INCLUDING].iter().any(|it| it.contains(&name));
                (Token::Word(name.to_owned()), end)
            }
        };
        position = end;
        Some((token, start..end))
    })
}

/// Reads the string of `s\"`, and gives how many bytes it took with its closing quote.
pub fn unescape(text: &[u8]) -> (Vec<u8>, usize) {
    let (mut bytes, mut rest) = (Vec::new(), text.iter().copied());
    while let Some(byte) = rest.next().filter(|&byte| byte != b'"') {
        let escaped = if byte == b'\\' { rest.next() } else { None };
        match escaped {
            None => bytes.push(byte),
            Some(b'm') => bytes.extend(b"\r\n"),
            Some(b'x') => bytes.push(take_digits(&mut rest, 0, 16)),
            Some(first @ b'0'..=b'7') => bytes.push(take_digits(&mut rest, first - b'0', 8)),
            Some(letter) => {
                let position = b"abeflnqrtvz".iter().position(|&known| known == letter);
                bytes.push(position.map_or(letter, |position| b"\x07\x08\x1b\x0c\n\n\"\r\t\x0b\0"[position]));
            }
        }
    }
    (bytes, text.len() - rest.len())
}

/// Adds up to two digits to a number, and gives its lowest byte.
fn take_digits<T: Iterator<Item = u8> + Clone>(text: &mut T, start: u8, base: u32) -> u8 {
    let digits: Vec<u32> = T::clone(text).take(2).map_while(|byte| char::from(byte).to_digit(base)).collect();
    text.take(digits.len()).for_each(drop);
    digits.into_iter().fold(u32::from(start), |value, digit| base * value + digit) as u8
}

/// Whether the name follows a defining word: a built-in one, or one of the text's own that uses another.
pub fn defines(text: &str, name: &[u8]) -> bool {
    const OTHERS: &str = "2variable fvariable 2constant fconstant 2value fvalue buffer: synonym alias vocabulary \
        marker field +field field: cfield: ffield: begin-structure end-struct";
    let mut definers: FxHashSet<String> = OTHERS.split(' ').chain(DEFINING).map(str::to_owned).collect();
    let (mut last, mut open) = (String::new(), None::<String>);
    for (_, span) in scan(text) {
        let word = text[span].to_ascii_lowercase();
        if definers.contains(&last) {
            match &open {
                Some(own) => _ = definers.insert(own.clone()),
                None if word.as_bytes().eq_ignore_ascii_case(name) => return true,
                None => open = (last == ":").then(|| word.clone()),
            }
        }
        open = open.filter(|_| word != ";");
        last = word;
    }
    false
}
