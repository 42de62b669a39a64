//! Errors for people: a first line, the place with its source, the chain of calls and a hint.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::text::harmless;

/// Long lines and long messages are cut to about this many characters around what matters.
const LONGEST_EXCERPT: usize = 400;

/// A token in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// The line, and the column that the token has in it.
    pub excerpt: Option<(String, u32)>,
}

impl Location {
    pub fn in_text(file: &str, text: &str, line: u32, column: u32) -> Self {
        let excerpt =
            text.split('\n').nth((line as usize).saturating_sub(1)).map(|text| (text.to_owned(), column));
        Self { file: file.to_owned(), line, column, excerpt }
    }

    /// The line from the token on.
    pub fn rest_of_line(&self) -> &str {
        self.excerpt.as_ref().map_or("", |(text, column)| &text[offset_of(text, *column)..])
    }
}

fn offset_of(text: &str, column: u32) -> usize {
    text.char_indices().nth((column as usize).saturating_sub(1)).map_or(text.len(), |(offset, _)| offset)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Details {
    pub message: String,
    pub location: Option<Location>,
    /// Lines below the excerpt, such as the chain of calls.
    pub notes: Vec<String>,
    pub hint: Option<String>,
}

/// Why a cart could not be built, loaded or run.
///
/// It displays as the `xfvm` command shows it: a line that starts with `ERROR:`, then the place, the
/// source line, the chain of calls and a hint, where there are such.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) Box<Details>);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// The first line, without `ERROR: `.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file, line and column, if the error has a place in the source.
    pub fn place(&self) -> Option<(&str, u32, u32)> {
        self.0.location.as_ref().map(|location| (location.file.as_str(), location.line, location.column))
    }

    /// `kind` starts the first line, as `ERROR` does.
    pub(crate) fn render(&self, kind: &str, in_colour: bool) -> String {
        let Details { message, location, notes, hint } = &*self.0;
        let level = if kind == "ERROR" { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.with_name(kind).primary_title(clean(message)));
        if let Some(location) = location {
            let (line, column) = (location.line as usize, location.column as usize);
            let is_shown = |(_, at): &&(String, u32)| *at == location.column && column < LONGEST_EXCERPT;
            group = match location.excerpt.as_ref().filter(is_shown) {
                Some((text, at)) => {
                    let text = clean(&text.chars().take(2 * LONGEST_EXCERPT).collect::<String>());
                    let start = offset_of(&text, *at);
                    let token = AnnotationKind::Primary.span(start..start + token_length(&text[start..]));
                    group.element(
                        Snippet::source(text).line_start(line).path(clean(&location.file)).annotation(token),
                    )
                }
                None => group.element(Origin::path(clean(&location.file)).line(line).char_column(column)),
            };
        }
        group = group.elements(notes.iter().map(|note| Level::NOTE.no_name().message(clean(note))));
        group = group.elements(hint.iter().map(|hint| Level::HELP.with_name("hint").message(clean(hint))));
        if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Nothing from a cart may reach the terminal as a control sequence, or fill it.
fn clean(text: &str) -> String {
    let mut kept: String = text.chars().take(4 * LONGEST_EXCERPT).collect();
    if kept.len() < text.len() {
        kept.push('…');
    }
    harmless(&kept).replace('\r', " ")
}

/// How much of a line to mark for the token that starts it.
fn token_length(rest: &str) -> usize {
    let mut letters = rest.char_indices();
    match letters.next() {
        Some((_, '"')) => letters.find(|&(_, letter)| letter == '"').map_or(rest.len(), |(at, _)| at + 1),
        Some((_, '[')) if !rest[1..].starts_with(|next: char| next == '\'' || next.is_alphabetic()) => 1,
        Some((_, '[')) => {
            letters.find(|&(_, letter)| letter.is_whitespace()).map_or(rest.len(), |(at, _)| at)
        }
        _ => letters
            .find(|&(_, letter)| letter.is_whitespace() || "[]".contains(letter))
            .map_or(rest.len(), |(at, _)| at),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render("ERROR", false))
    }
}

/// The same as `Display`, so that `unwrap` in a test shows something readable.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\n{self}")
    }
}

impl std::error::Error for Error {}
