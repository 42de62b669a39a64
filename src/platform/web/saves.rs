//! A cart's saves in the browser's storage, as the bytes of a save file under that file's name.

use super::bridge;
use crate::Error;
use crate::player::saves::format::{self, Unreadable};
use crate::player::saves::{self, SaveData};
use crate::player::session::SaveUpdate;

pub struct SaveSlot {
    cart_id: String,
    key: String,
    /// The data as the game sees it.
    current: SaveData,
    /// What `current` was when it was last stored.
    written: SaveData,
    is_written: bool,
    /// A failure is tried again, but told only once.
    has_failed: bool,
    problems: Vec<Error>,
}

impl SaveSlot {
    /// Gives the slot and what it holds.
    pub fn open(cart_id: &str) -> (Self, SaveData) {
        let mut slot = Self {
            cart_id: cart_id.to_owned(),
            key: format!("xfvm/{}", format::file_name(cart_id)),
            current: SaveData::new(),
            written: SaveData::new(),
            is_written: true,
            has_failed: false,
            problems: Vec::new(),
        };
        let data = slot.read().unwrap_or_else(|problem| {
            slot.fail(problem);
            None
        });
        (slot.current, slot.written) = (data.clone().unwrap_or_default(), data.unwrap_or_default());
        let data = slot.current.clone();
        (slot, data)
    }

    /// A page has no rewinding, so an update never needs a copy to be kept.
    pub fn update(&mut self, update: SaveUpdate) {
        saves::apply(&mut self.current, update.changes);
        self.is_written = false;
    }

    /// Stores the keys that have changed, and keeps those that another tab has stored.
    pub fn write(&mut self) {
        if self.is_written {
            return;
        }
        let mut data = match self.read() {
            Ok(data) => data.unwrap_or_else(|| self.written.clone()),
            Err(problem) => return self.fail(problem),
        };
        saves::apply(&mut data, saves::differences(&self.written, &self.current));
        match bridge::store(&self.key, &format::encode(&self.cart_id, &data)) {
            true => (self.written, self.is_written) = (self.current.clone(), true),
            false => self.fail(no_storage()),
        }
    }

    pub fn take_problems(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.problems)
    }

    fn fail(&mut self, problem: Error) {
        if !std::mem::replace(&mut self.has_failed, true) {
            self.problems.push(problem);
        }
    }

    /// A damaged save is set aside, and an empty one takes its place.
    fn read(&mut self) -> Result<Option<SaveData>, Error> {
        let Some(bytes) = bridge::load(&self.key) else { return Ok(None) };
        let damage = match format::decode(&self.cart_id, &bytes) {
            Ok(data) => return Ok(Some(data)),
            Err(Unreadable::Damaged(damage)) => damage,
            Err(Unreadable::Foreign(reason)) => {
                return Err(Error::new(format!("The game's save is left alone, since {reason}")));
            }
        };
        let mut names = (1..).map(|number| format!("{}.damaged-{number}", self.key));
        let aside = names.find(|name| bridge::load(name).is_none()).unwrap_or_default();
        let fresh = format::encode(&self.cart_id, &self.written);
        if !(bridge::store(&aside, &bytes) && bridge::store(&self.key, &fresh)) {
            return Err(no_storage());
        }
        self.problems
            .push(Error::new(format!("The game's save is damaged ({damage}), and has been set aside")));
        Ok(None)
    }
}

fn no_storage() -> Error {
    Error::new("The game can't be saved, since this browser's storage is blocked or full")
}
