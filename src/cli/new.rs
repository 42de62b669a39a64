//! `xfvm new`.

#[derive(clap::Args)]
pub struct Options {}

pub(super) fn run(_: &Options) -> super::Outcome {
    Err(super::Failure::Usage(crate::Error::new("`xfvm new` is not available yet")))
}
