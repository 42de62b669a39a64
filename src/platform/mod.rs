//! Everything that touches the operating system: window, gamepads, speaker, terminal and files.

pub mod carts;
pub mod desktop;
mod embedded;
pub mod files;
pub mod folders;
pub mod headless;
pub mod launcher;
pub mod repl;
pub mod run;
pub mod storage;
pub mod terminal;
pub mod text_files;
pub mod threads;
pub mod viewer;
pub mod web;

use crate::Cart;
use run::{Failure, Plan};

/// Sets up what must be before any thread starts.
pub fn prepare_process() {
    threads::spare_capped_address_space();
    #[cfg(windows)]
    terminal::windows_console::prepare();
    #[cfg(feature = "window")]
    desktop::window::prepare_process();
}

/// Whether a window is worth trying for.
pub fn has_display() -> bool {
    let system_has_one = cfg_select! {
        feature = "window" => desktop::window::has_display(),
        _ => false,
    };
    system_has_one && std::env::var_os("XFVM_NO_DISPLAY").is_none_or(|value| value.is_empty())
}

/// Plays a cart, in a window from the moment that it uses the screen. Call it on the main thread.
pub fn play(cart: &Cart, plan: &Plan) -> Result<(), Failure> {
    #[cfg(feature = "window")]
    if has_display() {
        return desktop::main_thread::play(cart, plan);
    }
    let cause =
        if cfg!(feature = "window") { "there is no display" } else { "this xfvm was built without them" };
    headless::play_unless_shown(cart, plan, cause)
}
