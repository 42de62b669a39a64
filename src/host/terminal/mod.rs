//! Standard input and output, as a program and the command see them.

mod sharing;
mod stream;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::time::Duration;

use super::threads;
use crate::lang::diagnostic::Error;
use crate::lang::text::harmless;
use crate::vm::host::{Host, Typed};
pub use sharing::{divert, is_mid_line, note_editor};
use stream::InputStream;

/// The host of a program that is run from the command line.
pub struct Terminal {
    output: BufWriter<Stdout>,
    is_interactive: bool,
    input: Option<InputStream>,
    on_show: Option<Box<dyn FnOnce()>>,
}

impl Terminal {
    pub fn new() -> Self {
        let output = io::stdout();
        Self {
            is_interactive: output.is_terminal(),
            output: BufWriter::new(output),
            input: None,
            on_show: None,
        }
    }

    /// Has `on_show` called when the program first uses the screen.
    pub fn when_shown(self, on_show: impl FnOnce() + 'static) -> Self {
        Self { on_show: Some(Box::new(on_show)), ..self }
    }

    fn input(&mut self) -> &mut InputStream {
        self.input.get_or_insert_with(InputStream::of_standard_input)
    }
}

impl Host for Terminal {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let text = harmless(text);
        if self.is_interactive && sharing::try_diverting(&text) {
            return Ok(());
        }
        sharing::note_printed(&text);
        self.output.write_all(text.as_bytes())?;
        if self.is_interactive { self.output.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn key(&mut self, patience: Duration) -> Typed<char> {
        self.input().key(patience)
    }

    fn has_key(&mut self) -> bool {
        self.input().has_key()
    }

    fn line(&mut self, patience: Duration) -> Typed<String> {
        self.input().line(patience)
    }

    fn show_screen(&mut self) {
        if let Some(on_show) = self.on_show.take() {
            on_show();
        }
    }

    fn start_thread(&mut self, work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
        threads::start(work)
    }

    fn cores(&self) -> usize {
        threads::cores()
    }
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
#[cfg(feature = "window")]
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
