//! `xfvm export`.

use std::path::PathBuf;

use super::{Outcome, SourceOptions, build, export_native};
use crate::Cart;
use crate::platform::terminal;

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
    #[arg(default_value = ".")]
    file: PathBuf,
    /// The executable to write. It replaces no file but an earlier export
    #[arg(short, long, value_name = "GAME")]
    output: PathBuf,
    #[command(flatten)]
    native: export_native::Options,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    build::advise_an_id(&cart);
    let cart = cart.for_sharing();
    let output = export_native::write(&cart, &options.file, &options.output, &options.native)?;
    terminal::say(&format!("Exported {} as {}\n", cart.title(), output.display()))?;
    build::warn_of_files(&cart, &options.file);
    Ok(())
}
