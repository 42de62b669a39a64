//! Typed text, from standard input or from the console's keyboard.

use super::host::{self, Typed};
use crate::vm::Vm;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::engine::interrupt::PATIENCE;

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
pub struct Typing {
    pub keyboard: Keyboard,
    /// What has been typed of a line in earlier frames.
    pub line: String,
}

impl Vm {
    pub fn reads_console_keyboard(&self) -> bool {
        match self.state.typing.keyboard {
            Keyboard::FollowsScreen => self.state.frames.is_shown,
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

    /// A character, or `None` at the end of standard input. It may ask to be run again in the next frame.
    pub fn read_key(&mut self) -> Outcome<Option<char>> {
        if !self.reads_console_keyboard() {
            return self.wait_for_input(|host| host.key(PATIENCE));
        }
        self.machine.devices.input.take_typed().map(Some).ok_or_else(Fault::until_next_frame)
    }

    /// The same for a line.
    pub fn read_line(&mut self) -> Outcome<Option<String>> {
        if !self.reads_console_keyboard() {
            return self.wait_for_input(|host| host.line(PATIENCE));
        }
        loop {
            let typed = self.read_key()?;
            let line = &mut self.state.typing.line;
            match typed {
                None | Some('\n') => return Ok(Some(std::mem::take(line))),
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
