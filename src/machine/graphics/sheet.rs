//! The grid that cuts an image into sprites or tiles.

use super::error::GraphicsError;
use super::geometry::{Area, whole};
use super::image::Image;
use crate::limits::IMAGE_SIDE;

/// One of the eight ways to lay a cell down. The diagonal flip, which swaps x and y, is done first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flips(u8);

impl Flips {
    pub const NONE: Self = Self(0);

    /// 1 is across, 2 is down and 4 is diagonal. Other bits are ignored.
    pub fn from_bits(bits: u8) -> Self {
        Self(bits & 7)
    }

    pub fn bits(self) -> u8 {
        self.0
    }

    pub fn across(self) -> bool {
        self.0 & 1 != 0
    }

    pub fn down(self) -> bool {
        self.0 & 2 != 0
    }

    pub fn diagonal(self) -> bool {
        self.0 & 4 != 0
    }
}

/// Where an image's cells are, numbered from 0 along the rows. It does not hold the image, which may be a
/// canvas that is still changing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sheet {
    cell_width: u32,
    cell_height: u32,
    margin: u32,
    spacing: u32,
    columns: u32,
    count: u32,
}

impl Sheet {
    /// Cells that touch. Pixels left over at the right and bottom are in no cell.
    pub fn new(image: &Image, cell_width: f64, cell_height: f64) -> Result<Self, GraphicsError> {
        Self::spaced(image, cell_width, cell_height, 0, 0)
    }

    /// Cells with `margin` pixels before the first and `spacing` pixels between them.
    pub fn spaced(
        image: &Image,
        width: f64,
        height: f64,
        margin: u32,
        spacing: u32,
    ) -> Result<Self, GraphicsError> {
        if margin.max(spacing) as usize > IMAGE_SIDE {
            return Err(GraphicsError::Spacing);
        }
        let fit = |side: usize, cell: f64| {
            let (room, cell) = (side as i64 - i64::from(margin), whole(cell));
            (1..=room).contains(&cell).then(|| (room as u32 + spacing) / (cell as u32 + spacing))
        };
        let (Some(columns), Some(rows)) = (fit(image.width(), width), fit(image.height(), height)) else {
            return Err(GraphicsError::CellSize { image: (image.width(), image.height()), width, height });
        };
        let count = columns * rows;
        Ok(Self { cell_width: width as u32, cell_height: height as u32, margin, spacing, columns, count })
    }

    /// The same grid, with no more than this many cells.
    pub fn first_cells(self, count: u32) -> Self {
        Self { count: self.count.min(count), ..self }
    }

    pub fn cell_width(&self) -> u32 {
        self.cell_width
    }

    pub fn cell_height(&self) -> u32 {
        self.cell_height
    }

    pub fn margin(&self) -> u32 {
        self.margin
    }

    pub fn spacing(&self) -> u32 {
        self.spacing
    }

    /// How many cells there are.
    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub(super) fn cell(&self, number: i64) -> Option<Area> {
        let number = u32::try_from(number).ok().filter(|&number| number < self.count())?;
        let left = self.margin + number % self.columns * (self.cell_width + self.spacing);
        let top = self.margin + number / self.columns * (self.cell_height + self.spacing);
        Some(Area::new(left.into(), top.into(), self.cell_width.into(), self.cell_height.into()))
    }
}
