//! Finds the carts for the shelf, and plays the first half second of each for its picture.

use std::path::PathBuf;
use std::time::Duration;
use std::{fs, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::facts::{Fact, News};
use super::pictures::Pictures;
use super::{Source, bundled};
use crate::platform::threads;
use crate::{Console, Error, Picture, Status, limits};

const PICTURED_FRAME: u64 = 30;
/// How long a stranger's cart gets for all those frames.
const TIME_ALLOWED: Duration = Duration::from_secs(3);

pub enum Report {
    News(News),
    /// All that was asked for has been sent, and the shelf has this many places.
    Idle {
        places: usize,
    },
}

/// Sends every name, then every title, and then each picture that is asked for, until nobody listens.
pub fn work(requests: &Receiver<usize>, reports: &Sender<Report>) -> Option<()> {
    let files = carts_in_working_directory().into_iter().map(Source::File);
    let shelf: Vec<Source> = bundled::games().map(Source::Bundled).chain(files).collect();
    let tell = |place, fact| reports.send(Report::News(News { place, fact })).ok();
    for (place, source) in shelf.iter().enumerate() {
        tell(place, Fact::Found(source.clone()))?;
    }
    for (place, source) in shelf.iter().enumerate() {
        tell(place, source.open().map_or_else(|error| Fact::damaged(&error), |cart| Fact::details(&cart)))?;
    }
    loop {
        reports.send(Report::Idle { places: shelf.len() }).ok()?;
        let place = requests.recv().ok()?;
        // It is loaded again, since all the carts together may not fit in memory.
        let Ok(cart) = shelf[place].open() else { continue };
        let time_allowed = if matches!(shelf[place], Source::File(_)) { TIME_ALLOWED } else { Duration::MAX };
        let without_text = || {
            let mut console = Console::new(&cart);
            console.vm.machine.devices.drawing.hides_text = true;
            picture_of(console, time_allowed).ok()
        };
        match picture_of(Console::new(&cart), time_allowed) {
            Ok(frame) => tell(place, Fact::Pictured(Pictures::of(&cart, &frame, without_text)))?,
            Err(error) => tell(place, Fact::trouble(&error))?,
        }
    }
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
fn picture_of(mut console: Console, time_allowed: Duration) -> Result<Picture, Error> {
    // As when it is played, so that a standard Forth cart's text is on the screen.
    console.vm.show_screen();
    let (interrupt, (_playing, ended)) = (console.vm.interrupt.clone(), bounded::<()>(0));
    let timer = move || {
        if ended.recv_timeout(time_allowed) == Err(RecvTimeoutError::Timeout) {
            interrupt.raise("It is too slow to start for a picture");
        }
    };
    let started = thread::Builder::new().name("picture's timer".into()).spawn(timer);
    started.map_err(threads::refused)?;
    while console.frame() < PICTURED_FRAME && console.step()? == Status::Running {
        console.take_output();
    }
    Ok(console.picture().clone())
}
