//! `xfvm eval`.

use super::run::{PlayOptions, play};
use super::{Outcome, SourceOptions};
use crate::Cart;

#[derive(clap::Args)]
pub struct Options {
    /// The program
    #[arg(allow_hyphen_values = true)]
    code: String,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    play: PlayOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    play(&Cart::from_text("eval", &options.code, options.source.choices())?, &options.play)
}
