//! `xfvm completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome};
use crate::platform::terminal;

#[derive(clap::Args)]
pub struct Options {
    /// The shell whose script to print
    shell: Shell,
}

pub(super) fn run(options: &Options) -> Outcome {
    // Writing straight to a closed pipe would panic.
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut Cli::command(), "xfvm", &mut script);
    Ok(terminal::say(&String::from_utf8_lossy(&script))?)
}
