//! The recent past of a game, for rewinding.

use std::collections::VecDeque;

use super::session::{Moment, Session};
use crate::limits;
use crate::machine::FRAMES_A_SECOND;

/// How far back rewinding reaches.
const SPAN: u64 = 30 * FRAMES_A_SECOND as u64;
/// The frames between two moments, unless the game is too large for so many.
const SHORTEST_STRIDE: u64 = 4;
/// The frames that rewinding undoes in the time of one.
const SPEED: u64 = 2;

pub struct History {
    /// Oldest first, each with the memory that it takes.
    moments: VecDeque<(Moment, usize)>,
    stride: u64,
    /// Not even one moment fitted the limit, when that was last tried.
    is_outgrown: bool,
    /// The frame that rewinding has reached, which may be short of the next moment.
    playhead: Option<u64>,
}

impl History {
    pub fn new() -> Self {
        Self { moments: VecDeque::new(), stride: SHORTEST_STRIDE, is_outgrown: false, playhead: None }
    }

    /// Call it straight after each frame.
    pub fn note(&mut self, session: &mut Session) {
        let frame = session.console.frame();
        self.playhead = None;
        let is_first = self.moments.is_empty() && !self.is_outgrown;
        if !is_first && !(frame - 1).is_multiple_of(self.stride) {
            return;
        }
        let Some(moment) = session.moment() else { return };
        while self.moments.get(1).is_some_and(|(second, _)| second.frame + SPAN <= frame) {
            self.moments.pop_front();
        }
        let bytes = moment.snapshot.bytes_beyond(self.moments.back().map(|(last, _)| &last.snapshot));
        self.moments.push_back((moment, bytes));
        if self.bytes() > limits::REWIND_BYTES {
            self.thin_out();
        } else if self.bytes() < limits::REWIND_BYTES / 4 && self.frames() >= SPAN {
            self.stride = SHORTEST_STRIDE.max(self.stride / 2);
        }
        self.is_outgrown = self.moments.is_empty();
        if self.is_outgrown {
            self.stride = SPAN;
        }
    }

    /// A large game keeps its whole span, in longer steps.
    fn thin_out(&mut self) {
        self.stride = (2 * self.stride).min(SPAN);
        while self.bytes() > limits::REWIND_BYTES {
            let mut is_kept = self.moments.len() == 1;
            self.moments.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
        }
    }

    /// Goes a little way back. False if there is nothing to go back to at all.
    pub fn rewind(&mut self, session: &mut Session) -> bool {
        let now = session.console.frame();
        let playhead = self.playhead.unwrap_or(now).saturating_sub(SPEED);
        self.playhead = Some(playhead);
        // The moment that the game is at stays until it has been left, so that the oldest is never lost.
        let earlier = self.moments.iter().rposition(|(moment, _)| moment.frame < now);
        if let Some(index) =
            earlier.filter(|&index| playhead <= self.moments[index].0.frame || session.is_halted())
        {
            self.moments.truncate(index + 1);
            session.go_back(&self.moments[index].0);
        }
        !self.moments.is_empty()
    }

    /// The moments from before a frame, newest first.
    pub fn before(&self, frame: u64) -> impl Iterator<Item = &Moment> {
        self.moments.iter().rev().map(|(moment, _)| moment).filter(move |moment| moment.frame < frame)
    }

    pub fn is_outgrown(&self) -> bool {
        self.is_outgrown
    }

    pub fn bytes(&self) -> usize {
        self.moments.iter().map(|(_, bytes)| bytes).sum()
    }

    /// How far back it reaches.
    pub fn frames(&self) -> u64 {
        let ends = self.moments.front().zip(self.moments.back());
        ends.map_or(0, |((first, _), (last, _))| last.frame - first.frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_game_that_is_over_the_limit_is_seldom_copied() {
        let source = "list: 7_000_000 0 filled val  update: [ ] con";
        let mut session = Session::of_source(source);
        let mut history = History::new();
        session.step();
        history.note(&mut session);
        assert!(history.is_outgrown() && history.stride == SPAN && !history.rewind(&mut session));
    }

    #[test]
    fn thirty_seconds_fit_the_limit_in_a_small_game_and_in_a_large_one() {
        for (reserved, stride) in [(0, SHORTEST_STRIDE), (1_000_000, 32)] {
            let source = format!("{reserved} bytes 1 {reserved} memset  update: [ 0 frame poke ] con");
            let mut session = Session::of_source(&source);
            let mut history = History::new();
            for _ in 0..2_000 {
                session.step();
                history.note(&mut session);
                assert!(history.bytes() <= limits::REWIND_BYTES);
            }
            assert!(history.stride >= stride && history.stride <= 2 * stride, "{}", history.stride);
            assert!((0..2_000).all(|_| history.rewind(&mut session)));
            let frame = session.console.frame();
            assert!(frame <= 2_000 - SPAN, "{frame}");
            assert_eq!(session.console.picture().pixel(0, 0), Some(frame as u8 % 56));
        }
    }
}
