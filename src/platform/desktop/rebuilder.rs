//! Builds the program again, on a thread of its own, whenever one of its files is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::platform::run::Rebuild;
use crate::{Cart, Error};

/// Editors save in several steps. A file counts as saved once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(20);
/// A file that is written without a break is read after this long all the same.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
/// A build that failed may lack a file that nothing watches yet, so it is tried again this often.
const RETRY: Duration = Duration::from_millis(150);
/// Retries take at most one part in this many of a core.
const RETRY_SHARE: u32 = 20;
/// Notices that wait to be looked at. One is enough for a build, so more than this can be dropped.
const WAITING_EVENTS: usize = 4_096;

/// Dropping it ends its thread.
pub struct Rebuilder {
    results: Receiver<Result<Cart, Error>>,
    wake: Sender<Notice>,
}

enum Notice {
    Event(Event),
    Stop,
}

struct Worker {
    rebuild: Rebuild,
    watcher: RecommendedWatcher,
    notices: Receiver<Notice>,
    /// It is folders that are watched, since saving by renaming replaces the file itself.
    folders: BTreeSet<PathBuf>,
    files: BTreeSet<PathBuf>,
}

impl Rebuilder {
    pub fn start(cart: &Cart, rebuild: &Rebuild) -> Result<Self, Error> {
        let refused = |cause: String| Error::new(format!("Changes to the source won't be noticed: {cause}"));
        let ((wake, notices), (built, results)) = (bounded(WAITING_EVENTS), bounded(1));
        let events = wake.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if let Some(event) = event.ok().filter(|event| !matches!(event.kind, EventKind::Access(_))) {
                let _ = events.try_send(Notice::Event(event));
            }
        });
        let watcher = watcher.map_err(|cause| refused(cause.to_string()))?;
        let (rebuild, cart) = (Arc::clone(rebuild), cart.clone());
        let mut worker =
            Worker { rebuild, watcher, notices, folders: BTreeSet::new(), files: BTreeSet::new() };
        worker.watch(&cart).map_err(|cause| refused(cause.to_string()))?;
        let started = thread::Builder::new().name("rebuilder".into()).spawn(move || worker.run(cart, &built));
        started.map(|_| Self { results, wake }).map_err(|cause| refused(cause.to_string()))
    }

    /// The outcome of a build, if there has been one that differs from the last.
    pub fn take(&self) -> Option<Result<Cart, Error>> {
        self.results.try_iter().last()
    }
}

impl Drop for Rebuilder {
    fn drop(&mut self) {
        let _ = self.wake.try_send(Notice::Stop);
    }
}

impl Worker {
    /// It builds once at the start, for a save that came before the watching did.
    fn run(mut self, first: Cart, results: &Sender<Result<Cart, Error>>) -> Option<()> {
        let mut last = Ok(first.built.bytes);
        loop {
            let start = Instant::now();
            let built = (self.rebuild)();
            let outcome = built.as_ref().map(|cart| cart.built.bytes.clone()).map_err(Error::clone);
            // The folders that were watched still are, so the game goes on following those.
            let has_new_files = built.as_ref().is_ok_and(|cart| self.watch(cart).unwrap_or(false));
            let patience = built.is_err().then(|| RETRY.max(start.elapsed() * RETRY_SHARE));
            if outcome != last {
                results.send(built).ok()?;
                last = outcome;
            }
            if !has_new_files && self.wait_for_change(patience)? {
                let start = Instant::now();
                while start.elapsed() < LONGEST_WAIT && self.wait_for_change(Some(QUIET))? {}
            }
        }
    }

    /// Says whether the cart has files that weren't watched, and so may have been saved unnoticed.
    fn watch(&mut self, cart: &Cart) -> notify::Result<bool> {
        let files: BTreeSet<PathBuf> = cart.built.inputs.iter().flat_map(|path| spellings(path)).collect();
        for folder in files.iter().filter_map(|file| file.parent()) {
            if !self.folders.contains(folder) {
                self.watcher.watch(folder, RecursiveMode::NonRecursive)?;
                self.folders.insert(folder.to_owned());
            }
        }
        let has_new_files = !files.is_subset(&self.files);
        self.files = files;
        Ok(has_new_files)
    }

    /// Whether one of the files changed within `patience`, or `None` when it is time to stop.
    fn wait_for_change(&mut self, patience: Option<Duration>) -> Option<bool> {
        let deadline = patience.map(|patience| Instant::now() + patience);
        loop {
            let notice = match deadline {
                Some(deadline) => self.notices.recv_deadline(deadline),
                None => self.notices.recv().map_err(RecvTimeoutError::from),
            };
            let event = match notice {
                Ok(Notice::Event(event)) => event,
                Err(RecvTimeoutError::Timeout) => return Some(false),
                Ok(Notice::Stop) | Err(RecvTimeoutError::Disconnected) => return None,
            };
            // A folder that has been removed or replaced must be watched anew.
            let has_lost_folder = event.paths.iter().filter(|&path| self.folders.remove(path)).count() > 0;
            if has_lost_folder
                || event.need_rescan()
                || event.paths.iter().any(|path| self.files.contains(path))
            {
                return Some(true);
            }
        }
    }
}

/// A file as its folder's watcher would name it, and the file that it links to.
fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folder = path.parent().and_then(|folder| fs::canonicalize(folder.join(".")).ok());
    let itself = folder.zip(path.file_name()).map(|(folder, name)| folder.join(name));
    itself.into_iter().chain(fs::canonicalize(path))
}
