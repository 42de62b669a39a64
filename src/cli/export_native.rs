//! Exporting a game as a program for a desktop, and the command line of such a program.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{CommandFactory, FromArgMatches, Parser};

use super::run::PlayOptions;
use super::{Failure, Outcome};
use crate::platform::carts::main_file;
use crate::platform::desktop::export::{self, Binary, Game, System};
use crate::platform::desktop::icon::Icon;
use crate::platform::run::Plan;
use crate::platform::{files, terminal, threads};
use crate::{Cart, Console, Error, Picture, Status, limits};

/// The icon that is used when it is beside a game's main file.
const ICON_FILE: &str = "icon.png";

/// The frame that an icon is otherwise made from, and how long a game gets to reach it.
const ICON_FRAME: u64 = 30;
const TIME_FOR_ICON: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// Export for another system, with that system's xfvm
    #[arg(long, value_name = "XFVM")]
    with: Option<PathBuf>,
    /// The program's icon [default: icon.png beside the game, or else an early frame of it]
    #[arg(long, value_name = "PNG")]
    icon: Option<PathBuf>,
}

impl Options {
    pub(super) fn are_given(&self) -> bool {
        self.with.is_some() || self.icon.is_some()
    }
}

/// Gives the path that was written, which has the system's extension.
pub(super) fn write(cart: &Cart, file: &Path, output: &Path, options: &Options) -> Result<PathBuf, Failure> {
    let named = |path: &Path, why: String| Error::new(format!("{}: {why}", path.display()));
    let own_path = || env::current_exe().map_err(|cause| Error::new(format!("Can't find xfvm: {cause}")));
    let binary_path = options.with.clone().map_or_else(own_path, Ok)?;
    let binary = Binary::read(&binary_path).map_err(|wrong| {
        let hint = format!("--with takes the xfvm of release {} or later", env!("CARGO_PKG_VERSION"));
        named(&binary_path, wrong.to_string()).hint(hint)
    })?;

    let output = match System::named_by(output) {
        None if binary.system == System::Unix => output.to_owned(),
        None => output.with_added_extension(binary.system.extension()),
        Some(wanted) if wanted == binary.system => output.to_owned(),
        Some(wanted) => {
            let (has, wanted) = (binary.system.name(), wanted.name());
            let why = format!("This xfvm is for {has}, but {} is a name for {wanted}", output.display());
            let mismatch = named(&binary_path, why).hint(format!("give --with the xfvm for {wanted}"));
            if options.with.is_some() {
                return Err(mismatch.into());
            }
            terminal::warn(&mismatch);
            output.to_owned()
        }
    };
    if output.exists() && !export::is_exported_game(&output) {
        let error = named(&output, "This is already here, and is not an exported game".into());
        return Err(Failure::Usage(error.hint("name another with -o")));
    }
    let game = Game { cart: cart.clone(), icon: choose_icon(cart, file, options)? };
    binary
        .export(&game, &output)
        .map_err(|cause| named(&output, format!("Can't write the game: {cause}")))?;
    Ok(output)
}

fn choose_icon(cart: &Cart, file: &Path, options: &Options) -> Result<Icon, Error> {
    let beside = || Some(main_file(file).with_file_name(ICON_FILE)).filter(|path| path.is_file());
    let Some(path) = options.icon.clone().or_else(beside) else {
        return Ok(early_frame(cart).as_ref().and_then(Icon::from_picture).unwrap_or_else(Icon::of_xfvm));
    };
    let unreadable = |cause: String| Error::new(format!("{}: Can't read the icon: {cause}", path.display()));
    let bytes = files::read(&path, limits::ASSET_FILE_BYTES).map_err(|it| unreadable(it.to_string()))?;
    Icon::from_png(&bytes).map_err(|cause| unreadable(cause.to_string()))
}

/// The cart gets no input and no saves, and what it prints goes nowhere.
fn early_frame(cart: &Cart) -> Option<Picture> {
    let mut console = Console::new(cart);
    let _timer =
        threads::time_limit(console.interrupt(), TIME_FOR_ICON, "It is too slow for an icon").ok()?;
    while console.frame() < ICON_FRAME && console.step().ok()? == Status::Running {
        console.take_output();
    }
    Some(console.picture().clone())
}

#[derive(Parser)]
struct GameOptions {
    /// Turn on the maker's keys: F2, F4, and F6 to F8
    #[arg(long)]
    dev: bool,
    #[command(flatten)]
    play: PlayOptions,
}

/// What an exported game does in place of the `xfvm` command.
pub(super) fn play(game: Result<Game, Error>) -> Outcome {
    let Game { cart, icon } = game?;
    let about = format!("Plays {}. It was made with XFVM.", cart.title().replace(char::is_control, " "));
    let arguments = GameOptions::command().about(about).get_matches();
    let options = GameOptions::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit());
    let plan = Plan { own_icon: Some(icon), hides_makers_keys: !options.dev, ..options.play.plan(&cart)? };
    options.play.carry_out(&cart, &plan)
}
