//! `xfvm edit`.

use std::path::{Path, PathBuf};

use super::file::protect_inputs;
use super::run::PlayOptions;
use super::{Failure, Outcome, new};
use crate::devtools::edit::{self, Grant};
use crate::platform::run::{Editors, Plan};
use crate::{Error, Language, Profile};

/// The game that the launcher starts, in a folder that has nothing to edit.
const FIRST_GAME: &str = "my-game";

#[derive(clap::Args)]
pub struct Options {
    /// A game's folder, or a .png, .tmx or .mml file, which is made if it is missing
    #[arg(value_name = "PATH", default_value = ".")]
    path: PathBuf,
    #[command(flatten)]
    play: PlayOptions,
}

pub(super) fn run(Options { path, play }: &Options) -> Outcome {
    let grant = Grant::of(path).map_err(Failure::Usage)?;
    let Editors { cart, workbench } = edit::start(grant)?;
    play.outputs().try_for_each(|output| protect_inputs([path], output))?;
    play.carry_out(&cart, &Plan { workbench: Some(workbench), ..play.plan(&cart)? })
}

/// The editors for the game in the working directory. If there is none, they get one in a folder of its own.
pub(super) fn for_launcher() -> Result<Editors, Error> {
    let here = Grant::of(Path::new("."))?;
    if here.game().is_some() {
        return edit::start(here);
    }
    let folder = Path::new(FIRST_GAME);
    if !folder.exists()
        && let Err(Failure::Program(error) | Failure::Usage(error)) =
            new::write_game(folder, Language::XForth, Profile::Standard)
    {
        return Err(error);
    }
    edit::start(Grant::of(folder)?)
}
