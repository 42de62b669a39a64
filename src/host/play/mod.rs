//! Playing a cart, in a window or without one.

mod captures;
#[cfg(feature = "window")]
mod controls;
pub mod headless;
#[cfg(feature = "window")]
mod pacer;
mod prompt;
pub mod script;
mod session;
mod text_file;
pub mod watch;
#[cfg(feature = "window")]
mod window;
#[cfg(feature = "window")]
mod windowed;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::launcher::Launcher;
use crate::{Cart, Engine, Error};
use script::Script;

/// How to play a cart, and what to keep of the run.
#[derive(Default)]
pub struct Plan {
    pub engine: Engine,
    pub seed: Option<u64>,
    pub script: Option<Script>,
    /// The frame to stop after.
    pub frames: Option<u64>,
    /// The longest that one frame may take.
    pub timeout: Option<Duration>,
    /// Of the window, the screenshot and the GIF.
    pub scale: Option<usize>,
    /// The screen is in use from the start, whether or not the program draws.
    pub starts_shown: bool,
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    pub mute: bool,
    pub save_folder: Option<PathBuf>,
    pub screenshot: Option<PathBuf>,
    pub wav: Option<PathBuf>,
    pub gif: Option<PathBuf>,
    pub record: Option<PathBuf>,
    pub prompt: Option<PromptKind>,
    /// How to build the cart again when one of its files is saved.
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    pub rebuild: Option<Rebuild>,
    /// The cart is this launcher's menu.
    pub launcher: Option<Arc<Launcher>>,
}

pub type Rebuild = Arc<dyn Fn() -> Result<Cart, Error> + Send + Sync>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PromptKind {
    /// The cart is empty, and the prompt is all that there is.
    Alone,
    BesideProgram,
}

/// Why a run didn't succeed.
pub enum Failure {
    Error(Error),
    /// The program needs a window, and there can't be one.
    NoDisplay(Error),
    /// The error has been shown already.
    Reported,
}

impl Failure {
    fn no_display(cause: &str) -> Self {
        let hint = "`xfvm run --headless` plays without one, and `xfvm shot` saves a frame as a PNG";
        Self::NoDisplay(Error::new(format!("Can't open a window: {cause}")).hint(hint))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Plays a cart, in a window from the moment that it uses the screen. Call it on the main thread.
pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    #[cfg(feature = "window")]
    if window::has_display() {
        return windowed::play(cart, plan);
    }
    let cause =
        if cfg!(feature = "window") { "there is no display" } else { "this xfvm was built without them" };
    headless::play_unless_shown(cart, plan, cause)
}
