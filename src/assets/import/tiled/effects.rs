//! A layer's opacity, tint and blend mode, as a table of the palette's colours.

use super::element::Element;
use crate::assets::import::Problem;
use crate::machine::graphics::Blend;
use crate::machine::palette::{Palette, Rgb};

/// Mixes one of red, green and blue from the layer and from what is under it, each from 0 to 1.
type Mode = fn(f64, f64) -> f64;

/// The modes that Tiled has, by the formulas of the W3C's Compositing and Blending.
const MODES: [(&str, Mode); 13] = [
    ("normal", |over, _| over),
    ("add", |over, under| over + under),
    ("multiply", |over, under| over * under),
    ("screen", screen),
    ("overlay", |over, under| hard_light(under, over)),
    ("darken", f64::min),
    ("lighten", f64::max),
    ("color-dodge", |over, under| if under == 0.0 { 0.0 } else { (under / (1.0 - over)).min(1.0) }),
    ("color-burn", |over, under| if under == 1.0 { 1.0 } else { 1.0 - ((1.0 - under) / over).min(1.0) }),
    ("hard-light", hard_light),
    ("soft-light", soft_light),
    ("difference", |over, under| (over - under).abs()),
    ("exclusion", |over, under| over + under - 2.0 * over * under),
];

fn screen(over: f64, under: f64) -> f64 {
    over + under - over * under
}

fn hard_light(over: f64, under: f64) -> f64 {
    if over <= 0.5 { 2.0 * over * under } else { screen(2.0 * over - 1.0, under) }
}

fn soft_light(over: f64, under: f64) -> f64 {
    let lightest = if under <= 0.25 { ((16.0 * under - 12.0) * under + 4.0) * under } else { under.sqrt() };
    let reach = if over <= 0.5 { under * (1.0 - under) } else { lightest - under };
    under + (2.0 * over - 1.0) * reach
}

#[derive(Clone, Copy, PartialEq)]
pub struct Effects {
    opacity: f64,
    tint: [f64; 3],
    /// An index into [`MODES`].
    mode: usize,
}

impl Effects {
    pub const NONE: Self = Self { opacity: 1.0, tint: [1.0; 3], mode: 0 };

    /// A layer's own effects, inside a group that has these.
    pub fn with(self, layer: &Element) -> Result<Self, Problem> {
        let (tint, alpha) = colour(layer.word("tintcolor")).unwrap_or(([u8::MAX; 3], u8::MAX));
        let mode = MODES.iter().position(|(name, _)| *name == layer.word("mode")).filter(|&mode| mode > 0);
        Ok(Self {
            opacity: self.opacity * layer.real("opacity", 1.0)?.clamp(0.0, 1.0) * share(alpha),
            tint: [0, 1, 2].map(|channel| self.tint[channel] * share(tint[channel])),
            mode: mode.unwrap_or(self.mode),
        })
    }

    pub fn blend(self, palette: &Palette) -> Blend {
        Blend::new(|over, under| {
            let tinted = |channel: usize| share(palette.rgb(over)[channel]) * self.tint[channel];
            let mixed = |channel: usize| {
                let Some(under) = under else { return tinted(channel) };
                let under = share(palette.rgb(under)[channel]);
                under + (MODES[self.mode].1(tinted(channel), under) - under) * self.opacity
            };
            let rgb = [0, 1, 2].map(|channel| libm::round(mixed(channel) * 255.0) as u8);
            let shows = under.map_or(self.opacity >= 0.5, |under| rgb != palette.rgb(under));
            shows.then(|| palette.nearest(rgb))
        })
    }
}

fn share(level: u8) -> f64 {
    f64::from(level) / 255.0
}

/// `RRGGBB` or `AARRGGBB`, with or without a `#`.
pub fn colour(text: &str) -> Option<(Rgb, u8)> {
    let digits = text.trim_start_matches('#');
    let [alpha, rgb @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    match digits.len() {
        6 => Some((rgb, u8::MAX)),
        8 => Some((rgb, alpha)),
        _ => None,
    }
}
