//! Rewrites Tiled's XML into a form that the `tiled` crate reads safely.
//!
//! That crate allocates for whatever counts a file claims, recurses without limit, panics on a finite layer
//! that is short of cells, and refuses a few things that Tiled writes. It does check the cells of a chunk,
//! so every finite layer becomes one chunk of an infinite map.

use crate::limits::MAP_CELLS;

/// Elements inside elements. The crate's frames are large, and real maps are under ten deep.
const DEEPEST: usize = 48;
/// The crate stores cells in squares of this side.
const CHUNK_SIDE: i64 = 16;
/// Keeps the crate's sums of a chunk's place and size inside 32 bits.
const FURTHEST_CELL: i64 = 1 << 24;

/// A rewritten map, tileset or template.
pub struct Screened {
    pub xml: String,
    pub is_infinite: bool,
}

pub fn screen(bytes: &[u8]) -> Result<Screened, String> {
    let text = str::from_utf8(bytes).map_err(|_| "it is not UTF-8 text, as Tiled's files are")?;
    let text = text.trim_start_matches('\u{FEFF}');
    if text.trim_start().starts_with('{') {
        return Err("Tiled's JSON formats are not supported; save it as TMX or TSX".into());
    }
    let mut rewriter = Rewriter::default();
    let mut rest = text;
    while let Some(start) = rest.find('<') {
        rewriter.text(&rest[..start]);
        let markup = &rest[start..];
        rest = rewriter.markup(markup).map_err(|error| {
            format!("line {}: {error}", text[..text.len() - markup.len()].matches('\n').count() + 1)
        })?;
    }
    match rewriter.open.last() {
        Some(name) => Err(format!("it ends before <{name}> is closed")),
        None => Ok(Screened { xml: rewriter.xml, is_infinite: rewriter.is_infinite }),
    }
}

struct Tag<'a> {
    name: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
    is_empty: bool,
}

impl<'a> Tag<'a> {
    /// Reads from just after a `<`, giving the tag and the text that follows it.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let split_name = |text: &'a str| {
            let end = text.find(|letter: char| !letter.is_ascii_alphanumeric() && !"_-".contains(letter))?;
            (end > 0).then(|| text.split_at(end))
        };
        let (name, mut rest) = split_name(text)?;
        let mut attributes = Vec::new();
        loop {
            rest = rest.trim_start();
            if let Some(after) = rest.strip_prefix('>').or_else(|| rest.strip_prefix("/>")) {
                return Some((Self { name, attributes, is_empty: rest.starts_with('/') }, after));
            }
            let (key, after) = split_name(rest.trim_start_matches("xmlns:").trim_start_matches("xsi:"))?;
            let quoted = after.trim_start().strip_prefix('=')?.trim_start();
            let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
            let (value, after) = quoted[1..].split_once(quote)?;
            if attributes.len() >= DEEPEST || attributes.iter().any(|&(other, _)| other == key) {
                return None;
            }
            attributes.push((key, value));
            rest = after;
        }
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        self.attributes.iter().find(|attribute| attribute.0 == key).map(|attribute| attribute.1)
    }

    fn set(&mut self, key: &'a str, value: &'a str) {
        self.attributes.retain(|attribute| attribute.0 != key);
        self.attributes.push((key, value));
    }

    fn cells(&self, key: &str, least: i64) -> Result<i64, String> {
        let number = self.get(key).and_then(|value| value.parse().ok());
        let number = number.filter(|number| (least..=FURTHEST_CELL).contains(number));
        number.ok_or_else(|| format!("the {key} of a {} is missing or out of range", self.name))
    }
}

#[derive(Default)]
struct Rewriter<'a> {
    xml: String,
    open: Vec<&'a str>,
    /// Where the latest start tag ends in `xml`.
    tag_end: usize,
    is_map: bool,
    is_infinite: bool,
    layer_size: (i64, i64),
    stored_cells: i64,
    /// Inside data that has an element for each cell, which becomes CSV: what goes before the next cell.
    separator: Option<&'static str>,
}

impl<'a> Rewriter<'a> {
    fn text(&mut self, text: &str) {
        if self.separator.is_none() {
            self.xml += text;
        }
    }

