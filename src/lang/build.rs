//! Gathering a program's files into a cart, whatever its language.

mod packing;

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::diagnostic::{Error, Location};
use super::library;
pub use crate::assets::files::Files;
use crate::assets::files::FindError;
use crate::assets::import::Importer;
use crate::cart::bytes::Damage;
use crate::cart::format::{self, CartError};
use crate::cart::{Contents, Language, Place};
use crate::machine::palette::Palette;
use crate::machine::profile::Profile;
use crate::{assets, limits};
pub use packing::{FileWord, Meaning, Request, Warning};

/// What the command line says, which overrides the source.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    pub language: Option<Language>,
    pub profile: Option<Profile>,
}

/// A verified cart, with what is known of where it came from.
#[derive(Clone)]
pub struct Built {
    pub bytes: Arc<[u8]>,
    pub contents: Arc<Contents>,
    /// Each source file's path and text. There are none if the cart was loaded and not built.
    pub sources: Vec<(String, Arc<str>)>,
    /// Every file that the build read.
    pub inputs: Vec<PathBuf>,
    pub warnings: Vec<Warning>,
}

impl Built {
    /// Verifies a whole cart.
    pub fn load(bytes: Arc<[u8]>) -> Result<Self, CartError> {
        let contents = format::read(&bytes)?;
        let profile = contents.details.profile;
        check_size(bytes.len(), profile)?;
        check_contents(&contents)?;
        Ok(Self {
            bytes,
            contents: Arc::new(contents),
            sources: Vec::new(),
            inputs: Vec::new(),
            warnings: Vec::new(),
        })
    }
}

fn check_size(bytes: usize, profile: Profile) -> Result<(), CartError> {
    if bytes > profile.budget().cart_bytes { Err(CartError::TooLarge { bytes, profile }) } else { Ok(()) }
}

fn check_contents(contents: &Contents) -> Result<(), Damage> {
    let is_wide = |instruction: &crate::cart::code::Instruction| matches!(instruction.opcode, crate::cart::code::Opcode::Number(number) if f64::from(number as i16) != number);
    let details = &contents.details;
    if details.profile.is_16_bit()
        && (details.language != Language::XForth || contents.code.iter().any(is_wide))
    {
        return Err("its code is not for its profile".into());
    }
    let mut unpacked = 0;
    for asset in &contents.assets {
        unpacked += assets::verify(asset).map_err(|damage| damage.within(&asset.name))?;
        if unpacked > limits::UNPACKED_BYTES {
            return Err(Damage::OverLimit(limits::UNPACKED_BYTES, "bytes in its unpacked assets"));
        }
    }
    Ok(())
}

/// A source file that has been read.
pub struct Source {
    /// As the user would write it from the working directory.
    pub path: PathBuf,
    pub text: Arc<str>,
    canonical: Option<PathBuf>,
}

/// A cart that is being made. A source's index is the `file` of the places in it.
pub struct Builder<'a> {
    pub contents: Contents,
    pub sources: Vec<Source>,
    pub choices: Choices,
    /// The code that has run before this will, if it is a test or an entry at the prompt.
    pub earlier: Vec<Arc<Contents>>,
    /// The names of the library's files that the program has already.
    pub from_library: Vec<String>,
    importer: Importer<'a>,
    warnings: Vec<Warning>,
    asset_bytes: usize,
}

impl<'a> Builder<'a> {
    /// Starts from a main file's text. `path` need not exist, as for code from the command line.
    pub fn new(files: &'a dyn Files, path: &Path, text: Arc<str>, choices: Choices) -> Self {
        let mut contents = Contents::default();
        contents.details.language = choices.language.or(super::of_path(path)).unwrap_or_default();
        contents.details.profile = choices.profile.unwrap_or_default();
        contents.files.push(path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned());
        let canonical = files.canonical(path).ok();
        let mut importer = Importer::new(files, Palette::STANDARD);
        importer.inputs.extend(canonical.iter().map(|_| path.to_owned()));
        let sources = vec![Source { path: path.to_owned(), text, canonical }];
        Self {
            contents,
            sources,
            choices,
            earlier: Vec::new(),
            from_library: Vec::new(),
            importer,
            warnings: Vec::new(),
            asset_bytes: 0,
        }
    }

    /// Starts from a main file's bytes.
    pub fn of_file(files: &'a dyn Files, path: &Path, bytes: &[u8], choices: Choices) -> Result<Self, Error> {
        let mut importer = Importer::new(files, Palette::STANDARD);
        let text =
            importer.text(path, bytes).map_err(|why| Error::new(format!("{}: {why}", path.display())))?;
        let mut builder = Self::new(files, path, text.into(), choices);
        importer.notices.iter().for_each(|notice| builder.warn(notice, None));
        Ok(builder)
    }

    /// Makes this code that will run after some other, in its colours and among its names.
    pub fn follow(&mut self, earlier: Vec<Arc<Contents>>, palette: Palette) {
        (self.earlier, self.importer.palette) = (earlier, palette);
    }

