//! Tests through the command and the public API. They are one program, since linking is slow.

mod assets;
mod carts;
mod check;
mod commands;
mod drawing;
mod engines;
mod export;
mod forth;
mod game_tests;
mod games;
mod goforth;
mod headless;
mod input;
mod language;
mod launcher;
mod limits;
mod live;
mod lsp;
mod manual;
mod profiles;
mod repl;
mod robustness;
mod saves;
mod sound;
mod support;
mod window;
