//! A Tiled file as a tree of elements, in the shape of its XML format. JSON files are given that shape too.

use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::assets::import::Problem;
use crate::assets::text::{line_of, with_line_feeds};
use crate::limits::{MAP_ITEMS, TILED_NESTING};

/// Well over what any of Tiled's elements has. It keeps the search for repeats short.
const MOST_ATTRIBUTES: usize = 48;

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
}

impl Element {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    pub fn set(&mut self, key: &str, value: &str) {
        self.attributes.retain(|(own, _)| own != key);
        self.attributes.push((key.into(), with_line_feeds(value)));
    }

    /// An attribute's text, which is empty if it is missing.
    pub fn word(&self, key: &str) -> &str {
        self.get(key).unwrap_or_default()
    }

    pub fn flag(&self, key: &str, default: bool) -> bool {
        self.get(key).map_or(default, |value| !matches!(value, "0" | "false"))
    }

    /// An attribute that is a number if it is there at all.
    pub fn number<T: FromStr>(&self, key: &str) -> Result<Option<T>, Problem> {
        let parse = |text: &str| text.trim().parse().map_err(|_| self.wrong(key));
        self.get(key).filter(|text| !text.is_empty()).map(parse).transpose()
    }

    pub fn required<T: FromStr>(&self, key: &str) -> Result<T, Problem> {
        self.number(key)?.ok_or_else(|| self.wrong(key))
    }

    /// An attribute that may have a fraction.
    pub fn real(&self, key: &str, default: f64) -> Result<f64, Problem> {
        Ok(self.number(key)?.map_or(default, widened))
    }

    pub fn wrong(&self, key: &str) -> Problem {
        damaged(format_args!("the {key} of a <{}> is missing or out of range", self.name))
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &'static str) -> Option<&Self> {
        self.all(name).next()
    }

    /// Its class, which some versions of Tiled call its type.
    pub fn class(&self) -> &str {
        Some(self.word("type")).filter(|class| !class.is_empty()).unwrap_or(self.word("class"))
    }
}

/// The number that the file had, so that 0.1 is not 0.10000000149. Fractions are kept to single precision.
pub fn widened(number: f32) -> f64 {
    number.to_string().parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(0.0)
}

pub fn too_many_items() -> Problem {
    Problem::OverLimit(MAP_ITEMS, "objects and properties")
}

pub fn from_xml(text: &str) -> Result<Element, Problem> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut tree = Tree::default();
    loop {
        let start = reader.buffer_position();
        let (position, step) = match reader.read_event() {
            Ok(event) => (start, tree.take(event)),
            Err(error) => (reader.error_position(), Err(damaged(error))),
        };
        let line = || line_of(text.as_bytes().get(..position as usize).unwrap_or_default());
        if let Some(root) = step.map_err(|problem| problem.at_line(line()))? {
            return Ok(root);
        }
    }
}

#[derive(Default)]
struct Tree {
    open: Vec<Element>,
    items: usize,
}

impl Tree {
    /// Gives the root once it is closed.
    fn take(&mut self, event: Event) -> Result<Option<Element>, Problem> {
        match event {
            Event::Start(_) if self.open.len() == TILED_NESTING => {
                return Err(Problem::OverLimit(TILED_NESTING, "nested elements"));
            }
            Event::Start(tag) => self.open.push(element(&tag)?),
            Event::End(_) => return self.close(),
            Event::Text(text) => self.add_text(&String::from_utf8_lossy(&text)),
            Event::CData(text) => self.add_text(&String::from_utf8_lossy(&text)),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                self.add_text(&unescape(&reference).map_err(damaged)?);
            }
            Event::Eof => {
                let name = self.open.last().map_or("map", |element| &element.name);
                return Err(damaged(format_args!("it ends before <{name}> is closed")));
            }
            _ => {}
        }
        Ok(None)
    }

    fn add_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut() {
            element.text += text;
        }
    }

    fn close(&mut self) -> Result<Option<Element>, Problem> {
        let Some(mut element) = self.open.pop() else { return Ok(None) };
        let Some(parent) = self.open.last_mut() else { return Ok(Some(element)) };
        if element.name == "tile" && matches!(parent.name.as_str(), "data" | "chunk") {
            // An element for each cell would take a hundred times the room of the same cells as CSV.
            parent.text += element.get("gid").unwrap_or("0");
            parent.text.push(',');
            return Ok(None);
        }
        self.items += 1;
        if self.items > MAP_ITEMS {
            return Err(too_many_items());
        }
        // A carriage return that was written as `&#13;` is still there.
        if element.text.contains('\r') {
            element.text = with_line_feeds(&element.text);
        }
        parent.children.push(element);
        Ok(None)
    }
}

fn element(tag: &BytesStart) -> Result<Element, Problem> {
    let mut element = Element::named(&String::from_utf8_lossy(tag.name().as_ref()));
    for attribute in tag.attributes().take(MOST_ATTRIBUTES) {
        let attribute = attribute.map_err(damaged)?;
        let value = String::from_utf8_lossy(&attribute.value);
        element.set(&String::from_utf8_lossy(attribute.key.as_ref()), &unescape(&value).map_err(damaged)?);
    }
    Ok(element)
}
