//! Pictures as PNG files, for tests that keep what a frame should look like.

use std::io;
use std::path::Path;

use crate::Picture;
use crate::platform::storage;

impl Picture {
    /// Reads a screenshot or a snapshot.
    ///
    /// # Errors
    /// The file can't be read as a PNG, or has a colour that is not in its palette.
    pub fn read_png(path: impl AsRef<Path>) -> io::Result<Self> {
        storage::read_png(path.as_ref())
    }

    /// Writes the picture at its own size.
    ///
    /// # Errors
    /// The file can't be written. Any earlier one is then left whole.
    pub fn write_png(&self, path: impl AsRef<Path>) -> io::Result<()> {
        storage::write_png(path.as_ref(), self, 1)
    }
}
