//! Packing the files that a program names, and deciding whether a string before a word names one at all.

use std::path::{Component, Path, PathBuf};

use super::{Builder, portable};
use crate::assets::files::{self, FindError};
use crate::assets::import::{Notice, Remark};
use crate::cart::{Asset, AssetKind, Language, Place};
use crate::lang::diagnostic::Error;
use crate::{assets, limits};

/// A word that takes the name of a file, which is packed if it is written just before the word.
pub struct FileWord {
    pub name: &'static str,
    pub kind: AssetKind,
    /// How its files' names usually end, if it took no file in the first release. Programs written for that
    /// release may have a word of their own by the same name, with any string before it.
    endings: &'static [&'static str],
}

pub const FILE_WORDS: [FileWord; 8] = {
    const fn word(name: &'static str, kind: AssetKind, endings: &'static [&'static str]) -> FileWord {
        FileWord { name, kind, endings }
    }
    [
        word("image", AssetKind::Image, &[]),
        word("tilemap", AssetKind::Map, &[]),
        word("sample", AssetKind::Sample, &[]),
        word("file-bytes", AssetKind::Bytes, &[]),
        word("file-text", AssetKind::Text, &[]),
        word("palette", AssetKind::Palette, &["hex", "gpl", "png"]),
        word("font", AssetKind::Font, &["bdf"]),
        word("song", AssetKind::Song, &["mml"]),
    ]
};

impl FileWord {
    pub fn named(name: &str) -> Option<&'static Self> {
        FILE_WORDS.iter().find(|word| word.name == name)
    }

    pub fn is_in_first_release(&self) -> bool {
        self.endings.is_empty()
    }
}

/// What a word means where it is used, as far as that shows without running the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    BuiltIn,
    /// The program has the name somewhere, such as for a key.
    Unsure,
    Own,
}

/// A literal string and the word after it.
pub struct Request {
    pub word: &'static FileWord,
    pub name: String,
    pub at: Place,
    pub meaning: Meaning,
    pub is_top_level: bool,
}

/// Something that doesn't stop a build, but that its author should know.
#[derive(Clone)]
pub struct Warning {
    pub error: Error,
    /// Text may have been misread, which is worth saying whenever the program is run.
    pub is_about_text: bool,
}

