//! Where the parts of a page are in the window, for drawing them and for telling what a click is on.

use std::ops::Range;

use super::View;
use crate::player::controls::Pointer;
use crate::player::viewport::Viewport;

// These are in the menu's own pixels, which are enlarged as a standard cart's would be.
const WIDTH: usize = 216;
/// The height of the title, of the hint, and of a row where there is no room to spare.
pub const LINE: usize = 11;
/// Rows grow to this height, so that a finger can tell them apart on a phone.
const TALLEST_ROW: usize = 22;
pub const MARGIN: usize = 6;
/// Where values start.
pub const SECOND_COLUMN: usize = 76;
/// About the middle of a value such as `< 5 >`.
const BETWEEN_ARROWS: usize = SECOND_COLUMN + 10;

/// What a click is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// The left side is all that is left of the middle of the row's value.
    Row {
        index: usize,
        is_left_side: bool,
    },
    TitleOrHint,
    Outside,
}

pub struct Layout {
    pub viewport: Viewport,
    pub width: usize,
    pub height: usize,
    pub row_height: usize,
    /// Where there is no room for every row, they scroll to keep the cursor in view.
    pub shown: Range<usize>,
}

impl Layout {
    pub fn new(view: &View, window: (usize, usize)) -> Self {
        let scale = (window.0 / 256).min(window.1 / 240).max(1);
        let frame = 2 * (LINE + MARGIN);
        let room = (window.1 / scale).saturating_sub(frame);
        // A list with no cursor is only read, and needs no room for fingers.
        let tallest = if view.cursor.is_some() { TALLEST_ROW } else { LINE };
        let row_height = (room / view.rows.len()).clamp(LINE, tallest);
        let count = (room / row_height).clamp(1, view.rows.len());
        let first = (view.cursor.unwrap_or(0) + 1).saturating_sub(count);

        let (width, height) = (WIDTH.min(window.0 / scale), frame + count * row_height);
        let start = |outer: usize, inner: usize| (outer as isize - (inner * scale) as isize) / 2;
        let viewport = Viewport { left: start(window.0, width), top: start(window.1, height), scale };
        Self { viewport, width, height, row_height, shown: first..first + count }
    }

    /// The top of a row that is shown, or of the hint for the one after them.
    pub fn top_of(&self, row: usize) -> usize {
        MARGIN + LINE + (row - self.shown.start) * self.row_height
    }
}

impl Spot {
    pub fn under(pointer: Pointer, view: &View) -> Self {
        let layout = Layout::new(view, pointer.window);
        let Viewport { left, top, scale } = layout.viewport;
        let x = (pointer.place.0 - left as f32) / scale as f32;
        let y = (pointer.place.1 - top as f32) / scale as f32;
        if !(0.0..layout.width as f32).contains(&x) || !(0.0..layout.height as f32).contains(&y) {
            return Self::Outside;
        }
        let is_under = |&row: &usize| (layout.top_of(row)..layout.top_of(row + 1)).contains(&(y as usize));
        match layout.shown.clone().find(is_under) {
            Some(index) => Self::Row { index, is_left_side: x < BETWEEN_ARROWS as f32 },
            None => Self::TitleOrHint,
        }
    }
}
