//! Playing a cart, in a window or without one.

#[cfg(feature = "window")]
mod controls;
mod pacer;
pub mod script;
mod text_file;
#[cfg(feature = "window")]
mod window;
