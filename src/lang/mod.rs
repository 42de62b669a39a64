//! Source text into carts: decoding, diagnostics, and a folder a language.

pub mod text;
