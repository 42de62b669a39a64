//! Song files: MML, a paragraph a channel, with comments.
//!
//! ```text
//! # The tune
//! t140 l8 o5 c e g e   ; bar 1
//!            d f a f   ; bar 2
//!
//! -                    # channel 1 is left free
//!
//! t140 o3 c c d d
//! ```

use std::ops::Range;

use super::Problem;
use crate::machine::sound::{Chip, Ending, MML_CHANNELS, SoundError};

/// A paragraph that holds only this leaves its channel free.
pub const FREE_CHANNEL: &str = "-";

/// For each channel, the bytes of each of its lines that are music, without comments and the space around.
pub fn paragraphs(text: &str) -> Vec<Vec<Range<usize>>> {
    let (mut paragraphs, mut start) = (vec![Vec::new()], 0);
    for line in text.split_inclusive('\n') {
        let music = line[..comment_start(line).unwrap_or(line.len())].trim_end();
        if line.trim().is_empty() {
            paragraphs.push(Vec::new());
        } else if let Some(lines) = paragraphs.last_mut().filter(|_| !music.is_empty()) {
            lines.push(start + music.len() - music.trim_start().len()..start + music.len());
        }
        start += line.len();
    }
    paragraphs.retain(|lines| !lines.is_empty());
    paragraphs
}

/// A comment starts at `//`, or at a `#` or `;` that starts a word. Elsewhere those two are MML.
fn comment_start(line: &str) -> Option<usize> {
    let starts_word = |at: usize| line[..at].chars().next_back().is_none_or(char::is_whitespace);
    let mut marks = line.match_indices(['#', ';', '/']);
    let comment =
        marks.find(|&(at, mark)| if mark == "/" { line[at..].starts_with("//") } else { starts_word(at) });
    comment.map(|(at, _)| at)
}

/// The MML of each channel, which is known to play.
pub fn parts(text: &str) -> Result<Vec<String>, Problem> {
    let mut parts = Vec::new();
    for (channel, lines) in paragraphs(text).into_iter().enumerate() {
        if channel == MML_CHANNELS {
            let mistake =
                format!("a song has up to {MML_CHANNELS} paragraphs, one a channel, and this is one more");
            return Err(Problem::Mistake(mistake).at(place_of(text, lines[0].start)));
        }
        let mut part = Vec::from_iter(lines.iter().map(|line| &text[line.clone()])).join("\n");
        if part == FREE_CHANNEL {
            part.clear();
        }
        if let Err(SoundError::Mml { error, .. }) = Chip::default().music_on(channel, &part, Ending::Loop) {
            // Where each character of the part is in the file. A line's end stands for the `\n` after it.
            let mut offsets = lines.iter().flat_map(|line| {
                text[line.clone()].char_indices().map(|(at, _)| line.start + at).chain([line.end])
            });
            let offset = offsets.nth(error.position.saturating_sub(1)).unwrap_or(lines[0].start);
            let mistake = format!("{:?} {}", error.character, error.problem);
            return Err(Problem::Mistake(mistake).at(place_of(text, offset)));
        }
        parts.push(part);
    }
    Ok(parts)
}

fn place_of(text: &str, offset: usize) -> String {
    let before = &text[..offset];
    let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
    format!("line {}, column {column}", crate::assets::text::line_of(before.as_bytes()))
}
