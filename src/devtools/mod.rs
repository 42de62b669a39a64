//! The maker's tools: checker, debugger, profiler, editors' files, language server, tester and starter game.

pub mod check;
pub mod dap;
pub mod debugger;
pub mod edit;
pub mod framing;
pub mod grammar;
pub mod lsp;
pub mod perf;
pub mod starter;
pub mod testing;
pub mod walk;
