//! What a run needs to know of the editors, whose files are looked after by `devtools/edit`.

use std::sync::Arc;

use super::Rebuild;
use crate::{Cart, Console, Error};

/// The host's side of the editors' cart.
pub trait Workbench: Send + Sync {
    /// Answers the cart, before each of its frames.
    fn serve(&self, console: &mut Console);
    /// Keeps whatever has not been saved, after the last.
    fn finish(&self, console: &mut Console);
    /// The cart then quits, unless the user thinks better of it.
    fn ask_to_close(&self);
    /// The game, if the cart has asked for it to be played.
    fn take_game(&self) -> Option<Rebuild>;
    /// Has the cart show why the game can't be played.
    fn report(&self, error: &Error);
}

pub struct Editors {
    pub cart: Cart,
    pub workbench: Arc<dyn Workbench>,
}
