//! `xfvm dap`.

use std::io;

use super::Outcome;
use crate::devtools::dap;

#[derive(clap::Args)]
pub struct Options {}

pub(super) fn run(_: &Options) -> Outcome {
    Ok(dap::serve(io::stdin(), io::stdout())?)
}
