//! `xfvm test`.

use std::path::PathBuf;
use std::time::Duration;

use super::run::{frame_number, seconds};
use super::{EngineOptions, Failure, Outcome, SourceOptions};
use crate::Settings;
use crate::devtools::testing::{self, Plan};

#[derive(clap::Args)]
pub struct Options {
    /// A test file, or a folder to look in; with --monkey, a game too
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Accept the screen wherever a snapshot is missing or differs
    #[arg(long)]
    update: bool,
    /// Run only the tests whose names hold this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// In place of the tests, press random buttons in each game for this many frames
    #[arg(long, value_name = "N", value_parser = frame_number, conflicts_with_all = ["update", "filter"])]
    monkey: Option<u64>,
    /// The seed of the game's random generator, and of the monkey's
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// Make it an error for one frame to take longer than this; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    engine: EngineOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let plan = Plan {
        settings: Settings { seed: options.seed, engine: options.engine.engine },
        choices: options.source.choices(),
        filter: options.filter.clone().unwrap_or_default(),
        updates: options.update,
        timeout: Some(options.timeout).filter(|timeout| !timeout.is_zero()),
    };
    let has_passed = match options.monkey {
        Some(frames) => testing::run_monkey(&options.path, frames, &plan)?,
        None => testing::run_tests(&options.path, &plan)?,
    };
    if has_passed { Ok(()) } else { Err(Failure::Reported) }
}
