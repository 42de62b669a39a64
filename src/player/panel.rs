//! Text that the console itself shows over the game, such as an error.

use super::colours::{BLUE, INK, PAPER, RED, YELLOW};
use super::viewport::Viewport;
use crate::machine::graphics::{DrawState, Font, Pen};
use crate::machine::picture::Picture;

/// Stands where text has been left out.
const CUT: &str = "...";
const MARGIN: usize = 4;

/// Text across the window, laid out for the window's size and not the cart's screen.
#[derive(Clone, PartialEq, Eq)]
pub struct Panel {
    text: String,
    /// The colour of the inner edge and of the first line.
    accent: u8,
    is_at_top: bool,
    /// It is watched during play, so it is small and the game shows through it.
    is_light: bool,
}

impl Panel {
    pub const READOUT_COLUMNS: usize = 93;

    pub fn error(text: &str) -> Self {
        Self::new(text, RED)
    }

    pub fn notice(text: &str) -> Self {
        Self::new(text, YELLOW)
    }

    /// For a frame that is taking too long.
    pub fn stalled(key: &str) -> Self {
        Self::notice(&format!(
            "The program is still busy with one frame.\nPress {key} to stop it and see where."
        ))
    }

    /// Information that has room for [`Self::READOUT_COLUMNS`] characters a line, in all but a tiny window.
    pub fn readout(text: &str) -> Self {
        Self { is_at_top: true, is_light: true, ..Self::new(text, BLUE) }
    }

    fn new(text: &str, accent: u8) -> Self {
        // A message can quote a huge string, and no window could show more than this.
        let lines = text.trim_end().lines().take(200).map(|line| cut(line.chars(), 1_000));
        Self { text: lines.collect::<Vec<String>>().join("\n"), accent, is_at_top: false, is_light: false }
    }

    /// Unless it belongs at the top, it sits on the row `bottom`, which then moves up to its own top.
    pub fn draw(&self, buffer: &mut [u32], size: (usize, usize), bottom: &mut usize) {
        let (picture, viewport) = self.lay_out(size, bottom);
        match self.is_light {
            true => viewport.draw_over(&picture, PAPER, buffer, size.0),
            false => viewport.draw(&picture, None, buffer, size.0),
        }
    }

    fn lay_out(&self, (width, height): (usize, usize), bottom: &mut usize) -> (Picture, Viewport) {
        let scale = (width / if self.is_light { 384 } else { 256 }).min(height / 128).max(1);
        let (advance, line_height) = Font::BuiltIn.cell_size();
        let (advance, line_height) = (advance as usize, line_height as usize);
        let room = |window: usize, cell: usize| ((window / scale).saturating_sub(2 * MARGIN) / cell).max(1);
        let mut rows = self.rows(room(width, advance));
        if rows.len() > room(height, line_height) {
            rows.truncate(room(height, line_height) - 1);
            rows.push((CUT.into(), INK));
        }

        let mut picture = Picture::blank((width / scale).max(1), rows.len() * line_height + 2 * MARGIN);
        let top = if self.is_at_top { 0 } else { bottom.saturating_sub(picture.height * scale) };
        *bottom = if self.is_at_top { *bottom } else { top };
        let edge = if self.is_at_top { picture.height - 1 } else { 0 };
        let viewport = Viewport { left: (width % scale / 2) as isize, top: top as isize, scale };
        let state = DrawState::default();
        let mut pen = Pen::on_picture(&state, &mut picture);
        pen.cls(PAPER);
        pen.rectfill(0.0, edge as f64, width as f64, 1.0, self.accent);
        for (index, (row, colour)) in rows.iter().enumerate() {
            pen.print(Font::BuiltIn, row, MARGIN as f64, (MARGIN + index * line_height) as f64, *colour);
        }
        (picture, viewport)
    }

