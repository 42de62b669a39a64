//! `xfvm shot`.

use std::path::PathBuf;
use std::time::Duration;

use super::run::{FrameOptions, frame_number, seconds};
use super::{Outcome, SourceOptions};
use crate::Cart;
use crate::host::play::{Plan, headless};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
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
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    let plan = Plan {
        frames: Some(options.frame),
        screenshot: Some(options.output.clone()),
        ..options.frame_options.plan(&cart, Some(options.timeout))?
    };
    Ok(headless::reach_frame(&cart, &plan)?)
}
