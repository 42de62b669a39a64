//! The seam between a context and the world outside it.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::vm::data::fault::{Cause, Fault};

/// What waiting a while for standard input gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Typed<T> {
    Ready(T),
    NotYet,
    End,
}

/// Where text goes next.
#[derive(Clone, Copy)]
pub enum Cursor {
    /// The top left corner of a cleared screen.
    NewPage,
    At {
        column: u16,
        row: u16,
    },
}

/// What a file is opened for. Creating one empties any that is there.
#[derive(Clone, Copy, Default)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
    pub creates: bool,
}

pub trait OpenFile: io::Read + io::Write + io::Seek {
    fn resize(&mut self, length: u64) -> io::Result<()>;
}

/// The user's own files, terminal and clock. A host may grant these to a source file, and never to a cart.
pub trait UserAccess {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>>;
    /// The one absolute spelling of a path that exists.
    fn canonical(&mut self, path: &Path) -> io::Result<PathBuf>;
    fn delete(&mut self, path: &Path) -> io::Result<()>;
    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()>;
    /// Prints bytes as they are, control sequences and all.
    fn write_output(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// The time since 1970.
    fn clock(&self) -> Duration;
    /// How long the processor has worked for this process.
    fn processor_time(&self) -> Duration;
    fn sleep(&mut self, time: Duration);
    /// The rows and columns of the terminal that output goes to, if it does.
    fn terminal_size(&self) -> Option<(u16, u16)>;
    fn environment(&self, name: &str) -> Option<Vec<u8>>;
}

pub type ThreadWork = Box<dyn FnOnce() + Send>;

/// How to have work done on other threads.
#[derive(Clone, Copy)]
pub struct Threads {
    /// Starts a thread with a name.
    pub start: fn(&str, ThreadWork) -> io::Result<()>,
    pub cores: fn() -> usize,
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

    /// Whether characters are coming from a terminal as its keys are pressed.
    fn has_keyboard(&self) -> bool {
        false
    }

    /// Has a terminal take whole lines again, until the next key is asked for.
    fn release_keyboard(&mut self) {}

    /// Whether text that is positioned belongs on the console's screen, even if nothing has been drawn.
    fn prefers_screen(&self) -> bool {
        true
    }

    /// Moves the terminal's cursor.
    fn move_cursor(&mut self, _cursor: Cursor) -> io::Result<()> {
        Ok(())
    }

    fn user_access(&mut self) -> Option<&mut dyn UserAccess> {
        None
    }

    /// Called once, when the program first draws, flips or has an `update` or `draw`.
    fn show_screen(&mut self) {}

    /// With none, jobs run in slices of the main context's time, and nothing is compiled in the background.
    fn threads(&self) -> Option<Threads> {
        None
    }
}

/// A reader that has gone away, as `head` does, ends the program quietly.
pub fn output_fault(error: io::Error) -> Fault {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Fault::new(Cause::Quit, "Standard output was closed"),
        _ => Fault::new(Cause::Io, format!("Can't print: {error}")),
    }
}
