//! A session's ties to the system: the terminal, the save file, the captures and the watchdog.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use super::captures::{Captures, cannot_write};
use super::watchdog::Watch;
use super::{Failure, Plan};
use crate::console::entry::Answer;
use crate::lang::prompt::Prompt;
use crate::platform::files;
use crate::platform::storage::SaveStore;
use crate::platform::terminal::{self, Terminal};
use crate::player::script::Script;
use crate::player::session::{Mode, Session, Setup};
use crate::vm::runtime::typing::Keyboard;
use crate::{Cart, Error, Status};

pub struct Runner<'a> {
    plan: &'a Plan,
    mode: Mode,
    watch: Watch,
    saves: Option<Saves>,
    captures: Captures<'a>,
    /// A file could not be written, so the run can't count as a success.
    has_failed: bool,
}

/// The save file that is open.
struct Saves {
    store: SaveStore,
    folder: PathBuf,
    cart_id: String,
}

impl<'a> Runner<'a> {
    /// `on_show` is called when the program first uses the screen.
    pub fn start(
        cart: &Cart,
        plan: &'a Plan,
        mode: Mode,
        watch: &Watch,
        on_show: impl FnOnce() + 'static,
    ) -> Result<(Self, Session), Error> {
        let script = plan.script.as_ref();
        script.and_then(|script| script.warning_for(cart)).iter().for_each(terminal::warn);
        let shown_watch = watch.clone();
        let mut host = Terminal::new().when_shown(move || {
            on_show();
            shown_watch.note_shown();
        });
        let (is_source, is_pictured) = (cart.is_source(), plan.screenshot.is_some() || plan.gif.is_some());
        host.grants_user_access = is_source;
        host.prefers_screen = is_pictured || (!is_source && mode == Mode::Live);
        let captures = Captures::start(plan, cart.profile())?;

        let usual_folder = || SaveStore::default_folder().filter(|_| mode == Mode::Live);
        // A script that brings its own saves leaves the player's alone.
        let folder = plan.save_folder.clone().or_else(usual_folder);
        let folder = folder.filter(|_| !script.is_some_and(Script::brings_saves));
        let open = |folder: PathBuf| {
            let (store, data) = SaveStore::of_cart(&folder, cart);
            (Saves { store, folder, cart_id: cart.id().to_owned() }, data)
        };
        let (saves, data) = folder.map(open).unzip();
        let setup = Setup {
            mode,
            engine: plan.engine,
            seed: plan.seed,
            entropy: RandomState::new().hash_one(()),
            script: script.cloned(),
            saves: data.unwrap_or_default(),
            starts_shown: plan.starts_shown,
            records: plan.record.is_some(),
        };
        let mut session = Session::start(cart, setup, Box::new(host));
        // So that the menu and the editors have their news in time for their first frame.
        if plan.launcher.is_some() || plan.workbench.is_some() {
            session.console.run_top_level(cart)?;
        }
        Ok((Self { plan, mode, watch: watch.clone(), saves, captures, has_failed: false }, session))
    }

    /// Makes a frame, and adds it to the captures. What it saves waits for [`Self::store_saves`].
    ///
    /// # Errors
    /// The program failed. Nothing has been shown of it yet.
    pub fn step(&mut self, session: &mut Session) -> Result<(), Error> {
        self.follow_cart_id(session);
        session.begin_frame();
        let console = &mut session.console;
        if let Some(launcher) = &self.plan.launcher {
            launcher.inform(console, self.mode == Mode::Repeatable);
        }
        if let Some(workbench) = &self.plan.workbench {
            console.set_keyboard(Keyboard::Console);
            workbench.serve(console);
        }
        let outcome = self.watch.during(console.frame() + 1, console.interrupt(), || console.step());
        for error in self.captures.add_frame(console) {
            terminal::report(&error);
            self.has_failed = true;
        }
        session.end_frame(outcome)
    }

    /// An edit may have given the cart another id, and so another save file.
    fn follow_cart_id(&mut self, session: &mut Session) {
        let Some(old) = self.saves.take_if(|saves| saves.cart_id != session.cart().id()) else { return };
        old.store.finish().into_iter().for_each(warn);
        let (store, data) = SaveStore::of_cart(&old.folder, session.cart());
        self.saves = Some(Saves { store, folder: old.folder, cart_id: session.cart().id().to_owned() });
        session.switch_saves(data);
    }

    pub fn store_saves(&self, session: &mut Session) {
        let update = session.take_save_update();
        if let Some(Saves { store, .. }) = &self.saves {
            update.into_iter().for_each(|update| store.update(update));
            store.take_problems().into_iter().for_each(warn);
        }
    }

    pub fn begin_entry(&self, session: &mut Session, prompt: &'static dyn Prompt, text: &str) {
        session.begin_entry(prompt, text, &files::Disk);
        self.watch.begin_entry();
    }

    /// Gives `None` if the entry is waiting for the next frame.
    pub fn resume_entry(&self, session: &mut Session) -> Option<Answer> {
        let answer = self.watch.during_entry(session.console.interrupt(), || session.resume_entry());
        self.store_saves(session);
        answer.inspect(|_| self.watch.end_entry())
    }

    /// Finishes every file, whichever of them fail.
    pub fn finish(mut self, mut session: Session) -> Result<(), Failure> {
        if let Some(launcher) = self.plan.launcher.as_ref().filter(|_| session.status() == Status::Quit) {
            launcher.note_choice(&mut session.console);
        }
        if let Some(workbench) = &self.plan.workbench {
            workbench.finish(&mut session.console);
        }
        if session.is_halted() {
            self.captures.cancel_screenshot();
        }
        if !session.can_be_replayed() && self.plan.record.is_some() {
            warn("The recording holds no reloads and no entries at the prompt, so it may not replay");
        }
        let recorded = self.plan.record.as_ref().and_then(|path| write_recording(&mut session, path).err());
        self.saves.into_iter().flat_map(|saves| saves.store.finish()).for_each(warn);
        for error in recorded.into_iter().chain(self.captures.finish(&session.console)) {
            terminal::report(&error);
            self.has_failed = true;
        }
        if self.has_failed || session.is_halted() { Err(Failure::Reported) } else { Ok(()) }
    }
}

/// Writes the recording of the run so far.
pub fn write_recording(session: &mut Session, path: &Path) -> Result<(), Error> {
    let Some(recording) = session.recording() else { return Ok(()) };
    files::write(path, recording.to_string().as_bytes()).map_err(cannot_write(path))
}

fn warn(message: impl Into<String>) {
    terminal::warn(&Error::new(message));
}
