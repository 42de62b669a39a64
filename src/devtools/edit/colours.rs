//! Finding a game's own palette, for the editors to show and paint with.

use std::path::Path;

use crate::assets::import::Importer;
use crate::assets::text;
use crate::cart::{Asset, AssetKind};
use crate::machine::palette::Palette;
use crate::platform::carts::main_file;
use crate::platform::files::{self, Disk};
use crate::{Cart, Error, limits};

pub fn of_game(folder: &Path) -> Result<Option<Asset>, Error> {
    if let Ok(game) = Cart::open(folder) {
        return Ok(game.contents().assets.iter().find(|asset| asset.kind == AssetKind::Palette).cloned());
    }
    // A game that is half written still has its colours, and nearly always names them in its main file.
    let source = files::read(&main_file(folder), limits::SOURCE_BYTES).unwrap_or_default();
    let source = text::decode(&source).unwrap_or_default();
    let Some(name) = source.lines().find_map(palette_named) else { return Ok(None) };
    let form = Importer::new(&Disk, Palette::STANDARD).import(AssetKind::Palette, &folder.join(name));
    let form = form.map_err(|error| Error::new(error.to_string()))?;
    Ok(Some(Asset::new(AssetKind::Palette, name.into(), form.bytes)))
}

/// The name in `"colours.hex" palette`, or in standard Forth's `s" colours.hex" palette`.
fn palette_named(line: &str) -> Option<&str> {
    let (before, _) = line.split_once("\" palette")?;
    let (start, name) = before.rsplit_once('"')?;
    (!start.contains(['#', '\\'])).then(|| name.trim_start())
}
