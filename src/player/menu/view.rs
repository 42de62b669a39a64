//! How a page of the menu looks.

use crate::machine::graphics::{DrawState, Font, Pen};
use crate::machine::picture::Picture;
use crate::player::colours::{BLUE, HIGHLIGHT, INK, PAPER, YELLOW};
use crate::player::viewport::Viewport;

/// In the menu's own pixels, which are enlarged as a standard cart's would be.
const WIDTH: usize = 216;
const ROW_HEIGHT: usize = 11;
const MARGIN: usize = 6;
/// Where values start.
const SECOND_COLUMN: usize = 76;

/// A page of the menu.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub title: String,
    /// Each has a label, and perhaps a value.
    pub rows: Vec<(String, String)>,
    pub cursor: Option<usize>,
    /// What can be done now, or what went wrong.
    pub hint: String,
}

impl View {
    /// Dims a window's pixels, and draws the page in their middle.
    pub fn draw(&self, pixels: &mut [u32], (width, height): (usize, usize)) {
        pixels.iter_mut().for_each(|pixel| *pixel = *pixel >> 1 & 0x007F_7F7F);
        let scale = (width / 256).min(height / 240).max(1);
        let picture = self.picture(WIDTH.min(width / scale), height / scale);
        let start = |outer: usize, inner: usize| (outer as isize - (inner * scale) as isize) / 2;
        let viewport =
            Viewport { left: start(width, picture.width), top: start(height, picture.height), scale };
        viewport.draw(&picture, None, pixels, width);
    }

    /// Where there is no room for every row, they scroll to keep the cursor in view.
    fn picture(&self, width: usize, room: usize) -> Picture {
        let shown =
            (room.saturating_sub(2 * MARGIN) / ROW_HEIGHT).saturating_sub(2).clamp(1, self.rows.len());
        let first = (self.cursor.unwrap_or(0) + 1).saturating_sub(shown);
        let top_of = |line: usize| (MARGIN + line * ROW_HEIGHT) as f64;
        let mut picture = Picture::blank(width, (shown + 2) * ROW_HEIGHT + 2 * MARGIN);
        let (across, down, left) = (width as f64, picture.height as f64, MARGIN as f64);
        let advance = Font::BuiltIn.cell_size().0 as usize;
        let columns_from = |x: usize| width.saturating_sub(x + MARGIN) / advance;
        let (columns, value_columns) = (columns_from(MARGIN), columns_from(SECOND_COLUMN));

        let state = DrawState::default();
        let mut pen = Pen::on_picture(&state, &mut picture);
        pen.cls(BLUE);
        pen.rectfill(1.0, 1.0, across - 2.0, down - 2.0, PAPER);
        pen.print(Font::BuiltIn, &cut(&self.title, columns), left, top_of(0) - 1.0, YELLOW);
        for (line, (index, (label, value))) in (1..).zip(self.rows.iter().enumerate().skip(first).take(shown))
        {
            if self.cursor == Some(index) {
                pen.rectfill(3.0, top_of(line), across - 6.0, ROW_HEIGHT as f64, HIGHLIGHT);
            }
            pen.print(Font::BuiltIn, &cut(label, columns), left, top_of(line) + 2.0, INK);
            pen.print(
                Font::BuiltIn,
                &cut(value, value_columns),
                SECOND_COLUMN as f64,
                top_of(line) + 2.0,
                INK,
            );
        }
        pen.print(Font::BuiltIn, &cut(&self.hint, columns), left, top_of(shown + 1) + 5.0, BLUE);
        picture
    }
}

/// One line that fits, with a mark if some is left out.
fn cut(text: &str, columns: usize) -> String {
    let letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    match text.chars().count() > columns {
        true => letters.take(columns.saturating_sub(3)).chain("...".chars()).collect(),
        false => letters.collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::palette::Palette;

    #[test]
    fn the_cursor_is_in_view_in_any_window_that_has_room_for_a_row() {
        let rows = vec![("x".repeat(300), "y".repeat(300)); 20];
        for cursor in [0, 19] {
            let view =
                View { title: "A\nB".into(), rows: rows.clone(), cursor: Some(cursor), hint: "C".into() };
            for (width, height) in [(1, 1), (3, 500), (500, 3), (64, 32), (128, 64), (769, 721)] {
                let mut pixels = vec![0; width * height];
                view.draw(&mut pixels, (width, height));
                assert!(
                    width.min(height) < 32 || pixels.contains(&Palette::STANDARD.packed(HIGHLIGHT)),
                    "{width}×{height}"
                );
            }
        }
    }
}
