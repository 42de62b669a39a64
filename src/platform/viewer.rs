//! A window for a console that something else drives, as the debugger does.

use std::time::Duration;

use crate::{Cart, Change, Console, Error};

pub trait Viewer {
    /// The window opens when the program first uses the screen. A whole frame is heard too.
    fn show(&mut self, console: &Console, is_whole_frame: bool);
    fn time_to_next_frame(&self) -> Duration;
    /// What the player has done since the last call, or `None` once the window has been closed.
    fn take_input(&mut self) -> Option<Vec<Change>>;
}

/// Does some work, which has a viewer if there is a display. Call it on the main thread.
pub fn show_while(
    cart: &Cart,
    work: impl FnOnce(Option<&mut dyn Viewer>) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    #[cfg(feature = "window")]
    if super::has_display() {
        return super::desktop::viewer::show_while(cart, work);
    }
    let _ = cart;
    work(None)
}
