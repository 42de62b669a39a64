//! The maker's tools: the checker, the editors' files, the language server, the game tester and the starter game.

pub mod check;
pub mod edit;
pub mod grammar;
pub mod lsp;
pub mod starter;
pub mod testing;
pub mod walk;
