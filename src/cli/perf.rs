//! `xfvm perf`.

use std::path::PathBuf;

use super::file::protect_inputs;
use super::{Outcome, run};
use crate::Error;
use crate::devtools::perf;
use crate::platform::{files, terminal};

#[derive(clap::Args)]
#[command(after_help = format!("A game is played for {} frames, unless --frames or its script says otherwise.", perf::USUAL_FRAMES))]
pub struct Options {
    #[command(flatten)]
    run: run::Options,
    /// Draw the time of each chain of calls
    #[arg(long, value_name = "SVG")]
    flamegraph: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Outcome {
    let (cart, plan) = options.run.open()?;
    options.flamegraph.iter().try_for_each(|path| protect_inputs(&cart.built.inputs, path))?;
    let (report, outcome) = perf::profile(&cart, &plan)?;
    terminal::say(&report.to_string())?;
    if let Some(path) = &options.flamegraph {
        let written = report.flame_graph(cart.title()).and_then(|svg| files::write(path, &svg));
        written.map_err(|cause| Error::new(format!("Can't write {}: {cause}", path.display())))?;
    }
    Ok(outcome?)
}
