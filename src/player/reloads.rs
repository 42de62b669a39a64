//! Keeping the running game in step with its source.

use std::rc::Rc;

use super::session::Bookmark;
use super::{Player, Request};
use crate::{Cart, Error};

pub struct Versions {
    /// The last version that could be built, which is what a restart runs.
    newest: Rc<Cart>,
    /// The last version that was taken on. After going back in time, the game is given it again.
    accepted: Rc<Cart>,
    /// Where to return to if the new version fails in its first frame.
    pub fallback: Option<Bookmark>,
}

impl Versions {
    pub fn new(cart: &Rc<Cart>) -> Self {
        Self { newest: Rc::clone(cart), accepted: Rc::clone(cart), fallback: None }
    }
}

impl Player {
    /// Takes on the next build, if there is one, and makes sure that the game has the code that was
    /// last taken on. Call it before each tick. It may run the cart's code.
    pub fn follow_edits(&mut self, next_build: impl FnOnce() -> Option<Result<Cart, Error>>) {
        if self.input.is_rewinding {
            return;
        }
        match next_build() {
            Some(Ok(cart)) if cart.profile() != self.session.cart().profile() => {
                self.show_mistake(
                    Error::new("The profile has changed").hint("run xfvm again for the new one"),
                );
            }
            Some(Ok(cart)) => {
                (self.versions.newest, self.overlays.mistake) = (Rc::new(cart), None);
                self.take_on(Rc::clone(&self.versions.newest));
            }
            Some(Err(mistake)) => self.show_mistake(mistake),
            None if self.session.can_reload() => self.take_on(Rc::clone(&self.versions.accepted)),
            None => {}
        }
    }

    fn take_on(&mut self, cart: Rc<Cart>) {
        let running = self.session.cart();
        if Rc::ptr_eq(&cart, running) || cart.bytes() == running.bytes() {
            self.versions.accepted = Rc::clone(running);
            return;
        }
        let fallback = self.versions.fallback.take().or_else(|| self.session.bookmark());
        let outcome = if self.session.can_reload() { self.session.reload(&cart) } else { Ok(false) };
        if outcome == Ok(false) {
            self.restart(cart);
        }
        (self.versions.fallback, self.versions.accepted) = (fallback, Rc::clone(self.session.cart()));
        match outcome {
            Ok(has_state) => self.remark(if has_state { "Reloaded" } else { "Restarted" }),
            Err(mistake) => {
                self.versions.fallback = None;
                self.show_mistake(mistake);
            }
        }
    }

    /// Starts the newest version from its first frame.
    pub(super) fn restart_newest(&mut self) {
        let is_new = !Rc::ptr_eq(&self.versions.newest, &self.versions.accepted);
        self.overlays.mistake.take_if(|_| is_new);
        (self.versions.accepted, self.versions.fallback) = (Rc::clone(&self.versions.newest), None);
        self.restart(Rc::clone(&self.versions.newest));
    }

    /// Goes back to the old code. Whatever the new code saved is dropped with it.
    pub(super) fn fall_back(&mut self, fallback: &Bookmark, mistake: Error) {
        self.session.go_to(fallback);
        self.input.is_out_of_step = true;
        self.versions.accepted = Rc::clone(self.session.cart());
        self.show_mistake(mistake);
    }

    fn show_mistake(&mut self, mistake: Error) {
        let note =
            if self.session.is_halted() { "" } else { "\n\nThe game carries on with the code that it had." };
        self.overlays.mistake = Some(format!("{mistake}{note}"));
        self.overlays.forget_remark();
        self.requests.push(Request::Mistake(mistake));
    }
}
