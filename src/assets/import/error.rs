//! Why a file could not be packed, and what is worth a warning when it could.

use std::path::PathBuf;
use std::{fmt, io};

use crate::assets::files::FindError;
use crate::assets::text::{Guess, TextError};
use crate::machine::graphics::GraphicsError;

/// More than pixel art ever has. A photograph's millions are not worth remembering.
pub const COUNTED_COLOURS: usize = 65_536;

#[derive(Debug)]
pub struct ImportError {
    pub path: PathBuf,
    pub problem: Problem,
}

#[derive(Debug)]
pub enum Problem {
    Unfound(FindError),
    Unreadable(io::Error),
    Text(TextError),
    /// A file that may be good, but is not of a kind that the word reads. Both are phrases: "a WebP image".
    OtherFormat {
        found: Option<&'static str>,
        wanted: &'static str,
    },
    /// It is in the named format, and breaks that format's rules.
    Damaged {
        format: &'static str,
        detail: String,
    },
    /// Something that the format allows and the console does not.
    Unsupported(String),
    /// A slip in a file that people write or put together by hand.
    Mistake(String),
    OverLimit(usize, &'static str),
    Graphics(GraphicsError),
    /// A problem at a line, in a layer, or in some other part of the file.
    At(String, Box<Problem>),
}

impl Problem {
    pub(super) fn damaged(format: &'static str, detail: impl fmt::Display) -> Self {
        Self::Damaged { format, detail: detail.to_string() }
    }

    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self::At(place.to_string(), Box::new(self))
    }

    pub(super) fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unfound(error) => error.fmt(out),
            Self::Unreadable(error) => error.fmt(out),
            Self::Text(error) => error.fmt(out),
            Self::OtherFormat { found: Some(found), wanted } => write!(out, "it is {found}, not {wanted}"),
            Self::OtherFormat { found: None, wanted } => write!(out, "it is not {wanted}"),
            Self::Damaged { format, detail } => write!(out, "this {format} file is damaged ({detail})"),
            Self::Unsupported(sentence) | Self::Mistake(sentence) => out.write_str(sentence),
            Self::OverLimit(limit, what) => write!(out, "it is over the limit of {limit} {what}"),
            Self::Graphics(error) => error.fmt(out),
            Self::At(place, problem) => write!(out, "{place}: {problem}"),
        }
    }
}

impl fmt::Display for ImportError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.path.display(), self.problem)
    }
}

/// One file's trouble, as part of the file that names it.
impl From<ImportError> for Problem {
    fn from(error: ImportError) -> Self {
        error.problem.at(error.path.display())
    }
}

impl From<TextError> for Problem {
    fn from(error: TextError) -> Self {
        Self::Text(error)
    }
}

impl From<GraphicsError> for Problem {
    fn from(error: GraphicsError) -> Self {
        Self::Graphics(error)
    }
}

/// Something that was changed or guessed in a file that was packed all the same.
#[derive(Debug)]
pub struct Notice {
    pub path: PathBuf,
    pub remark: Remark,
}

#[derive(Debug)]
pub enum Remark {
    Encoding(Guess),
    /// Colours that differed are now the same. `tileset` is named if several images were counted together.
    MergedColours {
        tileset: Option<String>,
        before: usize,
        after: usize,
    },
    /// A part of a map that could not be read, and that nothing visible uses.
    LeftOut(Problem),
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: ", self.path.display())?;
        match &self.remark {
            Remark::Encoding(guess) => guess.fmt(out),
            Remark::MergedColours { tileset, before, after } => {
                if let Some(tileset) = tileset {
                    write!(out, "tileset {tileset:?}: ")?;
                }
                let more = if *before < COUNTED_COLOURS { "" } else { " or more" };
                write!(out, "its {before}{more} colours merge into {after} of the palette's")
            }
            Remark::LeftOut(problem) => write!(out, "{problem}; no visible layer uses it, so it is left out"),
        }
    }
}
