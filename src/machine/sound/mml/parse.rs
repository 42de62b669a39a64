//! MML text into commands, with every number checked against its range.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::Chars;

use super::comments::is_remark;
use super::{Command, Join, Length, MmlError, Place};
use crate::limits::{MML_EVENTS, MML_NESTING};
use crate::machine::sound::note::{Envelope, FULL_VOLUME, Vibrato, Wave};

/// In the order of their numbers after `@`.
pub const WAVES: [Wave; 5] = [Wave::Pulse, Wave::Triangle, Wave::Noise, Wave::Saw, Wave::Metal];
const MILLISECONDS: RangeInclusive<i32> = 0..=10_000;
const VOLUMES: RangeInclusive<i32> = 0..=FULL_VOLUME as i32;
const MOST_DOTS: u8 = 4;

/// The commands of a string. Its brackets are known to match.
pub(super) fn parse(text: &str) -> Result<Vec<(Command, Place)>, MmlError> {
    if text.contains(';') { commands(&without_remarks(text)) } else { commands(text) }
}

/// The text with a space for each character of a remark, so that the rest keep their positions.
fn without_remarks(text: &str) -> String {
    /// A line with more is not prose, and would take long to try.
    const MOST_TRIED: usize = 4;
    // A repeat may start or end outside the part that is tried. A rest takes a number as a `]` does.
    let is_mml = |text: &str| commands(&text.replace('[', "|").replace(']', "r")).is_ok();
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let mut marks = line.match_indices(';').map(|(at, _)| at).take(MOST_TRIED);
        let start = marks.find(|&at| is_remark(line[..at].chars().next_back(), &line[at + 1..], is_mml));
        let (music, remark) = line.split_at(start.unwrap_or(line.len()));
        kept.extend(music.chars().chain(remark.chars().map(|_| ' ')));
    }
    kept
}

fn commands(text: &str) -> Result<Vec<(Command, Place)>, MmlError> {
    let mut parser =
        Parser { rest: text.chars().peekable(), place: Place { character: ' ', position: 0 }, taken: 0 };
    let mut commands = Vec::new();
    let mut open_repeats = Vec::new();
    while let Some(character) = parser.take_if(|_| true) {
        let place = Place { character, position: parser.taken };
        parser.place = place;
        let Some(command) = parser.command()? else { continue };
        match command {
            Command::StartRepeat if open_repeats.len() == MML_NESTING => {
                return Err(place.error(format!("goes over the limit of {MML_NESTING} nested repeats")));
            }
            Command::StartRepeat => open_repeats.push(place),
            Command::EndRepeat(_) => {
                open_repeats.pop().ok_or_else(|| place.error("has no '[' before it"))?;
            }
            _ => {}
        }
        if commands.len() == MML_EVENTS {
            return Err(place.error(format!("goes over the limit of {MML_EVENTS} notes and commands")));
        }
        commands.push((command, place));
    }
    open_repeats.pop().map_or(Ok(commands), |place| Err(place.error("is never closed by a ']'")))
}

struct Parser<'a> {
    rest: Peekable<Chars<'a>>,
    /// The command being read.
    place: Place,
    /// How many characters have been read.
    taken: usize,
}

