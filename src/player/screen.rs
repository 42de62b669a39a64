//! All that the player sees: the game's picture, enlarged, under the panels and the menu.
//!
//! Only the picture is the cart's. Nothing that is drawn here is in a capture or a snapshot.

use super::controls::{Event, Pointer};
use super::menu::View;
use super::panel::Panel;
use super::viewport::{Patch, Viewport};
use crate::machine::picture::Picture;

/// What the menu adds to the game and its panels.
#[derive(Clone, Default, PartialEq)]
pub struct Look {
    pub is_crt: bool,
    pub menu: Option<View>,
}

pub struct Screen {
    picture: Picture,
    /// The picture that was last painted, if there has been another since.
    outdated: Option<Picture>,
    overlay: Vec<Panel>,
    look: Look,
    /// Rows of `0xRRGGBB`. Emptying it has everything painted again.
    pixels: Vec<u32>,
    size: (usize, usize),
}

impl Screen {
    pub fn new(picture: Picture) -> Self {
        let (overlay, pixels) = (Vec::new(), Vec::new());
        Self { picture, outdated: None, overlay, look: Look::default(), pixels, size: (0, 0) }
    }

    pub fn set_picture(&mut self, picture: Picture) {
        if picture.width != self.picture.width {
            self.pixels.clear();
        }
        if picture != self.picture {
            self.outdated.get_or_insert(std::mem::replace(&mut self.picture, picture));
        }
    }

    pub fn set_overlay(&mut self, overlay: &[Panel]) {
        if overlay != self.overlay {
            self.overlay = overlay.to_vec();
            self.pixels.clear();
        }
    }

    pub fn set_look(&mut self, look: Look) {
        if look != self.look {
            self.look = look;
            self.pixels.clear();
        }
    }

    /// Tells that the mouse is at a place in a window of some size, and so over the nearest pixel.
    pub fn mouse_at(&self, place: (f32, f32), window: (usize, usize)) -> Event {
        let (x, y) = Viewport::fit(&self.picture, window).pixel_at(&self.picture, place);
        Event::Mouse { x, y, pointer: Pointer { place, window } }
    }

    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    /// Brings the pixels up to date for a window of some size, and gives the parts that have changed.
    pub fn paint(&mut self, size @ (width, height): (usize, usize)) -> Vec<Patch> {
        let is_all_due = self.pixels.is_empty() || size != self.size;
        // A minimised window may have no size.
        if width * height == 0 || !(is_all_due || self.outdated.is_some()) {
            return Vec::new();
        }
        // The borders are cleared only now, as the picture never touches them.
        if is_all_due {
            self.pixels.clear();
            self.pixels.resize(width * height, 0);
            self.size = size;
        }
        let viewport = Viewport::fit(&self.picture, size);
        let old = self.outdated.take().filter(|_| !is_all_due);
        let is_bare = self.overlay.is_empty() && self.look == Look::default();
        viewport.draw(&self.picture, old.as_ref().filter(|_| is_bare), &mut self.pixels, width);
        if self.look.is_crt {
            add_crt_look(&mut self.pixels, width, viewport, &self.picture);
        }
        let mut bottom = height;
        for panel in &self.overlay {
            panel.draw(&mut self.pixels, size, &mut bottom);
        }
        if let Some(menu) = &self.look.menu {
            menu.draw(&mut self.pixels, size);
        }
        match old {
            Some(old) => viewport.changes(&old, &self.picture),
            None => vec![Patch::whole(size)],
        }
    }
}

/// Darkens the gap under each of the picture's lines, and tints columns as a tube's stripes do. No pixel
/// depends on its neighbours, so a change in the picture still changes only its own part of the window.
fn add_crt_look(
    pixels: &mut [u32],
    width: usize,
    Viewport { left, top, scale }: Viewport,
    picture: &Picture,
) {
    /// An eighth of each channel but one.
    const STRIPES: [u32; 3] = [0x0000_1F1F, 0x001F_001F, 0x001F_1F00];
    let pitch = scale.max(2);
    let lit_rows = pitch - (pitch / 3).max(1);
    let rows = pixels.chunks_exact_mut(width).skip(top.max(0) as usize).take(picture.height * scale);
    for (y, row) in rows.enumerate() {
        let shade = if y % pitch < lit_rows { 0 } else { 0x007F_7F7F };
        for triad in row[left.max(0) as usize..].chunks_mut(STRIPES.len()) {
            for (pixel, stripe) in triad.iter_mut().zip(STRIPES) {
                *pixel -= *pixel >> 3 & stripe;
                *pixel -= *pixel >> 1 & shade;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn painting_only_the_changes_gives_what_painting_afresh_gives() {
        let mut random = fastrand::Rng::with_seed(7);
        for is_crt in [false, true].repeat(30) {
            let size = (random.usize(1..90), random.usize(1..70));
            let [old, new] = [(); 2].map(|()| Picture {
                pixels: (0..12 * 9).map(|_| if random.u8(..20) == 0 { 7 } else { 8 }).collect(),
                ..Picture::blank(12, 9)
            });
            let [mut stepped, mut fresh] = [old, new.clone()].map(Screen::new);
            for screen in [&mut stepped, &mut fresh] {
                screen.set_look(Look { is_crt, menu: None });
                screen.paint(size);
            }
            stepped.set_picture(new);
            stepped.paint(size);
            assert_eq!(stepped.pixels(), fresh.pixels());
            assert!(stepped.paint(size).is_empty());
        }
    }
}
