//! Between an editor's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// How a system spells paths. It is a value so that both spellings are tested everywhere.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Unix,
    Windows,
}

const OWN_SPELLING: Spelling = if cfg!(windows) { Spelling::Windows } else { Spelling::Unix };

/// The canonical path, if the file exists. A document that is no file gets a name that no file has.
pub fn to_path(uri: &Uri) -> PathBuf {
    match path_text(uri, OWN_SPELLING) {
        Some(path) => canonical(Path::new(&path)),
        None => format!("<{}>", uri.as_str().replace('/', " ")).into(),
    }
}

pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub fn of_path(path: &Path) -> Option<Uri> {
    uri_text(path.to_str()?, OWN_SPELLING).parse().ok()
}

/// Escapes what editors leave raw though a URI can't hold it, such as `[`, a space or a lone `%`.
pub fn made_valid(uri: &str) -> String {
    if uri.parse::<Uri>().is_ok() {
        return uri.into();
    }
    let starts_escape = |index: usize| {
        let digits = uri.as_bytes().get(index + 1..index + 3);
        digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    escape(uri, |index, byte| b":@!$&'()*+,;=".contains(&byte) || (byte == b'%' && starts_escape(index)))
}

/// `keeps` may spare more bytes than those that never need escaping.
fn escape(text: &str, keeps: impl Fn(usize, u8) -> bool) -> String {
    let spell = |(index, byte): (usize, u8)| {
        let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || keeps(index, byte);
        if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    text.bytes().enumerate().map(spell).collect()
}

fn path_text(uri: &Uri, spelling: Spelling) -> Option<String> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    // Editors escape the `$` of `wsl$`, which is the one such character in servers' names.
    let host = uri.authority().map(|authority| authority.host().as_str().replace("%24", "$"));
    let host = host.filter(|host| !host.is_empty() && !host.eq_ignore_ascii_case("localhost"));
    let path = match (spelling, host) {
        (Spelling::Unix, None) => return Some(path.into()),
        // It is on another machine, so the file with that path here is not the same one.
        (Spelling::Unix, Some(_)) => return None,
        (Spelling::Windows, Some(host)) => format!("//{host}{path}"),
        // Some editors put the server in the path: file:////server/share.
        (Spelling::Windows, None) if path.starts_with("//") => format!("//{}", path.trim_start_matches('/')),
        // The drive comes after a slash: /C:/games.
        (Spelling::Windows, None) => path.trim_start_matches('/').into(),
    };
    Some(path.replace('/', "\\"))
}

fn uri_text(path: &str, spelling: Spelling) -> String {
    let host_and_path = match spelling {
        Spelling::Unix => path.into(),
        // A canonical path starts with `\\?\`, which `UNC\` follows if it is on a server.
        Spelling::Windows => match path.strip_prefix(r"\\?\UNC\") {
            Some(on_server) => on_server.replace('\\', "/"),
            None => {
                let path = path.trim_start_matches(r"\\?\").replace('\\', "/");
                path.strip_prefix("//").map_or_else(|| format!("/{path}"), Into::into)
            }
        },
    };
    format!("file://{}", escape(&host_and_path, |_, _| false))
}

#[cfg(test)]
mod tests {
    use super::Spelling::{Unix, Windows};
    use super::*;

    #[test]
    fn uris_become_each_system_s_paths() {
        for (uri, spelling, path) in [
            ("file:///a%20b/[c]/100%.xf", Unix, Some("/a b/[c]/100%.xf")),
            ("file://localhost/a.xf", Unix, Some("/a.xf")),
            ("file:/a.xf", Unix, Some("/a.xf")),
            ("file://server/share/a.xf", Unix, None),
            ("untitled:Untitled-1", Unix, None),
            ("file:///c%3A/games/a.xf", Windows, Some(r"c:\games\a.xf")),
            ("file:///C:/é/a.xf", Windows, Some(r"C:\é\a.xf")),
            ("file://server/share/a.xf", Windows, Some(r"\\server\share\a.xf")),
            ("file://wsl%24/Debian/a.xf", Windows, Some(r"\\wsl$\Debian\a.xf")),
            ("file:////server/share/a.xf", Windows, Some(r"\\server\share\a.xf")),
        ] {
            assert_eq!(path_text(&made_valid(uri).parse().unwrap(), spelling).as_deref(), path, "{uri}");
        }
    }

    #[test]
    fn each_system_s_paths_become_uris() {
        for (path, spelling, uri) in [
            (r"/a b/[c]\#.xf", Unix, "file:///a%20b/%5Bc%5D%5C%23.xf"),
            (r"\\?\C:\games\a.xf", Windows, "file:///C%3A/games/a.xf"),
            (r"\\?\UNC\server\share\a.xf", Windows, "file://server/share/a.xf"),
            (r"\\server\share\a.xf", Windows, "file://server/share/a.xf"),
        ] {
            assert_eq!(uri_text(path, spelling), uri);
        }
    }
}
