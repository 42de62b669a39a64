//! Whether a cart may be reading Escape. If it can't be, that key opens the menu.
//!
//! This goes by the words and names that the cart holds, and takes any doubt for a yes.

use crate::Cart;
use crate::cart::code::Opcode;
use crate::cart::{AssetKind, Contents};

/// Words that see every key: those for typed text, and the address of the input section.
const SEE_EVERY_KEY: [&str; 10] =
    ["key", "key?", "input", "pads", "ekey", "ekey?", "xkey", "accept", "refill", "evaluate"];

/// Words that can come up with a key's name while the cart runs.
const MAKE_NAMES: [&str; 2] = ["to-symbol", "symbol-from-string"];

/// Escape's offset from `pads`, which `btn` takes, and the addresses that `peek` might count from.
const OFFSET: f64 = 0x12C as f64;
const ADDRESSES: [f64; 3] = [0xF000 as f64, 0xF100 as f64, 0xF12C as f64];

impl Cart {
    pub(crate) fn may_read_escape(&self) -> bool {
        let contents = self.contents();
        let (words, names) = words_and_names(contents);
        let has_any = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
        let takes_button = |word: &str| word.starts_with("btn") || word.starts_with("key-");
        let has_address = contents.code.windows(2).any(|pair| match (pair[0].opcode, pair[1].opcode) {
            (Opcode::Number(OFFSET), Opcode::Word(next)) => takes_button(&contents.strings[next as usize]),
            (Opcode::Number(number), _) => ADDRESSES.contains(&number),
            _ => false,
        });
        has_address
            || has_any(&SEE_EVERY_KEY)
            || names.iter().any(|name| name.trim_matches(['"', ':']).trim_start_matches("key-") == "escape")
            || has_any(&MAKE_NAMES) && words.iter().any(|word| takes_button(word))
    }
}

/// A language that compiles by running has only its source, any word of which may be either.
fn words_and_names(contents: &Contents) -> (Vec<String>, Vec<String>) {
    let sources = contents.assets.iter().filter(|asset| asset.kind == AssetKind::Source);
    let mut words = Vec::new();
    for source in sources.map(|asset| String::from_utf8_lossy(&asset.bytes).to_lowercase()) {
        let code = source.lines().flat_map(|line| line.split_whitespace().take_while(|&word| word != "\\"));
        words.extend(code.map(str::to_owned));
    }
    let mut names = words.clone();
    for instruction in &contents.code {
        match instruction.opcode {
            Opcode::Word(index) => words.push(contents.strings[index as usize].clone()),
            Opcode::Symbol(index) | Opcode::Text(index) => {
                names.push(contents.strings[index as usize].clone())
            }
            _ => {}
        }
    }
    (words, names)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language::{Forth, XForth};

    #[test]
    fn a_cart_may_read_escape_if_it_names_it_or_could_reach_it() {
        for (language, source, expected) in [
            (XForth, "a: btn  space: key-down?  300 3 tone  \"Escape the cave\" .", false),
            (XForth, "escape: key-pressed?", true),
            (XForth, "[ escape: ] [ key-down? ] map", true),
            (XForth, "key-escape: btn", true),
            (XForth, "0x12C btn", true),
            (XForth, "0xF12C peek", true),
            (XForth, "pads 300 + peek", true),
            (XForth, "\"epacse\" reverse to-symbol key-down?", true),
            (XForth, "key 27 ==", true),
            (Forth, ": draw 0 cls ; \\ no key is read", false),
            (Forth, ": update KEY? drop ;", true),
        ] {
            assert_eq!(Cart::from_source(source, language).unwrap().may_read_escape(), expected, "{source}");
        }
    }
}
