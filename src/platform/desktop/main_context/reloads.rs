//! Keeping the running game in step with its files.

use std::rc::Rc;

use super::MainContext;
use crate::platform::desktop::rebuilder::Rebuilder;
use crate::platform::run::session::Bookmark;
use crate::platform::terminal;
use crate::{Cart, Error};

pub struct Reloads {
    /// Started when the window opens.
    rebuilder: Option<Rebuilder>,
    has_started: bool,
    /// The last version that could be built, which is what a restart runs.
    pub newest: Rc<Cart>,
    /// The last version that was taken on. After going back in time, the game is given it again.
    accepted: Rc<Cart>,
    /// Where to return to if the new version fails in its first frame.
    pub fallback: Option<Bookmark>,
}

impl Reloads {
    pub fn new(cart: &Rc<Cart>) -> Self {
        let (newest, accepted) = (Rc::clone(cart), Rc::clone(cart));
        Self { rebuilder: None, has_started: false, newest, accepted, fallback: None }
    }
}

impl MainContext<'_> {
    /// Takes on what has been saved, and makes sure that the game has the code that was last taken on.
    pub(super) fn follow_files(&mut self) {
        let Some(rebuild) = self.plan.rebuild.as_ref().filter(|_| self.session.is_shown()) else { return };
        if !std::mem::replace(&mut self.reloads.has_started, true) {
            let started = Rebuilder::start(self.session.cart(), rebuild);
            self.reloads.rebuilder = started.inspect_err(terminal::warn).ok();
        }
        match self.reloads.rebuilder.as_ref().and_then(Rebuilder::take) {
            Some(Ok(cart)) if cart.profile() != self.session.cart().profile() => {
                self.show_mistake(
                    &Error::new("The profile has changed").hint("run xfvm again for the new one"),
                );
            }
            Some(Ok(cart)) => {
                (self.reloads.newest, self.overlays.mistake) = (Rc::new(cart), None);
                self.take_on(Rc::clone(&self.reloads.newest));
            }
            Some(Err(mistake)) => self.show_mistake(&mistake),
            None if self.session.can_reload() => self.take_on(Rc::clone(&self.reloads.accepted)),
            None => {}
        }
    }

    fn take_on(&mut self, cart: Rc<Cart>) {
        let running = self.session.cart();
        if Rc::ptr_eq(&cart, running) || cart.bytes() == running.bytes() {
            self.reloads.accepted = Rc::clone(running);
            return;
        }
        let fallback = self.reloads.fallback.take().or_else(|| self.session.bookmark());
        let outcome = if self.session.can_reload() { self.session.reload(&cart) } else { Ok(false) };
        if outcome == Ok(false) {
            self.restart(cart);
        }
        (self.reloads.fallback, self.reloads.accepted) = (fallback, Rc::clone(self.session.cart()));
        match outcome {
            Ok(has_state) => self.overlays.remark(if has_state { "Reloaded" } else { "Restarted" }),
            Err(mistake) => {
                self.reloads.fallback = None;
                self.show_mistake(&mistake);
            }
        }
    }

    /// Starts the newest version from its first frame.
    pub(super) fn restart_newest(&mut self) {
        let is_new = !Rc::ptr_eq(&self.reloads.newest, &self.reloads.accepted);
        self.overlays.mistake.take_if(|_| is_new);
        (self.reloads.accepted, self.reloads.fallback) = (Rc::clone(&self.reloads.newest), None);
        self.restart(Rc::clone(&self.reloads.newest));
    }

    /// Call it after each frame. An error in the first frame of new code is taken for a mistake in that
    /// code, and the game goes back to the old.
    pub(super) fn judge_new_code(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        let (Some(fallback), Err(mistake)) = (self.reloads.fallback.take(), &outcome) else { return outcome };
        self.session.go_to(&fallback);
        self.player.is_out_of_step = true;
        self.reloads.accepted = Rc::clone(self.session.cart());
        self.show_mistake(mistake);
        Ok(())
    }

    fn show_mistake(&mut self, mistake: &Error) {
        terminal::report(mistake);
        let note =
            if self.session.is_halted() { "" } else { "\n\nThe game carries on with the code that it had." };
        self.overlays.mistake = Some(format!("{mistake}{note}"));
        self.overlays.forget_remark();
    }
}
