//! Follows the mouse, which minifb can only be polled for.

use minifb::{MouseButton, MouseMode};

use super::viewport::Viewport;
use crate::host::play::controls::Controls;
use crate::machine::input::{Button, Change};
use crate::machine::picture::Picture;

const BUTTONS: [(MouseButton, &str); 3] = [
    (MouseButton::Left, "mouse-left"),
    (MouseButton::Right, "mouse-right"),
    (MouseButton::Middle, "mouse-middle"),
];

/// The mouse as it was last seen.
pub struct Mouse {
    pixel: (i16, i16),
    down: [bool; 3],
    /// Touchpads scroll by less than a step at a time.
    part_steps: f32,
    scroll_per_step: f32,
}

impl Mouse {
    pub fn new() -> Self {
        // minifb passes on each platform's own unit and direction.
        let scroll_per_step = match std::env::var_os("WAYLAND_DISPLAY") {
            _ if cfg!(windows) => 12.0,
            Some(name) if !name.is_empty() => -15.0,
            _ => 1.0,
        };
        Self { pixel: (0, 0), down: [false; 3], part_steps: 0.0, scroll_per_step }
    }

    /// Passes on what the window's last update changed. Call it once an update.
    pub fn poll(&mut self, window: &minifb::Window, picture: &Picture, controls: &mut Controls) {
        if let Some(place) = window.get_unscaled_mouse_pos(MouseMode::Pass) {
            let (x, y) = Viewport::fit(picture, window.get_size()).pixel_at(picture, place);
            if std::mem::replace(&mut self.pixel, (x, y)) != (x, y) {
                controls.pass(Change::Mouse { x, y });
            }
        }
        for ((real, name), was_down) in BUTTONS.into_iter().zip(&mut self.down) {
            let down = window.get_mouse_down(real);
            if std::mem::replace(was_down, down) != down
                && let Some(button) = Button::named(name)
            {
                controls.set(button, down);
            }
        }
        if let Some((_, scroll)) = window.get_scroll_wheel() {
            self.part_steps += scroll / self.scroll_per_step;
            let steps = self.part_steps as i16;
            self.part_steps = self.part_steps.fract();
            if steps != 0 {
                controls.pass(Change::Wheel(steps));
            }
        }
    }
}
