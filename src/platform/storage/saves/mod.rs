//! Carts' save files.

mod file;
#[cfg(test)]
mod tests;
mod writer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Sender, bounded};

use crate::Cart;
use crate::player::saves::{SaveChanges, SaveData, format};
use crate::player::session::SaveUpdate;
use file::SaveFile;
use writer::Writer;

/// What passes between the game and the thread that writes.
#[derive(Default)]
struct Mailbox {
    /// The latest value of each key that has changed, or `None` for one that was removed.
    changes: BTreeMap<Vec<u8>, Option<Vec<u8>>>,
    /// Earlier saves, each to be kept in a file of its own before any more changes are written.
    copies: Vec<SaveData>,
    problems: Vec<String>,
}

fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One cart's save file. Changes are written in the background, and the last of them on dropping.
///
/// The caller keeps the data within `limits::SAVE_BYTES`.
pub struct SaveStore {
    mailbox: Arc<Mutex<Mailbox>>,
    /// Wakes the thread, and ends it by being dropped.
    writer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl SaveStore {
    /// The platform's place for saves, or `None` for a user with no home folder.
    pub fn default_folder() -> Option<PathBuf> {
        Some(crate::platform::folders::data()?.join("saves"))
    }

    /// The saves of a cart. One with no id or title may have some under its file's name, which then stay its own.
    pub fn of_cart(folder: &Path, cart: &Cart) -> (Self, SaveData) {
        let is_under_name = cart.own_id().is_none() && folder.join(format::file_name(&cart.name)).exists();
        Self::open(folder, if is_under_name { &cart.name } else { cart.id() })
    }

    /// Gives the store and what it holds. A save that can't be read gives nothing, and a problem.
    /// Neither the folder nor the file is made until something is saved.
    fn open(folder: &Path, cart_id: &str) -> (Self, SaveData) {
        let file = SaveFile::new(folder, cart_id);
        let mut problems = Vec::new();
        let data = file.load(&mut problems);
        let mailbox = Arc::new(Mutex::new(Mailbox { problems, ..Mailbox::default() }));
        let writer = Writer::new(file, data.clone(), Arc::clone(&mailbox));
        let (wake, woken) = bounded(1);
        let thread = thread::Builder::new().name("saves".into()).spawn(move || writer.run(&woken));
        let thread =
            thread.map_err(|error| lock(&mailbox).problems.push(format!("nothing can be saved: {error}")));
        (Self { mailbox, writer: thread.ok().map(|thread| (wake, thread)) }, data)
    }

    pub fn update(&self, update: SaveUpdate) {
        lock(&self.mailbox).copies.extend(update.earlier);
        self.set(update.changes);
    }

    /// Saves values under their keys, or with `None` removes a key. It never waits for the disk, and
    /// the changes of one call reach it together or not at all.
    fn set(&self, changes: SaveChanges) {
        let Some((wake, _)) = self.writer.as_ref().filter(|_| !changes.is_empty()) else { return };
        lock(&self.mailbox).changes.extend(changes);
        // If the channel is full, the thread is about to wake anyway.
        let _ = wake.try_send(());
    }

    /// What has gone wrong since the last call, a line each. It is cheap enough to call every frame.
    pub fn take_problems(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.mailbox).problems)
    }

    /// Waits until everything is written, and gives the problems that have not been taken.
    #[must_use = "a failed write must be reported"]
    pub fn finish(mut self) -> Vec<String> {
        self.end_writer();
        self.take_problems()
    }

    fn end_writer(&mut self) {
        if let Some((wake, thread)) = self.writer.take() {
            drop(wake);
            if thread.join().is_err() {
                lock(&self.mailbox).problems.push("saving stopped unexpectedly".into());
            }
        }
    }
}

impl Drop for SaveStore {
    fn drop(&mut self) {
        self.end_writer();
    }
}
