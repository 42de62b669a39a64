//! Where the user's own files go.
//!
//! `XDG_DATA_HOME` and `XDG_CONFIG_HOME` are obeyed on every system. Windows has no other way to move them.

use std::env;
use std::path::PathBuf;

/// For saves, recordings and the prompt's history. `None` for a user with no home folder.
pub fn data() -> Option<PathBuf> {
    Some(named_by("XDG_DATA_HOME").or_else(dirs::data_dir)?.join("xfvm"))
}

/// For the controls and the settings.
pub fn config() -> Option<PathBuf> {
    Some(named_by("XDG_CONFIG_HOME").or_else(dirs::config_dir)?.join("xfvm"))
}

fn named_by(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute())
}
