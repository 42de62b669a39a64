//! Writing a web page that holds the console and some carts, and needs nothing else.

use std::io::{self, Read};
use std::path::Path;

use super::zip;
use crate::platform::files;
use crate::{Cart, limits};

const PLAYER: &[u8] = include_bytes!("../../../roms/player.wasm.lzma");
const TEMPLATE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// Each comes after those that it imports.
const MODULES: [&str; 7] = [
    include_str!("page/lzma.mjs"),
    include_str!("page/machine.mjs"),
    include_str!("page/screen.mjs"),
    include_str!("page/sound.mjs"),
    include_str!("page/input.mjs"),
    include_str!("page/touch.mjs"),
    include_str!("page/main.mjs"),
];

/// An export has this within its first bytes.
const MARK: &str = r#"<meta name="generator" content="XFVM">"#;
const BYTES_BEFORE_MARK: u64 = 512;
const NAME_IN_ZIP: &str = "index.html";

#[derive(Clone, Copy)]
pub enum Format {
    Html,
    /// The page as `index.html`, which is how sites for games take it.
    Zip,
}

impl Format {
    /// The one that a file's extension names, if any.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "html" | "htm" => Some(Self::Html),
            "zip" => Some(Self::Zip),
            _ => None,
        }
    }

    pub fn encode(self, page: String) -> io::Result<Vec<u8>> {
        match self {
            Self::Html => Ok(page.into_bytes()),
            Self::Zip => zip::pack(NAME_IN_ZIP, page.as_bytes()),
        }
    }

    /// Whether a file is an earlier export, with nothing added to it.
    pub fn is_export(self, path: &Path) -> bool {
        let has_mark = |page: &mut dyn Read| {
            let mut start = Vec::new();
            page.take(BYTES_BEFORE_MARK).read_to_end(&mut start).is_ok()
                && String::from_utf8_lossy(&start).contains(MARK)
        };
        let read = || files::read(path, limits::ASSET_FILE_BYTES).ok();
        let Some(bytes) = path.is_file().then(read).flatten() else { return false };
        match self {
            Self::Html => has_mark(&mut &bytes[..]),
            Self::Zip => zip::unpack(NAME_IN_ZIP, &bytes).is_some_and(|mut page| has_mark(&mut page)),
        }
    }
}

/// A page that plays `first`. If there are `games`, that is the launcher's menu, and they are on its shelf.
pub fn page(first: &Cart, games: &[Cart]) -> String {
    let element = |attributes: &str, bytes: &[u8]| {
        let text = base_85(bytes);
        format!("<script type=\"application/octet-stream\" {attributes}>{text}</script>\n")
    };
    let mut data =
        element(if games.is_empty() { r#"id="player""# } else { r#"id="player" data-launcher"# }, PLAYER);
    for cart in [first].into_iter().chain(games) {
        data += &element(&format!("data-cart=\"{}\"", escaped(&cart.name)), cart.bytes());
    }
    // No text from a cart can make a placeholder, since its braces are escaped.
    TEMPLATE
        .replace("{{style}}", STYLE.trim_end())
        .replace("{{script}}", &script())
        .replace("{{title}}", &escaped(first.title()))
        .replace("{{data}}", data.trim_end())
}

/// The modules as one.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// Five letters for each four bytes, which is smaller than base 64. A shorter last group has one more letter
/// than it has bytes. The digits, lowest first, are the letters from `#` on, but for `<`, which could end the
/// element.
fn base_85(bytes: &[u8]) -> String {
    let mut text = String::new();
    for group in bytes.chunks(4) {
        let mut number = group.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte));
        for _ in 0..=group.len() {
            let letter = b'#' + (number % 85) as u8;
            text.push(char::from(letter + u8::from(letter >= b'<')));
            number /= 85;
        }
    }
    text
}

fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '<' | '>' | '&' | '"' | '\'' | '{' => format!("&#{};", u32::from(letter)),
        _ if letter.is_control() => " ".into(),
        _ => letter.into(),
    };
    text.chars().map(escape).collect()
}
