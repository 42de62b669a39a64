//! The seam between a context and the world outside it.

use std::io;
use std::time::Duration;

use super::fault::{Cause, Fault};

/// What waiting a while for standard input gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Typed<T> {
    Ready(T),
    NotYet,
    End,
}

/// What a context needs from the operating system.
pub trait Host: std::any::Any {
    /// Prints a program's text. It is the host that keeps control sequences from a terminal.
    fn print(&mut self, text: &str) -> io::Result<()>;

    /// Called at the end of each frame, and before waiting for anything.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Takes a character from standard input, waiting no longer than `patience`.
    fn key(&mut self, _patience: Duration) -> Typed<char> {
        Typed::End
    }

    /// Whether a character is waiting.
    fn has_key(&mut self) -> bool {
        false
    }

    /// Takes a line, without its end, waiting no longer than `patience`.
    fn line(&mut self, _patience: Duration) -> Typed<String> {
        Typed::End
    }

    /// Called once, when the program first draws, flips or has an `update` or `draw`.
    fn show_screen(&mut self) {}

    /// Starts a thread for a background context.
    fn start_thread(&mut self, _work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        Err(io::Error::other("this host has no threads"))
    }

    fn cores(&self) -> usize {
        1
    }
}

/// A reader that has gone away, as `head` does, ends the program quietly.
pub fn output_fault(error: io::Error) -> Fault {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Fault::new(Cause::Quit, "Standard output was closed"),
        _ => Fault::new(Cause::Io, format!("Can't print: {error}")),
    }
}
