//! The host's side of `xfvm edit`, whose editors are the cart in `carts/editors`.
//!
//! That cart has no powers of its own. Between frames this takes its requests and adds to its news, as
//! `carts/editors/host.xf` describes. It does so for no other cart, and only for the files of one [`Grant`].

pub mod backup;
pub mod blank;
mod colours;
mod document;
mod encoding;
pub mod error;
pub mod format;
mod grant;
mod map;
mod picture;
mod song;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::console::data::{Data, table};
use crate::lang::build::Choices;
use crate::limits::OPEN_CELLS;
use crate::machine::palette::Palette;
use crate::platform::carts::main_file;
use crate::platform::launcher::bundled;
use crate::platform::run::{Editors, Rebuild, Workbench};
use crate::platform::terminal;
use crate::{Cart, Console, Error, assets};
use document::Document;
use error::{EditError, Outcome};
pub use grant::Grant;

/// The frames from one look at the open files to the next, and the same for the folder.
const LOOK_INTERVAL: u64 = 10;
const LIST_INTERVAL: u64 = 120;

fn news(kind: &str) -> Data {
    table! { "kind": Data::Symbol(kind.into()) }
}

fn failure(title: String, text: impl ToString) -> Data {
    news("failed").with("title", title).with("text", text.to_string())
}

fn cells_in(data: &Data) -> usize {
    data.numbers().len() + data.list().iter().map(cells_in).sum::<usize>()
}

/// A map's tilesets, as the cells that would take as much of the heap.
fn tileset_cells(content: &Data) -> usize {
    let bytes = |tileset: &Data| match tileset.get("picture") {
        Data::Image(picture) => picture.byte_size(),
        _ => 0,
    };
    content.get("tilesets").list().iter().map(bytes).sum::<usize>() / size_of::<f64>()
}

struct Editor(Mutex<Desk>);

struct Desk {
    grant: Grant,
    palette: Palette,
    documents: BTreeMap<String, Document>,
    open_cells: usize,
    names: Vec<String>,
    news: Vec<Data>,
    wants_game: bool,
    has_warned_of_backups: bool,
}

/// Opens the one file that is granted, or those of the folder that have unsaved work.
pub fn start(grant: Grant) -> Result<Editors, Error> {
    let file = grant.file().map(|name| (name.to_owned(), grant.folder().join(name)));
    let refused =
        |path: &Path, error| Error::new(format!("{}: Can't edit this file: {error}", path.display()));
    // The game may name the file, and so can't be built without it.
    if let Some((_, path)) = file.as_ref().filter(|(_, path)| path.symlink_metadata().is_err()) {
        blank::create(path).map_err(|error| refused(path, error))?;
    }
    let (cart, mut desk) = Desk::new(grant)?;
    if let Some((name, path)) = file {
        desk.open(&name).map_err(|error| refused(&path, error))?;
    }
    desk.list();
    for name in desk.names.clone() {
        if backup::path_for(&desk.grant.folder().join(&name)).exists() {
            desk.answer(news("open").with("name", name));
        }
    }
    Ok(Editors { cart, workbench: Arc::new(Editor(Mutex::new(desk))) })
}

impl Editor {
    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Workbench for Editor {
    fn serve(&self, console: &mut Console) {
        let mut desk = self.desk();
        console.take_list("requests").into_iter().for_each(|request| desk.answer(request));
        desk.keep_watch(console.frame());
        console.extend_list("news", std::mem::take(&mut desk.news));
    }

    fn finish(&self, console: &mut Console) {
        let mut desk = self.desk();
        console.take_list("requests").into_iter().for_each(|request| desk.answer(request));
        for (name, document) in &mut desk.documents {
            if let Err(error) = document.backup.finish() {
                terminal::warn(&Error::new(format!("{name}: Can't keep the unsaved work: {error}")));
            }
        }
    }

    fn ask_to_close(&self) {
        self.desk().news.push(news("closing"));
    }

    fn take_game(&self) -> Option<Rebuild> {
        let mut desk = self.desk();
        let folder = std::mem::take(&mut desk.wants_game).then(|| desk.grant.game())??.to_owned();
        Some(Rebuild { roots: vec![main_file(&folder)], build: Arc::new(move || Cart::open(&folder)) })
    }

    fn report(&self, error: &Error) {
        self.desk().news.push(failure("The game can't be played".into(), error));
    }
}

impl Desk {
    /// Gives the editors' cart too, in the game's own colours.
    fn new(grant: Grant) -> Result<(Cart, Self), Error> {
        let mut cart = bundled::open(bundled::EDITORS, Choices::default())?;
        let colours = grant.game().map_or(Ok(None), colours::of_game);
        let mut started = news("started").with("title", grant.title());
        match colours {
            Ok(asset) => Arc::make_mut(&mut cart.built.contents).assets.extend(asset),
            Err(error) => started = started.with("warning", error.to_string()),
        }
        let palette = assets::palette_of(cart.contents());
        let nearest = Palette::STANDARD.colours().map(|rgb| f64::from(palette.nearest(rgb)));
        let started = started.with("nearest", nearest.to_vec()).with("is-folder", grant.file().is_none());
        let desk = Self {
            news: vec![started.with("has-game", grant.game().is_some())],
            grant,
            palette,
            documents: BTreeMap::new(),
            open_cells: 0,
            names: Vec::new(),
            wants_game: false,
            has_warned_of_backups: false,
        };
        Ok((cart, desk))
    }

