//! XFVM is a fantasy console. This library loads a cart, gives it input, steps it a frame at a time,
//! and reads its screen and sound, with no window. The same cart and input always give the same frames.
//!
//! ```
//! use xfvm::{Cart, Console, Language};
//!
//! let game = "x: 0 var
//!             update: [ right: btn [ x 2 += ] when ] con
//!             draw: [ 0 cls  x @ 10 7 pset ] con";
//! let mut console = Console::new(&Cart::from_source(game, Language::XForth)?);
//! console.step()?;
//! let at_rest = console.picture().clone();
//!
//! console.press("right".parse()?);
//! for _ in 0..5 {
//!     console.step()?;
//! }
//! assert_eq!(console.picture().pixel(10, 10), Some(7));
//! assert_eq!(console.picture().differences(&at_rest), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Cart::open`] takes a game's folder, source or `.xfb` file, and [`Picture::read_png`] a frame that
//! was saved earlier. With `default-features = false` the crate needs no system library.

// Without a window, nothing uses rewinding, panels and the like. The default build is the one that finds dead code.
#![cfg_attr(not(all(feature = "window", feature = "jit")), allow(dead_code))]
#![cfg_attr(target_family = "wasm", allow(unused_imports))]

mod assets;
mod cart;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod console;
#[cfg(not(target_family = "wasm"))]
mod devtools;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod lang;
mod limits;
mod machine;
#[cfg(not(target_family = "wasm"))]
mod platform;
/// A browser has none of the files, threads and terminals that the other platforms stand on.
#[cfg(target_family = "wasm")]
mod platform {
    mod web;
}
mod player;
mod vm;
mod words;

pub use cart::Language;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::main as command_main;
pub use console::cart::Cart;
pub use console::{Console, Settings, Status};
pub use lang::diagnostic::Error;
pub use machine::input::{Button, Change};
pub use machine::picture::Picture;
pub use machine::profile::Profile;
pub use vm::engine::Engine;
