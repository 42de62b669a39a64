//! Threads for background contexts and the JIT.

use std::time::Duration;
use std::{io, thread};

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};

use crate::Error;
use crate::vm::engine::interrupt::Interrupt;
use crate::vm::runtime::host::{ThreadWork, Threads};

pub const THREADS: Threads = Threads { start, cores };

pub fn start(name: &str, work: ThreadWork) -> io::Result<()> {
    thread::Builder::new().name(name.into()).spawn(work).map(drop)
}

/// Stops a console after a time, unless what this gives has been dropped by then.
pub fn time_limit(interrupt: Interrupt, time: Duration, reason: &'static str) -> Result<Sender<()>, Error> {
    let (running, ended) = bounded(0);
    let timer = move || {
        if ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
            interrupt.raise(reason);
        }
    };
    thread::Builder::new().name("timer".into()).spawn(timer).map(|_| running).map_err(refused)
}

pub fn refused(cause: io::Error) -> Error {
    Error::new(format!("Can't start a thread: {cause}"))
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// glibc sets 64 MB of addresses aside for each thread. Under `ulimit -v` those count, and would make an
/// allocation abort the process before the console's own limits are reached. Call it before any thread starts.
#[cfg_attr(all(target_os = "linux", target_env = "gnu"), allow(unsafe_code))]
pub fn spare_capped_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;

        const M_ARENA_MAX: c_int = -8;
        // SAFETY: This is glibc's signature, and the function checks both of its arguments.
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        let soft_limit = |line: &str| {
            line.strip_prefix("Max address space")?.split_whitespace().next()?.parse::<u64>().ok()
        };
        if std::fs::read_to_string("/proc/self/limits")
            .is_ok_and(|all| all.lines().find_map(soft_limit).is_some())
        {
            mallopt(M_ARENA_MAX, 1);
        }
    }
}
