//! `xfvm test`.

#[derive(clap::Args)]
pub struct Options {}

pub(super) fn run(_: &Options) -> super::Outcome {
    Err(super::Failure::Usage(crate::Error::new("`xfvm test` is not available yet")))
}
