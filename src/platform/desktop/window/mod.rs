//! The window, with its keyboard, mouse and gamepads. It must be made on the system's main thread.

mod keys;
mod mouse;
#[cfg_attr(not(target_os = "linux"), path = "no_x11.rs")]
mod x11;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use minifb::{ScaleMode, WindowOptions};

#[cfg(feature = "gamepad")]
use super::gamepads::Gamepads;
use crate::machine::input::Change;
use crate::machine::picture::Picture;
use crate::player::controls::{Bindings, Controls};
use crate::player::panel::Panel;
use crate::player::viewport::{Patch, Viewport};
use mouse::Mouse;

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
    x11: Option<x11::Connection>,
    picture: Picture,
    /// The picture that was last sent, if the window has been given another since.
    outdated: Option<Picture>,
    /// Drawn over the picture, and never seen by the cart or by a capture.
    overlay: Vec<Panel>,
    buffer: Vec<u32>,
    buffer_size: (usize, usize),
    /// When the whole buffer must next be sent.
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
            mouse: Mouse::new(),
            x11: x11::Connection::take_over(&native),
            outdated: None,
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
            self.outdated.get_or_insert(std::mem::replace(&mut self.picture, picture));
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
        let is_all_due =
            self.buffer.is_empty() || size != self.buffer_size || Instant::now() >= self.repaint_at;
        // A minimised window may have no size.
        if (is_all_due || self.outdated.is_some()) && size.0 * size.1 > 0 {
            self.repaint(size, is_all_due);
        } else {
            self.native.update();
        }
        let has_focus = self.native.is_active();
        let mut controls = self.controls.borrow_mut();
        let clicks = std::iter::from_fn(|| self.x11.as_mut()?.take_click());
        self.mouse.poll(&self.native, &self.picture, clicks, &mut controls);
        #[cfg(feature = "gamepad")]
        if let Some(gamepads) = &mut self.gamepads {
            gamepads.poll(&mut controls);
        }
        if std::mem::replace(&mut self.had_focus, has_focus) && !has_focus {
            controls.lose_focus();
        }
        controls.take_changes()
    }

    fn repaint(&mut self, size @ (width, height): (usize, usize), is_all_due: bool) {
        // The borders are cleared only when the buffer is made, as the picture never touches them.
        if std::mem::replace(&mut self.buffer_size, size) != size {
            self.buffer.clear();
        }
        self.buffer.resize(width * height, 0);
        let viewport = Viewport::fit(&self.picture, size);
        let old = self.outdated.take().filter(|_| !is_all_due);
        viewport.draw(
            &self.picture,
            old.as_ref().filter(|_| self.overlay.is_empty()),
            &mut self.buffer,
            width,
        );
        let mut bottom = height;
        for panel in &self.overlay {
            panel.draw(&mut self.buffer, size, &mut bottom);
        }
        let patches = match old {
            Some(old) => viewport.changes(&old, &self.picture),
            None => {
                self.repaint_at = Instant::now() + REPAINT_INTERVAL;
                vec![Patch { columns: 0..width, rows: 0..height }]
            }
        };
        let is_sent = self.x11.as_mut().is_some_and(|x11| x11.send(&self.buffer, width, &patches));
        if is_sent || self.native.update_with_buffer(&self.buffer, width, height).is_err() {
            self.native.update();
        }
    }
}
