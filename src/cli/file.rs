//! The FILE of a command that can take a bundled game's name in its place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Failure, Outcome};
use crate::lang::build::Choices;
use crate::lang::forth::{self, Piece};
use crate::platform::carts::{main_file, name_of};
use crate::platform::launcher::{Launcher, bundled};
use crate::platform::run::Rebuild;
use crate::{Cart, Error, Language};

#[derive(Clone)]
pub enum File {
    Own(PathBuf),
    Bundled(String),
    /// Several files of standard Forth, or code from `-e`.
    CommandLine(Vec<Piece>),
}

impl File {
    pub fn launcher() -> Self {
        Self::Bundled(bundled::LAUNCHER.into())
    }

    /// The user's own file wins over a bundled game of the same name.
    pub fn named(path: &Path) -> Self {
        match path.to_str().filter(|name| bundled::has(name) && !main_file(path).exists()) {
            Some(name) => Self::Bundled(name.into()),
            None => Self::Own(path.into()),
        }
    }

    pub fn open(&self, choices: Choices) -> Result<Cart, Error> {
        match self {
            Self::Bundled(name) => bundled::open(name, choices),
            Self::CommandLine(pieces) => Cart::from_text(
                "command line",
                &forth::command_line(pieces),
                Choices { language: Some(Language::Forth), ..choices },
            ),
            Self::Own(path) => Cart::open_with(path, choices).map_err(|error| {
                let is_bare_name = path.file_stem() == Some(path.as_os_str());
                if is_bare_name && !path.exists() { error.hint(list_of_games()) } else { error }
            }),
        }
    }

    /// How to build the cart again. One that was loaded has no sources, and a pipe can be read only once.
    pub fn rebuild(&self, cart: &Cart, choices: Choices) -> Option<Rebuild> {
        let has_files = cart.is_source() && cart.built.inputs.iter().all(|input| input.is_file());
        let file = self.clone();
        has_files.then(|| Rebuild { build: Arc::new(move || file.open(choices)), roots: self.sources() })
    }

    /// The source files that are named.
    fn sources(&self) -> Vec<PathBuf> {
        let file_of = |piece: &Piece| if let Piece::File(path) = piece { Some(path.clone()) } else { None };
        match self {
            Self::Own(path) => vec![main_file(path)],
            Self::Bundled(_) => Vec::new(),
            Self::CommandLine(pieces) => pieces.iter().filter_map(file_of).collect(),
        }
    }

    /// An empty cart to open a window for, in place of source that can't be built.
    pub fn stand_in(&self, choices: Choices) -> Option<Cart> {
        let inputs = self.sources();
        let main = inputs
            .first()
            .filter(|main| main.extension().is_none_or(|it| !it.eq_ignore_ascii_case("xfb")))?;
        let mut cart = Cart::from_text(&name_of(main), "", Choices { language: None, ..choices }).ok()?;
        cart.built.inputs = inputs;
        Some(cart)
    }

    /// Only the launcher that is built in is told of other carts.
    pub fn start_launcher(&self) -> Result<Option<Arc<Launcher>>, Error> {
        let is_launcher = matches!(self, Self::Bundled(name) if name == bundled::LAUNCHER);
        is_launcher.then(|| Launcher::start(super::edit::for_launcher).map(Arc::new)).transpose()
    }
}

/// Refuses an output that is one of the inputs, as a slip of the shell's completion easily makes it.
pub(super) fn protect_inputs<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>, output: &Path) -> Outcome {
    let Some(existing) = output.canonicalize().ok().filter(|path| path.is_file()) else { return Ok(()) };
    if inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        let message = format!("{}: The output would replace a file that it is made from", output.display());
        return Err(Failure::Usage(Error::new(message).hint("give the output another name")));
    }
    Ok(())
}

pub fn list_of_games() -> String {
    format!("the bundled games are {}", bundled::games().collect::<Vec<_>>().join(", "))
}
