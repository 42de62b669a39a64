//! `xfvm build`.

use std::path::{Path, PathBuf};

use super::file::protect_inputs;
use super::{Outcome, SourceOptions, info};
use crate::platform::carts::main_file;
use crate::platform::{files, terminal};
use crate::{Cart, Error, Language};

#[derive(clap::Args)]
pub struct Options {
    /// A source file, or a folder that holds a main.xf
    #[arg(default_value = ".")]
    file: PathBuf,
    /// The cart to write [default: FILE's name with .xfb]
    #[arg(short, long, value_name = "CART")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = Cart::open_with(&options.file, options.source.choices())?;
    advise_an_id(&cart);
    let cart = cart.for_sharing();
    let output = options.output.clone().unwrap_or_else(|| default_output(&options.file, &cart));
    protect_inputs(&cart.built.inputs, &output)?;
    files::write(&output, cart.bytes())
        .map_err(|error| Error::new(format!("{}: Can't write the cart: {error}", output.display())))?;
    let listed: String = cart.built.inputs.iter().map(|input| format!("  {}\n", input.display())).collect();
    terminal::say(&format!("Built {} from\n{listed}{}", output.display(), info::budget(&cart)))?;
    warn_of_files(&cart, &options.file);
    Ok(())
}

fn default_output(file: &Path, cart: &Cart) -> PathBuf {
    match (file.is_dir(), file.file_name()) {
        (false, _) => file.with_extension("xfb"),
        (true, Some(folder)) => file.with_file_name(folder).with_added_extension("xfb"),
        (true, None) => file.join(&cart.name).with_added_extension("xfb"),
    }
}

/// Without an id or a title, renaming the source would part players from their saves.
pub(super) fn advise_an_id(cart: &Cart) {
    if cart.is_source() && cart.own_id().is_none() && cart.uses_saves() {
        let warning =
            format!("The saves go by the name `{}`, and are lost if the source is renamed", cart.id());
        let line = match cart.contents().details.language {
            Language::Forth => format!("s\" {}\" cart-id", cart.id()),
            _ => format!("[ id: \"{}\" ] cart", cart.id()),
        };
        terminal::warn(&Error::new(warning).hint(format!("give the game an id: `{line}`")));
    }
}

/// Says what a build changed or guessed in the game's files, and which of them came from elsewhere.
pub(super) fn warn_of_files(cart: &Cart, file: &Path) {
    cart.built.warnings.iter().for_each(|warning| terminal::warn(&warning.error));
    warn_of_outside_files(cart, file);
}

/// Art that was changed shows on the screen, but text that was misread can pass for a bug in the program.
pub(super) fn warn_of_misread_text(cart: &Cart) {
    let warnings = cart.built.warnings.iter().filter(|warning| warning.is_about_text);
    warnings.for_each(|warning| terminal::warn(&warning.error));
}

/// A cart is for sharing, so nothing from beyond the game's folder goes in unannounced.
fn warn_of_outside_files(cart: &Cart, file: &Path) {
    let Some(folder) = main_file(file).canonicalize().ok().and_then(|main| Some(main.parent()?.to_owned()))
    else {
        return;
    };
    for input in cart.built.inputs.iter().filter_map(|input| input.canonicalize().ok()) {
        if !input.starts_with(&folder) {
            terminal::warn(&Error::new(format!(
                "{} is outside the game's folder, and is in the cart",
                input.display()
            )));
        }
    }
}
