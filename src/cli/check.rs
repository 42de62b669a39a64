//! `xfvm check`.

use std::path::PathBuf;

use super::{Failure, Outcome, SourceOptions};
use crate::devtools::check::{self, Finding, Programs};
use crate::platform::files::Disk;
use crate::platform::terminal;

#[derive(clap::Args)]
pub struct Options {
    /// Source files, carts, or folders to look in
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let (mut programs, mut starts) = (Programs::among(&Disk), Vec::new());
    for path in &options.paths {
        for file in check::files_at(path)? {
            let start = programs.start_of(&file);
            if !starts.contains(&start) {
                starts.push(start);
            }
        }
    }
    let mut shown: Vec<Finding> = Vec::new();
    for finding in
        starts.iter().flat_map(|start| check::check(&Disk, start, options.source.choices()).findings)
    {
        // A game and its tests, or two games with a file in common, find the same things.
        if !shown.contains(&finding) {
            if finding.is_warning {
                terminal::warn(&finding.error)
            } else {
                terminal::report(&finding.error)
            }
            shown.push(finding);
        }
    }
    if shown.iter().all(|finding| finding.is_warning) { Ok(()) } else { Err(Failure::Reported) }
}
