//! The choices that the menu remembers, for every game.

use std::fmt;

use toml::de::{DeTable, DeValue};

use crate::Error;

pub const SETTINGS_FILE: &str = "settings.toml";
pub const CONTROLS_FILE: &str = "controls.toml";

pub const FULL_VOLUME: u8 = 10;

/// Where a platform keeps those two files.
pub trait Store {
    /// A file that has never been written is empty.
    fn read(&self, name: &str) -> Result<String, Error>;
    fn write(&mut self, name: &str, text: &str) -> Result<(), Error>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// From 0 to [`FULL_VOLUME`].
    pub volume: u8,
    pub is_full_screen: bool,
    pub is_crt: bool,
}

impl Settings {
    /// What is missing or makes no sense has its default, as that is no reason to keep a game from starting.
    pub fn parse(text: &str) -> Self {
        let (table, _) = DeTable::parse_recoverable(text);
        let value = |name: &str| table.get_ref().get(name).map(|value| value.get_ref());
        let is_on = |name| value(name).and_then(DeValue::as_bool).unwrap_or(false);
        let volume = value("volume").and_then(|volume| volume.as_integer()?.as_str().parse().ok());
        Self {
            volume: volume.unwrap_or(FULL_VOLUME).min(FULL_VOLUME),
            is_full_screen: is_on("full-screen"),
            is_crt: is_on("crt"),
        }
    }

    /// What samples are multiplied by. Squaring makes the steps sound about even.
    pub fn gain(self) -> f32 {
        let part = f32::from(self.volume) / f32::from(FULL_VOLUME);
        part * part
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { volume, is_full_screen, is_crt } = self;
        writeln!(out, "# The menu writes this file.")?;
        writeln!(out, "volume = {volume}\nfull-screen = {is_full_screen}\ncrt = {is_crt}")
    }
}
