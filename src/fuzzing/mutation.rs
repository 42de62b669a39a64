//! Changes to an input. Most are of whole tokens, since a program with a changed byte seldom runs far.
//! A binary file mostly has a field overwritten, so that what follows stays in its place.

use crate::machine::random::Random;

/// Numbers at the edges of what the console's types hold.
const EDGES: &str = "0 1 -1 0.5 -0.0 255 256 32767 -32768 65535 65536 16777216 2147483647 -2147483648 \
                     4294967296 9007199254740993 9223372036854775807 -9223372036854775808 1e308 -1e308 1e-320";

/// Makes new inputs from old ones and the tokens of some seeds.
pub struct Mutator {
    /// As they come in the seeds, so that a run of them makes some sense.
    phrases: Vec<Vec<u8>>,
    /// Each once, so that a rare word is as likely as a common one.
    dictionary: Vec<Vec<u8>>,
    edges: Vec<&'static str>,
}

fn tokens(text: &[u8]) -> Vec<Vec<u8>> {
    text.split_inclusive(u8::is_ascii_whitespace).map(<[u8]>::to_vec).collect()
}

fn is_binary(input: &[u8]) -> bool {
    input.contains(&0)
}

/// The number may be inside the token, as in `width="8"`. A token with none gets one in front of it.
fn replace_number(token: &mut Vec<u8>, number: &str) {
    let Some(start) = token.iter().position(u8::is_ascii_digit) else {
        return drop(token.splice(..0, format!("{number} ").into_bytes()));
    };
    let length = token[start..].iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
    token.splice(start..start + length, number.bytes());
}

/// Sets one, two or four bytes to a number that is small or is next to a power of two.
fn with_field_changed(input: &[u8], mut below: impl FnMut(usize) -> usize) -> Vec<u8> {
    let width = 1 << below(3);
    let number = ((1_u64 << below(8 * width + 1)) + below(3) as u64 - 1).to_le_bytes();
    let mut field = number[..width].to_vec();
    if below(2) == 0 {
        field.reverse();
    }
    // Most formats have their sizes and counts near the start.
    let reach = if below(2) == 0 { input.len() } else { input.len().min(256) };
    let mut changed = input.to_vec();
    changed[below(reach)..].iter_mut().zip(field).for_each(|(byte, new)| *byte = new);
    changed
}

impl Mutator {
    /// There must be at least one seed that isn't empty.
    pub fn new(seeds: &[Vec<u8>]) -> Self {
        let phrases: Vec<_> = seeds.iter().flat_map(|seed| tokens(&[seed, &b" "[..]].concat())).collect();
        let mut dictionary = phrases.clone();
        dictionary.sort();
        dictionary.dedup();
        Self { phrases, dictionary, edges: EDGES.split(' ').collect() }
    }

    /// The same input and `seed` give the same result.
    pub fn mutate(&self, input: &[u8], seed: u64) -> Vec<u8> {
        let mut random = Random::new(seed);
        let mut below = |end: usize| random.bits() as usize % end.max(1);
        if is_binary(input) && below(4) > 0 {
            return with_field_changed(input, below);
        }
        let mut parts = tokens(input);
        for _ in 0..=below(2) {
            let start = below(parts.len());
            let is_number = |&at: &usize| parts[at].iter().any(u8::is_ascii_digit);
            let number = (start..parts.len()).find(is_number).unwrap_or(start);
            let (start, removed, source, added) = match below(8) {
                0 => (start, 1 + below(3), &self.phrases, 0),
                1 => (start, below(2), &self.dictionary, 1),
                2 => (start, below(3), &self.phrases, 1 + below(8)),
                3 => (start, below(2), &parts, 1 + below(8)),
                4 | 5 => {
                    let edge = self.edges[below(self.edges.len())];
                    parts.get_mut(number).into_iter().for_each(|part| replace_number(part, edge));
                    continue;
                }
                _ => {
                    if let Some(part) = parts.get_mut(start) {
                        let at = below(part.len());
                        part[at] ^= 1 << below(8);
                    }
                    continue;
                }
            };
            let added: Vec<_> = source.iter().skip(below(source.len())).take(added).cloned().collect();
            parts.splice(start..parts.len().min(start + removed), added);
        }
        parts.concat()
    }
}
