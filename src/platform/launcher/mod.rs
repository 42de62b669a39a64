//! The launcher's shelf on a desktop: the bundled games, and the carts in the working directory.

pub mod bundled;
mod finder;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::run::Editors;
use super::{files, threads};
use crate::lang::build::Choices;
use crate::player::launcher::{Fact, Shelf};
use crate::{Cart, Console, Error, limits};
use finder::Report;

/// Where a cart on the shelf comes from.
#[derive(Clone)]
enum Source {
    Bundled(&'static str),
    File(PathBuf),
}

impl Source {
    /// The error doesn't name the file, which the menu shows already.
    fn open(&self) -> Result<Cart, Error> {
        match self {
            Self::Bundled(name) => bundled::open(name, Choices::default()),
            Self::File(path) => {
                let bytes = files::read(path, limits::CART_BYTES);
                let cart = Cart::from_bytes(&bytes.map_err(|cause| Error::new(cause.to_string()))?)?;
                Ok(Cart { name: path.file_stem().unwrap_or_default().to_string_lossy().into(), ..cart })
            }
        }
    }
}

type OpenEditors = fn() -> Result<Editors, Error>;

pub struct Launcher {
    /// Asks the finder for the picture of a place on the shelf.
    requests: Sender<usize>,
    reports: Receiver<Report>,
    state: Mutex<State>,
    open_editors: OpenEditors,
}

#[derive(Default)]
struct State {
    shelf: Shelf,
    sources: Vec<Source>,
    is_finder_idle: bool,
    chosen: Option<usize>,
    wants_editors: bool,
}

impl Launcher {
    /// Starts looking at the carts, on another thread.
    pub fn start(open_editors: OpenEditors) -> Result<Self, Error> {
        // Unasked, the finder sends only two reports a cart.
        let ((requests, requested), (reported, reports)) = (bounded(1), unbounded());
        threads::start("launcher", Box::new(move || _ = finder::work(&requested, &reported)))
            .map_err(threads::refused)?;
        Ok(Self { requests, reports, state: Mutex::default(), open_editors })
    }

    /// Gives the menu the facts that it lacks, between frames. With `waits`, that is all it can show.
    pub fn inform(&self, menu: &mut Console, waits: bool) {
        let mut state = self.state();
        loop {
            if state.is_finder_idle {
                let Some(place) = state.shelf.next_to_picture(menu, !waits) else { break };
                state.is_finder_idle = false;
                let _ = self.requests.send(place);
            }
            match if waits { self.reports.recv().ok() } else { self.reports.try_recv().ok() } {
                Some(Report::Found(source)) => state.add(source),
                Some(Report::Fact(place, fact)) => state.shelf.add(place, fact),
                Some(Report::Idle) => state.is_finder_idle = true,
                None => break,
            }
        }
        state.shelf.inform(menu);
        if menu.length_of_list_in("extras") == Some(0) {
            menu.extend_list("extras", vec!["editors".into()]);
        }
    }

    /// Call it when the menu has quit.
    pub fn note_choice(&self, menu: &mut Console) {
        let mut state = self.state();
        state.chosen = state.shelf.take_choice(menu);
        state.wants_editors = menu.number_in("wants-editors") == Some(0.0);
    }

    /// Opens the editors, if they were chosen.
    pub fn take_editors(&self) -> Option<Result<Editors, Error>> {
        std::mem::take(&mut self.state().wants_editors).then(self.open_editors)
    }

    /// Opens the cart that was chosen. If its file has been spoilt meanwhile, the menu will say so.
    pub fn take_choice(&self) -> Option<Result<Cart, Error>> {
        let mut state = self.state();
        let place = state.chosen.take()?;
        let source = state.sources.get(place)?.clone();
        Some(source.open().map_err(|cause| {
            state.shelf.add(place, Fact::damaged(&cause));
            let Source::File(path) = source else { return cause };
            Error::new(format!("{}: {}", path.display(), cause.message()))
        }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn add(&mut self, source: Source) {
        let fact = match &source {
            Source::Bundled(name) => Fact::bundled(name),
            Source::File(path) => Fact::file(&path.to_string_lossy()),
        };
        self.shelf.add(self.sources.len(), fact);
        self.sources.push(source);
    }
}
