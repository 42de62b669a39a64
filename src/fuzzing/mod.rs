//! What is fuzzed: each reader, with what must hold for any input. `tools/fuzz` searches with these for
//! minutes, and the tests below for a moment. Ordinary builds leave them out.

mod data;
mod mutation;
mod programs;
mod seeds;

use crate::{Language, Profile};
pub use mutation::Mutator;

/// What came of an input that showed no fault. A fault is a panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The reader gave an error.
    Refused,
    /// It was read and used.
    Accepted,
    /// It was read, and ran until the console's time-out, so it shows nothing.
    TimedOut,
}

/// One reader.
pub struct Target {
    /// What `tools/fuzz/run` calls it.
    pub name: &'static str,
    /// Tries one input.
    pub run: fn(&[u8]) -> Verdict,
    /// Inputs to start from, taken from the checkout.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every reader.
pub static TARGETS: &[Target] = &[
    Target { name: "cart", run: programs::cart, seeds: seeds::carts },
    Target {
        name: "xforth",
        run: |input| programs::source(input, Language::XForth, None),
        seeds: seeds::xforth,
    },
    Target {
        name: "xforth-16",
        run: |input| {
            let profile = if input.len().is_multiple_of(2) { Profile::Nes } else { Profile::Chip8 };
            programs::source(input, Language::XForth, Some(profile))
        },
        seeds: seeds::xforth,
    },
    Target {
        name: "forth",
        run: |input| programs::source(input, Language::Forth, None),
        seeds: seeds::forth,
    },
    Target {
        name: "goforth",
        run: |input| programs::source(input, Language::Goforth, None),
        seeds: seeds::dialects,
    },
    Target {
        name: "draft",
        run: |input| programs::source(input, Language::Draft, None),
        seeds: seeds::dialects,
    },
    Target { name: "mml", run: data::mml, seeds: seeds::mml },
    Target { name: "script", run: data::script, seeds: seeds::scripts },
    Target { name: "saves", run: data::saves, seeds: seeds::saves },
];

impl Target {
    /// The one with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.name == name)
    }
}

/// Carts and saves end in a checksum, which would refuse nearly every change before it is read.
fn with_right_checksum(file: &[u8]) -> Vec<u8> {
    let checked = &file[..file.len().saturating_sub(size_of::<u32>())];
    [checked, &crc32fast::hash(checked).to_le_bytes()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survives(name: &str, rounds: u64) {
        let target = Target::named(name).unwrap();
        let seeds = (target.seeds)();
        let mutator = Mutator::new(&seeds);
        let try_one = |round: u64| {
            let input = mutator.mutate(&seeds[(round as usize * 7919) % seeds.len()], round);
            std::panic::catch_unwind(|| (target.run)(&input))
                .unwrap_or_else(|_| panic!("{name} failed on b\"{}\"", input.escape_ascii()))
        };
        let read = (0..rounds).map(try_one).filter(|&verdict| verdict == Verdict::Accepted).count();
        assert!(read as u64 >= rounds / 20, "only {read} of {rounds} inputs were read and ran to their end");
    }

    #[test]
    fn changed_carts_do_no_harm() {
        survives("cart", 400);
    }

    #[test]
    fn changed_x_forth_does_no_harm() {
        survives("xforth", 150);
        survives("xforth-16", 150);
    }

    #[test]
    fn changed_forth_does_no_harm() {
        survives("forth", 30);
    }

    #[test]
    fn changed_dialects_do_no_harm() {
        survives("goforth", 100);
        survives("draft", 100);
    }

    #[test]
    fn changed_data_does_no_harm() {
        survives("mml", 300);
        survives("script", 500);
        survives("saves", 300);
    }
}
