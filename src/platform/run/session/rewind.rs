//! Going back in time, restarting and reloading. As far as it can, the recording still leads to where the run is.

use std::rc::Rc;

use super::{Event, Script, Session};
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::snapshot::Snapshot;
use crate::{Button, Cart, Change, Error, Status};

/// The end of a frame, before any input for the next.
pub struct Moment {
    pub snapshot: Snapshot,
    pub frame: u64,
    cart: Rc<Cart>,
    is_altered: bool,
}

/// A moment that can be returned to from anywhere, since it has the recording that leads to it.
pub struct Bookmark {
    moment: Moment,
    recording: Option<Script>,
}

impl Session<'_> {
    /// There is none while code is in progress, as it always is in a program that uses `flip`.
    pub fn moment(&mut self) -> Option<Moment> {
        let (snapshot, frame) = (self.console.snapshot()?, self.console.frame());
        Some(Moment { snapshot, frame, cart: Rc::clone(&self.cart), is_altered: self.is_altered })
    }

    pub fn bookmark(&mut self) -> Option<Bookmark> {
        Some(Bookmark { moment: self.moment()?, recording: self.recording.clone() })
    }

    /// Goes back to a moment that led to the present.
    pub fn go_back(&mut self, moment: &Moment) {
        self.restore(moment);
        self.recording.iter_mut().for_each(|recording| recording.forget_after(moment.frame));
    }

    pub fn go_to(&mut self, bookmark: &Bookmark) {
        self.restore(&bookmark.moment);
        self.recording.clone_from(&bookmark.recording);
    }

    fn restore(&mut self, moment: &Moment) {
        self.console.restore(&moment.snapshot);
        (self.cart, self.is_altered) = (Rc::clone(&moment.cart), moment.is_altered);
        self.hand_to_player();
    }

    /// Starts a cart from its first frame, with the saves as they are and a new recording.
    pub fn restart(&mut self, cart: Rc<Cart>) {
        self.hand_to_player();
        let (seed, saves) = (self.plan.seed.unwrap_or_else(super::fresh_seed), self.console.vm.saves.clone());
        self.console.restart(&cart, seed);
        self.console.vm.show_screen();
        self.console.vm.jobs.delivery = Delivery::Live;
        self.recording = Some(Script::recording(&cart, seed, saves.all().clone(), true, true));
        self.console.vm.saves = saves;
        (self.cart, self.is_altered) = (cart, false);
    }

    /// Whether new code can take over the program's state. If not, it has to restart.
    pub fn can_reload(&self) -> bool {
        self.console.can_reload() && (self.status == Status::Running || self.is_halted)
    }

    /// Gives false if the state doesn't fit the new code.
    ///
    /// # Errors
    /// The new top-level code failed, and nothing has changed.
    pub fn reload(&mut self, cart: &Rc<Cart>) -> Result<bool, Error> {
        let (frame, interrupt) = (self.console.frame() + 1, self.console.vm.interrupt.clone());
        let fits = self.watch.during(frame, interrupt, || self.console.reload(cart))?;
        if fits {
            (self.cart, self.is_altered) = (Rc::clone(cart), true);
            (self.status, self.is_halted) = (Status::Running, false);
        }
        Ok(fits)
    }

    /// The program runs again, and a script has no more say in it.
    fn hand_to_player(&mut self) {
        (self.status, self.is_halted, self.script) = (Status::Running, false, None);
        self.watch.end_entry();
        self.stop_replaying_jobs();
    }

    /// Has the next frame see the buttons and the mouse as they really are, whatever it has missed.
    pub fn catch_up(&mut self, down: &[Button], (x, y): (i16, i16)) {
        if self.is_replaying() {
            return;
        }
        for button in Button::all() {
            match (self.console.vm.machine.devices.input.is_down(button), down.contains(&button)) {
                (false, true) => self.deliver(Event::Input(Change::Down(button))),
                (true, false) => self.deliver(Event::Input(Change::Up(button))),
                _ => {}
            }
        }
        if self.console.vm.machine.devices.input.mouse() != (x, y) {
            self.deliver(Event::Input(Change::Mouse { x, y }));
        }
    }

    /// Gives the next frame something that the player did, unless a recording is playing in their place.
    pub fn apply(&mut self, change: Change) {
        if !self.is_replaying() {
            self.deliver(Event::Input(change));
        }
    }

    fn is_replaying(&self) -> bool {
        self.replay_end().is_some_and(|last| self.console.frame() < last)
    }

    pub fn cart(&self) -> &Rc<Cart> {
        &self.cart
    }

    /// Whether the recording holds everything that the run has depended on.
    pub fn can_be_replayed(&self) -> bool {
        !self.is_altered
    }
}
