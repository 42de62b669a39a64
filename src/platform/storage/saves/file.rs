//! One save on disk, which other copies of the game may be using too.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::limits::SAVE_FILE_BYTES;
use crate::platform::files;
use crate::player::saves::format::{self, Unreadable};
use crate::player::saves::{self, SaveData};

/// Another copy that has been suspended while holding the lock holds us up for five seconds at most.
const LOCK_ATTEMPTS: u32 = 500;
const LOCK_WAIT: Duration = Duration::from_millis(10);

pub struct SaveFile {
    folder: PathBuf,
    path: PathBuf,
    cart_id: String,
}

impl SaveFile {
    pub fn new(folder: &Path, cart_id: &str) -> Self {
        Self {
            folder: folder.to_owned(),
            path: folder.join(format::file_name(cart_id)),
            cart_id: cart_id.to_owned(),
        }
    }

    /// What the file holds, or nothing if it is missing or there is a problem.
    pub fn load(&self, problems: &mut Vec<String>) -> SaveData {
        // A save is only ever replaced whole, so reading a good one needs no lock.
        let data = match self.read() {
            Ok(data) => Ok(data),
            Err(Unreadable::Damaged(_)) => self.lock().and_then(|_lock| self.read_or_set_aside(problems)),
            Err(Unreadable::Foreign(reason)) => Err(io::Error::other(reason)),
        };
        let report = |error| {
            problems
                .push(format!("the save {} can't be read, and is left alone: {error}", self.path.display()));
        };
        data.map_err(report).ok().flatten().unwrap_or_default()
    }

    /// Writes out `copies`, and then the keys that differ between `before` and `after`. The file's other keys stay.
    pub fn update(
        &self,
        copies: &mut Vec<SaveData>,
        before: &SaveData,
        after: &SaveData,
        problems: &mut Vec<String>,
    ) -> Result<(), String> {
        self.merge(copies, before, after, problems)
            .map_err(|error| format!("can't save to {}: {error}", self.path.display()))
    }

    fn merge(
        &self,
        copies: &mut Vec<SaveData>,
        before: &SaveData,
        after: &SaveData,
        problems: &mut Vec<String>,
    ) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        let _lock = self.lock()?;
        while let Some(earlier) = copies.first() {
            let copy = self.free_name("earlier")?;
            files::write(&copy, &format::encode(&self.cart_id, earlier))?;
            let news = "the game saved over what it stored before it was stepped back, so that is kept as";
            problems.push(format!("{news} {}", copy.display()));
            copies.remove(0);
        }
        let mut data = self.read_or_set_aside(problems)?.unwrap_or_else(|| before.clone());
        saves::apply(&mut data, saves::differences(before, after));

        let bytes = format::encode(&self.cart_id, &data);
        if bytes.len() > SAVE_FILE_BYTES {
            return Err(io::Error::other(format!(
                "the file would be over the limit of {SAVE_FILE_BYTES} bytes"
            )));
        }
        files::write(&self.path, &bytes)?;
        // Makes the rename outlast a power cut, on the systems that can sync a folder.
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// `None` if there is no file.
    fn read(&self) -> Result<Option<SaveData>, Unreadable> {
        match files::read(&self.path, SAVE_FILE_BYTES) {
            Ok(bytes) => format::decode(&self.cart_id, &bytes).map(Some),
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                Ok(None)
            }
            Err(error) => Err(Unreadable::Foreign(error.to_string())),
        }
    }

    /// Needs the lock, or it could move a good save that another copy has just written.
    fn read_or_set_aside(&self, problems: &mut Vec<String>) -> io::Result<Option<SaveData>> {
        let damage = match self.read() {
            Ok(data) => return Ok(data),
            Err(Unreadable::Foreign(reason)) => return Err(io::Error::other(reason)),
            Err(Unreadable::Damaged(damage)) => damage,
        };
        let aside = self.free_name("damaged")?;
        files::move_aside(&self.path, &aside)?;
        problems.push(format!("a save is damaged ({damage}), and has been set aside as {}", aside.display()));
        Ok(None)
    }

    /// The save's name with the first ending such as `.damaged-1` that no file has.
    fn free_name(&self, ending: &str) -> io::Result<PathBuf> {
        let mut number = 1;
        loop {
            let path = self.path.with_added_extension(format!("{ending}-{number}"));
            if !path.try_exists()? {
                return Ok(path);
            }
            number += 1;
        }
    }

    /// Held until it is dropped. It is a file of its own, because each write replaces the save's.
    fn lock(&self) -> io::Result<File> {
        let file =
            File::options().append(true).read(true).create(true).open(self.path.with_extension("lock"))?;
        for _ in 0..LOCK_ATTEMPTS {
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => thread::sleep(LOCK_WAIT),
                Err(TryLockError::Error(error)) if error.kind() != io::ErrorKind::Unsupported => {
                    return Err(error);
                }
                // On a file system with no locks, saving without one beats not saving.
                _ => return Ok(file),
            }
        }
        Err(io::Error::other("another copy of the game has it locked"))
    }
}
