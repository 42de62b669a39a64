//! The thread that writes a save, so that the game never waits for the disk.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::file::SaveFile;
use super::{Mailbox, lock};
use crate::player::saves::{self, SaveData};

/// The rest after each write, in which changes gather. A crash loses no more than about this.
const REST: Duration = Duration::from_millis(250);

pub(super) struct Writer {
    file: SaveFile,
    mailbox: Arc<Mutex<Mailbox>>,
    /// The data as the game sees it.
    current: SaveData,
    /// What `current` was when it last reached the disk.
    written: SaveData,
    /// Earlier saves that have no file of their own yet.
    copies: Vec<SaveData>,
    /// Whether the last write failed. It is tried again, but reported only once.
    failing: bool,
}

impl Writer {
    pub fn new(file: SaveFile, data: SaveData, mailbox: Arc<Mutex<Mailbox>>) -> Self {
        Self { file, mailbox, current: data.clone(), written: data, copies: Vec::new(), failing: false }
    }

    /// Writes whenever it is woken, and a last time when the channel closes.
    pub fn run(mut self, woken: &Receiver<()>) {
        while woken.recv().is_ok() {
            self.write();
            while rest(woken) && self.has_work() {
                self.write();
            }
        }
        self.write();
    }

    fn has_work(&self) -> bool {
        self.failing || !lock(&self.mailbox).changes.is_empty()
    }

    fn write(&mut self) {
        let mut mailbox = lock(&self.mailbox);
        saves::apply(&mut self.current, std::mem::take(&mut mailbox.changes));
        self.copies.append(&mut mailbox.copies);
        drop(mailbox);
        if self.current == self.written && self.copies.is_empty() {
            self.failing = false;
            return;
        }
        let mut problems = Vec::new();
        match self.file.update(&mut self.copies, &self.written, &self.current, &mut problems) {
            Ok(()) => (self.written, self.failing) = (self.current.clone(), false),
            Err(_) if self.failing => {}
            Err(failure) => {
                problems.push(failure);
                self.failing = true;
            }
        }
        lock(&self.mailbox).problems.append(&mut problems);
    }
}

/// Waits for [`REST`], and is false as soon as the channel closes.
fn rest(woken: &Receiver<()>) -> bool {
    let end = Instant::now() + REST;
    while Instant::now() < end {
        if woken.recv_deadline(end) == Err(RecvTimeoutError::Disconnected) {
            return false;
        }
    }
    true
}
