//! The carts of `roms/`, which are built into the binary.

use std::io;
use std::path::{Path, PathBuf};

use crate::lang::build::{Choices, Files};
use crate::{Cart, Error};

/// Each cart's name and bytes, in the order of the names.
static ROMS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/roms.rs"));

/// The two carts that are not games. The editors are of no use without `xfvm edit` behind them.
pub const LAUNCHER: &str = "launcher";
pub const EDITORS: &str = "editors";

pub fn games() -> impl Iterator<Item = &'static str> {
    ROMS.iter().map(|&(name, _)| name).filter(|&name| name != LAUNCHER && name != EDITORS)
}

pub fn has(name: &str) -> bool {
    name == LAUNCHER || games().any(|game| game == name)
}

pub fn open(name: &str, choices: Choices) -> Result<Cart, Error> {
    Cart::open_among(&Roms, Path::new(&format!("{name}.xfb")), choices)
}

struct Roms;

impl Files for Roms {
    fn read(&self, path: &Path, _: usize) -> io::Result<Vec<u8>> {
        let rom = ROMS.iter().find(|(name, _)| path.file_stem() == Some(name.as_ref()));
        Ok(rom.ok_or(io::ErrorKind::NotFound)?.1.to_vec())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }
}
