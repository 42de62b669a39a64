//! The settings that last from one drawing call to the next.

use super::geometry::{Area, whole};
use super::image::TRANSPARENT;
use super::lanes::Mask;
use crate::limits;
use crate::machine::palette::{COLOURS, Palette};
use crate::machine::picture::Picture;
use crate::machine::profile::Profile;

/// The order in which the pixels of each 4×4 block appear as the dither level rises.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
const SOLID: u8 = 16;
/// For each dither level and row of [`BAYER`], the mask of its pixels, twice over.
static PATTERNS: [[[u8; 8]; 4]; SOLID as usize + 1] = {
    let mut patterns = [[[0; 8]; 4]; SOLID as usize + 1];
    let mut index = 0;
    while index < patterns.len() * 32 {
        let (level, y, x) = (index / 32, index / 8 % 4, index % 8);
        patterns[level][y][x] = if (BAYER[y][x % 4] as usize) < level { 0xFF } else { 0 };
        index += 1;
    }
    patterns
};
/// Doubles count every pixel up to here.
const CAMERA_RANGE: i64 = 1 << 53;

const UNCHANGED: [u8; COLOURS] = {
    let mut colours = [0; COLOURS];
    let mut index = 0;
    while index < COLOURS {
        colours[index] = index as u8;
        index += 1;
    }
    colours
};

/// A draw palette has a place for every byte, so that a texel needs no check before it is looked up.
const PLAIN_INKS: [u8; 256] = {
    let mut inks = [TRANSPARENT; 256];
    inks.split_at_mut(COLOURS).0.copy_from_slice(&UNCHANGED);
    inks
};

/// The colour that a number means: rounded down, mod 56. NaN and the infinities are 0.
#[inline]
pub fn colour(number: f64) -> u8 {
    // The bits of numbers from 0 up are in the same order as the numbers.
    if number.to_bits() < (COLOURS as f64).to_bits() { number as i32 as u8 } else { wrapped_colour(number) }
}

#[inline(never)]
fn wrapped_colour(number: f64) -> u8 {
    const COUNT: f64 = COLOURS as f64;
    if number.abs() < 1e15 {
        whole(number).rem_euclid(COLOURS as i64) as u8
    } else {
        ((libm::fmod(libm::floor(number), COUNT) + COUNT) as u8) % COLOURS as u8
    }
}

/// The camera, clip, palettes, dither and text scale.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawState {
    /// What the colours look like. It comes from the cart, and no word changes it.
    pub palette: Palette,
    pub(super) camera_x: i64,
    pub(super) camera_y: i64,
    /// Never starts left of or above the surface.
    pub(super) clip: Area,
    pub(super) text_scale: i64,
    /// Printing draws nothing. No cart can set this: it is how the launcher tells text from scenery.
    pub hides_text: bool,
    /// A bit for each colour that is drawn as another.
    pub(super) recoloured: u64,
    draw_palette: [u8; 256],
    screen_palette: [u8; COLOURS],
    /// How many pixels of every 16 are drawn.
    dither: u8,
}

impl Default for DrawState {
    fn default() -> Self {
        Self {
            palette: Palette::STANDARD,
            camera_x: 0,
            camera_y: 0,
            clip: Area::EVERYWHERE,
            text_scale: 1,
            hides_text: false,
            recoloured: 0,
            draw_palette: PLAIN_INKS,
            screen_palette: UNCHANGED,
            dither: SOLID,
        }
    }
}

impl DrawState {
    /// Takes on each setting of `after` where `before` has another.
    pub fn follow_changes(&mut self, before: &Self, after: &Self) {
        fn follow<T: Clone + PartialEq>(own: &mut T, before: &T, after: &T) {
            if before != after {
                own.clone_from(after);
            }
        }
        let Self {
            camera_x,
            camera_y,
            clip,
            text_scale,
            hides_text: _,
            palette: _,
            recoloured,
            draw_palette,
            screen_palette,
            dither,
        } = self;
        follow(camera_x, &before.camera_x, &after.camera_x);
        follow(camera_y, &before.camera_y, &after.camera_y);
        follow(clip, &before.clip, &after.clip);
        follow(text_scale, &before.text_scale, &after.text_scale);
        follow(dither, &before.dither, &after.dither);
        for colour in 0..COLOURS {
            follow(&mut draw_palette[colour], &before.draw_palette[colour], &after.draw_palette[colour]);
            follow(
                &mut screen_palette[colour],
                &before.screen_palette[colour],
                &after.screen_palette[colour],
            );
        }
        let changed = (0..COLOURS).filter(|&colour| draw_palette[colour] != UNCHANGED[colour]);
        *recoloured = changed.map(|colour| 1 << colour).sum();
    }

