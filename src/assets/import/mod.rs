//! Artists' files into their forms in a cart. Only building a cart comes here.
//!
//! A file's format is told from its bytes and never from its name. What is changed or left out on the way
//! is noted for the build to warn of.

#[cfg(not(target_family = "wasm"))]
mod aseprite;
#[cfg(not(target_family = "wasm"))]
mod bdf;
mod error;
mod formats;
#[cfg(not(target_family = "wasm"))]
pub mod images;
#[cfg(not(target_family = "wasm"))]
pub mod palettes;
pub mod song;
#[cfg(not(target_family = "wasm"))]
mod sounds;
#[cfg(not(target_family = "wasm"))]
mod tiled;
#[cfg(not(target_family = "wasm"))]
mod vorbis;
#[cfg(not(target_family = "wasm"))]
mod wav;

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

pub use error::{ImportError, Notice, Problem, Remark};
#[cfg(not(target_family = "wasm"))]
pub use tiled::bytes_of;

use super::files::{self, Files};
use super::{Form, font_form, image_form, map_form, small_forms, text};
use crate::cart::AssetKind;
use crate::limits::ASSET_FILE_BYTES;
use crate::machine::graphics::{Image, Map};
use crate::machine::palette::Palette;

pub struct Importer<'a> {
    pub files: &'a dyn Files,
    /// What images are matched to.
    pub palette: Palette,
    /// Every file that has been read or looked for.
    pub inputs: Vec<PathBuf>,
    pub notices: Vec<Notice>,
}

impl<'a> Importer<'a> {
    pub fn new(files: &'a dyn Files, palette: Palette) -> Self {
        Self { files, palette, inputs: Vec::new(), notices: Vec::new() }
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn import(&mut self, kind: AssetKind, path: &Path) -> Result<Form, ImportError> {
        match kind {
            AssetKind::Bytes => self.load(path, |_, bytes| Ok(Form::plain(bytes.into()))),
            AssetKind::Text | AssetKind::Source => {
                self.load(path, |importer, bytes| Ok(Form::plain(importer.text(path, bytes)?.into())))
            }
            AssetKind::Image => self.image(path).map(|image| image_form::image_to_form(&image)),
            AssetKind::Map => self.map(path).map(|map| map_form::map_to_form(&map)),
            AssetKind::Sample => self.load(path, |_, bytes| {
                Ok(Form::plain(small_forms::sample_to_bytes(&sounds::decode(bytes)?)))
            }),
            AssetKind::Palette => self.load(path, |_, bytes| {
                Ok(Form::of_second_version(palettes::decode(bytes)?.into_flattened()))
            }),
            AssetKind::Font => self.load(path, |_, bytes| {
                Ok(Form::of_second_version(font_form::font_to_bytes(&bdf::decode(bytes)?)))
            }),
            AssetKind::Song => self.load(path, |_, bytes| {
                formats::expect_text(bytes, "a text file of MML")?;
                let parts = song::parts(&text::decode(bytes)?)?;
                Ok(Form::of_second_version(small_forms::song_to_bytes(&parts)))
            }),
        }
    }

    /// A web page builds no carts, and has none of the decoders.
    #[cfg(target_family = "wasm")]
    pub fn import(&mut self, _kind: AssetKind, path: &Path) -> Result<Form, ImportError> {
        let problem = Problem::Unreadable(std::io::ErrorKind::Unsupported.into());
        Err(ImportError { path: path.to_owned(), problem })
    }

    /// Reads an image, with any frames side by side.
    #[cfg(not(target_family = "wasm"))]
    pub fn image(&mut self, path: &Path) -> Result<Image, ImportError> {
        self.load(path, |importer, bytes| {
            let mut matcher = images::Matcher::new(importer.palette);
            let image = matcher.image(&images::decode(bytes, images::Wanted::AllFrames)?)?;
            importer.notice(path, matcher.merging(None));
            Ok(image)
        })
    }

    /// Reads a Tiled map, and the tilesets, templates and images that it names.
    #[cfg(not(target_family = "wasm"))]
    pub fn map(&mut self, path: &Path) -> Result<Map, ImportError> {
        self.load(path, |importer, bytes| tiled::decode(importer, path, bytes))
    }

    /// Reads a file and decodes it, putting its name before any error.
    fn load<T>(
        &mut self,
        path: &Path,
        decode: impl FnOnce(&mut Self, &[u8]) -> Result<T, Problem>,
    ) -> Result<T, ImportError> {
        self.inputs.push(path.to_owned());
        let bytes = self.files.read(path, ASSET_FILE_BYTES).map_err(Problem::Unreadable);
        let decoded = bytes.and_then(|bytes| decode(self, &bytes));
        decoded.map_err(|problem| ImportError { path: path.to_owned(), problem })
    }

    /// Finds a file that another file names.
    fn find_beside(&mut self, other: &Path, name: &str) -> Result<PathBuf, ImportError> {
        let folder = other.parent().unwrap_or(Path::new(""));
        match files::find(self.files, &[folder], Path::new(name)) {
            Ok((_, found)) => Ok(files::joined(folder, &found)),
            Err(error) => {
                self.inputs.push(folder.join(name));
                Err(ImportError {
                    path: files::joined(folder, name.as_ref()),
                    problem: Problem::Unfound(error),
                })
            }
        }
    }

    /// Decodes a text file, noting it if its encoding had to be guessed.
    pub fn text(&mut self, path: &Path, bytes: &[u8]) -> Result<String, text::TextError> {
        let (text, guess) = text::decode_noting_guess(bytes)?;
        self.notice(path, guess.map(Remark::Encoding));
        Ok(text)
    }

    fn notice(&mut self, path: &Path, remark: Option<Remark>) {
        self.notices.extend(remark.map(|remark| Notice { path: path.to_owned(), remark }));
    }
}

/// Runs another crate's decoder. They check less than we do, and may panic at what they don't expect.
fn guarded<T>(format: &'static str, decode: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    outcome.unwrap_or_else(|_| Err(Problem::damaged(format, "its parts don't agree")))
}
