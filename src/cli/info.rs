//! `xfvm info`.

use std::path::PathBuf;

use super::file::File;
use super::{Outcome, SourceOptions};
use crate::Cart;
use crate::cart::format;
use crate::cart::listing::on_one_line;
use crate::platform::terminal;

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file, a folder that holds a main.xf, or a bundled game's name
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = File::named(&options.file).open(options.source.choices())?;
    let details = &cart.contents().details;
    let rows = [
        ("title", cart.title().to_owned()),
        ("author", details.author.clone()),
        ("id", cart.id().to_owned()),
        ("language", details.language.name().to_owned()),
        ("profile", details.profile.to_string()),
        ("format", format!("version {}", cart.contents().version as u16)),
        ("checksum", format!("{:08x}", cart.checksum())),
        ("sources", cart.contents().files.join(", ")),
    ];
    let row = |(name, value): &(&str, String)| format!("{:<10}{}\n", format!("{name}:"), on_one_line(value));
    let text: String = rows.iter().filter(|(_, value)| !value.is_empty()).map(row).collect();
    Ok(terminal::say(&(text + &budget(&cart)))?)
}

/// How much of its profile's room a cart uses, and for what.
pub(super) fn budget(cart: &Cart) -> String {
    let (size, profile) = (cart.bytes().len(), cart.profile());
    let limit = profile.budget().cart_bytes;
    let share = 100.0 * size as f64 / limit as f64;
    let parts = format::sizes(cart.contents(), size).into_iter();
    let parts: String = parts.map(|(part, size)| format!("{size:>9}  {}\n", on_one_line(&part))).collect();
    format!("{size} of {limit} bytes ({share:.1}% of the {profile} profile's cart)\n{parts}")
}
