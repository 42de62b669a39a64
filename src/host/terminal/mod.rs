//! Standard input and output, as a program and the command see them.

mod stream;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::time::Duration;

use super::threads;
use crate::lang::diagnostic::Error;
use crate::lang::text::harmless;
use crate::vm::host::{Host, Typed};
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
        self.output.write_all(harmless(text).as_bytes())?;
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

fn wants_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Shows an error on standard error. If that is closed, there is nobody to tell.
pub fn report(error: &Error) {
    let _ = writeln!(io::stderr(), "{}", error.render("ERROR", wants_colour()));
}

pub fn warn(warning: &Error) {
    let _ = writeln!(io::stderr(), "{}", warning.render("warning", wants_colour()));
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
