//! The maker's tools: the checker, the language server and the game tester.

pub mod check;
pub mod lsp;
pub mod testing;
mod walk;
