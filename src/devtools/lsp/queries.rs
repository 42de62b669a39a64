//! Answers about the name at the cursor.

use std::path::{Path, PathBuf};

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, Range, TextDocumentPositionParams, TextEdit,
};
use rustc_hash::FxHashSet;

use super::document::{Document, range_of};
use super::workspace::{Workspace, on_disk};
use crate::devtools::check::{Name, Role};
use crate::devtools::testing::{self, file::is_test_file};
use crate::lang::build::Files;
use crate::lang::xforth::lexer::{Lexeme, Token};
use crate::lang::{diagnostic, library, text};
use crate::vm::compile::word::{Action, Word};
use crate::words::reference::split_doc;
use crate::{limits, words};

pub struct Query<'a> {
    workspace: &'a Workspace,
    path: &'a Path,
    document: &'a Document,
    offset: usize,
    token: Option<Lexeme<'a>>,
}

/// What a name stands for.
enum Meaning<'a> {
    Bound(Lexeme<'a>),
    Own(&'a Name),
    Builtin(&'static Word),
}

impl Meaning<'_> {
    fn name(&self) -> &str {
        match self {
            Self::Bound(Lexeme { token: Token::Symbol(name), .. }) => name,
            Self::Bound(_) => "",
            Self::Own(own) => &own.name,
            Self::Builtin(word) => word.name(),
        }
    }

    fn kind(&self) -> CompletionItemKind {
        match self {
            Self::Bound(_) | Self::Own(Name { role: Role::Variable, .. }) => CompletionItemKind::VARIABLE,
            Self::Own(Name { role: Role::Constant, .. }) => CompletionItemKind::CONSTANT,
            Self::Builtin(Word { action: Action::Control(_), .. }) => CompletionItemKind::KEYWORD,
            Self::Own(_) | Self::Builtin(_) => CompletionItemKind::FUNCTION,
        }
    }

    /// Its stack effect, and its text in Markdown.
    fn description(&self) -> (String, String) {
        match self {
            Self::Bound(symbol) => ("( -- x )".into(), format!("Bound on line {}.", symbol.place.line)),
            Self::Own(own) => {
                let (effect, text) = split_doc(own.doc.as_deref().unwrap_or(""));
                let (usual, what) = match own.role {
                    Role::Word => ("", "A word."),
                    Role::Variable => ("( -- address )", "A variable."),
                    Role::Constant => ("( -- x )", "A constant."),
                };
                let effect = if effect.is_empty() { usual.into() } else { format!("( {effect} )") };
                (effect, if text.is_empty() { what.into() } else { text })
            }
            Self::Builtin(word @ Word { text, example: (code, result), .. }) => {
                (word.effect().into(), format!("{text}\n\n```xforth\n{code}  # => {result}\n```"))
            }
        }
    }
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

impl<'a> Query<'a> {
    pub fn at(workspace: &'a Workspace, at: &TextDocumentPositionParams) -> Option<Self> {
        let (path, document) = workspace.documents.iter().find(|(_, it)| it.uri == at.text_document.uri)?;
        // The answers would be about X-Forth's words.
        if crate::lang::of_path(path) == Some(crate::Language::Forth) {
            return None;
        }
        let offset = document.offset_of(at.position);
        Some(Self { workspace, path, document, offset, token: document.token_at(offset) })
    }

    /// Every name that can be used here. Of two that are spelled alike, the first hides the other.
    fn meanings(&self) -> impl Iterator<Item = Meaning<'a>> {
        let test_words = if is_test_file(self.path) { testing::words::WORDS } else { &[] };
        (self.document.bound_at(self.offset).into_iter().rev().map(Meaning::Bound))
            .chain(test_words.iter().map(Meaning::Builtin))
            .chain(self.document.names.iter().map(Meaning::Own))
            .chain(words::all().map(Meaning::Builtin))
    }

    fn meaning(&self) -> Option<Meaning<'a>> {
        let lexeme = self.token.as_ref()?;
        match lexeme.token {
            Token::Word(name) => self.meanings().find(|meaning| meaning.name() == name),
            // Most symbols are keys, which have nothing to do with the word of the same name.
            Token::Symbol(name) => {
                let is_defined_here = |own: &&Name| {
                    own.name == name && (own.line, own.column) == (lexeme.place.line, lexeme.place.column)
                };
                self.document.names.iter().find(is_defined_here).map(Meaning::Own)
            }
            _ => None,
        }
    }

    pub fn hover(&self) -> Option<Hover> {
        let meaning = self.meaning()?;
        let (effect, text) = meaning.description();
        let contents =
            HoverContents::Markup(markdown(format!("```xforth\n{} {effect}\n```\n{text}", meaning.name())));
        Some(Hover { contents, range: Some(self.document.range_of(&self.token.as_ref()?.span)) })
    }

    pub fn completions(&self) -> Vec<CompletionItem> {
        // Editors end a word at `-` or `?`, so each item says what it replaces.
        let start = match &self.token {
            None => self.offset,
            Some(Lexeme { token: Token::Word(_) | Token::Number(_), span, .. }) => span.start,
            Some(_) => return Vec::new(),
        };
        let (range, mut seen) = (self.document.range_of(&(start..self.offset)), FxHashSet::default());
        let item = |meaning: Meaning| {
            let (effect, text) = meaning.description();
            CompletionItem {
                label: meaning.name().into(),
                kind: Some(meaning.kind()),
                detail: Some(effect),
                documentation: Some(Documentation::MarkupContent(markdown(text))),
                text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, meaning.name().into()))),
                ..CompletionItem::default()
            }
        };
        self.meanings().filter(|meaning| seen.insert(meaning.name().to_owned())).map(item).collect()
    }

    /// The library's file with a name, or the game's own that has taken its place.
    fn library_file(&self, name: &str) -> Option<PathBuf> {
        let name = Path::new(library::file(name)?.name);
        let mut files = self.document.names.iter().map(|own| own.file.as_path());
        on_disk(files.find(|file| file.ends_with(name)).unwrap_or(name))
    }

    pub fn definition(&self) -> Option<Location> {
        if let Token::Text(name) = &self.token.as_ref()?.token {
            let beside = self.workspace.canonical(&self.path.with_file_name("").join(&**name)).ok();
            let file = beside.or_else(|| self.library_file(name))?;
            return Some(Location::new(
                self.workspace.uri_of(&file).filter(|_| file.is_file())?,
                Range::default(),
            ));
        }
        match self.meaning()? {
            Meaning::Bound(symbol) => {
                Some(Location::new(self.document.uri.clone(), self.document.range_of(&symbol.span)))
            }
            Meaning::Own(own) => {
                let bytes = self.workspace.read(&on_disk(&own.file)?, limits::SOURCE_BYTES).ok()?;
                let text = text::decode(&bytes).ok()?;
                let range = range_of(&diagnostic::Location::in_text("", &text, own.line, own.column));
                Some(Location::new(self.workspace.uri_of(&own.file)?, range))
            }
            Meaning::Builtin(_) => None,
        }
    }
}
