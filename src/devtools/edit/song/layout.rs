//! Which parts of a song's text are channels, and which are comments.

use std::ops::Range;

use crate::assets::import::song::{self, FREE_CHANNEL};

/// What a channel is written onto when it has no commands.
pub const EMPTY_CHANNEL: &str = "t120";

/// A build makes every line end a line feed first, but here each byte must stay where it is.
fn lines_of_music(text: &str) -> Vec<Vec<Range<usize>>> {
    song::paragraphs(&text.replace("\r\n", " \n").replace('\r', "\n"))
}

/// From the first of each channel's commands to the last.
pub fn paragraphs(text: &str) -> Vec<Range<usize>> {
    let whole = |lines: Vec<Range<usize>>| Some(lines.first()?.start..lines.last()?.end);
    lines_of_music(text).into_iter().filter_map(whole).collect()
}

pub fn is_free(paragraph: &str) -> bool {
    paragraph == FREE_CHANNEL
}

/// The text with a space for each byte that is not music, so that the music stays where it is.
pub fn without_comments(paragraph: &str) -> String {
    let mut plain: String = paragraph.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    for line in lines_of_music(paragraph).into_iter().flatten().filter(|_| !is_free(paragraph)) {
        plain.replace_range(line.clone(), &paragraph[line]);
    }
    plain
}

/// The comments in a part of a paragraph, each with a line end.
pub fn comments_in(paragraph: &str, span: Range<usize>, line_end: &str) -> String {
    let lines = lines_of_music(paragraph).concat();
    let gaps = lines.windows(2).map(|pair| pair[0].end..pair[1].start);
    let inside = gaps.filter(|gap| span.start <= gap.start && gap.end <= span.end);
    let comments = inside.flat_map(|gap| paragraph[gap].split(['\n', '\r'])).map(str::trim);
    comments.filter(|comment| !comment.is_empty()).flat_map(|comment| [comment, line_end]).collect()
}
