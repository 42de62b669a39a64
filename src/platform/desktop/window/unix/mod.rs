//! The window on Linux and the BSDs, under X11 or Wayland.

mod keysyms;
mod wayland;
mod wayland_keyboard;
mod x11;

use std::env;
use std::path::Path;

use super::system::{NoWindow, Opened, Room};

const X11_DISPLAY: &str = "DISPLAY";
const WAYLAND_DISPLAY: &str = "WAYLAND_DISPLAY";

fn is_set(name: &str) -> bool {
    env::var_os(name).is_some_and(|value| !value.is_empty())
}

pub fn has_display() -> bool {
    is_set(X11_DISPLAY) || is_set(WAYLAND_DISPLAY)
}

/// Chooses XWayland where there is one, as it gives a title bar, an icon and full screen on every desktop.
/// minifb takes Wayland whenever the environment names it. Call this before any thread starts.
#[allow(unsafe_code)]
pub fn prepare_process() {
    let display = env::var(X11_DISPLAY).unwrap_or_default();
    let local_number = display.strip_prefix(':').and_then(|rest| rest.split('.').next());
    let has_socket = |number| Path::new(&format!("/tmp/.X11-unix/X{number}")).exists();
    if is_set(WAYLAND_DISPLAY) && local_number.is_some_and(has_socket) {
        // SAFETY: there is no other thread to be reading the environment.
        unsafe { env::remove_var(WAYLAND_DISPLAY) };
    }
}

/// `class` is what a desktop matches with the name of a `.desktop` file.
pub fn open(
    title: &str,
    class: &str,
    size_for: impl FnOnce(Option<Room>) -> (usize, usize),
) -> Result<Opened, NoWindow> {
    match is_set(WAYLAND_DISPLAY).then(wayland::Compositor::find) {
        Some(Ok(compositor)) => compositor.open(title, class, size_for),
        Some(Err(cause)) if !is_set(X11_DISPLAY) => Err(cause),
        _ => x11::open(title, class, size_for),
    }
}
