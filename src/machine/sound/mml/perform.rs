//! MML commands into notes. Repeats are written out here, so playing is only walking through a list.

use super::{Command, Join, Length, MmlError, Place};
use crate::limits::MML_EVENTS;
use crate::machine::sound::SAMPLE_RATE;
use crate::machine::sound::note::{Instrument, Note, SAMPLE, Time, Wave};

/// A whole note at one beat a minute.
const FOUR_MINUTES: Time = 240 * SAMPLE_RATE as Time * SAMPLE;
/// A note that isn't tied ends at least this early, so that two of one pitch are heard as two.
const BREATH: Time = 160 * SAMPLE;
/// The A of octave 4, in semitones above the C of octave 0.
const CONCERT_A: i32 = 57;
const NO_NOTE_BEFORE: &str = "has no note before it";

pub(super) fn perform(commands: &[(Command, Place)], wave: Wave) -> Result<Vec<Note>, MmlError> {
    let mut performer = Performer::new(wave);
    // For each open repeat, its first command and how many times it has been played.
    let mut repeats: Vec<(usize, u16)> = Vec::new();
    let (mut next, mut performed) = (0, 0);
    while let Some(&(command, place)) = commands.get(next) {
        next += 1;
        performed += 1;
        if performed > MML_EVENTS {
            let problem = format!("goes over the limit of {MML_EVENTS} notes and commands, counting repeats");
            return Err(place.error(problem));
        }
        match command {
            Command::StartRepeat => repeats.push((next, 1)),
            Command::EndRepeat(times) => {
                if let Some((start, played)) = repeats.pop().filter(|&(_, played)| played < times) {
                    repeats.push((start, played + 1));
                    next = start;
                }
            }
            _ => performer.obey(command).map_err(|problem| place.error(problem))?,
        }
    }
    Ok(performer.notes)
}

/// What came last, which a tie or an extension refers to.
#[derive(Clone, Copy)]
enum Latest {
    Nothing,
    Rest,
    /// A note, by the pitch that it ends on.
    Note(i32),
}

struct Performer {
    notes: Vec<Note>,
    latest: Latest,
    join: Option<Join>,
    instrument: Instrument,
    tempo: u16,
    division: u8,
    dots: u8,
    octave: i32,
    transpose: i32,
    gate: u8,
    slide: i32,
}

impl Performer {
    fn new(wave: Wave) -> Self {
        Self {
            notes: Vec::new(),
            latest: Latest::Nothing,
            join: None,
            instrument: Instrument::plain(wave),
            tempo: 120,
            division: 4,
            dots: 0,
            octave: 4,
            transpose: 0,
            gate: 8,
            slide: 0,
        }
    }

    fn obey(&mut self, command: Command) -> Result<(), &'static str> {
        match command {
            Command::Note(semitone, length) => self.play(self.octave * 12 + semitone, length),
            Command::NumberedNote(pitch, length) => self.play(pitch, length),
            Command::Rest(length) => self.rest(length),
            Command::Extend(length) => self.extend(length)?,
            Command::Join(_) if matches!(self.latest, Latest::Nothing) => return Err(NO_NOTE_BEFORE),
            Command::Join(join) => self.join = Some(join),
            Command::Tempo(tempo) => self.tempo = tempo,
            Command::DefaultLength(Length { division, dots }) => {
                (self.division, self.dots) = (division.unwrap_or(self.division), dots);
            }
            Command::Octave(octave) => self.octave = octave,
            Command::ShiftOctave(shift) if (0..=9).contains(&(self.octave + shift)) => self.octave += shift,
            Command::ShiftOctave(_) => return Err("goes outside octaves 0 to 9"),
            Command::Transpose(semitones) => self.transpose = semitones,
            Command::Volume(volume) => self.instrument.volume = volume,
            Command::Gate(eighths) => self.gate = eighths,
            Command::Wave(wave) => self.instrument.wave = wave,
            Command::Duty(percent) => self.instrument.duty_percent = percent,
            Command::Envelope(envelope) => self.instrument.envelope = envelope,
            Command::Vibrato(vibrato) => self.instrument.vibrato = vibrato,
            Command::Slide(semitones) => self.slide = semitones,
            Command::StartRepeat | Command::EndRepeat(_) => {}
        }
        Ok(())
    }

    fn play(&mut self, written_pitch: i32, length: Length) {
        let pitch = written_pitch + self.transpose;
        let (mut from, mut to, mut age) = (pitch, pitch + self.slide, 0);
        if let (Some(join), Latest::Note(reached), Some(before)) =
            (self.join.take(), self.latest, self.notes.last_mut())
        {
            before.held = before.length;
            age = before.age + before.length;
            if join == Join::Glide {
                (from, to) = (reached, pitch);
            }
        }
        let length = self.time(length);
        self.notes.push(Note {
            instrument: self.instrument,
            hertz: (440.0 * libm::exp2(f64::from(from - CONCERT_A) / 12.0)) as f32,
            slide: (to - from) as f32,
            age,
            held: held_part(length, self.gate),
            length,
        });
        self.latest = Latest::Note(to);
    }

    fn rest(&mut self, length: Length) {
        let length = self.time(length);
        match self.notes.last_mut() {
            Some(before) => before.length += length,
            None => self.notes.push(Note::rest(length)),
        }
        self.latest = Latest::Rest;
        self.join = None;
    }

    fn extend(&mut self, length: Length) -> Result<(), &'static str> {
        let length = self.time(length);
        let note = self.notes.last_mut().ok_or(NO_NOTE_BEFORE)?;
        note.length += length;
        if let Latest::Note(_) = self.latest {
            note.held = held_part(note.length, self.gate);
        }
        Ok(())
    }

    fn time(&self, length: Length) -> Time {
        let (division, dots) = match length.division {
            Some(division) => (division, length.dots),
            None => (self.division, self.dots + length.dots),
        };
        // Each dot adds half as much as the one before: 3/2, 7/4, 15/8.
        let (numerator, denominator): (Time, Time) = ((2 << dots) - 1, 1 << dots);
        FOUR_MINUTES * numerator / (denominator * Time::from(self.tempo) * Time::from(division))
    }
}

fn held_part(length: Time, eighths: u8) -> Time {
    (length / 8 * Time::from(eighths)).min(length - BREATH.min(length / 4))
}
