//! `xfvm completions`.

#[derive(clap::Args)]
pub struct Options {}

pub(super) fn run(_: &Options) -> super::Outcome {
    Err(super::Failure::Usage(crate::Error::new("`xfvm completions` is not available yet")))
}
