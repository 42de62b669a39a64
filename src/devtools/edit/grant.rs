//! The files that the editors may touch: the one that the user named, or those in the folder.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::error::{EditError, Outcome};
use super::format::Format;
use crate::Error;
use crate::limits::LISTED_FILES;
use crate::platform::carts::MAIN_FILES;

/// How many folders deep the list goes, and how many above a file its game is looked for.
const DEPTH: usize = 4;

pub struct Grant {
    folder: PathBuf,
    /// The only file's name, unless the whole folder is granted.
    file: Option<String>,
    game: Option<PathBuf>,
}

impl Grant {
    pub fn of(path: &Path) -> Result<Self, Error> {
        let has_game = |folder: &&Path| MAIN_FILES.iter().any(|main| folder.join(main).is_file());
        if path.is_dir() {
            return Ok(Self {
                folder: path.into(),
                file: None,
                game: Some(path).filter(has_game).map(Into::into),
            });
        }
        let Some(name) =
            path.file_name().and_then(|name| name.to_str()).filter(|_| Format::of(path).is_some())
        else {
            let error =
                Error::new(format!("{}: This is not a folder, or a .png, .tmx or .mml file", path.display()));
            return Err(error.hint("`xfvm new DIR` starts a game, and any text editor will do for its code"));
        };
        let whole_path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let game = whole_path.ancestors().skip(1).take(DEPTH).find(has_game).map(Into::into);
        Ok(Self { folder: path.with_file_name(""), file: Some(name.into()), game })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The folder of the game that the files belong to.
    pub fn game(&self) -> Option<&Path> {
        self.game.as_deref()
    }

    pub fn title(&self) -> String {
        let folder = self.folder.canonicalize().unwrap_or_default();
        self.file.clone().unwrap_or_else(|| folder.file_name().unwrap_or_default().to_string_lossy().into())
    }

    pub fn path_of(&self, name: &str) -> Outcome<PathBuf> {
        let path = self.folder.join(name);
        let is_granted = match &self.file {
            Some(file) => file == name,
            None => Path::new(name).components().all(|part| matches!(part, Component::Normal(_))),
        };
        if is_granted && Format::of(&path).is_some() { Ok(path) } else { Err(EditError::NotGranted) }
    }

    /// The folder's pictures, maps, songs and source files, in order, with `/` between the parts of a name.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        if self.file.is_none() {
            let mut entries_left = LISTED_FILES;
            self.gather("", &mut names, &mut entries_left);
        }
        names
    }

    /// A folder's own files come before those of its folders. Links to folders are not followed.
    fn gather(&self, prefix: &str, names: &mut Vec<String>, entries_left: &mut usize) {
        let entries = fs::read_dir(self.folder.join(prefix)).into_iter().flatten().flatten();
        let describe = |entry: fs::DirEntry| {
            Some((entry.file_type().ok()?.is_dir(), entry.file_name().into_string().ok()?))
        };
        let mut entries: Vec<_> = entries.take(*entries_left).filter_map(describe).collect();
        *entries_left -= entries.len();
        entries.sort();
        for (is_folder, name) in entries.into_iter().filter(|(_, name)| !name.starts_with('.')) {
            if is_folder && name != "snapshots" && prefix.matches('/').count() < DEPTH {
                self.gather(&format!("{prefix}{name}/"), names, entries_left);
            } else if !is_folder
                && (Format::of(Path::new(&name)).is_some() || name.ends_with(".xf") || name.ends_with(".fs"))
            {
                names.push(format!("{prefix}{name}"));
            }
        }
    }
}
