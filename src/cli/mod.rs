//! The `xfvm` command, a file a subcommand.

mod build;
mod check;
mod completions;
mod dap;
mod desktop;
mod disasm;
mod edit;
mod eval;
mod export;
mod export_native;
mod export_web;
mod file;
mod info;
mod lsp;
mod new;
mod palette;
mod perf;
mod repl;
mod run;
mod run_sources;
mod shot;
mod test;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::lang::build::Choices;
use crate::platform::desktop::export::own_game;
use crate::platform::{self, terminal};
use crate::{Engine, Error, Language, Profile};

/// A fantasy console for X-Forth and standard Forth. `xfvm` alone opens the launcher, and `xfvm FILE` is
/// short for `xfvm run FILE`.
#[derive(Parser)]
#[command(name = "xfvm", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a cart, a source file, a folder that holds a main.xf, or a bundled game
    Run(run::Options),
    /// Save one frame as a PNG, with no window
    Shot(shot::Options),
    /// Pack a program and its files into an .xfb cart
    Build(build::Options),
    /// Run code from the command line
    Eval(eval::Options),
    /// Try code at an interactive prompt
    Repl(repl::Options),
    /// Start a small game, with a test, in a new folder
    New(new::Options),
    /// Draw sprites and maps, and write music
    Edit(edit::Options),
    /// Run the *.test.xf files under a path
    Test(test::Options),
    /// Find mistakes without running anything
    Check(check::Options),
    /// Play with no window, and show where the time goes
    Perf(perf::Options),
    /// Write one web page or one executable that plays a cart
    Export(export::Options),
    /// Write the console's colours, or a game's, for a paint program
    Palette(palette::Options),
    /// Serve the Language Server Protocol on standard input and output
    Lsp(lsp::Options),
    /// Serve the Debug Adapter Protocol on standard input and output
    Dap(dap::Options),
    /// Print completions for a shell
    Completions(completions::Options),
    /// Add XFVM to the desktop's menu, with its icon and the .xfb file type
    Desktop(desktop::Options),
    /// Show a cart's details, and what takes up its space
    Info(info::Options),
    /// List a cart's bytecode
    Disasm(disasm::Options),
    /// Show the built-in words, or one of them
    Words(words::Options),
}

/// How to read source.
#[derive(Args, Clone, Copy, Default)]
struct SourceOptions {
    /// The machine to build for, in place of the one that the source names
    #[arg(long)]
    profile: Option<Profile>,
    /// The language, in place of the one that the file's extension gives
    #[arg(long)]
    lang: Option<Language>,
}

impl SourceOptions {
    fn choices(self) -> Choices {
        Choices { language: self.lang, profile: self.profile }
    }
}

/// How to run code.
#[derive(Args, Clone, Copy, Default)]
struct EngineOptions {
    /// What runs the code; all give the same results
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
}

/// Why a command didn't succeed.
enum Failure {
    /// An error in the program, the cart or a file: exit status 1.
    Program(Error),
    /// Wrong usage, or no display: exit status 2.
    Usage(Error),
    /// Exit status 1, for failures that have been shown already.
    Reported,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Program(error)
    }
}

type Outcome = Result<(), Failure>;

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    platform::prepare_process();
    let outcome = own_game().map_or_else(run_subcommand, export_native::play);
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    if let Failure::Program(error) | Failure::Usage(error) = &failure {
        terminal::report(error);
        #[cfg(windows)]
        terminal::windows_console::alert_unless_seen(&error.to_string());
    }
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}

fn run_subcommand() -> Outcome {
    match Cli::parse_from(with_subcommand(std::env::args_os().collect())).command {
        Command::Run(options) => run::run(&options),
        Command::Shot(options) => shot::run(&options),
        Command::Build(options) => build::run(&options),
        Command::Edit(options) => edit::run(&options),
        Command::Eval(options) => eval::run(&options),
        Command::Repl(options) => repl::run(&options),
        Command::New(options) => new::run(&options),
        Command::Test(options) => test::run(&options),
        Command::Check(options) => check::run(&options),
        Command::Export(options) => export::run(&options),
        Command::Palette(options) => palette::run(&options),
        Command::Perf(options) => perf::run(&options),
        Command::Dap(options) => dap::run(&options),
        Command::Lsp(options) => lsp::run(&options),
        Command::Completions(options) => completions::run(&options),
        Command::Desktop(options) => desktop::run(&options),
        Command::Info(options) => info::run(&options),
        Command::Disasm(options) => disasm::run(&options),
        Command::Words(options) => words::run(&options),
    }
}

/// Puts in the `run` that may be left out.
fn with_subcommand(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_own = |first: &OsString| {
        ["help", "-h", "--help", "-V", "--version"].iter().any(|own| first == own)
            || Cli::command().find_subcommand(first).is_some()
    };
    if !arguments.get(1).is_some_and(is_own) {
        arguments.insert(arguments.len().min(1), "run".into());
    }
    arguments
}
