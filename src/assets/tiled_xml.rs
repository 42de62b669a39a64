//! Rewrites Tiled's XML into a form that the `tiled` crate reads safely.
//!
//! That crate allocates for whatever counts a file claims, recurses without limit, panics on a finite layer
//! that is short of cells, and refuses a few things that Tiled writes. It does check the cells of a chunk,
//! so every finite layer becomes one chunk of an infinite map.

use std::mem::take;

use super::tiled_cells::Form;
use crate::limits::{MAP_CELLS, MAP_ITEMS, MAP_REACH, TILED_NESTING};

/// Well over what any of Tiled's elements has. It keeps the search for repeats short.
const MOST_ATTRIBUTES: usize = 48;
/// The crate stores cells in squares of this side.
const CHUNK_SIDE: i64 = 16;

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
            if attributes.len() >= MOST_ATTRIBUTES || attributes.iter().any(|&(other, _)| other == key) {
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
        let number = number.filter(|number| (least..=MAP_REACH).contains(number));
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
    /// The elements and the points of shapes so far, for each of which the crate makes something large.
    items: usize,
    /// Inside a `<data>` element, its form.
    form: Option<Form>,
    /// The cells of the chunk that is being read, and how many it has room for.
    cells: String,
    room: u64,
}

impl<'a> Rewriter<'a> {
    fn text(&mut self, text: &str) {
        match self.form {
            None => self.xml += text,
            Some(Form::Elements) => {}
            Some(_) => self.cells += text,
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
                self.close().map(|()| rest)
            } else {
                Err(damaged())
            };
        }
        let (tag, rest) = Tag::parse(&text[1..]).ok_or_else(damaged)?;
        let is_empty = tag.is_empty;
        self.start(tag)?;
        if is_empty {
            self.close()?;
        }
        Ok(rest)
    }

    fn start(&mut self, mut tag: Tag<'a>) -> Result<(), String> {
        if self.open.len() >= TILED_NESTING {
            return Err(format!("elements are nested over {TILED_NESTING} deep"));
        }
        self.open.push(tag.name);
        if let ("tile", Some(Form::Elements)) = (tag.name, self.form) {
            let cell: u32 = tag.get("gid").unwrap_or("0").parse().map_err(|_| "a gid is not a number")?;
            let separator = if self.cells.is_empty() { "" } else { "," };
            self.cells += &format!("{separator}{cell}");
            return Ok(());
        }
        self.items += 1 + tag.get("points").map_or(0, |points| points.matches(',').count());
        if self.items > MAP_ITEMS {
            return Err(format!("it has over {MAP_ITEMS} objects and properties"));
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
            name if self.form.is_some() && name != "chunk" => {
                return Err(format!("there is a <{name}> among a layer's cells"));
            }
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
            "data" => {
                let form = Form::of(tag.get("encoding"), tag.get("compression"))?;
                tag.attributes = vec![("encoding", form.plain_encoding())];
                self.form = Some(form);
            }
            "chunk" => {
                let (x, y) = (tag.cells("x", -MAP_REACH)?, tag.cells("y", -MAP_REACH)?);
                self.store(x, y, tag.cells("width", 0)?, tag.cells("height", 0)?)?;
                self.cells.clear();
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

    fn close(&mut self) -> Result<(), String> {
        let name = self.open.pop();
        if let (Some("data" | "chunk"), Some(form)) = (name, self.form) {
            self.xml += &form.unpack(&take(&mut self.cells), take(&mut self.room))?;
        }
        match name {
            Some("tile") if self.form.is_some() => {}
            Some("data") => {
                self.form = None;
                self.xml += if self.is_infinite { "</data>" } else { "</chunk></data>" };
            }
            // The crate takes the end tag of a reference to a tileset for the end of the map.
            Some("tileset") if self.xml.trim_end().len() == self.tag_end => {
                self.xml.insert(self.tag_end - 1, '/');
            }
            Some(name) => self.xml += &format!("</{name}>"),
            None => {}
        }
        Ok(())
    }

    /// Counts the cells that the crate will keep for a chunk, with room for its rounding up.
    fn store(&mut self, x: i64, y: i64, width: i64, height: i64) -> Result<(), String> {
        let padded = |start: i64, length| (start.rem_euclid(CHUNK_SIDE) + length - 1) | (CHUNK_SIDE - 1);
        self.room = (width * height) as u64;
        self.stored_cells += (padded(x, width) + 1) * (padded(y, height) + 1);
        if self.stored_cells > 2 * MAP_CELLS as i64 { Err(too_many_cells()) } else { Ok(()) }
    }
}

pub fn too_many_cells() -> String {
    format!("the map has more cells over all its layers than the limit of {MAP_CELLS}")
}
