//! Finds the carts for the shelf, and plays the first half second of each for its picture.

use std::path::PathBuf;
use std::time::Duration;
use std::{fs, thread};

use crossbeam_channel::{RecvTimeoutError, SendError, Sender, bounded};

use super::news::{Fact, News};
use super::pictures::Pictures;
use super::{Source, bundled};
use crate::{Cart, Console, Error, Picture, Status, limits};

const PICTURED_FRAME: u64 = 30;
/// How long a stranger's cart gets for all those frames.
const TIME_ALLOWED: Duration = Duration::from_secs(3);

/// Sends every name, then every title, then every picture, so that a slow cart holds up no title.
pub fn survey(menu: &Sender<News>) -> Result<(), SendError<News>> {
    let files = carts_in_working_directory().into_iter().map(Source::File);
    let shelf: Vec<Source> = bundled::games().map(Source::Bundled).chain(files).collect();
    for (place, source) in shelf.iter().enumerate() {
        menu.send(News { place, fact: Fact::Found(source.clone()) })?;
    }
    for (place, source) in shelf.iter().enumerate() {
        let fact = source.open().map_or_else(|error| Fact::damaged(&error), |cart| Fact::details(&cart));
        menu.send(News { place, fact })?;
    }
    // Each is loaded again, since all of them together may not fit in memory.
    for (place, source) in shelf.iter().enumerate() {
        let Ok(cart) = source.open() else { continue };
        let time_allowed = if matches!(source, Source::File(_)) { TIME_ALLOWED } else { Duration::MAX };
        let fact = match picture_of(&cart, time_allowed) {
            Ok(picture) => Fact::Pictured(Pictures::of(&picture)),
            Err(error) => Fact::trouble(&error),
        };
        menu.send(News { place, fact })?;
    }
    Ok(())
}

/// Only ordinary files count, as reading a pipe might never end. A folder that can't be read has none.
fn carts_in_working_directory() -> Vec<PathBuf> {
    let names =
        fs::read_dir(".").into_iter().flatten().flatten().map(|entry| PathBuf::from(entry.file_name()));
    let is_cart = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("xfb"));
    let mut carts: Vec<PathBuf> = names.filter(|path| is_cart(path) && path.is_file()).collect();
    carts.sort_by_cached_key(|path| (path.to_string_lossy().to_lowercase(), path.clone()));
    carts.truncate(limits::LAUNCHER_CARTS);
    carts
}

/// The cart gets no input and no saves, and what it prints, plays and saves goes nowhere.
fn picture_of(cart: &Cart, time_allowed: Duration) -> Result<Picture, Error> {
    let mut console = Console::new(cart);
    let (interrupt, (_playing, ended)) = (console.vm.interrupt.clone(), bounded::<()>(0));
    let timer = move || {
        if ended.recv_timeout(time_allowed) == Err(RecvTimeoutError::Timeout) {
            interrupt.raise("It is too slow to start for a picture");
        }
    };
    let started = thread::Builder::new().name("picture's timer".into()).spawn(timer);
    started.map_err(|error| Error::new(format!("Can't start a thread: {error}")))?;
    while console.frame() < PICTURED_FRAME && console.step()? == Status::Running {
        console.take_output();
    }
    Ok(console.picture().clone())
}
