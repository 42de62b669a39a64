//! Source text into carts: decoding, diagnostics, and a folder a language. It doesn't know the host.

pub mod build;
pub mod diagnostic;
pub mod draft;
pub mod explain;
pub mod expression;
pub mod forth;
pub mod goforth;
pub mod library;
pub mod plain;
pub mod prompt;
pub mod scanner;
pub mod text;
pub mod xforth;

use std::path::Path;

use crate::cart::Language;
use crate::machine::profile::Profile;
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::Flow;
use build::{Builder, Built};
use diagnostic::Error;

/// The language that a file's extension suggests, in any case.
pub fn of_path(path: &Path) -> Option<Language> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "xf" => Some(Language::XForth),
        "fs" | "fth" | "4th" | "f" | "fr" => Some(Language::Forth),
        "gof" => Some(Language::Goforth),
        "forth" => Some(Language::Draft),
        _ => None,
    }
}

/// Fills a builder, whose only source so far is the main file.
pub fn compile(builder: &mut Builder) -> Result<(), Error> {
    match builder.contents.details.language {
        Language::XForth => xforth::compile(builder),
        Language::Goforth => goforth::compile(builder),
        Language::Draft => draft::compile(builder),
        Language::Forth => forth::compile(builder),
    }
}

/// The room for variables and reserved bytes that a program is given.
pub fn ram_bytes(language: Language, profile: Profile) -> usize {
    if language == Language::Forth { forth::RAM_BYTES } else { profile.budget().memory_bytes }
}

/// Runs a cart's top-level code.
pub fn run(vm: &mut Vm, cart: &Built) -> Outcome<Flow> {
    vm.begin_set_up();
    match cart.contents.details.language {
        Language::Goforth => goforth::run(vm, cart),
        Language::Draft => draft::run(vm, cart),
        Language::Forth => forth::run(vm, cart),
        Language::XForth => {
            let tokens = vm.program.load(&cart.contents, &cart.sources)?;
            vm.run_top_level(tokens)
        }
    }
}
