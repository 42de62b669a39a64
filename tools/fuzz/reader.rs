//! libFuzzer's way in to `src/fuzzing`. `TARGET` names the reader. With `SEEDS`, it first fills that folder.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{env, fs, process, thread};

use cpu_time::ProcessTime;
use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use xfvm::fuzzing::{Mutator, TARGETS, Target, Verdict};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    env::var("TARGET").ok().and_then(|name| Target::named(&name)).unwrap_or_else(|| {
        TARGETS.iter().for_each(|target| println!("{}", target.name));
        process::exit(2)
    })
});
static MUTATOR: LazyLock<Mutator> = LazyLock::new(|| Mutator::new(&(TARGET.seeds)()));

/// How many times an input has started or ended, which is odd while one is being tried.
static STEPS: AtomicU64 = AtomicU64::new(0);

/// libFuzzer's own time-out goes by the clock, so on a busy machine it would blame harmless inputs.
fn watch_for_hangs() {
    const HANG: Duration = Duration::from_secs(60);
    let (mut steps, mut since) = (0_u64, ProcessTime::now());
    loop {
        thread::sleep(Duration::from_secs(1));
        let now = STEPS.load(Ordering::Relaxed);
        if now != steps {
            (steps, since) = (now, ProcessTime::now());
        }
        assert!(steps.is_multiple_of(2) || since.elapsed() < HANG, "an input has run for {HANG:?}");
    }
}

fn write_seeds(folder: &Path) {
    for (index, seed) in (TARGET.seeds)().iter().enumerate() {
        fs::write(folder.join(format!("seed-{index}")), seed).expect("the folder can be written");
    }
}

fuzz_target!(
    init: {
        LazyLock::force(&TARGET);
        thread::spawn(watch_for_hangs);
        if let Some(folder) = env::var_os("SEEDS") {
            write_seeds(folder.as_ref());
        }
    },
    |input: &[u8]| -> Corpus {
        STEPS.fetch_add(1, Ordering::Relaxed);
        let verdict = (TARGET.run)(input);
        STEPS.fetch_add(1, Ordering::Relaxed);
        // Endless loops would soon take all the time.
        if verdict == Verdict::TimedOut { Corpus::Reject } else { Corpus::Keep }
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
