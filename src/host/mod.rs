//! Everything that touches the operating system: window, gamepads, speaker, terminal and files.

pub mod audio;
pub mod executable;
pub mod files;
pub mod launcher;
pub mod play;
pub mod repl;
pub mod storage;
pub mod terminal;
pub mod threads;
