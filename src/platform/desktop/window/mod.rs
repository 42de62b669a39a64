//! The window, with its keyboard, mouse and gamepads. It must be made on the system's main thread.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "unix/mod.rs")]
mod os;
#[cfg(not(target_os = "macos"))]
mod scan_codes;
mod system;

use std::time::{Duration, Instant};

#[cfg(feature = "gamepad")]
use super::gamepads::Gamepads;
use super::icon::Icon;
use crate::machine::picture::Picture;
use crate::player::controls::Event;
use crate::player::screen::Screen;
use crate::player::viewport::{Patch, Viewport};
pub use os::{has_display, prepare_process};
use system::{Heard, NoWindow, Room, System};

/// The width that a window opens at on an ordinary monitor, unless it is given a scale.
const USUAL_WIDTH: f32 = 768.0;

/// What a title bar and a frame add to a window's height on an ordinary monitor, at most.
const FRAME_HEIGHT: f32 = 40.0;

const ICON_SIDE: u32 = 64;

/// minifb does not say when part of the window is uncovered, so even a still picture is sent this often.
const REPAINT_INTERVAL: Duration = Duration::from_millis(200);

/// The usual scale, or the largest that fits the display.
fn first_scale(picture: &Picture, room: Option<Room>) -> usize {
    let density = room.map_or(1.0, |room| room.density);
    let usual = (USUAL_WIDTH * density) as usize / picture.width;
    let fitting = room.map_or(usual, |Room { size: (width, height), .. }| {
        let inside = height.saturating_sub((FRAME_HEIGHT * density) as usize);
        Viewport::fit(picture, (width, inside)).scale
    });
    usual.min(fitting).max(1)
}

/// Whose window it is.
pub enum Owner<'a> {
    Xfvm,
    /// An exported game.
    Game {
        name: &'a str,
        icon: &'a Icon,
    },
}

pub struct Window {
    /// This is before `native`, so that it is dropped first.
    system: Box<dyn System>,
    native: minifb::Window,
    /// What follows the cart's title in the window's.
    title_suffix: &'static str,
    is_closed: bool,
    /// The user has asked to close it, and the system has left that to us.
    is_asked_to_close: bool,
    pub screen: Screen,
    /// When the whole buffer must next be sent.
    repaint_at: Instant,
    /// Touchpads scroll by less than a step at a time.
    part_steps: f32,
    #[cfg(feature = "gamepad")]
    gamepads: Option<Gamepads>,
}

fn caption(title: &str, suffix: &str) -> String {
    let title = title.chars().take(200).map(|letter| if letter.is_control() { ' ' } else { letter });
    title.collect::<String>() + suffix
}

impl Window {
    pub fn open(title: &str, owner: Owner, picture: Picture, scale: Option<usize>) -> Result<Self, NoWindow> {
        let (class, title_suffix) = match owner {
            Owner::Xfvm => ("xfvm", " - XFVM"),
            Owner::Game { name, .. } => (name, ""),
        };
        let size_for = |room| {
            let scale = scale.unwrap_or_else(|| first_scale(&picture, room));
            (picture.width * scale, picture.height * scale)
        };
        let (mut system, native) = os::open(&caption(title, title_suffix), &caption(class, ""), size_for)?;
        system.set_icon(&match owner {
            Owner::Xfvm => Icon::of_xfvm().at_size(ICON_SIDE),
            Owner::Game { icon, .. } => icon.at_size(ICON_SIDE),
        });
        Ok(Self {
            system,
            native,
            title_suffix,
            is_closed: false,
            is_asked_to_close: false,
            screen: Screen::new(picture),
            repaint_at: Instant::now(),
            part_steps: 0.0,
            #[cfg(feature = "gamepad")]
            gamepads: Gamepads::open(),
        })
    }

    pub fn is_open(&self) -> bool {
        !self.is_closed && !self.is_asked_to_close && self.native.is_open()
    }

    /// Turns down a request to close. False if the window has gone already.
    pub fn keep_open(&mut self) -> bool {
        self.is_asked_to_close = false;
        self.is_open()
    }

    pub fn set_title(&mut self, title: &str) {
        self.native.set_title(&caption(title, self.title_suffix));
    }

    /// False if the system gives no way to ask.
    pub fn set_full_screen(&mut self, is_on: bool) -> bool {
        self.system.set_full_screen(is_on)
    }

    /// Shows what has changed, and gives what the player has done since the last call.
    pub fn update(&mut self) -> Vec<Event> {
        self.is_asked_to_close |= self.system.take_close_request();
        self.show();
        let mut heard = Vec::new();
        self.system.listen(&self.native, &mut heard);
        let events = heard.into_iter().filter_map(|heard| self.event_of(heard)).collect::<Vec<_>>();
        #[cfg(feature = "gamepad")]
        let events = [events, std::iter::from_fn(|| self.gamepads.as_mut()?.next_event()).collect()].concat();
        events
    }

    fn event_of(&mut self, heard: Heard) -> Option<Event> {
        match heard {
            Heard::Event(event) => Some(event),
            Heard::Pointer(x, y) => Some(self.screen.mouse_at((x, y), self.system.size(&self.native))),
            Heard::Scroll(distance) => {
                let steps = (self.part_steps + distance) as i16;
                self.part_steps = (self.part_steps + distance).fract();
                (steps != 0).then_some(Event::Wheel(steps))
            }
            Heard::Closed => {
                self.is_closed = true;
                None
            }
        }
    }

    fn show(&mut self) {
        let size @ (width, height) = self.system.size(&self.native);
        let mut patches = self.screen.paint(size);
        if Instant::now() >= self.repaint_at && width * height > 0 {
            (self.repaint_at, patches) = (Instant::now() + REPAINT_INTERVAL, vec![Patch::whole(size)]);
        }
        let pixels = self.screen.pixels();
        let is_sent = patches.is_empty() || self.system.present(pixels, width, &patches);
        if is_sent || self.native.update_with_buffer(pixels, width, height).is_err() {
            self.native.update();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_window_fits_the_display() {
        let scale = |size, density| first_scale(&Picture::blank(256, 240), Some(Room { size, density }));
        assert_eq!(scale((1920, 1040), 1.0), 3);
        assert_eq!(scale((1366, 728), 1.0), 2, "a small laptop");
        assert_eq!(scale((1920, 1020), 1.5), 4);
        assert_eq!(scale((3840, 2080), 2.0), 6);
        assert_eq!(scale((200, 20), 1.0), 1);
    }
}
