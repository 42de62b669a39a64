//! Running entries from the prompt.

use super::Session;
use crate::Status;
use crate::console::entry::Answer;
use crate::lang::build::Files;
use crate::lang::prompt::Prompt;

impl Session {
    pub fn begin_entry(&mut self, prompt: &'static dyn Prompt, text: &str, files: &dyn Files) {
        self.console.begin_entry(prompt, text, files);
        (self.is_altered, self.frames_since_end) = (true, 0);
        self.definitions_before_entry = self.console.definitions();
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

    /// Sets tasks, `update` and `draw` going, if there are such and they have stopped.
    pub fn carry_on(&mut self) {
        if self.status == Status::Ended && self.console.carry_on() {
            self.is_altered = true;
            (self.status, self.is_halted) = (Status::Running, false);
        }
    }
}
