//! Music Macro Language, the notation of BASIC's PLAY. `docs/guide/sound.md` lists its commands.

mod comments;
mod parse;
mod perform;

use std::fmt;
use std::ops::Range;

use super::note::{Envelope, Note, Vibrato, Wave};
pub use parse::WAVES;

/// A mistake in MML, and the character at which it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MmlError {
    pub character: char,
    /// Counted in characters, from 1.
    pub position: usize,
    pub problem: String,
}

impl fmt::Display for MmlError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Debug escapes control characters, which must not reach a terminal.
        write!(formatter, "{:?} at character {} {}", self.character, self.position, self.problem)
    }
}

/// The notes of a string, with its repeats written out. `wave` holds until the string picks another.
pub fn notes(text: &str, wave: Wave) -> Result<Vec<Note>, MmlError> {
    perform::perform(&parse::parse(text)?, wave)
}

/// The commands of a string that is known to play, each with its bytes in the text.
pub fn commands(text: &str) -> Result<Vec<(Command, Range<usize>)>, MmlError> {
    let commands = parse::parse(text)?;
    perform::perform(&commands, Wave::Pulse)?;
    let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
    let starts: Vec<usize> = commands.iter().map(|(_, place)| offsets[place.position - 1]).collect();
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let spans = starts.iter().zip(ends).map(|(&start, end)| {
        let typed = text[start..end].split(['|', ';']).next().unwrap_or_default();
        start..start + typed.trim_end().len()
    });
    Ok(commands.into_iter().map(|(command, _)| command).zip(spans).collect())
}

/// Where a command starts.
#[derive(Clone, Copy)]
struct Place {
    character: char,
    position: usize,
}

impl Place {
    fn error(self, problem: impl Into<String>) -> MmlError {
        MmlError { character: self.character, position: self.position, problem: problem.into() }
    }
}

/// A note's length as written: `8.` is an eighth with one dot.
#[derive(Clone, Copy)]
pub struct Length {
    /// Without it, the dots lengthen the default.
    pub division: Option<u8>,
    pub dots: u8,
}

/// How a note is joined to the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Tie,
    Glide,
}

#[derive(Clone, Copy)]
pub enum Command {
    /// Semitones above the C of the current octave.
    Note(i32, Length),
    /// Semitones above the C of octave 0.
    NumberedNote(i32, Length),
    Rest(Length),
    /// Adds to the last note or rest.
    Extend(Length),
    Join(Join),
    Tempo(u16),
    DefaultLength(Length),
    Octave(i32),
    ShiftOctave(i32),
    Transpose(i32),
    Volume(u8),
    /// The eighths of its length for which a note is held.
    Gate(u8),
    Wave(Wave),
    Duty(u8),
    Envelope(Envelope),
    Vibrato(Vibrato),
    Slide(i32),
    StartRepeat,
    /// The times to play in all.
    EndRepeat(u16),
}
