//! Follows the mouse, which minifb can only be polled for.

use minifb::{MouseButton, MouseMode};

use crate::machine::input::{Button, Change};
use crate::machine::picture::Picture;
use crate::player::controls::Controls;
use crate::player::viewport::Viewport;

/// In the order of X11's numbers.
const BUTTONS: [(MouseButton, &str); 3] = [
    (MouseButton::Left, "mouse-left"),
    (MouseButton::Middle, "mouse-middle"),
    (MouseButton::Right, "mouse-right"),
];

/// A press or a release that was heard as it happened, and not by polling.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Click {
    /// From 1: left, middle, right, then the wheel's steps away from the player and towards.
    pub button: u32,
    pub is_down: bool,
    pub place: (f32, f32),
}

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
    pub fn poll(
        &mut self,
        window: &minifb::Window,
        picture: &Picture,
        clicks: impl Iterator<Item = Click>,
        controls: &mut Controls,
    ) {
        let pixel_at = |place| Viewport::fit(picture, window.get_size()).pixel_at(picture, place);
        if let Some(place) = window.get_unscaled_mouse_pos(MouseMode::Pass) {
            self.move_to(pixel_at(place), controls);
        }
        for click in clicks {
            self.move_to(pixel_at(click.place), controls);
            match click.button {
                number @ 1..=3 => set(BUTTONS[number as usize - 1].1, click.is_down, controls),
                4 if click.is_down => controls.pass(Change::Wheel(1)),
                5 if click.is_down => controls.pass(Change::Wheel(-1)),
                _ => {}
            }
        }
        for ((real, name), was_down) in BUTTONS.into_iter().zip(&mut self.down) {
            let down = window.get_mouse_down(real);
            if std::mem::replace(was_down, down) != down {
                set(name, down, controls);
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

    fn move_to(&mut self, (x, y): (i16, i16), controls: &mut Controls) {
        if std::mem::replace(&mut self.pixel, (x, y)) != (x, y) {
            controls.pass(Change::Mouse { x, y });
        }
    }
}

fn set(button: &str, down: bool, controls: &mut Controls) {
    if let Some(button) = Button::named(button) {
        controls.set(button, down);
    }
}
