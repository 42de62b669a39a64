//! Playing in a browser.
//!
//! The console is built for `wasm32-unknown-unknown` by `tools/player`, and `export` puts that in one page
//! with the carts and the script in `page/`. The script only passes on events and carries out requests.
//! A page has one thread, so a frame runs in slices, and jobs get the time that is left over.

#[cfg(target_family = "wasm")]
mod bridge;
#[cfg(not(target_family = "wasm"))]
pub mod export;
#[cfg(target_family = "wasm")]
mod game;
#[cfg(target_family = "wasm")]
mod keys;
#[cfg(target_family = "wasm")]
mod launcher;
#[cfg(target_family = "wasm")]
mod saves;
#[cfg(target_family = "wasm")]
mod tab;
#[cfg(not(target_family = "wasm"))]
mod zip;
