//! Standard input and output, as a program and the command see them.

mod keyboard;
mod sharing;
mod stream;
mod user;
#[cfg(windows)]
pub mod windows_console;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::time::Duration;

use super::threads;
use crate::lang::diagnostic::Error;
use crate::lang::text::harmless;
use crate::vm::runtime::host::{Cursor, Host, Threads, Typed, UserAccess};
use keyboard::SingleKeys;
pub use sharing::{divert, is_mid_line, note_editor};
use stream::InputStream;

/// The host of a program that is run from the command line.
pub struct Terminal {
    output: BufWriter<Stdout>,
    is_interactive: bool,
    input: Option<InputStream>,
    /// Whether the terminal gives single keys, once one has been asked for.
    keys: Option<Option<SingleKeys>>,
    on_show: Option<Box<dyn FnOnce()>>,
    pub grants_user_access: bool,
    pub prefers_screen: bool,
}

impl Terminal {
    pub fn new() -> Self {
        let output = io::stdout();
        Self {
            is_interactive: output.is_terminal(),
            output: BufWriter::new(output),
            input: None,
            keys: None,
            on_show: None,
            grants_user_access: false,
            prefers_screen: false,
        }
    }

    /// Has `on_show` called when the program first uses the screen.
    pub fn when_shown(self, on_show: impl FnOnce() + 'static) -> Self {
        Self { on_show: Some(Box::new(on_show)), ..self }
    }

    fn input(&mut self) -> &mut InputStream {
        self.input.get_or_insert_with(InputStream::of_standard_input)
    }

    fn keys(&mut self) -> &mut InputStream {
        self.keys.get_or_insert_with(SingleKeys::start);
        self.input()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_interactive && sharing::try_diverting(&String::from_utf8_lossy(bytes)) {
            return Ok(());
        }
        sharing::note_printed(bytes);
        self.output.write_all(bytes)?;
        if self.is_interactive { self.output.flush() } else { Ok(()) }
    }
}

impl Host for Terminal {
    fn print(&mut self, text: &str) -> io::Result<()> {
        self.write(harmless(text).as_bytes())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn key(&mut self, patience: Duration) -> Typed<char> {
        self.keys().key(patience)
    }

    fn has_key(&mut self) -> bool {
        self.keys().has_key()
    }

    fn line(&mut self, patience: Duration) -> Typed<String> {
        self.release_keyboard();
        self.input().line(patience)
    }

    fn has_keyboard(&self) -> bool {
        matches!(self.keys, Some(Some(_)))
    }

    fn release_keyboard(&mut self) {
        self.keys = None;
    }

    fn prefers_screen(&self) -> bool {
        self.prefers_screen
    }

    fn move_cursor(&mut self, cursor: Cursor) -> io::Result<()> {
        match cursor {
            Cursor::NewPage => self.write(b"\x1b[2J\x1b[1;1H"),
            Cursor::At { column, row } => {
                self.write(format!("\x1b[{};{}H", u32::from(row) + 1, u32::from(column) + 1).as_bytes())
            }
        }
    }

    fn user_access(&mut self) -> Option<&mut dyn UserAccess> {
        if self.grants_user_access { Some(self) } else { None }
    }

    fn show_screen(&mut self) {
        if let Some(on_show) = self.on_show.take() {
            on_show();
        }
    }

    fn threads(&self) -> Option<Threads> {
        Some(threads::THREADS)
    }
}

/// Ends the process at once, with the terminal as it was found.
pub fn exit(status: i32) -> ! {
    keyboard::restore();
    std::process::exit(status)
}

pub fn allows_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn wants_colour() -> bool {
    io::stderr().is_terminal() && allows_colour()
}

pub fn report(error: &Error) {
    to_standard_error(error.render("ERROR", wants_colour()));
}

pub fn warn(warning: &Error) {
    to_standard_error(warning.render("warning", wants_colour()));
}

/// Gives a line of news, which is no part of the program's output.
pub fn tell(news: &str) {
    to_standard_error(harmless(news).into_owned());
}

/// If that is closed, there is nobody to tell.
fn to_standard_error(lines: String) {
    let lines = lines + "\n";
    if !(io::stderr().is_terminal() && sharing::try_diverting(&lines)) {
        let _ = io::stderr().write_all(lines.as_bytes());
    }
}

/// Prints the command's own output, which may quote a cart. A reader that has gone away is no error.
pub fn say(text: &str) -> Result<(), Error> {
    match io::stdout().write_all(harmless(text).as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("Can't print: {error}")))
        }
        _ => Ok(()),
    }
}
