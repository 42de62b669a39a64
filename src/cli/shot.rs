//! `xfvm shot`.

use std::path::PathBuf;

use super::{Outcome, SourceOptions};
use crate::host::storage::write_png;
use crate::host::terminal::Terminal;
use crate::{Cart, Console, Error, Settings};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
    file: PathBuf,
    /// The PNG to write
    #[arg(short, long, value_name = "PNG")]
    output: PathBuf,
    /// The frame to save
    #[arg(long, default_value_t = 1)]
    frame: u64,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    let mut console = Console::with_host(&cart, Settings::default(), Box::new(Terminal::new()));
    while console.frame() < options.frame {
        console.step()?;
    }
    write_png(&options.output, console.picture(), 1)
        .map_err(|error| Error::new(format!("{}: {error}", options.output.display())).into())
}
