//! The window, with its keyboard, mouse and gamepads. It must be made on the system's main thread.

mod keys;
mod mouse;
mod panel;
mod viewport;
#[cfg(target_os = "linux")]
mod x11;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use minifb::{ScaleMode, WindowOptions};

#[cfg(feature = "gamepad")]
use super::controls::Gamepads;
use super::controls::{Bindings, Controls};
use crate::machine::input::Change;
use crate::machine::picture::Picture;
use mouse::Mouse;
pub use panel::Panel;
use viewport::Viewport;

/// The width that a window opens at, unless it is given a scale.
const USUAL_WIDTH: usize = 768;

/// minifb does not say when part of the window is uncovered, so even a still picture is sent this often.
const REPAINT_INTERVAL: Duration = Duration::from_millis(200);

/// Whether a window is worth trying for. Only X11 and Wayland systems can be without a display.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || ["DISPLAY", "WAYLAND_DISPLAY"].into_iter().any(is_set)
}

fn caption(title: &str) -> String {
    let title = title.chars().take(200).map(|letter| if letter.is_control() { ' ' } else { letter });
    title.collect::<String>() + " - XFVM"
}

pub struct Window {
    native: minifb::Window,
    picture: Picture,
    /// Drawn over the picture, and never seen by the cart or by a capture.
    overlay: Vec<Panel>,
    buffer: Vec<u32>,
    buffer_size: (usize, usize),
    /// When the buffer must next be drawn and sent.
    repaint_at: Instant,
    had_focus: bool,
    controls: Rc<RefCell<Controls>>,
    mouse: Mouse,
    #[cfg(feature = "gamepad")]
    gamepads: Option<Gamepads>,
}

impl Window {
    /// # Errors
    /// Says why the system has no window to give.
    pub fn open(
        title: &str,
        picture: Picture,
        scale: Option<usize>,
        bindings: Bindings,
    ) -> Result<Self, String> {
        let scale = scale.unwrap_or(USUAL_WIDTH / picture.width);
        let options = WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..Default::default() };
        let mut native =
            minifb::Window::new(&caption(title), picture.width * scale, picture.height * scale, options)
                .map_err(|error| match error {
                    minifb::Error::WindowCreate(cause) => cause,
                    other => other.to_string(),
                })?;
        // The main context paces frames, and minifb's own pacing would add its sleep to that.
        native.set_target_fps(0);
        let controls = Rc::new(RefCell::new(Controls::new(bindings)));
        native.set_input_callback(Box::new(keys::Listener(Rc::clone(&controls))));
        #[cfg(feature = "gamepad")]
        let gamepads = Gamepads::open(&mut controls.borrow_mut());
        Ok(Self {
            mouse: Mouse::new(&native),
            native,
            picture,
            overlay: Vec::new(),
            buffer: Vec::new(),
            buffer_size: (0, 0),
            repaint_at: Instant::now(),
            had_focus: false,
            controls,
            #[cfg(feature = "gamepad")]
            gamepads,
        })
    }

    pub fn is_open(&self) -> bool {
        self.native.is_open()
    }

    pub fn set_title(&mut self, title: &str) {
        self.native.set_title(&caption(title));
    }

    pub fn set_picture(&mut self, picture: Picture) {
        if picture.width != self.picture.width {
            self.buffer.clear();
        }
        if picture != self.picture {
            self.picture = picture;
            self.repaint_at = Instant::now();
        }
    }

    pub fn set_overlay(&mut self, overlay: &[Panel]) {
        if overlay != self.overlay {
            self.overlay = overlay.to_vec();
            self.buffer.clear();
        }
    }

    /// Shows what has changed, and gives what the player has done since the last call.
    pub fn update(&mut self) -> Vec<Change> {
        let size = self.native.get_size();
        let is_due = self.buffer.is_empty() || size != self.buffer_size || Instant::now() >= self.repaint_at;
        // A minimised window may have no size.
        if !(is_due && size.0 * size.1 > 0 && self.repaint(size).is_ok()) {
            self.native.update();
        }
        let has_focus = self.native.is_active();
        let mut controls = self.controls.borrow_mut();
        self.mouse.poll(&self.native, &self.picture, &mut controls);
        #[cfg(feature = "gamepad")]
        if let Some(gamepads) = &mut self.gamepads {
            gamepads.poll(&mut controls);
        }
        if std::mem::replace(&mut self.had_focus, has_focus) && !has_focus {
            controls.lose_focus();
        }
        controls.take_changes()
    }

    fn repaint(&mut self, size @ (width, height): (usize, usize)) -> minifb::Result<()> {
        // The borders are cleared only when the buffer is made, as the picture never touches them.
        if std::mem::replace(&mut self.buffer_size, size) != size {
            self.buffer.clear();
        }
        self.buffer.resize(width * height, 0);
        Viewport::fit(&self.picture, size).draw(&self.picture, &mut self.buffer, width);
        let mut bottom = height;
        for panel in &self.overlay {
            panel.draw(&mut self.buffer, size, &mut bottom);
        }
        self.repaint_at = Instant::now() + REPAINT_INTERVAL;
        self.native.update_with_buffer(&self.buffer, width, height)
    }
}
