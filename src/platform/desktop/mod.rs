//! Playing on a desktop: the window, the speaker, gamepads, and games as programs of their own.

#[cfg(feature = "window")]
mod audio;
pub mod export;
#[cfg(feature = "window")]
mod first_fix;
#[cfg(all(feature = "window", feature = "gamepad"))]
mod gamepads;
pub mod icon;
#[cfg(feature = "window")]
mod launcher_loop;
#[cfg(feature = "window")]
mod main_context;
#[cfg(feature = "window")]
pub(super) mod main_thread;
#[cfg(feature = "window")]
mod quick_captures;
#[cfg(feature = "window")]
mod rebuilder;
#[cfg(feature = "window")]
pub(super) mod viewer;
#[cfg(feature = "window")]
pub(super) mod window;
