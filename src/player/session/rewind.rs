//! Going back in time, restarting and reloading. As far as it can, the recording still leads to where the run is.

use std::rc::Rc;

use super::{Script, Session};
use crate::console::debugging::Tracer;
use crate::vm::runtime::jobs::Delivery;
use crate::vm::runtime::snapshot::Snapshot;
use crate::{Cart, Console, Error, Status};

/// The end of a frame, before any input for the next.
pub struct Moment {
    pub snapshot: Snapshot,
    pub frame: u64,
    cart: Rc<Cart>,
    is_altered: bool,
    unseen_saves: super::saves::Keys,
}

/// A moment that can be returned to from anywhere, since it has the recording that leads to it.
pub struct Bookmark {
    moment: Moment,
    recording: Option<Script>,
}

impl Session {
    /// There is none unless the program is waiting for its next frame.
    pub fn moment(&mut self) -> Option<Moment> {
        Some(Moment {
            snapshot: self.console.snapshot()?,
            frame: self.console.frame(),
            cart: Rc::clone(&self.cart),
            is_altered: self.is_altered,
            unseen_saves: self.stored.unseen.clone(),
        })
    }

    pub fn bookmark(&mut self) -> Option<Bookmark> {
        Some(Bookmark { moment: self.moment()?, recording: self.recording.clone() })
    }

    /// Goes back to a moment that led to the present.
    pub fn go_back(&mut self, moment: &Moment) {
        self.recording.iter_mut().for_each(|recording| recording.forget_after(moment.frame));
        self.restore(moment);
    }

    pub fn go_to(&mut self, bookmark: &Bookmark) {
        self.recording.clone_from(&bookmark.recording);
        // The bookmark may be from before a restart.
        self.opening = None;
        self.restore(&bookmark.moment);
    }

    fn restore(&mut self, moment: &Moment) {
        self.console.restore(&moment.snapshot);
        (self.cart, self.is_altered) = (Rc::clone(&moment.cart), moment.is_altered);
        self.stored.unseen.clone_from(&moment.unseen_saves);
        self.follow_stored_saves();
        self.hand_to_player();
    }

    /// Starts a cart from its first frame, with the saves as they are and a new recording.
    pub fn restart(&mut self, cart: Rc<Cart>) {
        self.hand_to_player();
        let seed = self.chosen_seed.unwrap_or_else(|| self.fresh_seeds.bits());
        self.console.restart(&cart, seed);
        self.console.show_screen();
        *self.console.job_delivery() = Delivery::Live;
        self.console.set_saves(self.stored.data.clone());
        self.stored.unseen.clear();
        self.recording = Some(Script::recording(&cart, seed, self.stored.data.clone(), true, true));
        (self.cart, self.is_altered, self.opening) = (cart, false, Some(self.console.standstill()));
    }

    /// Plays again unseen, from a moment or else the start, to the end of a frame or until the tracer stops
    /// it, and has a look there. It can't if the code has changed since. From the start it plays only frame 1.
    pub fn replay_aside<T>(
        &mut self,
        from: Option<&Moment>,
        to: u64,
        tracer: Tracer,
        look: impl FnOnce(&mut Console) -> T,
    ) -> Option<T> {
        let (recording, opening) = (self.recording.as_ref()?, self.opening.as_ref());
        let is_same_code = from.map_or(to == 1 && !self.is_altered && opening.is_some(), |from| {
            Rc::ptr_eq(&from.cart, &self.cart)
        });
        let replay = |console: &mut Console| {
            match from {
                Some(from) => console.restore(&from.snapshot),
                None => opening.into_iter().for_each(|opening| console.go_to(opening)),
            }
            *console.tracer() = tracer;
            if recording.times_jobs {
                *console.job_delivery() = Delivery::Replayed(recording.job_frames());
            }
            while console.frame() < to {
                recording.give_frame(console.frame() + 1, console);
                if console.step_within(None) != Some(Ok(Status::Running)) {
                    break;
                }
            }
            look(console)
        };
        (is_same_code && !self.console.has_entry()).then(|| self.console.aside(replay))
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
        let fits = self.console.reload(cart)?;
        if fits {
            (self.cart, self.is_altered) = (Rc::clone(cart), true);
            (self.status, self.is_halted) = (Status::Running, false);
        }
        Ok(fits)
    }

    /// The program runs again, and a script has no more say in it.
    fn hand_to_player(&mut self) {
        (self.status, self.is_halted, self.script) = (Status::Running, false, None);
        self.stop_replaying_jobs();
    }
}
