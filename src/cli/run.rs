//! `xfvm run`.

use std::path::PathBuf;

use super::{EngineOptions, Outcome, SourceOptions};
use crate::host::terminal::Terminal;
use crate::{Cart, Console, Settings, Status};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    play: PlayOptions,
}

/// How to play a cart. `xfvm eval` has these too.
#[derive(clap::Args)]
pub struct PlayOptions {
    #[command(flatten)]
    engine: EngineOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    play(&Cart::open_with(&options.file, options.source.choices())?, &options.play)
}

pub(super) fn play(cart: &Cart, options: &PlayOptions) -> Outcome {
    let settings = Settings { engine: options.engine.engine, ..Settings::default() };
    let mut console = Console::with_host(cart, settings, Box::new(Terminal::new()));
    while console.step()? == Status::Running {}
    Ok(())
}
