//! `xfvm repl`.

use super::run::PlayOptions;
use super::{Outcome, SourceOptions};
use crate::Cart;
use crate::platform::run::{Plan, PromptKind};

#[derive(clap::Args)]
#[command(mut_arg("repl", |flag| flag.hide(true)))]
pub struct Options {
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    play: PlayOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = Cart::from_text("repl", "", options.source.choices())?;
    options.play.carry_out(&cart, &Plan { prompt: Some(PromptKind::Alone), ..options.play.plan(&cart)? })
}
