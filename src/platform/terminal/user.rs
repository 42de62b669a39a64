//! What a source file that its user has chosen to run may reach, and a cart may not.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::Terminal;
use crate::assets::files::{self, FindError};
use crate::platform::files::Disk;
use crate::vm::runtime::host::{Access, OpenFile, UserAccess};

impl OpenFile for File {
    fn resize(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length)
    }
}

/// The file that a name would mean on another system, if none has exactly that name.
fn true_name(path: &Path) -> io::Result<PathBuf> {
    match files::find(&Disk, &[Path::new("")], path) {
        Ok((_, found)) => Ok(found),
        Err(FindError::NotFound) => Ok(path.to_owned()),
        Err(error) => Err(io::Error::other(error.to_string())),
    }
}

impl UserAccess for Terminal {
    fn open(
        &mut self,
        path: &Path,
        Access { reads, writes, creates }: Access,
    ) -> io::Result<Box<dyn OpenFile>> {
        let path = &if creates { path.to_owned() } else { true_name(path)? };
        let mut options = OpenOptions::new();
        Ok(Box::new(
            options.read(reads).write(writes || creates).create(creates).truncate(creates).open(path)?,
        ))
    }

    fn canonical(&mut self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(true_name(path)?)
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn write_output(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write(bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.flush().and_then(|()| io::stderr().write_all(bytes))
    }

    fn clock(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn processor_time(&self) -> Duration {
        cpu_time::ProcessTime::try_now().map(|now| now.as_duration()).unwrap_or_default()
    }

    fn terminal_size(&self) -> Option<(u16, u16)> {
        let (columns, rows) = terminal_size::terminal_size_of(io::stdout())?;
        Some((rows.0, columns.0))
    }

    fn environment(&self, name: &str) -> Option<Vec<u8>> {
        std::env::var_os(name).map(OsString::into_encoded_bytes)
    }

    fn sleep(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}