impl Parser<'_> {
    /// The rest of the command at `self.place`, or `None` if it does nothing.
    fn command(&mut self) -> Result<Option<Command>, MmlError> {
        Ok(Some(match self.place.character.to_ascii_lowercase() {
            'c' => self.note(0)?,
            'd' => self.note(2)?,
            'e' => self.note(4)?,
            'f' => self.note(5)?,
            'g' => self.note(7)?,
            'a' => self.note(9)?,
            'b' => self.note(11)?,
            'r' | 'p' => Command::Rest(self.length()?),
            'n' => match (self.number("a note", 0..=120)?, Length { division: None, dots: self.dots()? }) {
                (0, length) => Command::Rest(length),
                (number, length) => Command::NumberedNote(number - 1, length),
            },
            '^' => Command::Extend(self.length()?),
            '&' if self.at_digit() => Command::Extend(self.length()?),
            '&' => Command::Join(Join::Tie),
            '_' => Command::Join(Join::Glide),
            't' => Command::Tempo(self.number("a tempo", 10..=999)? as u16),
            'l' => Command::DefaultLength(Length { division: Some(self.division()?), dots: self.dots()? }),
            'o' => Command::Octave(self.number("an octave", 0..=9)?),
            '>' => Command::ShiftOctave(1),
            '<' => Command::ShiftOctave(-1),
            'k' => Command::Transpose(self.number("semitones", -48..=48)?),
            'v' => Command::Volume(self.number("a volume", VOLUMES)? as u8),
            'q' => Command::Gate(self.number("eighths", 1..=8)? as u8),
            'w' => Command::Duty(self.number("a duty", 1..=99)? as u8),
            '@' => self.instrument_command()?,
            'm' => match self.letter_among("lnsfb") {
                Some('l') => Command::Gate(8),
                Some('n') => Command::Gate(7),
                Some('s') => Command::Gate(6),
                // BASIC's foreground and background. Here sound never holds the program up.
                Some(_) => return Ok(None),
                None => return Err(self.place.error("needs l, n, s, f or b after it")),
            },
            '[' => Command::StartRepeat,
            ']' if self.at_digit() => Command::EndRepeat(self.number("a count", 1..=999)? as u16),
            ']' => Command::EndRepeat(2),
            '|' | ';' => return Ok(None),
            other if other.is_whitespace() => return Ok(None),
            _ => return Err(self.place.error("is not a note or a command")),
        }))
    }

    /// What follows an `@`.
    fn instrument_command(&mut self) -> Result<Command, MmlError> {
        Ok(match self.letter_among("evs") {
            Some('e') => Command::Envelope(Envelope {
                attack: self.number("an attack", MILLISECONDS)? as u16,
                decay: self.further_number("a decay", MILLISECONDS, 0)? as u16,
                sustain: self.further_number("a sustain", VOLUMES, FULL_VOLUME.into())? as u8,
                release: self.further_number("a release", MILLISECONDS, 0)? as u16,
            }),
            Some('v') => Command::Vibrato(Vibrato {
                cents: self.number("a depth", 0..=1_200)? as u16,
                hertz: self.further_number("a rate", 1..=60, 6)? as u8,
                delay_milliseconds: self.further_number("a delay", MILLISECONDS, 0)? as u16,
            }),
            Some(_) => Command::Slide(self.number("semitones", -96..=96)?),
            None => Command::Wave(
                WAVES[self.number("e, v, s or a waveform", 0..=WAVES.len() as i32 - 1)? as usize],
            ),
        })
    }

    fn note(&mut self, natural: i32) -> Result<Command, MmlError> {
        let accidental = match self.letter_among("#+♯-♭") {
            Some('-' | '♭') => -1,
            Some(_) => 1,
            None => 0,
        };
        Ok(Command::Note(natural + accidental, self.length()?))
    }

    fn length(&mut self) -> Result<Length, MmlError> {
        let division = if self.at_digit() { Some(self.division()?) } else { None };
        Ok(Length { division, dots: self.dots()? })
    }

    fn division(&mut self) -> Result<u8, MmlError> {
        Ok(self.number("a length", 1..=192)? as u8)
    }

    fn dots(&mut self) -> Result<u8, MmlError> {
        let mut dots = 0;
        while self.letter_among(".").is_some() {
            dots += 1;
            if dots > MOST_DOTS {
                return Err(self.place.error(format!("has more than {MOST_DOTS} dots")));
            }
        }
        Ok(dots)
    }

    /// A number after a comma, or `default` if there is no comma.
    fn further_number(
        &mut self,
        what: &str,
        range: RangeInclusive<i32>,
        default: i32,
    ) -> Result<i32, MmlError> {
        self.skip_spaces();
        if self.letter_among(",").is_some() { self.number(what, range) } else { Ok(default) }
    }

    fn number(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32, MmlError> {
        self.skip_spaces();
        let sign = if self.letter_among("+-") == Some('-') { -1 } else { 1 };
        let mut size = None;
        while let Some(digit) = self.take_if(char::is_ascii_digit).and_then(|digit| digit.to_digit(10)) {
            size = Some(size.unwrap_or(0_i32).saturating_mul(10).saturating_add(digit as i32));
        }
        size.map(|size| sign * size).filter(|number| range.contains(number)).ok_or_else(|| {
            self.place.error(format!("needs {what} from {} to {}", range.start(), range.end()))
        })
    }

    /// Whether a number comes next. As in BASIC, spaces may stand before it.
    fn at_digit(&mut self) -> bool {
        self.skip_spaces();
        self.rest.peek().is_some_and(char::is_ascii_digit)
    }

    fn skip_spaces(&mut self) {
        while self.take_if(|next| next.is_whitespace()).is_some() {}
    }

    /// Takes the next character, in lower case, if it is one of these.
    fn letter_among(&mut self, letters: &str) -> Option<char> {
        self.take_if(|next| letters.contains(next.to_ascii_lowercase()))
            .map(|letter| letter.to_ascii_lowercase())
    }

    fn take_if(&mut self, wanted: impl FnOnce(&char) -> bool) -> Option<char> {
        self.rest.next_if(wanted).inspect(|_| self.taken += 1)
    }
}
