//! Unsaved work, kept in a hidden file beside the real one until it is saved or discarded.
//!
//! The file is `MAGIC`, the checksum of the version on the disk, and then a name and the bytes for each
//! part. Names are from the file's folder, and the first is empty, so the folder may be moved.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::{fs, io};

use super::error::{EditError, Outcome};
use super::format::Parts;
use crate::cart::bytes::{Reader, Writer};
use crate::limits::ASSET_FILE_BYTES;
use crate::platform::files;

const MAGIC: &[u8] = b"XFVM unsaved work 1\n";

type Job = Box<dyn FnOnce() -> Outcome + Send>;

/// Encoding a large picture takes several frames, so it is done on a thread. Only the newest work waits.
pub struct Backup {
    original: PathBuf,
    running: Option<JoinHandle<Outcome>>,
    waiting: Option<Job>,
}

pub fn path_for(original: &Path) -> PathBuf {
    let name = original.file_name().unwrap_or_default().to_string_lossy();
    original.with_file_name(format!(".{name}.unsaved"))
}

pub fn encode(parts: &Parts, checksum: u32, folder: &Path) -> Vec<u8> {
    let mut out = Writer::default();
    out.raw(MAGIC);
    out.raw(&checksum.to_le_bytes());
    for (index, (part, bytes)) in parts.iter().enumerate() {
        let name = if index == 0 { Path::new("") } else { part.strip_prefix(folder).unwrap_or(part) };
        out.blob(name.to_string_lossy().as_bytes());
        out.blob(bytes);
    }
    out.finish()
}

pub fn decode(bytes: &[u8], original: &Path) -> Option<(Parts, u32)> {
    let (checksum, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (mut reader, mut parts) = (Reader::new(rest), Parts::new());
    while reader.remaining() > 0 {
        let name = str::from_utf8(reader.blob().ok()?).ok()?;
        let path = if parts.is_empty() { original.into() } else { original.with_file_name(name) };
        parts.push((path, reader.blob().ok()?.into()));
    }
    Some((parts, u32::from_le_bytes(*checksum)))
}

impl Backup {
    pub fn new(original: &Path) -> Self {
        Self { original: original.into(), running: None, waiting: None }
    }

    /// What an earlier run kept, and the checksum that the real file had then.
    pub fn read(&self) -> Option<(Parts, u32)> {
        let bytes = files::read(&path_for(&self.original), 2 * ASSET_FILE_BYTES).ok()?;
        decode(&bytes, &self.original)
    }

    pub fn keep(&mut self, checksum: u32, parts: impl FnOnce() -> Outcome<Parts> + Send + 'static) {
        let (path, folder) = (path_for(&self.original), self.original.with_file_name(""));
        self.waiting = Some(Box::new(move || {
            let bytes = encode(&parts()?, checksum, &folder);
            // Writing follows links, and one that came with a game could lead anywhere.
            if path.is_symlink() {
                fs::remove_file(&path)?;
            }
            Ok(files::write(&path, &bytes)?)
        }));
    }

    pub fn forget(&mut self) {
        let path = path_for(&self.original);
        self.waiting = Some(Box::new(move || match fs::remove_file(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
            _ => Ok(()),
        }));
    }

    /// Starts what is waiting if it can, and gives the outcome of what has finished.
    pub fn advance(&mut self) -> Outcome {
        let outcome = self.running.take_if(|thread| thread.is_finished()).map_or(Ok(()), join);
        if let Some(job) = self.waiting.take_if(|_| self.running.is_none()) {
            self.running = Some(thread::Builder::new().name("backup".into()).spawn(job)?);
        }
        outcome
    }

    pub fn finish(&mut self) -> Outcome {
        let earlier = self.running.take().map_or(Ok(()), join);
        self.waiting.take().map_or(earlier, |job| job())
    }
}

fn join(thread: JoinHandle<Outcome>) -> Outcome {
    thread.join().unwrap_or(Err(EditError::Io(io::ErrorKind::Other.into())))
}
