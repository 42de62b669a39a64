//! Keeping a program's saves in step with those that the platform stores.
//!
//! Saves never go back in time: after a rewind, `load` gives what is stored. But variables do go back,
//! so a game may then save a best score of 5 over a 100 that it has never seen. Nothing here can tell
//! which is better, so the platform is asked to keep a copy of the saves before the first such write.

use std::collections::BTreeSet;

use super::Session;
use crate::console::between_frames::SaveChanges;
use crate::player::saves::{self, SaveData};

pub(super) type Keys = BTreeSet<Vec<u8>>;

/// What the platform must store.
pub struct SaveUpdate {
    /// The saves as they were, if a copy must be kept before they change.
    pub earlier: Option<SaveData>,
    pub changes: SaveChanges,
}

/// The saves as the platform has them.
pub(super) struct Stored {
    pub data: SaveData,
    /// The keys whose values the running program may know nothing of.
    pub unseen: Keys,
}

impl Stored {
    pub fn new(data: SaveData) -> Self {
        Self { data, unseen: Keys::new() }
    }
}

impl Session {
    /// What the program has saved since the last call, if anything.
    pub fn take_save_update(&mut self) -> Option<SaveUpdate> {
        let (mut changes, stored) = (self.console.take_save_changes(), &mut self.stored);
        changes.retain(|(key, value)| stored.data.get(key) != value.as_ref());
        if changes.is_empty() {
            return None;
        }
        let is_at_risk = |key| stored.unseen.contains(key) && stored.data.contains_key(key);
        let earlier = changes.iter().any(|(key, _)| is_at_risk(key)).then(|| stored.data.clone());
        if earlier.is_some() {
            stored.unseen.clear();
        }
        saves::apply(&mut stored.data, changes.clone());
        Some(SaveUpdate { earlier, changes })
    }

    /// The platform now stores other saves for the cart, as it does when an edit changes the cart's id.
    pub fn switch_saves(&mut self, data: SaveData) {
        self.stored = Stored::new(data);
        self.follow_stored_saves();
        if self.console.frame() == 0 {
            self.stored.unseen.clear();
        }
    }

    /// Gives the program the saves that are stored, in place of those that it has.
    pub(super) fn follow_stored_saves(&mut self) {
        let changes = saves::differences(self.console.saves(), &self.stored.data);
        self.stored.unseen.extend(changes.into_iter().map(|(key, _)| key));
        self.set_saves(self.stored.data.clone());
    }

    /// Changes the program's saves from outside, which a replay must do too.
    pub(super) fn set_saves(&mut self, data: SaveData) {
        if let Some(recording) = &mut self.recording {
            recording.push_saves(self.console.frame() + 1, saves::differences(self.console.saves(), &data));
        }
        self.console.set_saves(data);
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::{Cart, Change, Language};

    /// A scores 100, and B scores 5.
    const PLAY: &str = "update: [ a: btnp [ 100 game-over ] when  b: btnp [ 5 game-over ] when ] con";

    /// The saved number, and the one in the copy, as far as the frame gave such.
    fn score(session: &mut Session, button: &str) -> (Option<u8>, Option<u8>) {
        let button = button.parse().unwrap();
        [Change::Down(button), Change::Up(button)].into_iter().for_each(|change| session.apply(change));
        session.step();
        // A small whole number is two bytes of tags and then twice its value.
        let number = |bytes: &Vec<u8>| (bytes[2] & 0x7F | bytes.get(3).map_or(0, |high| high << 7)) / 2;
        let Some(update) = session.take_save_update() else { return (None, None) };
        let earlier = update.earlier.map(|saves| number(saves.values().next().unwrap()));
        (update.changes[0].1.as_ref().map(number), earlier)
    }

    #[test]
    fn load_gives_what_is_stored_after_going_back() {
        let session = &mut Session::of_source(&format!(
            "game-over: [ best: load 0 default max best: swap save ] con {PLAY}"
        ));
        session.step();
        let start = session.bookmark().unwrap();
        assert_eq!(score(session, "a"), (Some(100), None));
        session.go_to(&start);
        assert_eq!(score(session, "b"), (None, None));
        session.restart(Rc::clone(session.cart()));
        assert_eq!(score(session, "b"), (None, None));
    }

    #[test]
    fn a_copy_is_kept_before_a_game_overwrites_what_it_has_not_seen() {
        let keeper =
            "best: best: load 0 default var  game-over: [ best @ max  best over !  best: swap save ] con";
        let session = &mut Session::of_source(&format!("{keeper} {PLAY}"));
        session.step();
        let start = session.moment().unwrap();
        assert_eq!(score(session, "a"), (Some(100), None));
        session.go_back(&start);
        session.step();
        let later = session.moment().unwrap();
        session.go_back(&later);
        assert_eq!(score(session, "b"), (Some(5), Some(100)));
        assert_eq!(score(session, "a"), (Some(100), None));
    }

    #[test]
    fn a_reload_saves_nothing() {
        let source = "lives: lives: load 9 default 1 - save  update: [ ] con";
        let session = &mut Session::of_source(source);
        session.step();
        assert_eq!(session.take_save_update().unwrap().changes.len(), 1);
        let edited = Cart::from_source(&format!("new: 1 save  {source}"), Language::XForth).unwrap();
        assert_eq!(session.reload(&Rc::new(edited)), Ok(true));
        assert!(session.take_save_update().is_none());
    }
}
