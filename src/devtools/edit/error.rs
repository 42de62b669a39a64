//! Why a file can't be opened or saved.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::assets::import::Problem;
use crate::machine::sound::mml::MmlError;

#[derive(Debug)]
pub enum EditError {
    Io(io::Error),
    Image(image::ImageError),
    Import(Problem),
    Xml {
        line: usize,
        cause: String,
    },
    Mml {
        line: usize,
        error: MmlError,
    },
    /// The file breaks a rule of its format, which the text gives.
    Invalid(&'static str),
    /// The file is sound, but has something that the editors can't show or keep.
    Unsupported(&'static str),
    OverLimit(usize, &'static str),
    /// The name is not that of a picture, a map or a song in the folder that is being edited.
    NotGranted,
    /// The trouble is in a file that this one names.
    Within(PathBuf, Box<EditError>),
}

pub type Outcome<T = ()> = Result<T, EditError>;

impl EditError {
    pub fn within(self, path: &Path) -> Self {
        Self::Within(path.file_name().unwrap_or_default().into(), Box::new(self))
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(out, "{error}"),
            Self::Image(error) => write!(out, "it is damaged or is not a PNG file ({error})"),
            Self::Import(problem) => write!(out, "{problem}"),
            Self::Xml { line, cause } => write!(out, "it is damaged at line {line} ({cause})"),
            Self::Mml { line, error } => write!(out, "line {line}: {:?} {}", error.character, error.problem),
            Self::Invalid(rule) => write!(out, "it is damaged: {rule}"),
            Self::Unsupported(what) => write!(out, "the editors can't open {what}"),
            Self::OverLimit(limit, what) => write!(out, "it is over the editors' limit of {limit} {what}"),
            Self::NotGranted => write!(out, "it is not a .png, .tmx or .mml file inside the folder"),
            Self::Within(path, error) => write!(out, "{}: {error}", path.display()),
        }
    }
}

impl From<io::Error> for EditError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<image::ImageError> for EditError {
    fn from(error: image::ImageError) -> Self {
        Self::Image(error)
    }
}
