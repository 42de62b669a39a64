//! `xfvm new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Failure, Outcome};
use crate::devtools::starter::{self, IGNORE_FILE, SNAPSHOT};
use crate::platform::carts::MAIN_FILES;
use crate::platform::terminal;
use crate::{Cart, Console, Error, Language, Profile};

#[derive(clap::Args)]
pub struct Options {
    /// The game's folder, which gives it its title
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The machine that the game is for
    #[arg(long, value_enum, default_value_t)]
    profile: Profile,
    /// xforth or forth
    #[arg(long, value_enum, default_value_t, hide_possible_values = true)]
    lang: Language,
}

pub(super) fn run(Options { folder, profile, lang }: &Options) -> Outcome {
    let (main, folder) = (write_game(folder, *lang, *profile)?, folder.display());
    Ok(terminal::say(&format!(
        "Made a game in {folder}. Edit {} while it runs.\n  play:  xfvm run {folder}\n  \
         draw:  xfvm edit {folder}\n  test:  xfvm test {folder}\n",
        main.display()
    ))?)
}

/// Gives the path of its main file.
pub(super) fn write_game(folder: &Path, language: Language, profile: Profile) -> Result<PathBuf, Failure> {
    let whole_path = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let title = whole_path.file_name().unwrap_or_default().to_string_lossy();
    let files = starter::files(&title, language, profile).ok_or_else(|| {
        Failure::Usage(Error::new(
            "A new game is in xforth for any profile, or in forth for the standard one",
        ))
    })?;
    let wanted = MAIN_FILES.into_iter().chain(files.iter().map(|&(name, _)| name)).chain([SNAPSHOT]);
    if let Some(taken) = wanted.map(|name| folder.join(name)).find(|path| path.symlink_metadata().is_ok()) {
        let error = Error::new(format!("{}: This is already here, so nothing was written", taken.display()));
        return Err(Failure::Usage(error.hint("name a new folder")));
    }

    let snapshot = folder.join(SNAPSHOT);
    let unwritten = |error| Error::new(format!("{}: Can't write the game: {error}", folder.display()));
    fs::create_dir_all(snapshot.with_file_name("")).map_err(unwritten)?;
    files.iter().try_for_each(|(name, contents)| create(&folder.join(name), contents)).map_err(unwritten)?;
    match create(&folder.join(IGNORE_FILE.0), IGNORE_FILE.1.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        outcome => outcome.map_err(unwritten)?,
    }
    let mut console = Console::new(&Cart::open(folder)?);
    console.step()?;
    console.picture().write_png(&snapshot).map_err(unwritten)?;
    Ok(folder.join(files[0].0))
}

fn create(path: &Path, contents: &[u8]) -> io::Result<()> {
    File::create_new(path)?.write_all(contents)
}
