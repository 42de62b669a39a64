//! What playing a cart needs on every platform. It knows no files, threads or clocks.

pub mod controls;
pub mod function_keys;
pub mod pacer;
pub mod panel;
pub mod script;
pub mod text_file;
pub mod viewport;
