//! Comparing the screen with a PNG that a person has accepted.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::words::failure;
use crate::Picture;
use crate::machine::palette::Palette;
use crate::platform::storage::{read_png, write_png};
use crate::vm::data::fault::Outcome;

/// A bright magenta, for the pixels that differ.
const MARK: u8 = 21;

pub struct Snapshots {
    updates: bool,
    /// Those that a test has matched or written, which another test may not then replace.
    settled: HashSet<PathBuf>,
}

impl Snapshots {
    pub fn new(updates: bool) -> Self {
        Self { updates, settled: HashSet::new() }
    }

    /// Gives the snapshot's path if it has been replaced.
    pub fn compare(&mut self, folder: &Path, name: &str, actual: &Picture) -> Outcome<Option<PathBuf>> {
        let [path, actual_path, diff_path] =
            ["png", "actual.png", "diff.png"].map(|ending| folder.join(format!("{name}.{ending}")));
        let expected = read_png(&path);
        let is_same = expected.as_ref().is_ok_and(|expected| expected == actual);
        let is_settled = self.settled.contains(&path);
        // These are from an earlier failure, if they are there at all.
        let _ = (fs::remove_file(&actual_path), fs::remove_file(&diff_path));
        if is_same || (self.updates && !is_settled) {
            self.settled.insert(path.clone());
            return if is_same { Ok(None) } else { write(&path, actual).map(|()| Some(path)) };
        }

        write(&actual_path, actual)?;
        let mut to_see = actual_path.display().to_string();
        let message = match expected {
            Err(error) if error.kind() == io::ErrorKind::NotFound => format!("{} is missing", path.display()),
            Err(error) => format!("{}: {error}", path.display()),
            Ok(expected) if (expected.width, expected.height) != (actual.width, actual.height) => {
                let [own, screen] = [&expected, actual].map(|it| format!("{}×{}", it.width, it.height));
                format!("{} is {own}, and the screen is {screen}", path.display())
            }
            Ok(expected) => {
                write(&diff_path, &difference(&expected, actual))?;
                to_see += &format!(" and {}", diff_path.display());
                match expected.differences(actual) {
                    1 => format!("1 pixel differs from {}", path.display()),
                    count => format!("{count} pixels differ from {}", path.display()),
                }
            }
        };
        Err(failure(message).hint(match is_settled {
            true => format!("see {to_see}; an earlier snapshot has this name too"),
            false => format!("see {to_see}; if the screen is right, `xfvm test --update` accepts it"),
        }))
    }
}

fn write(path: &Path, picture: &Picture) -> Outcome {
    let written = fs::create_dir_all(path.with_file_name("")).and_then(|()| write_png(path, picture, 1));
    written.map_err(|error| failure(format!("Can't write {}: {error}", path.display())))
}

/// The pixels that differ, marked on a dim grey copy of the rest.
fn difference(expected: &Picture, actual: &Picture) -> Picture {
    let dim = |colour| (actual.palette.rgb(colour).map(usize::from).iter().sum::<usize>() / 192) as u8;
    let pixels = actual.pixels.iter().zip(actual.changes(expected));
    Picture {
        pixels: pixels.map(|(&colour, is_changed)| if is_changed { MARK } else { dim(colour) }).collect(),
        palette: Palette::STANDARD,
        ..*actual
    }
}
