//! A cart's frame, as the images that the menu draws.

use std::sync::Arc;

use crate::machine::graphics::Image;
use crate::machine::palette;
use crate::{Picture, Profile};

pub struct Pictures {
    /// At the size of the menu's screen.
    pub whole: Arc<Image>,
    /// At half of that.
    pub label: Arc<Image>,
}

impl Pictures {
    /// A smaller screen is enlarged and centred, as the window does it.
    pub fn of(picture: &Picture) -> Self {
        let screen = Profile::Standard.budget();
        let (width, height) = (screen.screen_width, screen.screen_height);
        let scale = width / picture.width();
        let top = (height - scale * picture.height()) / 2;
        let at = |x: usize, y: usize| {
            y.checked_sub(top).and_then(|y| picture.pixel(x / scale, y / scale)).unwrap_or(0)
        };
        let square =
            |x: usize, y: usize| [0, 1, 2, 3].map(|corner| at(2 * x + corner % 2, 2 * y + corner / 2));
        Self {
            whole: image(width, height, at),
            label: image(width / 2, height / 2, |x, y| blend(square(x, y))),
        }
    }
}

fn image(width: usize, height: usize, colour_at: impl Fn(usize, usize) -> u8) -> Arc<Image> {
    let pixels = (0..width * height).map(|index| colour_at(index % width, index / width));
    Arc::new(Image::from_pixels(width, height, pixels).unwrap_or_default())
}

/// The one of four colours that is nearest to their mixed light, which keeps thin bright lines and adds no hue.
fn blend(colours: [u8; 4]) -> u8 {
    let light =
        |channel: usize| colours.iter().map(|&it| u32::from(palette::rgb(it)[channel]).pow(2)).sum::<u32>();
    let mixed = [0, 1, 2].map(|channel| (light(channel) / 4).isqrt());
    let distance = |&colour: &u8| -> u32 {
        palette::rgb(colour)
            .into_iter()
            .zip(mixed)
            .map(|(own, mixed)| mixed.abs_diff(own.into()).pow(2))
            .sum()
    };
    colours.into_iter().min_by_key(distance).unwrap_or(0)
}
