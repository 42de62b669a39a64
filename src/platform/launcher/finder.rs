//! Finds the carts for the shelf, and plays the first half second of each for its picture.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};

use super::{Source, bundled};
use crate::platform::threads;
use crate::player::launcher::{Fact, Portrait};
use crate::{Cart, Console, limits};

/// How long a stranger's cart gets to reach its picture.
const TIME_ALLOWED: Duration = Duration::from_secs(3);

pub enum Report {
    /// The cart of the next place on the shelf.
    Found(Source),
    Fact(usize, Fact),
    /// All that was asked for has been sent.
    Idle,
}

/// Sends every name, then every title, and then each picture that is asked for, until nobody listens.
pub fn work(requests: &Receiver<usize>, reports: &Sender<Report>) -> Option<()> {
    let files = carts_in_working_directory().into_iter().map(Source::File);
    let shelf: Vec<Source> = bundled::games().map(Source::Bundled).chain(files).collect();
    let tell = |place, fact| reports.send(Report::Fact(place, fact)).ok();
    for source in &shelf {
        reports.send(Report::Found(source.clone())).ok()?;
    }
    for (place, source) in shelf.iter().enumerate() {
        tell(place, source.open().map_or_else(|error| Fact::damaged(&error), |cart| Fact::details(&cart)))?;
    }
    loop {
        reports.send(Report::Idle).ok()?;
        let place = requests.recv().ok()?;
        // It is loaded again, since all the carts together may not fit in memory.
        let Ok(cart) = shelf[place].open() else { continue };
        let time_allowed = if matches!(shelf[place], Source::File(_)) { TIME_ALLOWED } else { Duration::MAX };
        tell(place, picture_of(&cart, time_allowed))?;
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

fn picture_of(cart: &Cart, time_allowed: Duration) -> Fact {
    let mut portrait = Portrait::new(cart, Console::new);
    loop {
        let _timer = match threads::time_limit(portrait.console.interrupt(), time_allowed, Portrait::TOO_SLOW)
        {
            Ok(timer) => timer,
            Err(error) => return Fact::trouble(&error),
        };
        // The second showing has a console, and so a timer, of its own.
        loop {
            let outcome = portrait.console.step();
            match portrait.frame_made(outcome) {
                Some(fact) => return fact,
                None if portrait.console.frame() == 0 => break,
                None => {}
            }
        }
    }
}
