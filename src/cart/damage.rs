//! Why the bytes of a cart, an asset or a save could not be read.

use std::fmt;

use crate::machine::graphics::GraphicsError;

/// It displays as a clause in lower case, such as "a string is not UTF-8".
#[derive(Clone, Debug, PartialEq)]
pub enum Damage {
    EndsTooSoon,
    /// This many bytes follow the end.
    LeftOver(usize),
    /// A number that is not among those allowed for what it stands for.
    OutOfRange(&'static str, u64),
    UnknownSection(u8),
    /// More of something than the limit allows.
    OverLimit(usize, &'static str),
    /// Another rule of the format is broken.
    Invalid(&'static str),
    Graphics(GraphicsError),
    /// Damage in a named part, such as a section or a file.
    Within(String, Box<Damage>),
}

impl Damage {
    pub fn within(self, part: impl fmt::Display) -> Self {
        Self::Within(part.to_string(), Box::new(self))
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EndsTooSoon => write!(out, "it ends too soon"),
            Self::LeftOver(count) => write!(out, "{count} bytes are left over"),
            Self::OutOfRange(what, number) => write!(out, "{what} {number} is out of range"),
            Self::UnknownSection(tag) => write!(out, "section {tag:#04x} is not known"),
            Self::OverLimit(limit, what) => write!(out, "it is over the limit of {limit} {what}"),
            Self::Invalid(rule) => out.write_str(rule),
            Self::Graphics(error) => error.fmt(out),
            Self::Within(part, damage) => write!(out, "in {part}: {damage}"),
        }
    }
}

impl From<&'static str> for Damage {
    fn from(rule: &'static str) -> Self {
        Self::Invalid(rule)
    }
}

impl From<GraphicsError> for Damage {
    fn from(error: GraphicsError) -> Self {
        Self::Graphics(error)
    }
}