impl Builder<'_> {
    /// Finds a file beside a source, or else in the working directory. Gives its path and its name in the cart.
    pub(super) fn find(&mut self, name: &str, beside: u32) -> Result<(PathBuf, String), FindError> {
        let disk = self.importer.files;
        let folder_of = |path: &Path| path.parent().unwrap_or(Path::new("")).to_owned();
        let folder = folder_of(&self.sources[beside as usize].path);
        let found = files::find(disk, &[&folder, Path::new("")], Path::new(name));
        let (index, name) = found.inspect_err(|_| self.importer.inputs.push(folder.join(name)))?;
        if index == 0 && name.is_relative() {
            let in_cart = folder_of(Path::new(&self.contents.files[beside as usize])).join(&name);
            return Ok((files::joined(&folder, &name), portable(&in_cart)));
        }
        let canonical = |path: &Path| disk.canonical(path).map_err(|_| FindError::NotFound);
        let (found, root) = (canonical(&name)?, canonical(&folder_of(&self.sources[0].path).join("."))?);
        let shared = root.components().zip(found.components()).take_while(|(a, b)| a == b).count();
        let up = root.components().skip(shared).map(|_| Component::ParentDir);
        Ok((name, portable(&up.chain(found.components().skip(shared)).collect::<PathBuf>())))
    }

    /// Packs the file that a request names, and gives its name in the cart, or `None` if the string is taken
    /// for something else. A palette must be asked for before any image.
    pub fn pack(&mut self, request: &Request) -> Result<Option<String>, Error> {
        let Request { word, name, at, meaning, .. } = request;
        // A palette changes the whole cart, and a font the code, while another file only sits in the cart.
        // Standard Forth has no keys, so a program that mentions `palette` elsewhere has its own.
        let is_forth = self.contents.details.language == Language::Forth;
        match (meaning, word.kind) {
            (Meaning::Own, AssetKind::Palette | AssetKind::Font) => return Ok(None),
            (Meaning::Unsure, AssetKind::Palette) if is_forth => return Ok(None),
            _ => {}
        }
        let found = self.find(name, at.file);
        let ending = Path::new(name).extension().map(|ending| ending.to_ascii_lowercase());
        let has_usual_ending = word.endings.iter().any(|&usual| ending.as_deref() == Some(usual.as_ref()));
        let is_surely_a_file = match meaning {
            // A block may be a list that is never run.
            Meaning::BuiltIn => word.is_in_first_release() || request.is_top_level || ending.is_some(),
            Meaning::Unsure => has_usual_ending && found != Err(FindError::NotFound),
            Meaning::Own => false,
        };
        let packed = match found {
            Ok((path, in_cart)) => self.add_asset(request, &path, &in_cart).map(|()| in_cart),
            Err(error) => Err(self.error_at(*at, format!("{name}: {error}"))),
        };
        if is_surely_a_file { packed.map(Some) } else { Ok(packed.ok()) }
    }

    fn add_asset(&mut self, request: &Request, path: &Path, in_cart: &str) -> Result<(), Error> {
        let (Request { name, at, .. }, kind) = (request, request.word.kind);
        let is_same = |asset: &Asset| asset.kind == kind && asset.name == in_cart;
        if self.contents.assets.iter().any(is_same) {
            return Ok(());
        }
        let form = self.importer.import(kind, path);
        let notices = std::mem::take(&mut self.importer.notices);
        let form = form.map_err(|error| self.error_at(*at, error.to_string()))?;
        if kind == AssetKind::Palette {
            // A test may include the part of its game that names the palette.
            if self
                .earlier
                .iter()
                .flat_map(|cart| &cart.assets)
                .any(|it| it.kind == kind && it.bytes == form.bytes)
            {
                return Ok(());
            }
            if !request.is_top_level || self.has_palette() || !self.earlier.is_empty() {
                return Err(self.error_at(*at, "palette: It belongs at a program's top level, and only once"));
            }
        }
        let asset = Asset { kind, name: in_cart.into(), bytes: form.bytes, extension: form.extension };
        if self.contents.assets.len() == limits::ASSETS
            || self.asset_bytes + asset.size() > limits::CART_BYTES
        {
            let (count, size) = (limits::ASSETS, limits::CART_BYTES);
            return Err(
                self.error_at(*at, format!("{name}: A cart holds up to {count} files and {size} bytes"))
            );
        }
        self.asset_bytes += asset.size();
        self.contents.version = self.contents.version.max(form.version);
        self.contents.assets.push(asset);
        if kind == AssetKind::Palette {
            self.importer.palette = assets::palette_of(&self.contents);
        }
        notices.iter().for_each(|notice| self.warn(notice, Some(*at)));
        Ok(())
    }

    /// Lets a packed file be opened by its name as written too, unless another file has that name.
    pub fn also_name(&mut self, in_cart: &str, request: &Request) -> bool {
        let assets = &mut self.contents.assets;
        let named = |name: &str| assets.iter().find(|it| it.kind == request.word.kind && it.name == name);
        match (named(in_cart), named(&request.name)) {
            (Some(packed), Some(other)) => packed.bytes == other.bytes,
            (Some(packed), None) if assets.len() < limits::ASSETS => {
                assets.push(Asset { name: request.name.clone(), ..packed.clone() });
                true
            }
            _ => false,
        }
    }

    fn has_palette(&self) -> bool {
        self.contents.assets.iter().any(|asset| asset.kind == AssetKind::Palette)
    }

    /// `at` is where the file is named.
    pub fn warn(&mut self, notice: &Notice, at: Option<Place>) {
        let message = notice.to_string();
        if self.warnings.iter().any(|warning| warning.error.message() == message) {
            return;
        }
        let mut error = match at {
            Some(at) => self.error_at(at, message),
            None => Error::new(message),
        };
        if matches!(notice.remark, Remark::MergedColours { .. }) {
            error = error.hint(if self.has_palette() {
                "add the missing colours to the cart's palette, or paint in those that it has"
            } else {
                "give the cart the art's own colours with \"colours.hex\" palette, or paint in the console's, \
                 which `xfvm palette -o xfvm.gpl` writes"
            });
        }
        self.warnings.push(Warning { error, is_about_text: matches!(notice.remark, Remark::Encoding(_)) });
    }
}
