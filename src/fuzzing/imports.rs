//! The readers of artists' files. Whatever one of them accepts must make an asset that a cart can hold.

use std::io;
use std::path::{Path, PathBuf};

use super::checksums::mended;
use super::seeds::in_checkout;
use super::{Verdict, in_a_file};
use crate::Picture;
use crate::assets::files::Files;
use crate::assets::import::Importer;
use crate::assets::{self, Form};
use crate::cart::{Asset, AssetKind};
use crate::machine::palette::Palette;
use crate::platform::desktop::icon::Icon;

/// Divides a Tiled map from its tileset, and that from its template.
pub const BETWEEN_FILES: u8 = b'\x0C';
const MAIN: &str = "main";

/// A PNG file is also what a snapshot and an exported game's icon are read from.
pub fn image(input: &[u8]) -> Verdict {
    let file = mended(input);
    if file.starts_with(b"\x89PNG") {
        let _ = in_a_file(&file, |path| Picture::read_png(path));
        let _ = Icon::from_png(&file).map(|icon| icon.at_size(16));
    }
    import(AssetKind::Palette, &[&file]);
    import(AssetKind::Image, &[&file])
}

pub fn sound(input: &[u8]) -> Verdict {
    import(AssetKind::Sample, &[&mended(input)])
}

pub fn tiled(input: &[u8]) -> Verdict {
    import(AssetKind::Map, &Vec::from_iter(input.splitn(3, |&byte| byte == BETWEEN_FILES)))
}

/// `files` are the main one, and the tileset and template of a map.
pub fn import(kind: AssetKind, files: &[&[u8]]) -> Verdict {
    let files = Held(files);
    let mut importer = Importer::new(&files, Palette::STANDARD);
    let imported = importer.import(kind, Path::new(MAIN));
    importer.notices.iter().for_each(|notice| drop(notice.to_string()));
    let Ok(Form { bytes, extension, .. }) = imported.map_err(|error| error.to_string()) else {
        return Verdict::Refused;
    };
    if let Err(damage) = assets::verify(&Asset { kind, name: MAIN.into(), bytes, extension }) {
        panic!("the file was accepted, and a cart can't hold what it gave: {damage}");
    }
    Verdict::Accepted
}

/// Every name means one of the input's files or our one picture, by how it ends.
struct Held<'a>(&'a [&'a [u8]]);

impl Files for Held<'_> {
    fn read(&self, path: &Path, _limit: usize) -> io::Result<Vec<u8>> {
        let index = match path.extension().and_then(|ending| ending.to_str()) {
            None if path == Path::new(MAIN) => 0,
            Some("tsx" | "tsj") => 1,
            Some("tx" | "tj") => 2,
            Some("png") => return std::fs::read(in_checkout("tools/fuzz/seeds/tiles.png")),
            _ => usize::MAX,
        };
        self.0.get(index).map(|file| file.to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.read(path, 0).map(|_| path.to_owned())
    }
}
