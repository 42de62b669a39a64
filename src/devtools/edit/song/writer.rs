//! Notes into MML that a person would write: short lengths, `<` and `>`, bar lines and short lines.

use super::score::{HAIR, Mark, Note, Spelling, WHOLE_NOTE, ticks_of};

const NAMES: [&str; 12] = ["c", "c+", "d", "d+", "e", "f", "f+", "g", "g+", "a", "a+", "b"];
/// Longest first. The plain ones come before the triplets, which take only what is left.
const DIVISIONS: [u8; 9] = [1, 2, 4, 8, 16, 32, 64, 96, 192];
const PITCHES: std::ops::RangeInclusive<i32> = 0..=119;
/// A line is broken at the first bar after this many characters.
const LINE_LENGTH: usize = 56;

pub struct Writer {
    pub text: String,
    time: f64,
    spelling: Spelling,
    line_end: &'static str,
    /// The last time at which a bar line is not needed.
    barred_at: f64,
    note_end: Option<f64>,
}

impl Writer {
    /// With `opens_bar`, it starts with a bar line if one is due.
    pub fn new(start: Mark, opens_bar: bool, line_end: &'static str) -> Self {
        let barred_at = if opens_bar { 0.0 } else { start.time };
        Self {
            text: String::new(),
            time: start.time,
            spelling: start.spelling,
            line_end,
            barred_at,
            note_end: None,
        }
    }

    pub fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !self.text.ends_with(self.line_end) {
            self.text.push(' ');
        }
        self.text += word;
    }

    fn bar_line(&mut self) {
        let bars = self.time / WHOLE_NOTE;
        if (bars - bars.round()).abs() < HAIR && self.time > self.barred_at + HAIR {
            self.barred_at = self.time;
            self.word("|");
            if self.text.rsplit(self.line_end).next().is_some_and(|line| line.len() > LINE_LENGTH) {
                self.text += self.line_end;
            }
        }
    }

    pub fn rest_until(&mut self, time: f64) {
        while time - self.time > 0.5 {
            let next_bar = (((self.time + 0.5) / WHOLE_NOTE).floor() + 1.0) * WHOLE_NOTE;
            self.bar_line();
            let length = self.take_length(time.min(next_bar) - self.time);
            self.word(&format!("r{length}"));
        }
    }

    pub fn note(&mut self, note: &Note) {
        self.rest_until(note.start);
        self.bar_line();
        if !PITCHES.contains(&(note.pitch - self.spelling.transpose)) {
            self.transpose(note.pitch - note.pitch.clamp(*PITCHES.start(), *PITCHES.end()));
        }
        let pitch = note.pitch - self.spelling.transpose;
        let is_adjacent = self.note_end.is_some_and(|end| (end - note.start).abs() < 0.5);
        let (join, octave) = (if is_adjacent { note.join } else { "" }, self.take_octave(pitch / 12));
        let length = self.take_length(note.end() - self.time);
        let word = format!("{octave}{}{length}", NAMES[pitch as usize % 12]);
        self.word(&format!("{join}{word}"));
        self.note_end = Some(self.time);
    }

    /// Leaves things as the text that follows expects them.
    pub fn restore(&mut self, wanted: Spelling) {
        let octave = self.take_octave(wanted.octave);
        if !octave.is_empty() {
            self.word(octave.trim_end());
        }
        self.transpose(wanted.transpose);
        if (wanted.division, wanted.dots) != (self.spelling.division, self.spelling.dots) {
            self.word(&format!("l{}{}", wanted.division, ".".repeat(wanted.dots.into())));
        }
    }

    fn transpose(&mut self, semitones: i32) {
        if semitones != self.spelling.transpose {
            self.spelling.transpose = semitones;
            self.word(&format!("k{semitones}"));
        }
    }

    fn take_octave(&mut self, octave: i32) -> String {
        match octave - std::mem::replace(&mut self.spelling.octave, octave) {
            0 => String::new(),
            1 => ">".into(),
            -1 => "<".into(),
            _ => format!("o{octave} "),
        }
    }

    /// Spells a length, and moves time on by what was spelled, so that errors never add up.
    fn take_length(&mut self, ticks: f64) -> String {
        let mut parts = Vec::new();
        let mut left = ticks;
        while left > 0.5 || parts.is_empty() {
            let (division, dots) = longest_within(left);
            left -= ticks_of(division, dots);
            parts.push((division, dots));
        }
        self.time += ticks - left;
        if parts == [(self.spelling.division, self.spelling.dots)] {
            return String::new();
        }
        let spell = |(division, dots): (u8, u8)| format!("{division}{}", ".".repeat(dots.into()));
        parts.into_iter().map(spell).collect::<Vec<_>>().join("^")
    }
}

/// The one length that is exactly so long, or else the longest plain one that fits.
fn longest_within(ticks: f64) -> (u8, u8) {
    let plain = DIVISIONS.into_iter().flat_map(|division| [(division, 0), (division, 1)]);
    let any = (0..=4).flat_map(|dots| (1..=192).map(move |division| (division, dots)));
    let is_exact = |&(division, dots): &(u8, u8)| (ticks_of(division, dots) - ticks).abs() < HAIR;
    let is_on_the_grid = (ticks / 3.0 - (ticks / 3.0).round()).abs() < HAIR;
    let exact = plain.chain(any.filter(|_| !is_on_the_grid)).find(is_exact);
    let fits = |&division: &u8| ticks_of(division, 0) < ticks + HAIR;
    exact.unwrap_or_else(|| (DIVISIONS.into_iter().find(fits).unwrap_or(192), 0))
}
