//! Input scripts and recordings, which are one text format. `docs/input.md` describes it.

mod parse;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

use super::text_file;
use crate::machine::input::Change;

/// The newest version of the format, which is the one that is written.
const VERSION: u32 = 1;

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
    pub last_frame: Option<u64>,
    /// In the order of their frames.
    events: Vec<(u64, Event)>,
}

impl Script {
    /// # Errors
    /// A message that names the file, the line and the cause.
    pub fn load(path: &Path) -> Result<Self, String> {
        text_file::load(path, Self::parse)
    }

    /// Whether the script was recorded, and so decides the saves and when jobs are delivered.
    pub fn is_recording(&self) -> bool {
        self.cart.is_some()
    }

    /// Adds an event after the others of its frame.
    pub fn push(&mut self, frame: u64, event: Event) {
        self.events.insert(self.count_up_to(frame), (frame, event));
    }

    pub fn events_in(&self, frame: u64) -> impl Iterator<Item = Event> {
        let first = self.events.partition_point(|&(at, _)| at < frame);
        self.events[first..self.count_up_to(frame)].iter().map(|&(_, event)| event)
    }

    fn count_up_to(&self, frame: u64) -> usize {
        self.events.partition_point(|&(at, _)| at <= frame)
    }
}
