//! Reading input scripts and the controls file from the disk.

use std::path::Path;

use super::files;
use crate::lang::text;
use crate::limits;
use crate::player::controls::Bindings;
use crate::player::script::Script;
use crate::player::text_file::Fault;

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
        match dirs::config_dir().map(|folder| folder.join("xfvm").join("controls.toml")) {
            Some(path) if path.exists() => load(&path, Self::parse),
            _ => Ok(Self::default()),
        }
    }
}

/// Reads, decodes and parses a file.
///
/// # Errors
/// A message that names the file, the line if there is one, and the cause.
fn load<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, String> {
    let name = path.display();
    let bytes = files::read(path, limits::SCRIPT_BYTES).map_err(|cause| format!("{name}: {cause}"))?;
    let text = text::decode(&bytes).map_err(|cause| format!("{name}: {cause}"))?;
    parse(&text).map_err(|fault| format!("{name}:{}: {}", fault.line, fault.cause))
}
