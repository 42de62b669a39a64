//! Changes to an input. Most are of whole tokens, since a program with a changed byte seldom runs far.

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
    edges: Vec<Vec<u8>>,
}

fn tokens(text: &[u8]) -> Vec<Vec<u8>> {
    text.split_inclusive(u8::is_ascii_whitespace).map(<[u8]>::to_vec).collect()
}

impl Mutator {
    /// There must be at least one seed that isn't empty.
    pub fn new(seeds: &[Vec<u8>]) -> Self {
        let phrases: Vec<_> = seeds.iter().flat_map(|seed| tokens(&[seed, &b" "[..]].concat())).collect();
        let mut dictionary = phrases.clone();
        dictionary.sort();
        dictionary.dedup();
        Self { phrases, dictionary, edges: tokens(format!("{EDGES} ").as_bytes()) }
    }

    /// The same input and `seed` give the same result.
    pub fn mutate(&self, input: &[u8], seed: u64) -> Vec<u8> {
        let mut random = Random::new(seed);
        let mut below = |end: usize| random.bits() as usize % end.max(1);
        let mut parts = tokens(input);
        for _ in 0..=below(2) {
            let start = below(parts.len());
            let is_number = |&at: &usize| parts[at].first().is_some_and(u8::is_ascii_digit);
            let number = (start..parts.len()).find(is_number).unwrap_or(start);
            let (start, removed, source, added) = match below(8) {
                0 => (start, 1 + below(3), &self.phrases, 0),
                1 => (start, below(2), &self.dictionary, 1),
                2 => (start, below(3), &self.phrases, 1 + below(8)),
                3 => (start, below(2), &parts, 1 + below(8)),
                4 | 5 => (number, 1, &self.edges, 1),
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
