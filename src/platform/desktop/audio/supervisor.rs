//! Keeps a device open, on a thread of its own because opening one can take seconds.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

/// How often an open stream is looked at. A dead one can spin until then.
const TICK: Duration = Duration::from_millis(100);
/// A stream that asks for no samples for this long is dead, whether or not it says so.
const IDLE_TICKS: u32 = 30;
/// Between attempts to open a device.
const RETRY_TICKS: u32 = 20;
/// A stream that has lasted this long has recovered, so its next failure is news.
const RECOVERED_TICKS: u32 = 100;
/// The longest that closing may hold up the end of the program.
const CLOSING: Duration = Duration::from_millis(300);

/// What a stream's callbacks tell the supervisor.
#[derive(Default)]
pub struct Health {
    active: AtomicBool,
    failed: AtomicBool,
}

impl Health {
    pub fn note_activity(&self) {
        self.active.store(true, Ordering::Relaxed);
    }

    pub fn note_failure(&self) {
        self.failed.store(true, Ordering::Relaxed);
    }
}

pub struct Supervisor {
    stop: Sender<()>,
    /// Disconnects when the thread ends.
    ended: Receiver<()>,
}

impl Supervisor {
    /// `open` gives a stream that plays until it is dropped, or the reason that there is none.
    pub fn start<Stream>(open: impl FnMut(&Arc<Health>) -> Result<Stream, String> + Send + 'static) -> Self {
        let (stop, stopped) = bounded(1);
        let (running, ended) = bounded(0);
        let spawned = thread::Builder::new().name("speaker".into()).spawn(move || {
            supervise(
                open,
                warn,
                || stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout),
                || {
                    thread::sleep(TICK);
                },
            );
            drop(running);
        });
        if let Err(error) = spawned {
            warn(&error.to_string());
        }
        Self { stop, ended }
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        if self.stop.try_send(()).is_ok() {
            // A stuck driver is left behind rather than joined.
            let _ = self.ended.recv_timeout(CLOSING);
        }
    }
}

fn warn(reason: &str) {
    let reason = reason.lines().next().unwrap_or_default().trim_end_matches('.');
    let _ = writeln!(io::stderr(), "warning: playing without sound: {reason}");
}

/// `tick` waits, and is false when it is time to stop. `play_out` waits for the last sound to end.
fn supervise<Stream>(
    mut open: impl FnMut(&Arc<Health>) -> Result<Stream, String>,
    mut warn: impl FnMut(&str),
    mut tick: impl FnMut() -> bool,
    play_out: impl FnOnce(),
) {
    let mut warned = false;
    loop {
        let health = Arc::new(Health::default());
        let reason = match open(&health) {
            Ok(_stream) => {
                let Some(lifetime) = watch(&health, &mut tick) else { return play_out() };
                warned &= lifetime < RECOVERED_TICKS;
                "the sound device stopped".into()
            }
            Err(reason) => reason,
        };
        if !std::mem::replace(&mut warned, true) {
            warn(&reason);
        }
        if !(0..RETRY_TICKS).all(|_| tick()) {
            return;
        }
    }
}

/// The ticks for which a stream lived, or `None` if it was time to stop first.
fn watch(health: &Health, mut tick: impl FnMut() -> bool) -> Option<u32> {
    let (mut lifetime, mut idle) = (0_u32, 0);
    while idle < IDLE_TICKS && !health.failed.load(Ordering::Relaxed) {
        if !tick() {
            return None;
        }
        lifetime = lifetime.saturating_add(1);
        idle = if health.active.swap(false, Ordering::Relaxed) { 0 } else { idle + 1 };
    }
    Some(lifetime)
}

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};
    use std::sync::Weak;

    use super::*;

    /// Runs 300 ticks of a device that `behave` drives, and gives the times it opened and the warnings.
    fn run(present: impl Fn(u32) -> bool, behave: impl Fn(u32, &Health)) -> (Vec<u32>, Vec<String>) {
        let now = Cell::new(0);
        let stream = RefCell::new(Weak::<Health>::new());
        let (mut opened, mut warnings) = (Vec::new(), Vec::new());
        let open = |health: &Arc<Health>| {
            if !present(now.get()) {
                return Err("no device".to_owned());
            }
            opened.push(now.get());
            stream.replace(Arc::downgrade(health));
            Ok(())
        };
        let tick = || {
            now.set(now.get() + 1);
            if let Some(health) = stream.borrow().upgrade() {
                behave(now.get(), &health);
            }
            now.get() < 300
        };
        supervise(open, |reason| warnings.push(reason.to_owned()), tick, || {});
        (opened, warnings)
    }

    #[test]
    fn a_missing_device_gets_one_warning_and_is_used_once_it_comes() {
        let (opened, warnings) = run(|now| now > 90, |_, health| health.note_activity());
        assert_eq!((opened, warnings), (vec![100], vec!["no device".to_owned()]));
    }

    #[test]
    fn a_device_that_dies_is_opened_again_later() {
        let behave =
            |now, health: &Health| if now == 5 { health.note_failure() } else { health.note_activity() };
        let (opened, warnings) = run(|_| true, behave);
        assert_eq!((opened, warnings.len()), (vec![0, 5 + RETRY_TICKS], 1));
    }

    #[test]
    fn a_device_that_keeps_hanging_is_retried_with_one_warning() {
        let (opened, warnings) = run(|_| true, |_, _| {});
        assert_eq!((opened, warnings.len()), (vec![0, 50, 100, 150, 200, 250], 1));
    }
}
