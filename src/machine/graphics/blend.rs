//! Opacity, tint and blending, as nearly as 56 colours can show them.

use super::image::{Image, TRANSPARENT};
use crate::machine::palette::COLOURS;

/// The colour that results from drawing each colour on each other. It is worked out when a cart is built.
///
/// The table has a row for each colour that is drawn, and a column for each colour underneath. One more
/// column is for a transparent pixel of a canvas.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blend(Image);

impl Blend {
    const COLUMNS: usize = COLOURS + 1;

    /// `mix` is given the colour on top and the one underneath, and gives `None` to leave that as it is.
    pub fn new(mix: impl Fn(u8, Option<u8>) -> Option<u8>) -> Self {
        let unders = || (0..COLOURS as u8).map(Some).chain([None]);
        let pairs = (0..COLOURS as u8).flat_map(|over| unders().map(move |under| (over, under)));
        let results = pairs.map(|(over, under)| mix(over, under).unwrap_or(TRANSPARENT));
        Self(Image::from_pixels(Self::COLUMNS, COLOURS, results).expect("the table is small"))
    }

    /// `None` if the table has the wrong size.
    pub fn from_table(table: Image) -> Option<Self> {
        ((table.width(), table.height()) == (Self::COLUMNS, COLOURS)).then_some(Self(table))
    }

    pub fn table(&self) -> &Image {
        &self.0
    }

    #[inline]
    pub(super) fn mix(&self, over: u8, under: Option<u8>) -> Option<u8> {
        let column = under.map_or(COLOURS as i64, i64::from);
        Some(self.0.texel(column, over.into())).filter(|&colour| colour != TRANSPARENT)
    }
}
