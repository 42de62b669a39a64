//! The editors' pictures, maps and songs, and their backups. What opens must save, and open again.

use std::io;
use std::path::{Path, PathBuf};

use super::Verdict;
use super::checksums::mended;
use super::imports::BETWEEN_FILES;
use super::seeds::in_checkout;
use crate::console::data::Data;
use crate::devtools::edit::backup;
use crate::devtools::edit::error::Outcome;
use crate::devtools::edit::format::{Format, Parts};
use crate::lang::text;
use crate::machine::palette::Palette;

pub fn document(input: &[u8]) -> Verdict {
    let folder = in_checkout("tools/fuzz/seeds");
    if let Some((parts, _)) = backup::decode(input, &folder.join("map.tmx")) {
        return if parts.is_empty() { Verdict::Refused } else { edit(Format::Map, &parts) };
    }
    if input.starts_with(b"\x89PNG") {
        edit(Format::Picture, &vec![(PathBuf::new(), mended(input).into())])
    } else if input.windows(4).any(|start| start == b"<map") {
        let paths = ["map.tmx", "map.tsx"].map(|name| folder.join(name));
        let files = input.splitn(paths.len(), |&byte| byte == BETWEEN_FILES);
        edit(Format::Map, &paths.into_iter().zip(files.map(Into::into)).collect())
    } else {
        edit(Format::Song, &vec![(PathBuf::new(), input.into())])
    }
}

fn edit(format: Format, parts: &Parts) -> Verdict {
    if format == Format::Map && !parts.iter().all(|(_, file)| names_only_neighbours(file)) {
        return Verdict::Refused;
    }
    let Ok(mut content) = open(format, parts).map_err(|error| error.to_string()) else {
        return Verdict::Refused;
    };
    for step in ["saving", "editing and saving"] {
        // Some edits can't be saved, which is an error for the user and no fault.
        if let Ok(saved) = format.write(parts, &content, &Palette::STANDARD) {
            open(format, &saved).unwrap_or_else(|error| panic!("after {step}, {error}"));
        }
        change(&mut content);
    }
    Verdict::Accepted
}

fn open(format: Format, parts: &Parts) -> Outcome<Data> {
    let mut read = |path: &Path| {
        let part = parts.iter().find(|part| part.0 == path);
        Ok(part.ok_or(io::Error::from(io::ErrorKind::NotFound))?.1.clone())
    };
    format.read(&parts[0].0, &mut read, &Palette::STANDARD, &mut Vec::new())
}

/// A map's pictures are read from the disk, where a made-up name must not lead out of the seeds' folder.
fn names_only_neighbours(file: &[u8]) -> bool {
    let is_plain = |rest: &str| {
        let name = rest.strip_prefix("=\"").and_then(|rest| rest.split_once('"'));
        name.is_some_and(|(name, _)| !name.contains(['/', '\\', ':', '&']))
    };
    let lossy = || String::from_utf8_lossy(file).into();
    text::decode(file).unwrap_or_else(|_| lossy()).split("source").skip(1).all(is_plain)
}

/// Changes the first pixel or cell of each grid, the pitch of every note and the place of every object.
fn change(data: &mut Data) {
    let Data::List(items) = data else { return };
    for pair in items.as_chunks_mut().0 {
        match pair {
            [key, Data::Numbers(cells)] if key.text() == "cells" => {
                cells.iter_mut().take(1).for_each(|it| *it = 1.0)
            }
            [key, Data::Number(number)] if matches!(key.text(), "pitch" | "x") => *number = 50.0,
            _ => {}
        }
    }
    items.iter_mut().for_each(change);
}
