//! Consoles that are driven from Rust. They collect what is printed, and have threads for jobs.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use super::threads;
use crate::vm::runtime::host::{Host, Threads};
use crate::{Cart, Console, Settings, limits};

impl Console {
    /// A console with the seed 0 and empty saves. Nothing runs until the first step.
    pub fn new(cart: &Cart) -> Self {
        Self::with_settings(cart, Settings::default())
    }

    /// The same, with another seed or engine.
    pub fn with_settings(cart: &Cart, settings: Settings) -> Self {
        let printed = Rc::default();
        let mut console = Self::with_host(cart, settings, Box::new(Collector(Rc::clone(&printed))));
        console.printed = printed;
        console
    }
}

/// The host of a console that is driven from Rust.
struct Collector(Rc<RefCell<String>>);

impl Host for Collector {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let mut printed = self.0.borrow_mut();
        if printed.len() + text.len() > limits::PRINTED_BYTES {
            return Err(io::Error::other(format!(
                "over {} bytes are waiting to be taken",
                limits::PRINTED_BYTES
            )));
        }
        printed.push_str(text);
        Ok(())
    }

    fn threads(&self) -> Option<Threads> {
        Some(threads::THREADS)
    }
}
