//! The open files, laid over the disk, and what the checker finds in their programs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use super::document::{Document, range_of};
use super::uri;
use crate::Language;
use crate::devtools::check::{self, Finding, Programs};
use crate::lang::build::{Choices, Files};
use crate::lang::text::with_line_feeds;
use crate::lang::{self, library};
use crate::platform::files::Disk;

#[derive(Default)]
pub struct Workspace {
    pub documents: BTreeMap<PathBuf, Document>,
    /// Something has changed since the last check.
    pub is_stale: bool,
    /// The files for which the editor is showing diagnostics, under the names that it was given.
    marked: BTreeSet<Uri>,
}

impl Files for Workspace {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        match self.documents.get(&uri::canonical(path)) {
            Some(document) if document.text.len() <= limit => Ok(document.text.clone().into()),
            Some(_) => Err(crate::platform::files::too_large(limit)),
            None => Disk.read(path, limit),
        }
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        if self.documents.contains_key(path) { Ok(path.to_owned()) } else { Disk.canonical(path) }
    }

    fn names_in(&self, folder: &Path) -> Vec<std::ffi::OsString> {
        Disk.names_in(folder)
    }
}

impl Workspace {
    pub fn write(&mut self, uri: Uri, text: &str) {
        let names =
            self.documents.values().find(|it| it.uri == uri).map(|it| it.names.clone()).unwrap_or_default();
        // Its path may have become canonical since, by being saved.
        self.close(&uri);
        self.documents.insert(uri::to_path(&uri), Document { uri, text: with_line_feeds(text), names });
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.retain(|_, document| document.uri != *uri);
        self.is_stale = true;
    }

    /// The editor's own name for a file, if it has one.
    pub fn uri_of(&self, path: &Path) -> Option<Uri> {
        let path = uri::canonical(&on_disk(path)?);
        self.documents.get(&path).map(|document| document.uri.clone()).or_else(|| uri::of_path(&path))
    }

    /// Checks each open file's program if anything has changed, and gives what the editor must be told.
    #[expect(clippy::mutable_key_type, reason = "a URI is ordered by its text, which never changes")]
    pub fn refresh(&mut self) -> Vec<PublishDiagnosticsParams> {
        if !std::mem::take(&mut self.is_stale) {
            return Vec::new();
        }
        let (mut programs, mut parts) = (Programs::among(self), BTreeMap::<PathBuf, Vec<PathBuf>>::new());
        self.documents
            .keys()
            .for_each(|path| parts.entry(programs.start_of(path)).or_default().push(path.clone()));

        let open = self.documents.values().map(|document| document.uri.clone());
        let mut found: BTreeMap<Uri, Vec<Diagnostic>> =
            std::mem::take(&mut self.marked).into_iter().chain(open).map(|uri| (uri, Vec::new())).collect();
        for (start, paths) in parts {
            let report = check::check(self, &start, Choices::default());
            for finding in &report.findings {
                let file = finding.error.place().map_or(&*start, |(file, ..)| Path::new(file));
                let Some(uri) = self.uri_of(file) else { continue };
                let (diagnostics, diagnostic) = (found.entry(uri.clone()).or_default(), diagnostic(finding));
                if !diagnostics.contains(&diagnostic) {
                    diagnostics.push(diagnostic);
                }
                self.marked.insert(uri);
            }
            // Text that has never built can still have the names of what was last saved.
            let has_none = lang::of_path(&start) != Some(Language::Forth)
                && paths.iter().any(|path| self.documents[path].names.is_empty());
            let saved = || has_none.then(|| check::check(&Disk, &start, Choices::default()).names)?;
            if let Some(names) = report.names.or_else(saved).map(Rc::<[_]>::from) {
                let documents = self.documents.iter_mut().filter(|(path, _)| paths.contains(path));
                documents.for_each(|(_, document)| document.names = names.clone());
            }
        }
        found
            .into_iter()
            .map(|(uri, diagnostics)| PublishDiagnosticsParams::new(uri, diagnostics, None))
            .collect()
    }
}

/// The path itself, unless it names a file of the library that the game doesn't have. An editor can open
/// only what is on the disk, so that gets a copy in the user's cache, which is put right if it differs.
pub fn on_disk(path: &Path) -> Option<PathBuf> {
    let Some(file) = library::file(path).filter(|_| !path.exists()) else { return Some(path.to_owned()) };
    let release = concat!("library-", env!("CARGO_PKG_VERSION"));
    let copy = dirs::cache_dir()?.join("xfvm").join(release).join(file.name);
    if !fs::read(&copy).is_ok_and(|bytes| bytes == file.text.as_bytes()) {
        fs::create_dir_all(copy.parent()?).ok()?;
        fs::write(&copy, file.text).ok()?;
    }
    Some(copy)
}

fn diagnostic(Finding { error, is_warning }: &Finding) -> Diagnostic {
    let hint = error.0.hint.iter().map(|hint| format!("hint: {hint}"));
    let lines: Vec<String> =
        [error.message().to_owned()].into_iter().chain(error.0.notes.clone()).chain(hint).collect();
    Diagnostic {
        range: error.0.location.as_ref().map(range_of).unwrap_or_default(),
        severity: Some(if *is_warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
        source: Some("xfvm".into()),
        message: lines.join("\n"),
        ..Diagnostic::default()
    }
}