    /// Takes the markup at the start of `text`, and gives what follows it.
    fn markup(&mut self, text: &'a str) -> Result<&'a str, String> {
        let damaged = || "the XML is damaged".to_owned();
        if let Some(rest) = text.strip_prefix("<![CDATA[") {
            let (inside, rest) = rest.split_once("]]>").ok_or_else(damaged)?;
            self.text(&inside.replace('&', "&amp;").replace('<', "&lt;"));
            return Ok(rest);
        }
        for (opening, closing) in [("<!--", "-->"), ("<?", "?>"), ("<!", ">")] {
            if let Some(rest) = text.strip_prefix(opening) {
                return Ok(rest.split_once(closing).ok_or_else(damaged)?.1);
            }
        }
        if let Some(rest) = text.strip_prefix("</") {
            let (name, rest) = rest.split_once('>').ok_or_else(damaged)?;
            return if self.open.last() == Some(&name.trim_end()) {
                self.close();
                Ok(rest)
            } else {
                Err(damaged())
            };
        }
        let (tag, rest) = Tag::parse(&text[1..]).ok_or_else(damaged)?;
        let is_empty = tag.is_empty;
        self.start(tag)?;
        if is_empty {
            self.close();
        }
        Ok(rest)
    }

    fn start(&mut self, mut tag: Tag<'a>) -> Result<(), String> {
        if self.open.len() >= DEEPEST {
            return Err(format!("elements are nested over {DEEPEST} deep"));
        }
        self.open.push(tag.name);
        if let ("tile", Some(separator)) = (tag.name, self.separator) {
            let cell: u32 = tag.get("gid").unwrap_or("0").parse().map_err(|_| "a gid is not a number")?;
            self.xml += &format!("{separator}{cell}");
            self.separator = Some(",");
            return Ok(());
        }
        self.adjust(&mut tag)?;
        self.xml += &format!("<{}", tag.name);
        for (key, value) in &tag.attributes {
            self.xml += &format!(" {key}=\"{}\"", value.replace('"', "&quot;"));
        }
        self.xml.push('>');
        self.tag_end = self.xml.len();
        if tag.name == "data" && !self.is_infinite {
            let (width, height) = self.layer_size;
            self.store(0, 0, width, height)?;
            self.xml += &format!(r#"<chunk x="0" y="0" width="{width}" height="{height}">"#);
        }
        Ok(())
    }

    fn adjust(&mut self, tag: &mut Tag<'a>) -> Result<(), String> {
        match tag.name {
            "map" if self.open.len() == 1 && !self.is_map => {
                (self.is_map, self.is_infinite) = (true, tag.get("infinite") == Some("1"));
                tag.set("infinite", "1");
            }
            "tileset" if tag.get("source").is_none() => {
                // The image decides both, as it does in Tiled.
                tag.set("tilecount", "0");
                tag.set("columns", "1");
            }
            "tileset" => tag.attributes.retain(|attribute| matches!(attribute.0, "firstgid" | "source")),
            "image" if tag.get("source").is_none() => return Err("embedded images are not supported".into()),
            "image" => ["width", "height"].into_iter().for_each(|side| tag.set(side, "0")),
            "layer" => self.layer_size = (tag.cells("width", 0)?, tag.cells("height", 0)?),
            "data" if tag.get("encoding").is_none() => {
                tag.set("encoding", "csv");
                self.separator = Some("");
            }
            "chunk" => {
                let (x, y) = (tag.cells("x", -FURTHEST_CELL)?, tag.cells("y", -FURTHEST_CELL)?);
                self.store(x, y, tag.cells("width", 0)?, tag.cells("height", 0)?)?;
                self.separator = self.separator.and(Some(""));
            }
            "object" if tag.get("template").is_some() && !self.is_map => {
                return Err("templates inside templates and tilesets are not supported".into());
            }
            // A colour that was never chosen is empty, and every colour ends up as text anyway.
            "property" | "item" if tag.get("type") == Some("color") => tag.set("type", "string"),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        match self.open.pop() {
            Some("tile") if self.separator.is_some() => {}
            Some("data") => {
                self.separator = None;
                self.xml += if self.is_infinite { "</data>" } else { "</chunk></data>" };
            }
            // The crate takes the end tag of a reference to a tileset for the end of the map.
            Some("tileset") if self.xml.trim_end().len() == self.tag_end => {
                self.xml.insert(self.tag_end - 1, '/');
            }
            Some(name) => self.xml += &format!("</{name}>"),
            None => {}
        }
    }

    /// Counts the cells that the crate will keep for a chunk, with room for its rounding up.
    fn store(&mut self, x: i64, y: i64, width: i64, height: i64) -> Result<(), String> {
        let padded = |start: i64, length| (start.rem_euclid(CHUNK_SIDE) + length - 1) | (CHUNK_SIDE - 1);
        self.stored_cells += (padded(x, width) + 1) * (padded(y, height) + 1);
        if self.stored_cells > 2 * MAP_CELLS as i64 { Err(too_many_cells()) } else { Ok(()) }
    }
}

pub fn too_many_cells() -> String {
    format!("the map has more cells over all its layers than the limit of {MAP_CELLS}")
}
