//! Watches the frame in progress from another thread, and stops one that is not going to end.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use crate::Error;
use crate::platform::terminal;
use crate::platform::threads;
use crate::vm::engine::interrupt::{Interrupt, PATIENCE};

/// How long a frame gets to end by itself once the player has asked to leave, so that captures end cleanly.
const GRACE: Duration = Duration::from_secs(1);

/// A signal this long after the first means that leaving has got stuck, as it can on a blocked pipe.
const INSISTENCE: Duration = Duration::from_secs(3);

/// How long one built-in word, or the lowering of one block, may hold up a program that has been told to stop.
const LAST_RESORT: Duration = Duration::from_secs(5);

pub const INTERRUPTED: &str = "Interrupted";

/// A second Ctrl-C this soon after one that stopped an entry was meant for the same entry.
const BOUNCE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Watch(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    timeout: Option<Duration>,
    running: Option<Running>,
    /// When the player asked to leave.
    leaving: Option<Instant>,
    /// Only a program that uses the screen has frames that are worth waiting for.
    is_shown: bool,
    /// An entry from the prompt is in progress, so Ctrl-C is meant for that.
    has_entry: bool,
    /// When Ctrl-C was last meant for an entry, and whether that has yet to end.
    entry_stop: Option<(Instant, bool)>,
}

struct Running {
    /// `None` for an entry.
    frame: Option<u64>,
    since: Instant,
    interrupt: Interrupt,
    /// How long it has ignored its interrupt. This counts looks, and so not the time that a computer sleeps.
    overdue: Duration,
}

impl Watch {
    /// Starts watching, for as long as any clone lasts. Ctrl-C and its kin ask to leave.
    pub fn start(timeout: Option<Duration>) -> Result<Self, Error> {
        let watch = Self(Arc::new(Mutex::new(State { timeout, ..State::default() })));
        let (for_patrol, for_signals) = (Arc::downgrade(&watch.0), Arc::downgrade(&watch.0));
        let patrol = move || {
            while Weak::upgrade(&for_patrol).map(|state| Self(state).check()).is_some() {
                thread::sleep(PATIENCE);
            }
        };
        let started = thread::Builder::new().name("watch".into()).spawn(patrol);
        started.map_err(threads::refused)?;
        // Without a handler Ctrl-C still ends the process, which is no reason not to play.
        let _ = ctrlc::set_handler(move || match Weak::upgrade(&for_signals).map(Self) {
            Some(watch) if watch.stop_entry() || watch.leave().elapsed() < INSISTENCE => {}
            _ => terminal::exit(130),
        });
        Ok(watch)
    }

    /// Watches `work`. An interrupt that comes too late for it does not reach the next frame.
    pub fn during<T>(&self, frame: u64, interrupt: Interrupt, work: impl FnOnce() -> T) -> T {
        self.watch(Some(frame), interrupt, work)
    }

    pub fn begin_entry(&self) {
        self.state().has_entry = true;
    }

    /// Watches an entry up to its next `flip`. If Ctrl-C came during a frame, it is stopped now.
    pub fn during_entry<T>(&self, interrupt: Interrupt, work: impl FnOnce() -> T) -> T {
        if self.state().is_stopping_entry() {
            interrupt.raise(INTERRUPTED);
        }
        self.watch(None, interrupt, work)
    }

    pub fn end_entry(&self) {
        let mut state = self.state();
        state.has_entry = false;
        state.entry_stop.iter_mut().for_each(|(_, is_pending)| *is_pending = false);
    }

    /// Whether a signal is meant for an entry, which it then stops.
    fn stop_entry(&self) -> bool {
        let mut state = self.state();
        let is_stuck =
            state.entry_stop.is_some_and(|(asked, is_pending)| is_pending && asked.elapsed() > INSISTENCE);
        if state.has_entry && !state.is_stopping_entry() {
            state.entry_stop = Some((Instant::now(), true));
        }
        !is_stuck
            && state.entry_stop.is_some_and(|(asked, is_pending)| is_pending || asked.elapsed() < BOUNCE)
    }

    fn watch<T>(&self, frame: Option<u64>, interrupt: Interrupt, work: impl FnOnce() -> T) -> T {
        self.state().running =
            Some(Running { frame, since: Instant::now(), interrupt, overdue: Duration::ZERO });
        let result = work();
        if let Some(running) = self.state().running.take() {
            running.interrupt.clear();
        }
        result
    }

    /// The program has begun to use the screen. Time spent opening a window is not held against it.
    pub fn note_shown(&self) {
        let mut state = self.state();
        state.is_shown = true;
        if let Some(running) = &mut state.running {
            running.since = Instant::now();
        }
    }

    /// Asks the run to end, and gives the time of the first such request.
    pub fn leave(&self) -> Instant {
        *self.state().leaving.get_or_insert_with(Instant::now)
    }

    pub fn is_leaving(&self) -> bool {
        self.state().leaving.is_some()
    }

    /// How long the frame in progress has taken so far.
    pub fn busy_for(&self) -> Duration {
        self.state().running.as_ref().map_or(Duration::ZERO, |running| running.since.elapsed())
    }

    /// Stops the frame in progress with an error that says where the program was.
    pub fn stop(&self) {
        if let Some(running) = &self.state().running {
            running.stop();
        }
    }

    fn check(&self) {
        let mut state = self.state();
        state.running.iter_mut().for_each(Running::end_process_if_stuck);
        let Some(running) = &state.running else { return };
        if let Some(timeout) = state.timeout.filter(|&timeout| running.since.elapsed() > timeout) {
            let what = running.frame.map_or("the entry".into(), |frame| format!("frame {frame}"));
            let seconds = timeout.as_secs_f64();
            running.interrupt.raise(format!("Timed out: {what} took over the --timeout of {seconds} s"));
        } else if state.leaving.is_some_and(|asked| !state.is_shown || asked.elapsed() > GRACE)
            || (state.is_stopping_entry() && (running.frame.is_none() || running.since.elapsed() > GRACE))
        {
            running.stop();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn is_stopping_entry(&self) -> bool {
        self.entry_stop.is_some_and(|(_, is_pending)| is_pending)
    }
}

impl Running {
    /// Nothing else can end a thread. Earlier saves are on the disk by now, and no file is half written.
    fn end_process_if_stuck(&mut self) {
        let Some(reason) = self.interrupt.reason() else { return };
        self.overdue += PATIENCE;
        if self.overdue > LAST_RESORT {
            let hint = "it was stuck inside one word, so it was ended with no place, recording or capture";
            terminal::report(&Error::new(reason).hint(hint));
            terminal::exit(1);
        }
    }

    fn stop(&self) {
        self.interrupt
            .raise(self.frame.map_or(INTERRUPTED.into(), |frame| format!("{INTERRUPTED} in frame {frame}")));
    }
}
