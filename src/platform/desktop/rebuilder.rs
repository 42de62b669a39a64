//! Builds the program again, on a thread of its own, whenever one of its files changes.
//!
//! It looks at each file through its whole path, many times a second. The system's notices would be
//! cheaper, but they follow a folder wherever it is moved, miss a link that is replaced, and don't
//! come at all from many shared drives.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};
use std::{env, fs, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use crate::platform::run::Rebuild;
use crate::platform::terminal;
use crate::{Cart, Error};

/// The time between looks. Editors save in several steps, so a file counts as saved once two looks agree.
const INTERVAL: Duration = Duration::from_millis(15);
/// A file that is written without a break is read after this long all the same.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
/// A build that failed may lack a file that isn't known yet, so it is tried again this often.
const RETRY: Duration = Duration::from_millis(150);
/// Looks and retries each take at most one part in this many of a core.
const SHARE: u32 = 20;
/// Some file systems keep times only to this, so a file's time may miss a second change as soon.
const COARSEST_TIME: Duration = Duration::from_secs(2);

/// Dropping it ends its thread.
pub struct Rebuilder {
    results: Receiver<Result<Cart, Error>>,
    _running: Sender<()>,
}

impl Rebuilder {
    /// `first` is what the last build gave.
    pub fn start(first: Result<&Cart, &Error>, rebuild: &Rebuild) -> Self {
        let ((running, stopped), (built, results)) = (bounded(0), bounded(1));
        let files = first.map(|cart| cart.built.inputs.clone()).unwrap_or_default();
        let worker = Worker { rebuild: rebuild.clone(), files, folder: working_folder(), stopped };
        let first = first.cloned().map_err(Error::clone);
        let started =
            thread::Builder::new().name("rebuilder".into()).spawn(move || worker.run(first, &built));
        if let Err(cause) = started {
            terminal::warn(&Error::new(format!("Changes to the source won't be noticed: {cause}")));
        }
        Self { results, _running: running }
    }

    /// The outcome of a build, if there has been one that differs from the last.
    pub fn take(&self) -> Option<Result<Cart, Error>> {
        self.results.try_iter().last()
    }
}

struct Worker {
    rebuild: Rebuild,
    files: Vec<PathBuf>,
    /// The path that led to the working directory at the start.
    folder: Option<PathBuf>,
    stopped: Receiver<()>,
}

/// What shows that a file has changed or been replaced.
#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    /// Its number and when its entry last changed, which a tool that keeps a file's time can't keep.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;

        let about = fs::metadata(path).ok()?;
        Some(Self {
            length: about.len(),
            modified: about.modified().ok(),
            created: about.created().ok(),
            #[cfg(unix)]
            inode: (about.ino(), about.ctime(), about.ctime_nsec()),
        })
    }

    fn is_recent(&self) -> bool {
        self.modified.and_then(|time| time.elapsed().ok()).is_some_and(|age| age < COARSEST_TIME)
    }
}

impl Worker {
    /// It builds once at the start, for a save that came before the watching did.
    fn run(mut self, first: Result<Cart, Error>, results: &Sender<Result<Cart, Error>>) -> Option<()> {
        let mut last = first.map(|cart| cart.built.bytes);
        loop {
            let (stamps, start) = (self.look(), Instant::now());
            let is_recent = stamps.iter().flatten().any(Stamp::is_recent);
            let built = (self.rebuild.build)();
            let patience = match &built {
                // New files may have been saved unnoticed.
                Ok(cart) if cart.built.inputs != self.files => {
                    self.files.clone_from(&cart.built.inputs);
                    Duration::ZERO
                }
                Ok(_) if is_recent => COARSEST_TIME,
                Ok(_) => Duration::MAX,
                Err(_) => RETRY.max(start.elapsed() * SHARE),
            };
            let outcome = built.as_ref().map(|cart| cart.built.bytes.clone()).map_err(Error::clone);
            if outcome != last {
                results.send(built).ok()?;
                last = outcome;
            }
            if self.wait_for(patience, |now| now != stamps)? {
                let mut before = self.look();
                self.wait_for(LONGEST_WAIT, |now| std::mem::replace(&mut before, now) == before)?;
            }
        }
    }

    /// Whether a look passed the test within `patience`, or `None` when it is time to stop.
    fn wait_for(&self, patience: Duration, mut test: impl FnMut(Vec<Option<Stamp>>) -> bool) -> Option<bool> {
        let (start, mut rest) = (Instant::now(), INTERVAL);
        while start.elapsed() < patience {
            if self.stopped.recv_timeout(rest) != Err(RecvTimeoutError::Timeout) {
                return None;
            }
            let look = Instant::now();
            if test(self.look()) {
                return Some(true);
            }
            rest = (look.elapsed() * SHARE).clamp(INTERVAL, LONGEST_WAIT);
        }
        Some(false)
    }

    fn look(&self) -> Vec<Option<Stamp>> {
        // If another folder has taken the working directory's place, relative paths must lead into that.
        if let Some(folder) = &self.folder {
            let _ = env::set_current_dir(folder);
        }
        self.files.iter().map(|file| Stamp::of(file)).collect()
    }
}

/// The working directory as the shell names it, since that keeps the links on the way to it.
fn working_folder() -> Option<PathBuf> {
    let real = env::current_dir().ok()?;
    let is_right = |path: &PathBuf| path.is_absolute() && fs::canonicalize(path).is_ok_and(|it| it == real);
    env::var_os("PWD").map(PathBuf::from).filter(is_right).or(Some(real))
}
