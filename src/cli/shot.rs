//! `xfvm shot`.

use std::path::PathBuf;
use std::time::Duration;

use super::file::File;
use super::run::{FrameOptions, frame_number, seconds};
use super::{Outcome, SourceOptions};
use crate::platform::headless;
use crate::platform::run::Plan;

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, a folder that holds a main.xf, or a bundled game's name
    file: PathBuf,
    /// The PNG to write
    #[arg(short, long, value_name = "PNG")]
    output: PathBuf,
    /// The frame to save
    #[arg(long, value_name = "N", value_parser = frame_number, default_value = "1")]
    frame: u64,
    /// Make it an error for one frame to take longer than this; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    frame_options: FrameOptions,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let file = File::named(&options.file);
    let cart = file.open(options.source.choices())?;
    super::build::warn_of_misread_text(&cart);
    options.frame_options.check_capture(&cart, &options.output)?;
    let plan = Plan {
        frames: Some(options.frame),
        screenshot: Some(options.output.clone()),
        launcher: file.start_launcher()?,
        ..options.frame_options.plan(&cart, Some(options.timeout))?
    };
    Ok(headless::reach_frame(&cart, &plan)?)
}
