//! Threads for background contexts.

use std::{io, thread};

use crate::{Error, limits};

pub fn start(work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
    thread::Builder::new()
        .name("background".into())
        .stack_size(limits::NATIVE_STACK_BYTES)
        .spawn(work)
        .map(drop)
}

pub fn refused(cause: io::Error) -> Error {
    Error::new(format!("Can't start a thread: {cause}"))
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
