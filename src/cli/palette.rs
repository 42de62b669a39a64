//! `xfvm palette`.

use std::io::Cursor;
use std::path::PathBuf;

use image::{ImageFormat, RgbImage};

use super::file::protect_inputs;
use super::{Failure, Outcome};
use crate::assets::import::palettes;
use crate::machine::palette::{COLOURS, Palette};
use crate::platform::{files, terminal};
use crate::{Cart, Error, assets};

#[derive(clap::Args)]
pub struct Options {
    /// A cart, a source file or a game's folder, whose colours to write in place of the console's
    game: Option<PathBuf>,
    /// The .gpl, .hex or .png file to write [default: print them as a .hex file has them]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Outcome {
    let cart = options.game.as_ref().map(Cart::open).transpose()?;
    let palette = cart.as_ref().map_or(Palette::STANDARD, |cart| assets::palette_of(cart.contents()));
    let Some(output) = &options.output else { return Ok(terminal::say(&palettes::to_hex(&palette))?) };
    let named = |why: &str| Error::new(format!("{}: {why}", output.display()));
    let ending = output.extension().unwrap_or_default().to_ascii_lowercase();
    let bytes = match ending.to_str() {
        Some("hex") => palettes::to_hex(&palette).into_bytes(),
        Some("gpl") => palettes::to_gpl(&palette, cart.as_ref().map_or("XFVM", Cart::title)).into_bytes(),
        Some("png") => strip(&palette).map_err(|error| named(&error.to_string()))?,
        _ => return Err(Failure::Usage(named("A palette is written as a .gpl, .hex or .png file"))),
    };
    if let Some(cart) = &cart {
        protect_inputs(&cart.built.inputs, output)?;
    }
    files::write(output, &bytes).map_err(|error| named(&format!("Can't write the palette: {error}")))?;
    Ok(terminal::say(&format!("Wrote {COLOURS} colours to {}\n", output.display()))?)
}

/// A PNG file with a pixel for each colour.
fn strip(palette: &Palette) -> image::ImageResult<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let strip = RgbImage::from_fn(COLOURS as u32, 1, |colour, _| palette.rgb(colour as u8).into());
    strip.write_to(&mut file, ImageFormat::Png).map(|()| file.into_inner())
}