    pub fn error_at(&self, place: Place, message: impl Into<String>) -> Error {
        let source = &self.sources[place.file as usize];
        Error::new(message).at(Location::in_text(
            &source.path.to_string_lossy(),
            &source.text,
            place.line,
            place.column,
        ))
    }

    pub fn can_find(&mut self, name: &str, beside: u32) -> bool {
        self.find(name, beside) != Err(FindError::NotFound)
    }

    /// Reads a source file that another names, and gives its index, or `None` if it has been read before.
    pub fn include(&mut self, name: &str, at: Place) -> Result<Option<u32>, Error> {
        let (path, in_cart) = match library::file(name).filter(|_| self.has_library()) {
            Some(file) => match self.find_replacement(file, at.file) {
                Some(own) => own,
                None => return Ok(self.include_from_library(file)),
            },
            None => self.find(name, at.file).map_err(|why| self.missing_source(name, at, why))?,
        };
        let canonical = self.importer.files.canonical(&path).ok();
        if self.sources.iter().any(|source| source.canonical == canonical) {
            return Ok(None);
        }
        if self.sources.len() >= limits::INCLUDES {
            return Err(self
                .error_at(at, format!("{name}: Too many source files, the limit is {}", limits::INCLUDES)));
        }
        self.importer.inputs.push(path.clone());
        let bytes = self.importer.files.read(&path, limits::SOURCE_BYTES);
        let bytes = bytes.map_err(|why| self.error_at(at, format!("{name}: {why}")))?;
        let text =
            self.importer.text(&path, &bytes).map_err(|why| self.error_at(at, format!("{name}: {why}")))?;
        std::mem::take(&mut self.importer.notices).iter().for_each(|notice| self.warn(notice, Some(at)));
        if self.sources.iter().map(|source| source.text.len()).sum::<usize>() + text.len()
            > limits::SOURCE_BYTES
        {
            return Err(self.error_at(
                at,
                format!("{name}: The source is over the limit of {} bytes", limits::SOURCE_BYTES),
            ));
        }
        self.contents.files.push(in_cart);
        self.sources.push(Source { path, text: text.into(), canonical });
        Ok(Some(self.sources.len() as u32 - 1))
    }

    fn has_library(&self) -> bool {
        self.contents.details.language == Language::XForth
    }

    fn missing_source(&self, name: &str, at: Place, why: FindError) -> Error {
        if why != FindError::NotFound {
            return self.error_at(at, format!("{name}: {why}"));
        }
        let error = self.error_at(at, format!("{name}: Source File Not Found"));
        if !(self.has_library() && name.starts_with("std/")) {
            return error;
        }
        let names = Vec::from_iter(library::FILES.iter().map(|file| file.name));
        error.hint(format!("the library has {}", names.join(", ")))
    }

    /// The game's own file in place of one of the library's. One beside the main file serves the whole game.
    fn find_replacement(&mut self, file: &library::File, includer: u32) -> Option<(PathBuf, String)> {
        let beside = self.sources[includer as usize].path.with_file_name(file.name);
        self.find(file.name, if self.importer.files.canonical(&beside).is_ok() { includer } else { 0 }).ok()
    }

    fn include_from_library(&mut self, file: &library::File) -> Option<u32> {
        if self.from_library.iter().any(|name| name == file.name) {
            return None;
        }
        self.from_library.push(file.name.into());
        self.contents.files.push(file.name.into());
        self.sources.push(Source { path: file.name.into(), text: file.text.into(), canonical: None });
        Some(self.sources.len() as u32 - 1)
    }

    /// Compiles, then writes the cart and reads it back, so that source and carts run by one path.
    pub fn build(&mut self) -> Result<Built, Error> {
        super::compile(self)?;
        let main = self.sources[0].path.display();
        let details = &self.contents.details;
        if details.profile.is_16_bit() && details.language != Language::XForth {
            return Err(Error::new(format!("{main}: The {} profile is for X-Forth only", details.profile)));
        }
        let bytes = format::write(&self.contents);
        let too_large = check_size(bytes.len(), details.profile).err();
        if let Some(message) = too_large {
            let mut error = Error::new(format!("{main}: {message}"));
            error.0.notes = format::sizes(&self.contents, bytes.len())
                .iter()
                .map(|(part, size)| format!("{part}: {size}"))
                .collect();
            return Err(error);
        }
        let built = Built::load(bytes.into()).map_err(|why| Error::new(format!("{main}: {why}")))?;
        let sources = self
            .sources
            .iter()
            .map(|source| (source.path.to_string_lossy().into_owned(), source.text.clone()));
        let mut inputs = Vec::new();
        for input in &self.importer.inputs {
            if !inputs.contains(input) && self.importer.files.canonical(input).is_ok() {
                inputs.push(input.clone());
            }
        }
        Ok(Built { sources: sources.collect(), inputs, warnings: self.warnings.clone(), ..built })
    }
}

/// A relative path with `/` between its parts, and with no `.` or needless `..`.
pub fn portable(path: &Path) -> String {
    let mut parts: Vec<String> = Vec::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if parts.last().is_some_and(|last| last != "..") => drop(parts.pop()),
            other => parts.push(other.as_os_str().to_string_lossy().into_owned()),
        }
    }
    parts.join("/")
}
