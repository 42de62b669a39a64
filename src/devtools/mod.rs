//! The maker's tools: the checker, editor support, the game tester and the starter game.

pub mod check;
pub mod grammar;
pub mod lsp;
pub mod starter;
pub mod testing;
pub mod walk;
