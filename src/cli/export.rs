//! `xfvm export`.

use std::path::PathBuf;

use super::{Failure, Outcome, SourceOptions, build, export_native, export_web};
use crate::platform::terminal;
use crate::platform::web::export::Format;
use crate::{Cart, Error};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, or a folder that holds a main.xf
    #[arg(default_value = ".")]
    file: PathBuf,
    /// The web page (.html or .zip) or the executable to write. It replaces no file but an earlier export
    #[arg(short, long, value_name = "GAME")]
    output: PathBuf,
    /// Write the launcher and the bundled games as a web page, in place of FILE
    #[arg(long, conflicts_with_all = ["file", "lang", "profile", "with", "icon"])]
    launcher: bool,
    #[command(flatten)]
    native: export_native::Options,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    if options.launcher {
        return export_web::write_launcher(&options.output);
    }
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    build::advise_an_id(&cart);
    let cart = cart.for_sharing();
    let output = match Format::of(&options.output) {
        Some(_) if options.native.are_given() => {
            return Err(Failure::Usage(Error::new("--with and --icon are for executables, not web pages")));
        }
        Some(format) => {
            export_web::write(&cart, &[], &options.output, format).map(|()| options.output.clone())?
        }
        None => export_native::write(&cart, &options.file, &options.output, &options.native)?,
    };
    terminal::say(&format!("Exported {} as {}\n", cart.title(), output.display()))?;
    build::warn_of_files(&cart, &options.file);
    Ok(())
}
