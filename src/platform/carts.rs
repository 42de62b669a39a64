//! Opening carts and building source, from the disk.

use std::io;
use std::path::{Path, PathBuf};

use super::files::Disk;
use crate::assets::files::joined;
use crate::cart::format;
use crate::lang::build::{Builder, Built, Choices, Files};
use crate::lang::text;
use crate::{Cart, Error, Language, limits};

/// The file that a folder's program starts in: the first of these that exists.
pub(crate) const MAIN_FILES: [&str; 2] = ["main.xf", "main.fs"];

impl Cart {
    /// Loads an `.xfb` file, or builds a source file or a folder that holds a `main.xf`.
    ///
    /// # Errors
    /// The file is missing or damaged, or the source has a mistake that shows without running it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path.as_ref(), Choices::default())
    }

    /// Builds source text. Files that it names are looked for in the working directory.
    ///
    /// # Errors
    /// The source has a mistake that shows without running it.
    pub fn from_source(source: &str, language: Language) -> Result<Self, Error> {
        Self::from_text("source", source, Choices { language: Some(language), profile: None })
    }

    /// Builds text that is in no file. Errors call it `<name>`.
    pub(crate) fn from_text(name: &str, source: &str, choices: Choices) -> Result<Self, Error> {
        if source.len() > limits::SOURCE_BYTES {
            return Err(Error::new(format!(
                "The source is over the limit of {} bytes",
                limits::SOURCE_BYTES
            )));
        }
        let source = text::with_line_feeds(source);
        let built = Builder::new(&Disk, Path::new(&format!("<{name}>")), source.into(), choices).build()?;
        Ok(Self { built, name: name.into() })
    }

    pub(crate) fn open_with(path: &Path, choices: Choices) -> Result<Self, Error> {
        Self::open_among(&Disk, path, choices)
    }

    pub(crate) fn open_among(files: &dyn Files, path: &Path, choices: Choices) -> Result<Self, Error> {
        let path = &main_file(path);
        let named = |why: String| Error::new(format!("{}: {why}", path.display()));
        let is_named_as_cart =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xfb"));
        let bytes = files.read(path, limits::SOURCE_BYTES.max(limits::CART_BYTES)).map_err(|error| {
            match error.kind() {
                io::ErrorKind::NotFound => named("Source File Not Found".into()),
                _ => named(error.to_string()),
            }
        })?;
        let built = if is_named_as_cart || format::is_cart(&bytes) {
            let loaded = Built::load(bytes.into()).map_err(|error| named(error.to_string()))?;
            let built = Built { inputs: vec![path.clone()], ..loaded };
            let details = &built.contents.details;
            if choices.profile.is_some_and(|it| it != details.profile)
                || choices.language.is_some_and(|it| it != details.language)
            {
                let (language, profile) = (details.language.name(), details.profile);
                return Err(named(format!(
                    "This cart was built from {language} for the {profile} profile, and stays so"
                )));
            }
            built
        } else {
            Builder::of_file(files, path, &bytes, choices)?.build()?
        };
        Ok(Self { built, name: name_of(path) })
    }
}

/// The path itself, or for a folder its main file.
pub(crate) fn main_file(path: &Path) -> PathBuf {
    let inside = MAIN_FILES.map(|name| joined(path, name.as_ref()));
    match path.is_dir() {
        true => inside.iter().find(|main| main.exists()).unwrap_or(&inside[0]).clone(),
        false => path.to_owned(),
    }
}

/// Its name without the extension, or its folder's for a main file.
pub(crate) fn name_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    let folder = || Some(path.canonicalize().ok()?.parent()?.file_name()?.to_owned());
    (stem == "main").then(folder).flatten().unwrap_or_else(|| stem.to_owned()).to_string_lossy().into_owned()
}
