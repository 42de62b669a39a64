//! `xfvm check`.

use std::path::PathBuf;

use super::{Failure, Outcome, SourceOptions};
use crate::devtools::check::{self, Finding, Programs};
use crate::platform::files::Disk;
use crate::platform::terminal;
use crate::{Language, lang};

#[derive(clap::Args)]
pub struct Options {
    /// Source files, carts, or folders to look in
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let (mut programs, mut starts) = (Programs::among(&Disk), Vec::<(PathBuf, bool)>::new());
    for path in &options.paths {
        for file in check::files_at(path)? {
            let start = programs.start_of(&file);
            // Other languages share Forth's extensions, so a file that was only come across can't fail.
            let is_asked_for = start == file && (file == *path || file.ends_with("main.fs"));
            let can_fail = is_asked_for || lang::of_path(&start) != Some(Language::Forth);
            match starts.iter_mut().find(|(other, _)| *other == start) {
                Some((_, could_fail)) => *could_fail |= can_fail,
                None => starts.push((start, can_fail)),
            }
        }
    }
    let mut shown: Vec<Finding> = Vec::new();
    for (start, can_fail) in starts {
        for mut finding in check::check(&Disk, &start, options.source.choices()).findings {
            finding.is_warning |= !can_fail;
            // A game and its tests, or two games with a file in common, find the same things.
            if !shown.contains(&finding) {
                let show = if finding.is_warning { terminal::warn } else { terminal::report };
                show(&finding.error);
                shown.push(finding);
            }
        }
    }
    if shown.iter().all(|finding| finding.is_warning) { Ok(()) } else { Err(Failure::Reported) }
}
