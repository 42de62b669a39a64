//! Exporting a game, or the launcher, as a web page.

use std::path::Path;

use super::{Failure, Outcome};
use crate::lang::build::Choices;
use crate::platform::launcher::bundled;
use crate::platform::web::export::{self, Format};
use crate::platform::{files, terminal};
use crate::{Cart, Error};

/// `games` are for the shelf, if `cart` is the launcher's menu.
pub(super) fn write(cart: &Cart, games: &[Cart], output: &Path, format: Format) -> Outcome {
    let named = |why: String| Error::new(format!("{}: {why}", output.display()));
    if output.exists() && !format.is_export(output) {
        let error = named("This is already here, and is not an exported game".into());
        return Err(Failure::Usage(error.hint("name another with -o")));
    }
    let written = format.encode(export::page(cart, games)).and_then(|bytes| files::write(output, &bytes));
    Ok(written.map_err(|cause| named(format!("Can't write the game: {cause}")))?)
}

pub(super) fn write_launcher(output: &Path) -> Outcome {
    let Some(format) = Format::of(output) else {
        let error = Error::new(format!("{}: The launcher is exported only as a web page", output.display()));
        return Err(Failure::Usage(error.hint("give -o a name that ends with .html or .zip")));
    };
    let open = |name| bundled::open(name, Choices::default());
    let games = bundled::games().map(open).collect::<Result<Vec<Cart>, Error>>()?;
    write(&open(bundled::LAUNCHER)?, &games, output, format)?;
    Ok(terminal::say(&format!("Exported the launcher as {}\n", output.display()))?)
}
