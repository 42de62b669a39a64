//! Input scripts, the controls file and the settings, on the disk.

use std::fs;
use std::path::{Path, PathBuf};

use super::{files, folders, terminal};
use crate::assets::text::decode_noting_guess;
use crate::lang::text;
use crate::player::controls::Bindings;
use crate::player::script::Script;
use crate::player::settings::{CONTROLS_FILE, Store};
use crate::player::text_file::Fault;
use crate::{Error, limits};

impl Script {
    /// # Errors
    /// A message that names the file, the line and the cause.
    pub fn load(path: &Path) -> Result<Self, String> {
        load(path, Self::parse)
    }
}

impl Bindings {
    /// The defaults, as changed by `xfvm/controls.toml` in the user's config folder if it exists.
    ///
    /// # Errors
    /// A message that names the file, the line and the cause.
    pub fn load() -> Result<Self, String> {
        match folders::config().map(|folder| folder.join(CONTROLS_FILE)) {
            Some(path) if path.exists() => load(&path, Self::parse),
            _ => Ok(Self::default()),
        }
    }
}

/// Keeps the menu's choices in the user's config folder.
pub struct ConfigFolder;

impl ConfigFolder {
    fn path(name: &str) -> Result<PathBuf, Error> {
        let folder =
            folders::config().ok_or_else(|| Error::new("There is no config folder to keep that in"))?;
        Ok(folder.join(name))
    }
}

impl Store for ConfigFolder {
    fn read(&self, name: &str) -> Result<String, Error> {
        let path = Self::path(name)?;
        if !path.exists() {
            return Ok(String::new());
        }
        let unreadable =
            |cause: &dyn ToString| Error::new(format!("Can't read {name}: {}", cause.to_string()));
        let bytes = files::read(&path, limits::SCRIPT_BYTES).map_err(|cause| unreadable(&cause))?;
        let text = text::decode(&bytes).map_err(|cause| unreadable(&cause))?;
        // Decoding makes every line end a line feed.
        Ok(if bytes.contains(&b'\r') { text.replace('\n', "\r\n") } else { text.to_string() })
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let path = Self::path(name)?;
        let written =
            fs::create_dir_all(files::folder_of(&path)).and_then(|()| files::write(&path, text.as_bytes()));
        written.map_err(|cause| Error::new(format!("Can't write {name}: {cause}")))
    }
}

/// Reads, decodes and parses a file.
///
/// # Errors
/// A message that names the file, the line if there is one, and the cause.
fn load<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, String> {
    let name = path.display();
    let bytes = files::read(path, limits::SCRIPT_BYTES).map_err(|cause| format!("{name}: {cause}"))?;
    let (text, guess) = decode_noting_guess(&bytes).map_err(|cause| format!("{name}: {cause}"))?;
    if let Some(guess) = guess {
        terminal::warn(&Error::new(format!("{name}: {guess}")));
    }
    parse(&text).map_err(|fault| format!("{name}:{}: {}", fault.line, fault.cause))
}
