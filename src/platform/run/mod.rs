//! One run of the command, with a window or without: its plan, captures, prompt and watchdog.

pub(super) mod captures;
pub(super) mod prompt;
pub(super) mod session;
pub mod watchdog;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::launcher::Launcher;
use crate::player::script::Script;
use crate::{Cart, Engine, Error};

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
    pub(super) fn no_display(cause: &str) -> Self {
        let hint = "`xfvm run --headless` plays without one, and `xfvm shot` saves a frame as a PNG";
        Self::NoDisplay(Error::new(format!("Can't open a window: {cause}")).hint(hint))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}
