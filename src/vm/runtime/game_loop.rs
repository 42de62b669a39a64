//! The main context's frames: `update`, `draw`, `flip`, and waiting for keys across them.

use super::host::{self, Typed};
use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::functions::Source;
use crate::vm::data::fault::{Cause, Fault, Link, Outcome};
use crate::vm::engine::interrupt::PATIENCE;

pub const CALLBACKS: [&str; 2] = ["update", "draw"];

/// Where `key` and `input` read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keyboard {
    /// Standard input until the screen is shown, and then the console's keyboard.
    #[default]
    FollowsScreen,
    StandardInput,
    Console,
}

#[derive(Clone, Default)]
pub struct Frames {
    pub keyboard: Keyboard,
    /// The program has drawn, flipped, or has an `update` or `draw`.
    pub is_shown: bool,
    /// The program is between frames with no code in progress, so a snapshot holds all of it.
    pub is_at_rest: bool,
    /// The callback that is running, in which `flip` is an error.
    inside: Option<&'static str>,
}

impl Vm {
    #[inline]
    pub fn show_screen(&mut self) {
        if !self.frames.is_shown {
            self.frames.is_shown = true;
            self.host.show_screen();
        }
    }

    pub fn flip(&mut self) -> Outcome {
        if let Some(callback) = self.frames.inside {
            let fault = Fault::new(Cause::Misplaced, format!("Not allowed inside {callback}"));
            return Err(fault.hint("the console ends each frame itself after `draw`"));
        }
        self.show_screen();
        self.pass_frame()
    }

    /// Ends this frame, and returns once the next has begun.
    pub fn pass_frame(&mut self) -> Outcome {
        self.check_reachable_data()?;
        self.end_set_up();
        self.host.flush().map_err(host::output_fault)?;
        let inside = self.frames.inside.take();
        let resumed = self.suspend();
        (self.frames.is_at_rest, self.frames.inside) = (false, inside);
        resumed?;
        self.interrupt.check()?;
        self.deliver_jobs()
    }

    /// Runs code in which `flip` is an error.
    pub(in crate::vm) fn as_callback(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let outer = self.frames.inside.replace(name);
        let result = work(self);
        self.frames.inside = outer;
        result
    }

    pub fn is_in_callback(&self) -> bool {
        self.frames.inside.is_some()
    }

    pub fn has_callbacks(&self) -> bool {
        CALLBACKS.iter().any(|name| match &self.front_end {
            Some(front_end) => front_end.function_named(name).is_some(),
            None => self.word_named(name).is_some(),
        })
    }

    fn word_named(&self, name: &str) -> Option<crate::vm::compile::program::Name> {
        self.program
            .find(name)
            .filter(|&name| matches!(self.dictionary.get(name), Binding::Word(_) | Binding::Block(_)))
    }

    /// What follows the top-level code: frames for ever if there is an `update` or `draw`, or else
    /// the `on-done` blocks that are pending.
    pub fn run_frames(&mut self) -> Outcome {
        self.finish_jobs()?;
        if !self.has_callbacks() {
            return Ok(());
        }
        self.show_screen();
        self.end_set_up();
        loop {
            CALLBACKS.into_iter().try_for_each(|name| self.as_callback(name, |vm| vm.call_balanced(name)))?;
            self.frames.is_at_rest = true;
            self.pass_frame()?;
        }
    }

    /// Waits for each pending `on-done` and calls it, unless there are frames to do that.
    pub fn finish_jobs(&mut self) -> Outcome {
        while !self.has_callbacks() {
            self.check_reachable_data()?;
            if !self.finish_next_job()? {
                break;
            }
        }
        Ok(())
    }

    /// Rests as if a frame had just ended, and takes up `update` and `draw` from the next.
    pub fn resume_frames(&mut self) -> Outcome {
        self.show_screen();
        self.frames.is_at_rest = true;
        self.pass_frame()?;
        self.run_frames()
    }

    fn call_balanced(&mut self, callback: &str) -> Outcome {
        let before = self.stacks.data.len();
        let name = self.word_named(callback);
        match (self.front_end.as_ref().and_then(|front_end| front_end.function_named(callback)), name) {
            (Some(function), _) => self.call(function)?,
            (_, Some(name)) => self.call_source(Source::Name(name))?,
            _ => {}
        }
        let after = self.stacks.data.len();
        if after == before {
            return Ok(());
        }
        let message = format!("{callback}: Unbalanced stack, its depth went from {before} to {after}");
        let mut fault = Fault::new(Cause::Misplaced, message).standing_alone();
        if let Some(entry) = name.and_then(|name| self.dictionary.entry(name)) {
            fault.passed(None, Link { place: self.program.place(entry.place), inside: None });
        }
        Err(fault.hint(format!(
            "`{callback}` must leave the stack as it found it; `.s` at its end shows what is there"
        )))
    }

    pub fn reads_console_keyboard(&self) -> bool {
        match self.frames.keyboard {
            Keyboard::FollowsScreen => self.frames.is_shown,
            keyboard => keyboard == Keyboard::Console,
        }
    }

    pub fn has_key(&mut self) -> bool {
        if self.reads_console_keyboard() {
            self.machine.devices.input.has_typed()
        } else {
            self.host.has_key()
        }
    }

    /// Waits for a character, or gives `None` at the end of standard input.
    pub fn read_key(&mut self) -> Outcome<Option<char>> {
        if !self.reads_console_keyboard() {
            return self.wait_for_input(|host| host.key(PATIENCE));
        }
        loop {
            if let Some(typed) = self.machine.devices.input.take_typed() {
                return Ok(Some(typed));
            }
            self.pass_frame()?;
        }
    }

    /// Waits for a line, or gives `None` at the end of standard input.
    pub fn read_line(&mut self) -> Outcome<Option<String>> {
        if !self.reads_console_keyboard() {
            return self.wait_for_input(|host| host.line(PATIENCE));
        }
        let mut line = String::new();
        loop {
            match self.read_key()? {
                None | Some('\n') => return Ok(Some(line)),
                Some('\x08') => drop(line.pop()),
                Some(typed) => line.extend(Some(typed).filter(|typed| !typed.is_control())),
            }
        }
    }

    fn wait_for_input<T>(&mut self, poll: impl Fn(&mut dyn host::Host) -> Typed<T>) -> Outcome<Option<T>> {
        self.host.flush().map_err(host::output_fault)?;
        loop {
            match poll(self.host.as_mut()) {
                Typed::Ready(typed) => return Ok(Some(typed)),
                Typed::End => return Ok(None),
                Typed::NotYet => self.interrupt.check()?,
            }
        }
    }
}
