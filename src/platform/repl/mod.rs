//! Reading entries for the prompt: from a line editor at a terminal, or else as they come down a pipe.

mod editor;
mod helper;

use std::io::{self, IsTerminal};
use std::time::Duration;

use crate::Console;
use crate::lang::prompt::Prompt;
use crate::limits;
use crate::vm::runtime::host::Typed;
use editor::Editor;

pub struct Entries {
    prompt: &'static dyn Prompt,
    editor: Option<Editor>,
    /// The lines of an entry that is still coming down a pipe.
    begun: String,
    has_started: bool,
}

impl Entries {
    pub fn open(prompt: &'static dyn Prompt) -> Self {
        let editor = io::stdin().is_terminal().then(|| Editor::start(prompt)).flatten();
        Self { prompt, editor, begun: String::new(), has_started: false }
    }

    /// Whether a person is typing them.
    pub fn are_typed(&self) -> bool {
        self.editor.is_some()
    }

    /// Takes the next whole entry, waiting about as long as `patience`.
    pub fn next(&mut self, console: &mut Console, patience: Duration) -> Typed<String> {
        if let Some(editor) = &mut self.editor {
            return editor.next(|| console.names(self.prompt), patience);
        }
        // A pipe is read as the program reads it, so that `input` gets the line after its own.
        loop {
            match console.host().line(patience) {
                Typed::Ready(line) => {
                    let is_first = !std::mem::replace(&mut self.has_started, true);
                    self.begun += line.strip_prefix('\u{FEFF}').filter(|_| is_first).unwrap_or(&line);
                }
                Typed::End if !self.begun.is_empty() => break,
                other => return other,
            }
            if self.begun.len() > limits::LINE_BYTES || !self.prompt.is_incomplete(&self.begun) {
                break;
            }
            self.begun.push('\n');
        }
        Typed::Ready(std::mem::take(&mut self.begun))
    }
}
