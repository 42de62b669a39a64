//! How a page of the menu looks.

use super::layout::{LINE, Layout, MARGIN, SECOND_COLUMN};
use crate::machine::graphics::{DrawState, Font, Pen};
use crate::machine::picture::Picture;
use crate::player::colours::{BLUE, HIGHLIGHT, INK, PAPER, YELLOW};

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
    pub fn draw(&self, pixels: &mut [u32], window: (usize, usize)) {
        pixels.iter_mut().for_each(|pixel| *pixel = *pixel >> 1 & 0x007F_7F7F);
        let layout = Layout::new(self, window);
        layout.viewport.draw(&self.picture(&layout), None, pixels, window.0);
    }

    fn picture(&self, layout: &Layout) -> Picture {
        let mut picture = Picture::blank(layout.width, layout.height);
        let (across, down, left) = (layout.width as f64, layout.height as f64, MARGIN as f64);
        let advance = Font::BuiltIn.cell_size().0 as usize;
        let columns_from = |x: usize| layout.width.saturating_sub(x + MARGIN) / advance;
        let (columns, value_columns) = (columns_from(MARGIN), columns_from(SECOND_COLUMN));

        let state = DrawState::default();
        let mut pen = Pen::on_picture(&state, &mut picture);
        pen.cls(BLUE);
        pen.rectfill(1.0, 1.0, across - 2.0, down - 2.0, PAPER);
        pen.print(Font::BuiltIn, &cut(&self.title, columns), left, MARGIN as f64 - 1.0, YELLOW);
        for index in layout.shown.clone() {
            let (label, value) = &self.rows[index];
            let top = layout.top_of(index);
            if self.cursor == Some(index) {
                pen.rectfill(3.0, top as f64, across - 6.0, layout.row_height as f64, HIGHLIGHT);
            }
            let text_top = (top + (layout.row_height - LINE) / 2 + 2) as f64;
            pen.print(Font::BuiltIn, &cut(label, columns), left, text_top, INK);
            pen.print(Font::BuiltIn, &cut(value, value_columns), SECOND_COLUMN as f64, text_top, INK);
        }
        let hint_top = layout.top_of(layout.shown.end) + 5;
        pen.print(Font::BuiltIn, &cut(&self.hint, columns), left, hint_top as f64, BLUE);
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
