//! The host's side of the launcher, whose menu is the cart in `carts/launcher`.
//!
//! The menu has no words or powers of its own. The host adds what it finds out to the list in the menu's
//! variable `news`, and reads `chosen` when the menu quits. It does that for no other cart.

pub mod bundled;
mod news;
mod pictures;
mod scout;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, bounded};

use super::threads;
use crate::lang::build::Choices;
use crate::vm::Vm;
use crate::{Cart, Error};
use news::{Fact, News};

/// The scout stops this far ahead of the menu, so it takes no time from a game that is being played.
const WAITING_NEWS: usize = 8;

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
    arriving: Receiver<News>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// It only grows, so a menu that has been restarted or rewound catches up by its own list's length.
    news: Vec<News>,
    chosen: Option<usize>,
}

impl Launcher {
    /// Starts looking at the bundled games and the working directory's carts, on another thread.
    pub fn start() -> Result<Self, Error> {
        let (sender, arriving) = bounded(WAITING_NEWS);
        threads::start(Box::new(move || _ = scout::survey(&sender)))
            .map_err(|error| Error::new(format!("Can't start a thread: {error}")))?;
        Ok(Self { arriving, state: Mutex::default() })
    }

    /// Gives the menu the news that it lacks, between frames. With `waits`, that is all there will be.
    pub fn inform(&self, menu: &mut Vm, waits: bool) {
        let news = &mut self.state().news;
        if waits {
            news.extend(&self.arriving);
        }
        news.extend(self.arriving.try_iter());
        news::deliver(news, menu);
    }

    /// Call it when the menu has quit.
    pub fn note_choice(&self, menu: &mut Vm) {
        let chosen = menu.variable_named("chosen").and_then(|value| value.as_number());
        self.state().chosen = chosen.map(|place| place as usize);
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
