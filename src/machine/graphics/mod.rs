//! Drawing: a [`Pen`] puts shapes, text, images and maps on borrowed pixels, as a [`DrawState`] directs.
//!
//! Coordinates are doubles of any size and are rounded down. A NaN among them draws nothing.

mod bitmap_font;
mod blend;
mod collision;
mod error;
mod font;
mod frames;
mod geometry;
mod image;
mod lanes;
mod lines;
mod map;
mod map_drawing;
mod near_lines;
mod paint;
mod pen;
mod property;
mod routes;
mod screen;
mod shapes;
mod sheet;
mod sprites;
mod state;
#[cfg(test)]
mod tests;
mod text;
mod text_screen;
mod warp;

pub use bitmap_font::{BitmapFont, BitmapGlyph};
pub use blend::Blend;
pub use collision::{Bounds, overlap};
pub use error::GraphicsError;
pub use frames::{Frames, Tag};
pub use image::{Image, TRANSPARENT};
pub use map::{AnimationFrame, Cell, ImageLayer, Layer, LayerContent, Map, Placement, TileLayer, Tileset};
pub use paint::PaintScratch;
pub use pen::Pen;
pub use property::{Properties, Property, property_named, table_size};
pub use screen::SCREEN_REACH;
pub use sheet::{Flips, Sheet};
pub use state::{DrawState, colour};
pub use text::Font;
pub use text_screen::TextScreen;
