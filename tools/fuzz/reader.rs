//! libFuzzer's way in to `src/fuzzing`. `TARGET` names the reader. With `SEEDS`, it first fills that folder.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use xfvm::fuzzing::{Mutator, TARGETS, Target, Verdict};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    env::var("TARGET").ok().and_then(|name| Target::named(&name)).unwrap_or_else(|| {
        TARGETS.iter().for_each(|target| println!("{}", target.name));
        std::process::exit(2)
    })
});
static MUTATOR: LazyLock<Mutator> = LazyLock::new(|| Mutator::new(&(TARGET.seeds)()));

fn write_seeds(folder: &Path) {
    for (index, seed) in (TARGET.seeds)().iter().enumerate() {
        fs::write(folder.join(format!("seed-{index}")), seed).expect("the folder can be written");
    }
}

fuzz_target!(
    init: {
        LazyLock::force(&TARGET);
        if let Some(folder) = env::var_os("SEEDS") {
            write_seeds(folder.as_ref());
        }
    },
    |input: &[u8]| -> Corpus {
        // Endless loops would soon take all the time.
        if (TARGET.run)(input) == Verdict::TimedOut { Corpus::Reject } else { Corpus::Keep }
    }
);

fuzz_mutator!(|data: &mut [u8], size: usize, room: usize, seed: u32| {
    if seed.is_multiple_of(3) {
        return fuzzer_mutate(data, size, room);
    }
    let changed = MUTATOR.mutate(&data[..size], seed.into());
    let size = changed.len().min(room);
    data[..size].copy_from_slice(&changed[..size]);
    size
});
