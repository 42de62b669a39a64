//! One channel's MML as notes in time, with where in the text each came from.
//!
//! The text is cut into *phrases*, the smallest parts that can be written afresh without touching
//! their neighbours: a note with its ties, a rest, or a whole repeat. So `t90 c4&c8 r8 [e g]2` has three,
//! and `t90` stands before them.

use std::ops::Range;

use crate::machine::sound::mml::{self, Command, Join, Length, MmlError};

/// Time is counted in ticks. It has fractions only after lengths such as `c5`.
pub const WHOLE_NOTE: f64 = 192.0;
/// Times that are this near are the same.
pub const HAIR: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Note {
    pub start: f64,
    pub ticks: f64,
    /// In semitones above the C of octave 0, as it sounds.
    pub pitch: i32,
    /// The MML that ties it to the note before, if any.
    pub join: &'static str,
}

impl Note {
    pub fn end(&self) -> f64 {
        self.start + self.ticks
    }
}

impl PartialEq for Note {
    fn eq(&self, other: &Self) -> bool {
        let is_in_time = (self.start - other.start).abs() < HAIR && (self.ticks - other.ticks).abs() < HAIR;
        is_in_time && (self.pitch, self.join) == (other.pitch, other.join)
    }
}

/// A command that sets the tempo or the sound, each time that it is played.
pub struct Setting {
    pub start: f64,
    pub command: Command,
    pub span: Range<usize>,
}

/// The settings that decide how notes are spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spelling {
    pub octave: i32,
    pub transpose: i32,
    pub division: u8,
    pub dots: u8,
}

impl Spelling {
    pub fn ticks(self, length: Length) -> f64 {
        match length.division {
            Some(division) => ticks_of(division, length.dots),
            None => ticks_of(self.division, self.dots + length.dots),
        }
    }
}

pub fn ticks_of(division: u8, dots: u8) -> f64 {
    WHOLE_NOTE / f64::from(division) * (2.0 - 0.5_f64.powi(dots.into()))
}

/// How things stand at a place in the text.
#[derive(Clone, Copy)]
pub struct Mark {
    pub byte: usize,
    pub time: f64,
    pub spelling: Spelling,
    /// How many have been played.
    pub settings: usize,
}

pub struct Score {
    pub notes: Vec<Note>,
    pub settings: Vec<Setting>,
    pub phrases: Vec<Range<Mark>>,
    /// Where the first command starts.
    pub first_byte: Option<usize>,
    /// After the last command.
    pub end: Mark,
}

impl Score {
    /// `text` has spaces in place of its comments.
    pub fn read(text: &str) -> Result<Self, MmlError> {
        let commands = mml::commands(text)?;
        let spelling = Spelling { octave: 4, transpose: 0, division: 4, dots: 0 };
        let end = Mark { byte: 0, time: 0.0, spelling, settings: 0 };
        let first_byte = commands.first().map(|(_, span)| span.start);
        let score = Self { notes: Vec::new(), settings: Vec::new(), phrases: Vec::new(), first_byte, end };
        let mut reader = Reader { score, join: "", is_resting: false, opening: None };
        // For each open repeat, its first command and how many times it has been played.
        let (mut repeats, mut next) = (Vec::new(), 0);
        while let Some((command, span)) = commands.get(next) {
            next += 1;
            reader.obey(*command, span, repeats.is_empty());
            match *command {
                Command::StartRepeat => repeats.push((next, 1)),
                Command::EndRepeat(times) => {
                    if let Some((start, played)) = repeats.pop().filter(|&(_, played)| played < times) {
                        repeats.push((start, played + 1));
                        next = start;
                    }
                }
                _ => {}
            }
        }
        Ok(reader.score)
    }
}

struct Reader {
    score: Score,
    join: &'static str,
    is_resting: bool,
    /// Where a phrase begins, unless what comes next turns out to carry on the last one.
    opening: Option<Mark>,
}

impl Reader {
    fn obey(&mut self, command: Command, span: &Range<usize>, is_outside_repeats: bool) {
        let may_open = matches!(
            command,
            Command::Note(..) | Command::NumberedNote(..) | Command::Rest(_) | Command::StartRepeat
        );
        if may_open && is_outside_repeats && self.join.is_empty() {
            self.opening.get_or_insert(Mark { byte: span.start, ..self.score.end });
        }
        let now = &mut self.score.end;
        now.byte = now.byte.max(span.end);
        let (spelling, start) = (&mut now.spelling, now.time);
        match command {
            Command::Note(semitone, length) => {
                let pitch = spelling.octave * 12 + semitone;
                self.sound(Some(pitch), length);
            }
            Command::NumberedNote(pitch, length) => self.sound(Some(pitch), length),
            Command::Rest(length) => self.sound(None, length),
            Command::Extend(length) => {
                let ticks = spelling.ticks(length);
                now.time += ticks;
                if let Some(note) = self.score.notes.last_mut().filter(|_| !self.is_resting) {
                    note.ticks += ticks;
                }
                self.opening = None;
            }
            Command::Join(join) => {
                (self.join, self.opening) = (if join == Join::Tie { "&" } else { "_" }, None)
            }
            Command::StartRepeat | Command::EndRepeat(_) => {}
            Command::DefaultLength(length) => {
                (spelling.division, spelling.dots) = (length.division.unwrap_or(4), length.dots);
            }
            Command::Octave(octave) => spelling.octave = octave,
            Command::ShiftOctave(shift) => spelling.octave += shift,
            Command::Transpose(semitones) => spelling.transpose = semitones,
            _ => {
                now.settings += 1;
                self.score.settings.push(Setting { start, command, span: span.clone() });
            }
        }
        let is_in_phrase =
            may_open || matches!(command, Command::Extend(_) | Command::Join(_) | Command::EndRepeat(_));
        if is_in_phrase
            && self.opening.is_none()
            && let Some(phrase) = self.score.phrases.last_mut()
        {
            phrase.end = self.score.end;
        }
    }

    fn sound(&mut self, pitch: Option<i32>, length: Length) {
        let Score { notes, phrases, end: now, .. } = &mut self.score;
        phrases.extend(self.opening.take().map(|start| start..start));
        let (ticks, join) = (now.spelling.ticks(length), std::mem::take(&mut self.join));
        let join = if self.is_resting { "" } else { join };
        notes.extend(pitch.map(|pitch| Note {
            start: now.time,
            ticks,
            pitch: pitch + now.spelling.transpose,
            join,
        }));
        now.time += ticks;
        self.is_resting = pitch.is_none();
    }
}
