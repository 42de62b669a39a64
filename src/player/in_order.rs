//! Input for the editors, where the order of quick presses matters more than their timing.
//!
//! A frame sees only how things stand. If Ctrl is let go just after S is pressed, or the mouse moves on just
//! after a click, it would see a plain S, or a click in the wrong place. So here whatever follows a press or
//! a release waits for the next frame.

use std::collections::VecDeque;

use crate::Change;

#[derive(Default)]
pub struct InOrder(VecDeque<Change>);

impl InOrder {
    /// The editors have no use for the pads, whose buttons would hold up the keys that they are bound to.
    pub fn push(&mut self, change: Change) {
        if !matches!(change, Change::Down(button) | Change::Up(button) if button.pad().is_some()) {
            self.0.push_back(change);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The changes up to the first press or release, with the text that it types.
    pub fn take_frame(&mut self) -> Vec<Change> {
        let switch = self.0.iter().position(|change| matches!(change, Change::Down(_) | Change::Up(_)));
        let end = switch.map_or(self.0.len(), |index| index + 1);
        let typed = self.0.range(end..).take_while(|change| matches!(change, Change::Typed(_))).count();
        self.0.drain(..end + typed).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_press_and_release_has_a_frame_of_its_own() {
        let [key, pad] = ["key-s", "a"].map(|name| name.parse().unwrap());
        let (moved, typed) = (Change::Mouse { x: 1, y: 2 }, Change::Typed('s'));
        let mut input = InOrder::default();
        for change in [moved, Change::Down(pad), Change::Down(key), typed, Change::Up(key), moved] {
            input.push(change);
        }
        let frames = [vec![moved, Change::Down(key), typed], vec![Change::Up(key)], vec![moved]];
        assert_eq!([(); 3].map(|()| input.take_frame()), frames);
    }
}
