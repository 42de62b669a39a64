//! What is fuzzed: each reader, with what must hold for any input. `tools/fuzz` searches with these for
//! minutes, and the tests below for a moment. Ordinary builds leave them out.

mod checksums;
mod data;
mod documents;
mod imports;
mod mutation;
mod programs;
mod seeds;
mod tools;

use std::path::Path;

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
    Target { name: "image", run: imports::image, seeds: seeds::images },
    Target { name: "sound", run: imports::sound, seeds: seeds::sounds },
    Target { name: "tiled", run: imports::tiled, seeds: seeds::maps },
    Target { name: "text", run: data::text_file, seeds: seeds::text_files },
    Target { name: "document", run: documents::document, seeds: seeds::documents },
    Target { name: "tool", run: tools::tool, seeds: seeds::tools },
];

impl Target {
    /// The one with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.name == name)
    }
}

/// For a reader that takes a path.
fn in_a_file<T>(bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().expect("a temporary file can be made").into_temp_path();
    std::fs::write(&file, bytes).expect("a temporary file can be written");
    read(&file)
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
        survives("text", 300);
    }

    #[test]
    fn changed_art_does_no_harm() {
        survives("image", 200);
        survives("sound", 100);
        survives("tiled", 300);
    }

    #[test]
    fn changed_input_to_the_tools_does_no_harm() {
        survives("document", 200);
        survives("tool", 60);
    }

    /// A seed that is refused leaves the search at the reader's door.
    #[test]
    fn each_file_that_was_made_as_a_seed_is_accepted() {
        for file in crate::devtools::walk::files_under(&seeds::in_checkout("tools/fuzz/seeds")).unwrap() {
            let target = match file.extension().unwrap().to_str().unwrap() {
                "png" | "bmp" | "gif" | "jpg" | "aseprite" => "image",
                "wav" | "flac" | "ogg" => "sound",
                "tmx" | "tmj" => "tiled",
                "gpl" | "pal" | "toml" | "mml" => "text",
                "jsonl" => "tool",
                _ => continue,
            };
            let input = seeds::with_neighbours(&file);
            assert_eq!((Target::named(target).unwrap().run)(&input), Verdict::Accepted, "{file:?}");
        }
    }
}
