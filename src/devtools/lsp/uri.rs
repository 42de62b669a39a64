//! Between an editor's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// The canonical path, if the file exists. A document that is no file gets a name that no file has.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return format!("<{}>", uri.as_str().replace('/', " ")).into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    // Windows has the drive after a slash: /C:/games.
    canonical(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub fn of_path(path: &Path) -> Option<Uri> {
    let path = path.to_str()?;
    let path = if cfg!(windows) {
        format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        path.into()
    };
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.bytes().map(escaped).collect::<String>()).parse().ok()
}
