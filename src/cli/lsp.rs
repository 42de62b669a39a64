//! `xfvm lsp`.

use std::io;

use super::{Failure, Outcome};
use crate::Error;
use crate::devtools::lsp;

#[derive(clap::Args)]
pub struct Options {
    /// Some editors pass this. It is the only way that the server talks
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(_: &Options) -> Outcome {
    let was_shut_down = lsp::serve(io::stdin().lock(), io::stdout().lock())
        .map_err(|error| Error::new(format!("Can't talk to the editor: {error}")))?;
    // The protocol asks for this status.
    if was_shut_down { Ok(()) } else { Err(Failure::Reported) }
}