    /// Wraps prose. A source line is wrapped too, with each part of its marks under the part they mark.
    fn rows(&self, columns: usize) -> Vec<(String, u8)> {
        let mut rows = Vec::new();
        let mut lines = self.text.lines().peekable();
        while let Some(line) = lines.next() {
            let Some((gutter, code)) = split_gutter(line) else {
                let colour = if rows.is_empty() { self.accent } else { INK };
                rows.extend(wrap(line, columns).into_iter().map(|row| (row, colour)));
                continue;
            };
            let marks = lines.next_if(|next| marks_of(next).is_some()).and_then(marks_of).unwrap_or_default();
            let (code, marks): (Vec<char>, Vec<char>) = (code.chars().collect(), marks.chars().collect());
            let width = columns.saturating_sub(gutter.len()).max(1);
            let bare_gutter = format!("{:>1$}", "|", gutter.len());
            for start in (0..code.len().max(marks.len()).max(1)).step_by(width) {
                let part = |letters: &[char]| letters.iter().skip(start).take(width).collect::<String>();
                rows.push((
                    format!("{}{}", if start == 0 { gutter } else { &bare_gutter }, part(&code)),
                    INK,
                ));
                if part(&marks).contains('^') {
                    rows.push((format!("{bare_gutter}{}", part(&marks)), self.accent));
                }
            }
        }
        rows
    }
}

fn cut(mut letters: std::str::Chars, most: usize) -> String {
    let kept: String = letters.by_ref().take(most).collect();
    if letters.next().is_some() { kept + CUT } else { kept }
}

/// What follows the gutter, if this is the line under an excerpt that marks its token.
fn marks_of(line: &str) -> Option<&str> {
    split_gutter(line).map(|(_, code)| code).filter(|code| code.trim_start().starts_with('^'))
}

/// Splits a line of a source excerpt after its `12 |`.
fn split_gutter(line: &str) -> Option<(&str, &str)> {
    let code =
        line.trim_start_matches(|letter: char| letter == ' ' || letter.is_ascii_digit()).strip_prefix('|')?;
    Some(line.split_at(line.len() - code.len()))
}

fn wrap(line: &str, columns: usize) -> Vec<String> {
    let letters: Vec<char> = line.chars().collect();
    let (mut rest, mut rows) = (&letters[..], Vec::new());
    while rest.len() > columns {
        let space = rest[..=columns].iter().rposition(|&letter| letter == ' ').filter(|&at| at > columns / 2);
        rows.push(rest[..space.unwrap_or(columns)].iter().collect());
        rest = &rest[space.map_or(columns, |at| at + 1)..];
    }
    rows.push(rest.iter().collect());
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    const ERROR: &str =
        "ERROR: Undefined token foo\n9 | one two three four foo\n  |                    ^^^\n";

    #[test]
    fn prose_and_source_wrap_and_the_mark_stays_under_its_token() {
        let rows: Vec<String> = Panel::error(ERROR).rows(18).into_iter().map(|row| row.0).collect();
        assert_eq!(
            rows,
            ["ERROR: Undefined", "token foo", "9 | one two three ", "  |four foo", "  |     ^^^"]
        );
    }

    #[test]
    fn text_that_is_left_out_is_marked() {
        assert!(Panel::error(&"x".repeat(1_001)).text.ends_with("x..."));
        let shown = |text: String| Panel::error(&text).lay_out((256, 32), &mut 32).0;
        assert_eq!(shown("a\nb\nc\nd".into()), shown(format!("a\nb\n{CUT}")));
    }

    #[test]
    fn a_panel_reaches_the_bottom_of_any_window() {
        let panel = Panel::error(&ERROR.repeat(9));
        for (width, height) in [(1, 1), (3, 500), (500, 3), (64, 32), (256, 240), (769, 721)] {
            let mut buffer = vec![0; width * height];
            panel.draw(&mut buffer, (width, height), &mut height.clone());
            assert_ne!(buffer[(height - 1) * width + width / 2], 0, "{width}×{height}");
        }
    }

    #[test]
    fn the_game_shows_through_a_readout_in_any_window() {
        let panel = Panel::readout(&"x".repeat(Panel::READOUT_COLUMNS));
        for (width, height) in [(1, 1), (3, 500), (500, 3), (256, 240), (769, 721)] {
            let mut buffer = vec![0x0080_40FC; width * height];
            panel.draw(&mut buffer, (width, height), &mut height.clone());
            assert_eq!(buffer[width / 2], 0x0020_103F, "{width}×{height}");
        }
        assert_eq!(panel.lay_out((768, 720), &mut 720).0.height, 8 + 2 * MARGIN, "one line");
    }
}
