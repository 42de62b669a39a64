//! What each system adds to minifb's window.
//!
//! minifb opens the window and shows its pixels. It has no full screen, names keys by one layout, and keeps
//! only the last state of the mouse. So a [`System`] listens to the window in the system's own way.

use image::RgbaImage;
use minifb::{MouseMode, ScaleMode, WindowOptions};

use crate::player::controls::Event;
use crate::player::viewport::Patch;

/// Something that has happened to the window.
pub enum Heard {
    Event(Event),
    /// The mouse is here, in the window's pixels.
    Pointer(f32, f32),
    /// Steps of the wheel, away from the player. A touchpad gives parts of a step.
    Scroll(f32),
    /// The window has been closed or destroyed, or its display has gone.
    Closed,
}

impl From<Event> for Heard {
    fn from(event: Event) -> Self {
        Self::Event(event)
    }
}

pub trait System {
    /// Adds all that has happened since the last call, in order. It follows each of minifb's updates.
    fn listen(&mut self, window: &minifb::Window, heard: &mut Vec<Heard>);

    /// Whether the user has asked to close the window. Where this can't tell, minifb closes it.
    fn take_close_request(&mut self) -> bool {
        false
    }

    fn size(&self, window: &minifb::Window) -> (usize, usize) {
        window.get_size()
    }

    /// Shows parts of rows of `0xRRGGBB`. False leaves it to minifb, which sends them all.
    fn present(&mut self, _pixels: &[u32], _width: usize, _patches: &[Patch]) -> bool {
        false
    }

    /// False if the system gives no way to ask. An [`Event::FullScreen`] says when it has happened.
    fn set_full_screen(&mut self, is_on: bool) -> bool;

    fn set_icon(&mut self, _icon: &RgbaImage) {}
}

/// What the display has room for.
#[derive(Clone, Copy)]
pub struct Room {
    /// Without the desktop's panels, where the system tells of those.
    pub size: (usize, usize),
    /// How many of the display's pixels stand for one of an ordinary monitor's.
    pub density: f32,
}

/// Why the system has no window to give.
#[derive(Debug)]
pub struct NoWindow(pub String);

/// The system's part is first, so that it lets go of the window before minifb destroys that.
pub type Opened = (Box<dyn System>, minifb::Window);

pub fn open_minifb(
    title: &str,
    (width, height): (usize, usize),
    borderless: bool,
) -> Result<minifb::Window, NoWindow> {
    let scale_mode = ScaleMode::UpperLeft;
    let options = WindowOptions { resize: true, borderless, scale_mode, ..WindowOptions::default() };
    let mut window = minifb::Window::new(title, width, height, options).map_err(|error| match error {
        minifb::Error::WindowCreate(cause) => NoWindow(cause),
        other => NoWindow(other.to_string()),
    })?;
    // The main context paces frames, and minifb's own pacing would add its sleep to that.
    window.set_target_fps(0);
    Ok(window)
}

/// Where minifb has the mouse, which it follows outside the window too.
#[cfg_attr(target_os = "macos", allow(dead_code))]
pub fn pointer(window: &minifb::Window) -> Option<Heard> {
    window.get_unscaled_mouse_pos(MouseMode::Pass).map(|(x, y)| Heard::Pointer(x, y))
}
