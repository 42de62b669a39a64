//! The host's side of the launcher, whose menu is the cart in `carts/launcher`.
//!
//! The menu has no words or powers of its own. The host adds what it finds out to the list in the menu's
//! variable `news`, reads `cursor` to learn which pictures to make, and reads `chosen` when the menu quits.
//! It does that for no other cart.

pub mod bundled;
mod facts;
mod finder;
mod pictures;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::threads;
use crate::lang::build::Choices;
use crate::vm::Vm;
use crate::{Cart, Error};
use facts::{Fact, News};
use finder::Report;

/// The carts that need pictures, counted from the cursor: those on the screen, and those that soon may be.
const IN_VIEW: [i64; 3] = [0, 1, -1];
const NEARBY: [i64; 4] = [2, -2, 3, -3];

/// Where a cart on the shelf comes from.
#[derive(Clone)]
enum Source {
    Bundled(&'static str),
    File(PathBuf),
}

impl Source {
    fn open(&self) -> Result<Cart, Error> {
        match self {
            Self::Bundled(name) => bundled::open(name, Choices::default()),
            Self::File(path) => Cart::open(path),
        }
    }
}

/// What is known of the shelf. It outlasts each visit to the menu.
pub struct Launcher {
    /// Asks the finder for the picture of a place on the shelf.
    requests: Sender<usize>,
    reports: Receiver<Report>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// It only grows, so a menu that has been restarted or rewound catches up by its own list's length.
    news: Vec<News>,
    /// For each place, whether its picture has been asked for.
    is_requested: Vec<bool>,
    is_finder_idle: bool,
    chosen: Option<usize>,
}

impl State {
    fn next_request(&mut self, cursor: i64, offsets: &[i64]) -> Option<usize> {
        let places = self.is_requested.len() as i64;
        let mut near = offsets.iter().filter_map(|offset| (cursor + offset).checked_rem_euclid(places));
        let place = near.find(|&place| !self.is_requested[place as usize])? as usize;
        (self.is_requested[place], self.is_finder_idle) = (true, false);
        Some(place)
    }
}

impl Launcher {
    /// Starts looking at the bundled games and the working directory's carts, on another thread.
    pub fn start() -> Result<Self, Error> {
        // Unasked, the finder sends only two reports a cart.
        let ((requests, requested), (reported, reports)) = (bounded(1), unbounded());
        threads::start(Box::new(move || _ = finder::work(&requested, &reported)))
            .map_err(threads::refused)?;
        Ok(Self { requests, reports, state: Mutex::default() })
    }

    /// Gives the menu the news that it lacks, between frames. With `waits`, that is all it can show.
    pub fn inform(&self, menu: &mut Vm, waits: bool) {
        let (mut state, cursor) = (self.state(), number_in(menu, "cursor").unwrap_or(0.0) as i64);
        let offsets = [&IN_VIEW[..], if waits { &[] } else { &NEARBY }].concat();
        loop {
            if state.is_finder_idle {
                let Some(place) = state.next_request(cursor, &offsets) else { break };
                let _ = self.requests.send(place);
            }
            match if waits { self.reports.recv().ok() } else { self.reports.try_recv().ok() } {
                Some(Report::News(news)) => state.news.push(news),
                Some(Report::Idle { places }) => {
                    state.is_requested.resize(places, false);
                    state.is_finder_idle = true;
                }
                None => break,
            }
        }
        facts::deliver(&state.news, menu);
    }

    /// Call it when the menu has quit.
    pub fn note_choice(&self, menu: &mut Vm) {
        self.state().chosen = number_in(menu, "chosen").map(|place| place as usize);
    }

    /// Opens the cart that was chosen. If its file has been spoilt meanwhile, the menu will say so.
    pub fn take_choice(&self) -> Option<Result<Cart, Error>> {
        let mut state = self.state();
        let place = state.chosen.take()?;
        let opened = state.news.iter().find_map(|news| match &news.fact {
            Fact::Found(source) if news.place == place => Some(source.open()),
            _ => None,
        })?;
        state.news.push(News { place, fact: Fact::Played });
        state.news.extend(opened.as_ref().err().map(|error| News { place, fact: Fact::damaged(error) }));
        Some(opened)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn number_in(menu: &mut Vm, variable: &str) -> Option<f64> {
    menu.variable_named(variable)?.as_number()
}
