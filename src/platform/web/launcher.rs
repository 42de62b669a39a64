//! The launcher's shelf in a page: the bundled games, and the carts that the player has opened.

use std::time::Duration;

use super::{bridge, game};
use crate::player::launcher::{Fact, Portrait, Shelf};
use crate::{Cart, Console};

/// The processor time that a cart gets to reach its picture.
const TIME_ALLOWED: Duration = Duration::from_secs(6);

pub struct Launcher {
    pub menu: Cart,
    pub shelf: Shelf,
    carts: Vec<Cart>,
    /// The place whose picture is being made, and the time that it has taken.
    sitter: Option<(usize, Portrait, Duration)>,
    /// The place whose picture was given up for a game, and is to be begun again.
    put_off: Option<usize>,
}

impl Launcher {
    pub fn new(menu: Cart, games: impl Iterator<Item = Cart>) -> Self {
        let mut launcher =
            Self { menu, shelf: Shelf::default(), carts: Vec::new(), sitter: None, put_off: None };
        games.for_each(|game| launcher.add(Fact::bundled(&game.name), game));
        launcher
    }

    /// A cart that is on the shelf already keeps its place.
    pub fn add(&mut self, first_fact: Fact, cart: Cart) {
        if self.carts.iter().all(|known| known.bytes() != cart.bytes()) {
            self.shelf.add(self.carts.len(), first_fact);
            self.shelf.add(self.carts.len(), Fact::details(&cart));
            self.carts.push(cart);
        }
    }

    /// Call it when the menu has quit.
    pub fn take_choice(&mut self, menu: &mut Console) -> Option<Cart> {
        self.carts.get(self.shelf.take_choice(menu)?).cloned()
    }

    /// Frees the memory of the console that is making a picture.
    pub fn put_off_picture(&mut self) {
        self.put_off = self.sitter.take().map(|(place, ..)| place).or(self.put_off);
    }

    /// Makes the pictures that the menu is going to need, until a time.
    pub fn make_pictures(&mut self, menu: &mut Console, end: Duration) {
        while bridge::now() < end {
            if self.sitter.is_none() {
                let next = self.put_off.take().or_else(|| self.shelf.next_to_picture(menu, true));
                let Some(place) = next else { return };
                let portrait = Portrait::new(&self.carts[place], game::silent_console);
                self.sitter = Some((place, portrait, Duration::ZERO));
            }
            let Some((place, portrait, spent)) = &mut self.sitter else { return };
            if *spent > TIME_ALLOWED {
                portrait.console.interrupt().raise(Portrait::TOO_SLOW);
            }
            let start = bridge::now();
            let outcome = portrait.console.step_within(Some(game::deadline(end)));
            *spent += bridge::now() - start;
            if let Some(fact) = outcome.and_then(|outcome| portrait.frame_made(outcome)) {
                self.shelf.add(*place, fact);
                self.sitter = None;
            }
        }
    }
}