    /// Sets what is subtracted from every coordinate. NaN counts as 0.
    pub fn camera(&mut self, x: f64, y: f64) {
        let offset = |at: f64| if at.is_nan() { 0 } else { whole(at).clamp(-CAMERA_RANGE, CAMERA_RANGE) };
        (self.camera_x, self.camera_y) = (offset(x), offset(y));
    }

    /// Confines drawing to a rectangle of the surface, whatever the camera.
    pub fn clip(&mut self, x: f64, y: f64, width: f64, height: f64) {
        self.clip = Area::from_doubles(x, y, width, height).within(Area::EVERYWHERE);
    }

    pub fn noclip(&mut self) {
        self.clip = Area::EVERYWHERE;
    }

    /// Recolours what is drawn next.
    pub fn pal(&mut self, from: u8, to: u8) {
        let (from, to) = (from % COLOURS as u8, to % COLOURS as u8);
        self.draw_palette[usize::from(from)] = to;
        self.recoloured = self.recoloured & !(1 << from) | u64::from(from != to) << from;
    }

    /// Recolours what is shown.
    pub fn screen_pal(&mut self, from: u8, to: u8) {
        self.screen_palette[usize::from(from) % COLOURS] = to % COLOURS as u8;
    }

    /// Resets both palettes.
    pub fn pal_reset(&mut self) {
        (self.draw_palette, self.screen_palette, self.recoloured) = (PLAIN_INKS, UNCHANGED, 0);
    }

    /// Sets the share of pixels that are drawn, to the nearest sixteenth: 0 is none and 1 is all.
    pub fn dither(&mut self, share: f64) {
        self.dither = whole(share * f64::from(SOLID) + 0.5).clamp(0, SOLID.into()) as u8;
    }

    /// Sets how many times larger text is: a whole number, at least 1.
    pub fn text_scale(&mut self, scale: f64) {
        self.text_scale = whole(scale).clamp(1, limits::IMAGE_SIDE as i64);
    }

    /// Whether `pset` is only a bounds check and a store, so that compiled code may do it in line.
    pub fn is_plain(&self) -> bool {
        (self.camera_x, self.camera_y) == (0, 0)
            && self.clip == Area::EVERYWHERE
            && self.recoloured == 0
            && self.is_solid()
    }

    /// Makes a picture what the player sees of the screen's bytes, reusing its memory.
    pub fn show_into(&self, screen: &[u8], profile: Profile, picture: &mut Picture) {
        let budget = profile.budget();
        (picture.width, picture.height) = (budget.screen_width, budget.screen_height);
        picture.palette = self.palette;
        picture.pixels.resize(picture.width * picture.height, 0);
        let pixels = picture.pixels.iter_mut().zip(screen);
        if profile != Profile::Chip8 && self.screen_palette == UNCHANGED {
            // Unlike a table, this remainder vectorises. A subtraction that wraps is never the smaller.
            let reduce = |byte: u8, colours: u8| byte.min(byte.wrapping_sub(colours * COLOURS as u8));
            pixels.for_each(|(pixel, &byte)| *pixel = reduce(reduce(reduce(byte, 4), 2), 1));
        } else {
            let shown: [u8; 256] = std::array::from_fn(|byte| {
                let colour = self.screen_palette[byte % COLOURS];
                if profile == Profile::Chip8 { colour % 2 * 7 } else { colour }
            });
            pixels.for_each(|(pixel, &byte)| *pixel = shown[usize::from(byte)]);
        }
    }

    /// The byte that drawing in a colour from 0 to 55 stores. [`TRANSPARENT`] stays as it is.
    #[inline]
    pub(super) fn ink(&self, colour: u8) -> u8 {
        self.draw_palette[usize::from(colour)]
    }

    #[inline]
    pub(super) fn is_solid(&self) -> bool {
        self.dither == SOLID
    }

    /// Which pixels the dither lets be drawn, from this one rightwards.
    #[inline(always)]
    pub(super) fn pattern(&self, x: i64, y: i64) -> Mask {
        let (row, x) = (&PATTERNS[usize::from(self.dither)][(y & 3) as usize], (x & 3) as usize);
        Mask::repeating([row[x], row[x + 1], row[x + 2], row[x + 3]])
    }

    /// Whether the dither lets a pixel be drawn.
    #[inline]
    pub(super) fn lets_through(&self, x: i64, y: i64) -> bool {
        BAYER[(y & 3) as usize][(x & 3) as usize] < self.dither
    }
}