    fn answer(&mut self, mut request: Data) {
        let (kind, name) = (request.get("kind").text().to_owned(), request.get("name").text().to_owned());
        let content = request.take("content");
        let outcome = match (kind.as_str(), self.documents.get_mut(&name)) {
            ("play", _) => {
                self.wants_game = true;
                Ok(())
            }
            ("open", None) => self.open(&name),
            ("create", _) => self.create(&name),
            ("back-up", Some(document)) if content == Data::Undefined => return document.backup.forget(),
            ("back-up", Some(document)) => return document.back_up(content),
            ("save", Some(document)) => {
                let saved = document.save(content, request.get("forced").is_true());
                saved.map(|items| self.tell(&name, items))
            }
            ("tileset", Some(document)) => {
                let side = request.get("size").number().unwrap_or(1.0) as u32;
                let made = document.new_tileset(request.get("source").text(), side);
                made.map(|item| self.tell(&name, [item]))
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            let verb = if kind == "tileset" { "add the tileset to" } else { &kind };
            terminal::warn(&Error::new(format!("Can't {verb} {name}: {error}")));
            self.news.push(failure(format!("Can't {verb} {name}"), error));
        }
    }

    fn tell(&mut self, name: &str, items: impl IntoIterator<Item = Data>) {
        self.news.extend(items.into_iter().map(|item| item.with("name", name)));
    }

    fn open(&mut self, name: &str) -> Outcome {
        let (document, opened) = Document::open(&self.grant.path_of(name)?, self.palette)?;
        // With a full heap, the editors couldn't so much as save.
        let content = opened.get("content");
        let cells = self.open_cells + cells_in(content) + tileset_cells(content);
        if cells > OPEN_CELLS {
            return Err(EditError::OverLimit(OPEN_CELLS, "pixels and cells in all the files that are open"));
        }
        self.open_cells = cells;
        self.documents.insert(name.into(), document);
        self.tell(name, [opened]);
        Ok(())
    }

    /// Opens a file, making it first if it is missing.
    fn create(&mut self, name: &str) -> Outcome {
        if self.documents.contains_key(name) {
            return Err(EditError::Io(std::io::ErrorKind::AlreadyExists.into()));
        }
        let path = self.grant.path_of(name)?;
        if path.symlink_metadata().is_err() {
            blank::create(&path)?;
            self.list();
        }
        self.open(name)
    }

    fn list(&mut self) {
        let names = self.grant.names();
        if names != self.names {
            let listed: Vec<Data> = names.iter().map(|name| name.as_str().into()).collect();
            self.news.push(news("files").with("names", listed));
            self.names = names;
        }
    }

    fn keep_watch(&mut self, frame: u64) {
        if frame % LIST_INTERVAL == LIST_INTERVAL - 1 {
            self.list();
        }
        for (name, document) in &mut self.documents {
            if frame.is_multiple_of(LOOK_INTERVAL) {
                self.news
                    .extend(document.look(false).into_iter().map(|item| item.with("name", name.as_str())));
            }
            if let Err(error) = document.backup.advance()
                && !std::mem::replace(&mut self.has_warned_of_backups, true)
            {
                let text = format!("{name}: {error}\n\nWork that is not saved will be lost in a crash.");
                self.news.push(failure("Can't keep a backup".into(), text));
            }
        }
    }
}
