//! Input scripts and recordings, which are one text format. `docs/reference/recordings.md` describes it.

mod parse;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;

use super::saves::{self, SaveChanges, SaveData};
use crate::{Cart, Change, Console, Error};

/// The newest version of the format. It adds saves that change and choices from the menu, and is written
/// only if there are such.
const VERSION: u32 = 2;

/// Something that reaches a cart from outside, at the start of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Input(Change),
    /// The background job with this number is delivered.
    Job(u64),
}

/// What happens in which frame. A recording also has all that is needed to start as its run did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script {
    /// The checksum of the cart that was recorded.
    pub cart: Option<u32>,
    pub seed: Option<u64>,
    /// The saves at the start.
    pub saves: BTreeMap<Vec<u8>, Vec<u8>>,
    /// Jobs are delivered in the frames that the script gives, and not as soon as they are asked for.
    pub times_jobs: bool,
    /// The screen was in use from the start, as `--window` has it.
    pub starts_shown: bool,
    pub last_frame: Option<u64>,
    /// In the order of their frames.
    events: Vec<(u64, Event)>,
    /// Changes to the saves that come from outside the game, by frame.
    later_saves: BTreeMap<u64, SaveChanges>,
}

impl Script {
    /// A recording that has no events yet.
    pub fn recording(cart: &Cart, seed: u64, saves: SaveData, times_jobs: bool, starts_shown: bool) -> Self {
        Self {
            cart: Some(cart.checksum()),
            seed: Some(seed),
            saves,
            times_jobs,
            starts_shown,
            ..Self::default()
        }
    }

    /// Whether the script was recorded, and so leaves nothing to chance or to the player.
    pub fn is_recording(&self) -> bool {
        self.cart.is_some()
    }

    /// What to tell someone who plays this with a cart, if it was recorded with another.
    pub fn warning_for(&self, cart: &Cart) -> Option<Error> {
        let message =
            "The recording was made with another cart, or another version of it, so it may not replay";
        self.cart.filter(|&checksum| !cart.has_checksum(checksum)).map(|_| Error::new(message))
    }

    /// Whether the run has the script's saves, and leaves those of the person alone.
    pub fn brings_saves(&self) -> bool {
        self.is_recording() || !self.saves.is_empty() || !self.later_saves.is_empty()
    }

    /// What the saves become at the start of a frame, if the script changes them then.
    pub fn saves_in(&self, frame: u64, before: &SaveData) -> Option<SaveData> {
        let changes = self.later_saves.get(&frame)?;
        let mut after = before.clone();
        saves::apply(&mut after, changes.iter().cloned());
        Some(after)
    }

    /// Gives a console the saves and the input that one of the script's frames has.
    pub fn give_frame(&self, frame: u64, console: &mut Console) {
        if let Some(saves) = self.saves_in(frame, console.saves()) {
            console.set_saves(saves);
        }
        for event in self.events_in(frame) {
            if let Event::Input(change) = event {
                console.apply(change);
            }
        }
    }

    pub fn push_saves(&mut self, frame: u64, changes: SaveChanges) {
        if !changes.is_empty() {
            self.later_saves.entry(frame).or_default().extend(changes);
        }
    }

    /// The frame that it ends in, or else that of its last event.
    pub fn length(&self) -> u64 {
        self.last_frame.or(self.events.last().map(|&(frame, _)| frame)).unwrap_or_default()
    }

    pub fn types_text(&self) -> bool {
        self.events.iter().any(|(_, event)| matches!(event, Event::Input(Change::Typed(_))))
    }

    /// The frame in which each job is delivered, by its number.
    pub fn job_frames(&self) -> BTreeMap<u64, u64> {
        let job = |&(frame, event): &(u64, Event)| {
            if let Event::Job(job) = event { Some((job, frame)) } else { None }
        };
        self.events.iter().filter_map(job).collect()
    }

    /// Adds an event after the others of its frame. Of a run of mouse moves, a frame sees only the last.
    pub fn push(&mut self, frame: u64, event: Event) {
        let is_move = |event| matches!(event, Event::Input(Change::Mouse { .. }));
        let end = self.count_up_to(frame);
        match self.events[..end].last_mut() {
            Some((at, last)) if *at == frame && is_move(*last) && is_move(event) => *last = event,
            _ => self.events.insert(end, (frame, event)),
        }
    }

    pub fn forget_after(&mut self, frame: u64) {
        self.events.truncate(self.count_up_to(frame));
        self.later_saves.retain(|&at, _| at <= frame);
    }

    pub fn events_in(&self, frame: u64) -> impl Iterator<Item = Event> {
        let first = self.events.partition_point(|&(at, _)| at < frame);
        self.events[first..self.count_up_to(frame)].iter().map(|&(_, event)| event)
    }

    fn count_up_to(&self, frame: u64) -> usize {
        self.events.partition_point(|&(at, _)| at <= frame)
    }
}
