//! The line editor. It has a thread of its own, so that frames go on while an entry is typed.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, ExternalPrinter};

use super::helper::Helper;
use crate::lang::prompt::Prompt;
use crate::platform::terminal;
use crate::vm::runtime::host::Typed;

const HISTORY_ENTRIES: usize = 2_000;
/// Pieces of text that wait to be printed above the entry. More than this go straight to the terminal.
const WAITING_TEXTS: usize = 1_024;

type LineEditor = rustyline::Editor<Helper, FileHistory>;

pub struct Editor {
    /// Asks for an entry, and gives the names to complete.
    requests: Sender<Vec<String>>,
    entries: Receiver<String>,
    printer: Option<Sender<String>>,
    /// An entry has been asked for, so the terminal is in raw mode.
    is_reading: bool,
    #[cfg(unix)]
    usual_mode: rustix::termios::Termios,
}

impl Editor {
    /// `None` if this terminal can't have one.
    pub fn start(prompt: &'static dyn Prompt) -> Option<Self> {
        let colour = if terminal::allows_colour() { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
        let mut editor =
            LineEditor::with_config(config.max_history_size(HISTORY_ENTRIES).ok()?.build()).ok()?;
        editor.set_helper(Some(Helper { prompt, names: Vec::new() }));
        let printer = editor.create_external_printer().ok().and_then(start_printer);
        let ((requests, requested), (entered, entries)) = (bounded(1), bounded(1));
        thread::Builder::new()
            .name("prompt".into())
            .spawn(move || read(editor, &requested, &entered))
            .ok()?;
        terminal::note_editor();
        Some(Self {
            requests,
            entries,
            printer,
            is_reading: false,
            #[cfg(unix)]
            usual_mode: rustix::termios::tcgetattr(io::stdin()).ok()?,
        })
    }

    pub fn next(&mut self, names: impl FnOnce() -> Vec<String>, patience: Duration) -> Typed<String> {
        if !std::mem::replace(&mut self.is_reading, true) {
            terminal::divert(self.printer.clone());
            let _ = self.requests.send(names());
        }
        let typed = match self.entries.recv_timeout(patience) {
            Ok(entry) => Typed::Ready(entry),
            Err(RecvTimeoutError::Timeout) => return Typed::NotYet,
            Err(RecvTimeoutError::Disconnected) => Typed::End,
        };
        self.is_reading = false;
        terminal::divert(None);
        typed
    }
}

/// The run can end while an entry is being typed, as when the window is closed. The editor can't be
/// called off, so this puts the terminal back as it would have.
impl Drop for Editor {
    fn drop(&mut self) {
        if !self.is_reading {
            return;
        }
        terminal::divert(None);
        #[cfg(unix)]
        let _ =
            rustix::termios::tcsetattr(io::stdin(), rustix::termios::OptionalActions::Now, &self.usual_mode);
        #[cfg(windows)]
        terminal::windows_console::read_whole_lines();
        if io::stdout().is_terminal() {
            const END_BRACKETED_PASTE: &str = "\x1b[?2004l";
            let _ = writeln!(io::stdout(), "{END_BRACKETED_PASTE}");
        }
    }
}

/// History is a convenience, so the prompt does without it if its file can't be read or written.
fn read(mut editor: LineEditor, requests: &Receiver<Vec<String>>, entries: &Sender<String>) {
    let history = history_file();
    history.iter().for_each(|path| drop(editor.load_history(path)));
    for mut names in requests {
        names.sort_unstable();
        names.dedup();
        if let Some(helper) = editor.helper_mut() {
            helper.names = names;
        }
        let entry = loop {
            match editor.readline("> ") {
                Ok(entry) => break entry,
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(_) => return,
            }
        };
        if editor.add_history_entry(&entry).is_ok_and(|is_new| is_new) {
            history.iter().for_each(|path| drop(editor.append_history(path)));
        }
        if entries.send(entry).is_err() {
            return;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = crate::platform::folders::data()?;
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history.txt"))
}

/// The editor's printer can block until the next entry is asked for, so it has a thread too.
fn start_printer(mut printer: impl ExternalPrinter + Send + 'static) -> Option<Sender<String>> {
    let (sender, texts) = bounded::<String>(WAITING_TEXTS);
    let print = move || {
        for first in &texts {
            // Each call ends a line, so the rest of this one is given time to arrive.
            thread::sleep(Duration::from_millis(2));
            let _ = printer.print(first + &texts.try_iter().take(WAITING_TEXTS).collect::<String>());
        }
    };
    thread::Builder::new().name("prompt's printer".into()).spawn(print).ok().map(|_| sender)
}
