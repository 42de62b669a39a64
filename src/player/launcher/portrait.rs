//! Playing the first half second of a cart, for its picture.

use super::Fact;
use super::pictures::Pictures;
use crate::{Cart, Console, Error, Picture, Status};

const PICTURED_FRAME: u64 = 30;

/// The cart gets no input and no saves, and what it prints, plays and saves goes nowhere. It is shown twice
/// if its label needs the same frame with no text.
pub struct Portrait {
    /// The platform steps this.
    pub console: Console,
    cart: Cart,
    new_console: fn(&Cart) -> Console,
    /// What the first showing ended with.
    frame: Option<Picture>,
}

impl Portrait {
    /// The reason to give for stopping a cart that takes too long.
    pub const TOO_SLOW: &str = "It is too slow to start for a picture";

    pub fn new(cart: &Cart, new_console: fn(&Cart) -> Console) -> Self {
        let mut console = new_console(cart);
        // As when it is played, so that a standard Forth cart's text is on the screen.
        console.show_screen();
        Self { console, cart: cart.clone(), new_console, frame: None }
    }

    /// Takes what a step gave. When no more are needed, it gives the pictures, or why there are none.
    pub fn frame_made(&mut self, outcome: Result<Status, Error>) -> Option<Fact> {
        self.console.take_output();
        if outcome == Ok(Status::Running) && self.console.frame() < PICTURED_FRAME {
            return None;
        }
        let picture = outcome.map(|_| self.console.picture().clone());
        let pictures = match (self.frame.take(), picture) {
            (Some(frame), without_text) => Pictures::of(&self.cart, &frame, without_text.ok()),
            (None, Err(error)) => return Some(Fact::trouble(&error)),
            (None, Ok(frame)) if Pictures::are_cut_out(&self.cart, &frame) => {
                *self = Self { frame: Some(frame), ..Self::new(&self.cart, self.new_console) };
                self.console.hide_text();
                return None;
            }
            (None, Ok(frame)) => Pictures::of(&self.cart, &frame, None),
        };
        Some(Fact::pictured(pictures))
    }
}
