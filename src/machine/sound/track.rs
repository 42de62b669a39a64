//! A place in a run of notes.

use std::sync::Arc;

use super::note::{Note, SAMPLE, Time};

#[derive(Clone, PartialEq)]
pub struct Track {
    notes: Arc<[Note]>,
    looping: bool,
    index: usize,
    /// Since the current note began. What a note overruns by is carried into the next.
    elapsed: Time,
}

impl Track {
    /// `None` if there are no notes.
    pub fn once(notes: Vec<Note>) -> Option<Self> {
        (!notes.is_empty()).then(|| Self { notes: notes.into(), looping: false, index: 0, elapsed: 0 })
    }

    /// `None` if there are no notes, so a loop with no length ends at once.
    pub fn looping(notes: Vec<Note>) -> Option<Self> {
        Self::once(notes).map(|track| Self { looping: true, ..track })
    }

    /// The current note, and the time since it began.
    pub fn now(&self) -> (&Note, Time) {
        (&self.notes[self.index], self.elapsed)
    }

    /// The samples until the note is let go or the next one starts: at least one.
    pub fn samples_to_change(&self) -> u64 {
        let (note, elapsed) = self.now();
        let change = if elapsed < note.held { note.held } else { note.length };
        (change - elapsed).div_ceil(SAMPLE)
    }

    /// The time until the end of the last note.
    pub fn time_left(&self) -> Time {
        self.notes[self.index..].iter().map(|note| note.length).sum::<Time>() - self.elapsed
    }

    /// Moves a track on, and empties its place when it ends.
    pub fn advance(place: &mut Option<Self>, samples: usize) {
        let Some(track) = place else { return };
        track.elapsed += samples as Time * SAMPLE;
        while let Some(overrun) = track.elapsed.checked_sub(track.notes[track.index].length) {
            track.elapsed = overrun;
            track.index = (track.index + 1) % track.notes.len();
            if track.index == 0 && !track.looping {
                *place = None;
                return;
            }
        }
    }
}
