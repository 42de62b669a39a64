//! A position in Forth source, and the ways to move it on.

use crate::lang::diagnostic::Location;

#[derive(Clone, Copy)]
pub struct File<'a> {
    /// Its name in the cart, and on the disk.
    pub name: &'a str,
    pub path: &'a str,
    pub text: &'a str,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    file: File<'a>,
    offset: usize,
}

impl Token<'_> {
    /// As the dictionary has it.
    pub fn name(&self) -> String {
        self.text.to_ascii_lowercase()
    }

    pub fn location(&self) -> Location {
        let before = &self.file.text[..self.offset];
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Location::in_text(self.file.path, self.file.text, line as u32, column as u32)
    }
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    file: File<'a>,
    offset: usize,
}

fn is_space(letter: char) -> bool {
    letter <= ' '
}

impl<'a> Source<'a> {
    pub fn of(file: File<'a>) -> Self {
        Self { file, offset: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.file.text[self.offset..]
    }

    pub fn token(&mut self) -> Option<Token<'a>> {
        let rest = self.rest().trim_start_matches(is_space);
        let text = rest.split(is_space).next().filter(|text| !text.is_empty())?;
        let offset = self.file.text.len() - rest.len();
        self.offset = offset + text.len();
        Some(Token { text, file: self.file, offset })
    }

    /// The name that a word takes, which must be on its line.
    pub fn name(&mut self) -> Option<Token<'a>> {
        let line = self.rest().split('\n').next()?;
        if line.chars().all(is_space) { None } else { self.token() }
    }

    /// The text up to a delimiter, or to the end of the line.
    pub fn up_to(&mut self, delimiter: char, has_escapes: bool) -> &'a str {
        let line = self.rest().split('\n').next().unwrap_or_default();
        let inside = line.strip_prefix(is_space).unwrap_or(line);
        let mut is_escaped = false;
        let end = inside.find(|letter| {
            let is_end = letter == delimiter && !is_escaped;
            is_escaped = has_escapes && letter == '\\' && !is_escaped;
            is_end
        });
        self.offset += line.len() - inside.len() + end.map_or(inside.len(), |end| end + 1);
        &inside[..end.unwrap_or(inside.len())]
    }

    /// The rest of a `(` comment, which may span lines.
    pub fn comment(&mut self) -> &'a str {
        let rest = self.rest();
        let inside = rest.split(')').next().unwrap_or_default();
        self.offset += rest.len().min(inside.len() + 1);
        inside
    }
}

/// The files that a text includes by name.
pub fn included_names(text: &str) -> Vec<&str> {
    let (mut source, mut names, mut string) =
        (Source::of(File { name: "", path: "", text }), Vec::new(), None);
    while let Some(token) = source.token() {
        let last_string = string.take();
        match token.name().as_str() {
            "\\" => _ = source.up_to('\n', false),
            "(" => _ = source.comment(),
            "s\"" => string = Some(source.up_to('"', false)),
            "include" | "require" | "needs" => names.extend(source.name().map(|name| name.text)),
            "included" | "required" => names.extend(last_string),
            _ => {}
        }
    }
    names
}
