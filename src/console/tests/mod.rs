//! What the public API can't reach: deadlines, snapshots, reloads and a collector that never rests.

mod engines;
mod memory;
mod random_programs;
mod reloads;
mod stopping;

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use super::{Console, Settings};
use crate::vm::runtime::host::Host;
use crate::{Cart, Engine, Language};

/// It has no threads, like a web page.
struct Page(Rc<RefCell<String>>);

impl Host for Page {
    fn print(&mut self, text: &str) -> io::Result<()> {
        self.0.borrow_mut().push_str(text);
        Ok(())
    }
}

const ENGINES: [Engine; 2] = [Engine::Interp, Engine::Jit];

fn cart(source: &str, language: Language) -> Cart {
    Cart::from_source(source, language).unwrap()
}

fn console(cart: &Cart, engine: Engine) -> Console {
    let printed = Rc::default();
    let mut console =
        Console::with_host(cart, Settings { seed: 0, engine }, Box::new(Page(Rc::clone(&printed))));
    console.printed = printed;
    console
}

/// What some frames print, with single spaces between.
#[track_caller]
fn play(console: &mut Console, frames: usize) -> String {
    for _ in 0..frames {
        console.step().unwrap_or_else(|error| panic!("{error}"));
    }
    console.take_output().split_whitespace().collect::<Vec<_>>().join(" ")
}
