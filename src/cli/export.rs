//! `xfvm export`, and the command line of the executables that it writes.

use std::path::PathBuf;

use clap::Parser;

use super::run::{self, PlayOptions};
use super::{Failure, Outcome, SourceOptions, build};
use crate::platform::desktop::executable;
use crate::platform::terminal;
use crate::{Cart, Error};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
    #[arg(default_value = ".")]
    file: PathBuf,
    /// The executable to write. It replaces no file but an earlier export
    #[arg(short, long, value_name = "GAME")]
    output: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    build::advise_an_id(&cart);
    let cart = cart.for_sharing();
    let output = match options.output.extension() {
        None => options.output.with_extension(std::env::consts::EXE_EXTENSION),
        Some(_) => options.output.clone(),
    };
    let named = |why: &str| Error::new(format!("{}: {why}", output.display()));
    if output.symlink_metadata().is_ok() && !executable::is_exported_game(&output) {
        let error = named("This is already here, and is not an exported game");
        return Err(Failure::Usage(error.hint("name another with -o")));
    }
    executable::write(&output, &cart).map_err(|error| named(&format!("Can't write the game: {error}")))?;
    terminal::say(&format!("Exported {} as {}\n", cart.title(), output.display()))?;
    build::warn_of_outside_files(&cart, &options.file);
    Ok(())
}

/// Plays the game. It was made with XFVM.
#[derive(Parser)]
struct Game {
    #[command(flatten)]
    play: PlayOptions,
}

/// What an exported game does in place of the `xfvm` command.
pub(super) fn play(cart: Result<Cart, Error>) -> Outcome {
    run::play(&cart?, &Game::parse().play)
}
