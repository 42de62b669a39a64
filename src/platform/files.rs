//! Reading files within a limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::NamedTempFile;

/// As many as Linux follows.
const LINKS_FOLLOWED: usize = 40;

const REPLACE_ATTEMPTS: usize = 40;
const REPLACE_WAIT: Duration = Duration::from_millis(25);

/// Reads a file, refusing one longer than `limit` without reading all of it.
pub fn read(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > limit as u64 {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

pub fn too_large(limit: usize) -> io::Error {
    io::Error::other(format!("the file is over the limit of {limit} bytes"))
}

/// Writes a file so that a crash or a full disk leaves the old one whole.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming over a device or a pipe, such as /dev/stdout, would replace it.
    if fs::metadata(path).is_ok_and(|about| !about.is_file()) {
        return fs::write(path, bytes);
    }
    let mut draft = Draft::create(path)?;
    draft.file().write_all(bytes)?;
    draft.finish()
}

/// A file that takes its name only once it is finished. Dropping it leaves nothing behind.
pub struct Draft {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl Draft {
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = behind_links(path)?;
        let existing = fs::metadata(&destination).ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let temporary = tempfile::Builder::new()
            .prefix(".xfvm-")
            .make_in(folder_of(&destination), |name| File::create_new(name))?;
        if let Some(about) = existing {
            temporary.as_file().set_permissions(about.permissions())?;
        }
        Ok(Self { temporary, destination })
    }

    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    pub fn finish(self) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        let mut temporary = self.temporary.into_temp_path();
        replace(&temporary, &self.destination)?;
        temporary.disable_cleanup(true);
        Ok(())
    }
}

/// Windows refuses to replace a file that another program has open, as a virus scanner may for a moment.
fn replace(new: &Path, old: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_in_use = |error: &io::Error| {
        let is_refused = error.kind() == io::ErrorKind::PermissionDenied;
        cfg!(windows) && (is_refused || error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    for _ in 0..REPLACE_ATTEMPTS {
        match fs::rename(new, old) {
            Err(error) if is_in_use(&error) => thread::sleep(REPLACE_WAIT),
            outcome => return outcome,
        }
    }
    Err(io::Error::new(io::ErrorKind::PermissionDenied, "another program has it open, or it is read-only"))
}

/// Gives a file another name. If it is reached by a link, that stays, and leads nowhere until it is written.
pub fn move_aside(path: &Path, aside: &Path) -> io::Result<()> {
    if !path.is_symlink() {
        return fs::rename(path, aside);
    }
    // The link may lead to another disk.
    fs::copy(path, aside)?;
    fs::remove_file(behind_links(path)?)
}

/// The file that writing to a path reaches, whether or not it exists yet. Replacing that keeps a link a link.
pub fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..LINKS_FOLLOWED {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The real file system, for builds.
pub struct Disk;

impl crate::lang::build::Files for Disk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        read(path, limit)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn names_in(&self, folder: &Path) -> Vec<std::ffi::OsString> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name()).collect()
    }
}
