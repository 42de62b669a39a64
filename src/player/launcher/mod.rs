//! The console's side of the launcher, whose menu is the cart in `carts/launcher`.
//!
//! The menu has no words or powers of its own. The shelf adds what the platform finds out to the list in
//! the menu's variable `news`, reads `cursor` to learn which pictures to ask for, and reads `chosen` when
//! the menu quits. It does that for no other cart.

mod facts;
mod pictures;
mod portrait;

use crate::Console;
pub use facts::Fact;
pub use portrait::Portrait;

/// The carts that need pictures, counted from the cursor: first those on the screen, then those that soon may be.
const NEAREST_FIRST: [i64; 7] = [0, 1, -1, 2, -2, 3, -3];
const IN_VIEW: usize = 3;

/// What is known of the carts, each of which has a place from 0. It outlasts each visit to the menu.
#[derive(Default)]
pub struct Shelf {
    /// It only grows, so a menu that has been restarted or rewound catches up by its own list's length.
    facts: Vec<(usize, Fact)>,
    /// For each place, whether its picture has been asked for.
    is_requested: Vec<bool>,
}

impl Shelf {
    /// Places must get their first facts in order.
    pub fn add(&mut self, place: usize, fact: Fact) {
        self.is_requested.resize(self.is_requested.len().max(place + 1), false);
        self.facts.push((place, fact));
    }

    /// The place whose picture should be made next. Each is given once.
    pub fn next_to_picture(&mut self, menu: &mut Console, looks_ahead: bool) -> Option<usize> {
        let (cursor, places) =
            (menu.number_in("cursor").unwrap_or(0.0) as i64, self.is_requested.len() as i64);
        let offsets = if looks_ahead { &NEAREST_FIRST } else { &NEAREST_FIRST[..IN_VIEW] };
        let mut near = offsets.iter().filter_map(|offset| (cursor + offset).checked_rem_euclid(places));
        let place = near.find(|&place| !self.is_requested[place as usize])? as usize;
        self.is_requested[place] = true;
        Some(place)
    }

    /// Gives the menu the facts that it lacks. Before its top-level code has run, it has no list to fill.
    pub fn inform(&self, menu: &mut Console) {
        let missing = menu.length_of_list_in("news").and_then(|known| self.facts.get(known..));
        let tables: Vec<_> = missing.into_iter().flatten().map(|(place, fact)| fact.table(*place)).collect();
        menu.extend_list("news", tables);
    }

    /// The place that a menu chose before it quit, which now counts as played.
    pub fn take_choice(&mut self, menu: &mut Console) -> Option<usize> {
        let place = menu.number_in("chosen")? as usize;
        self.is_requested.get(place)?;
        self.add(place, Fact::played());
        Some(place)
    }
}
