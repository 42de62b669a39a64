//! Running entries from the prompt.

use super::Session;
use crate::console::entry::Answer;
use crate::lang::prompt::Prompt;
use crate::{Error, Status};

impl Session {
    pub fn begin_entry(&mut self, prompt: &'static dyn Prompt, text: String) -> Result<(), Error> {
        self.console.begin_entry(prompt, text)?;
        (self.is_altered, self.frames_since_end) = (true, 0);
        self.definitions_before_entry = self.console.definitions();
        Ok(())
    }

    /// Gives `None` if the entry is waiting for the next frame.
    pub fn resume_entry(&mut self) -> Option<Answer> {
        let answer = self.console.resume_entry()?;
        // Looking at a game that has failed must not set it going again, but mending a word does.
        let is_mended = self.console.definitions() != self.definitions_before_entry;
        match answer {
            Answer::Quit => self.quit(),
            Answer::Reply(_) if !self.is_halted || is_mended => self.carry_on(),
            _ => {}
        }
        Some(answer)
    }

    /// Sets `update` and `draw` going, if there are such and they have stopped.
    pub fn carry_on(&mut self) {
        if self.status == Status::Ended && self.console.has_callbacks() {
            self.console.rest(Vec::new());
            self.is_altered = true;
            (self.status, self.is_halted) = (Status::Running, false);
        }
    }
}
