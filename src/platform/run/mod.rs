//! One run of the command, with a window or without: its plan, captures, prompt and watchdog.

pub(super) mod captures;
pub(super) mod prompt;
mod rebuild;
pub mod runner;
pub mod watchdog;
mod workbench;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::desktop::icon::Icon;
use super::launcher::Launcher;
use crate::player::script::Script;
use crate::{Engine, Error};
pub use rebuild::Rebuild;
pub use workbench::{Editors, Workbench};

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
    pub mute: bool,
    pub is_full_screen: bool,
    /// An exported game's. The window is then the game's own, and not XFVM's.
    pub own_icon: Option<Icon>,
    pub hides_makers_keys: bool,
    pub save_folder: Option<PathBuf>,
    pub screenshot: Option<PathBuf>,
    pub wav: Option<PathBuf>,
    pub gif: Option<PathBuf>,
    pub record: Option<PathBuf>,
    pub prompt: Option<PromptKind>,
    /// How to build the cart again when one of its files is saved.
    pub rebuild: Option<Rebuild>,
    /// Why the program can't be built yet. The cart is then an empty one that only has its name.
    pub mistake: Option<Error>,
    /// The cart is this launcher's menu.
    pub launcher: Option<Arc<Launcher>>,
    /// The cart is the editors, and this looks after their files.
    pub workbench: Option<Arc<dyn Workbench>>,
}

impl Plan {
    /// Whether an error that comes before the program has a window should open one, and not end the run.
    pub fn waits_for_fix(&self) -> bool {
        let is_game = |rebuild: &Rebuild| self.starts_shown || rebuild.looks_like_game();
        self.frames.is_none() && self.rebuild.as_ref().is_some_and(is_game)
    }
}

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
