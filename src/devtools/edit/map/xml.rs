//! An XML tree that is written back byte for byte, but for the tags that have been changed.

use std::fmt::{self, Display};
use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::devtools::edit::encoding::{Encoded, line_after};
use crate::devtools::edit::error::{EditError, Outcome};
use crate::limits::TILED_NESTING;

pub struct Document {
    pub root: Element,
    /// Whatever follows the root.
    rest: String,
    source: Encoded,
}

#[derive(Clone, Default)]
pub struct Element {
    pub name: String,
    pub children: Vec<Element>,
    /// Its character data, to be read. Only `tail` is written.
    pub text: String,
    /// Each name with its value, still escaped.
    attributes: Vec<(String, String)>,
    /// The white space, text and comments before it.
    lead: String,
    /// The start tag as it was typed, until an attribute is set.
    tag: Option<String>,
    /// What stands between its last child and its end tag.
    tail: String,
    /// There is none in `<name/>`.
    end_tag: Option<String>,
    line_end: &'static str,
}

impl Document {
    pub fn read(bytes: &[u8]) -> Outcome<Self> {
        let source = Encoded::read(bytes)?;
        let (text, line_end) = (&source.text, source.line_end());
        let damage = |at: u64, cause: &dyn Display| {
            let before = text.as_bytes().get(..at as usize).unwrap_or_default();
            EditError::Xml { line: line_after(before), cause: cause.to_string() }
        };
        let mut reader = Reader::from_str(text);
        // The first stands for the document, whose one child is the root.
        let mut open = vec![Element::default()];
        loop {
            let start = reader.buffer_position();
            let event = reader.read_event().map_err(|error| damage(reader.error_position(), &error))?;
            let typed = text.get(start as usize..reader.buffer_position() as usize).unwrap_or_default();
            let innermost = open.len() - 1;
            let parent = &mut open[innermost];
            let ends = matches!(event, Event::Empty(_) | Event::End(_));
            match event {
                Event::Start(_) if innermost == TILED_NESTING => {
                    return Err(EditError::OverLimit(TILED_NESTING, "elements inside elements"));
                }
                Event::Start(tag) | Event::Empty(tag) => {
                    let element = Element::of(&tag).map_err(|error| damage(start, &error))?;
                    let lead = std::mem::take(&mut parent.tail);
                    open.push(Element { lead, tag: Some(typed.into()), line_end, ..element });
                }
                Event::End(_) => parent.end_tag = Some(typed.into()),
                Event::Eof if innermost > 0 => return Err(damage(start, &"it ends too soon")),
                Event::Eof => break,
                Event::Text(_) => {
                    parent.tail += typed;
                    parent.text += typed;
                }
                Event::CData(data) => {
                    parent.tail += typed;
                    parent.text += &String::from_utf8_lossy(&data);
                }
                _ => parent.tail += typed,
            }
            if ends && let (Some(element), Some(parent)) = (open.pop(), open.last_mut()) {
                parent.children.push(element);
            }
        }
        let Element { children, tail, .. } = open.pop().unwrap_or_default();
        let [root] = children.try_into().map_err(|_| EditError::Invalid("it is not one XML document"))?;
        Ok(Self { root, rest: tail, source })
    }

    pub fn write(&self) -> Vec<u8> {
        self.source.write(&format!("{}{}", self.root, self.rest))
    }
}

impl Element {
    fn of(tag: &BytesStart) -> Result<Self, quick_xml::Error> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut element = Self { name: text(tag.name().0), ..Self::default() };
        for attribute in tag.attributes() {
            let attribute = attribute?;
            element.attributes.push((text(attribute.key.0), text(&attribute.value)));
        }
        Ok(element)
    }

    pub fn get(&self, name: &str) -> Option<String> {
        let (_, value) = self.attributes.iter().find(|pair| pair.0 == name)?;
        Some(unescape(value).map_or_else(|_| value.clone(), String::from))
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    /// A measure in pixels, which is 0 unless it is given.
    pub fn pixels(&self, name: &str) -> f64 {
        self.number(name).filter(|number: &f64| number.is_finite()).unwrap_or(0.0)
    }

    /// Any alpha is left out.
    pub fn colour(&self, name: &str) -> Option<[u8; 3]> {
        let [_, rgb @ ..] =
            u32::from_str_radix(self.get(name)?.trim_start_matches('#'), 16).ok()?.to_be_bytes();
        Some(rgb)
    }

    pub fn set(&mut self, name: &str, value: impl Display) -> &mut Self {
        let value = value.to_string();
        if self.get(name).as_ref() != Some(&value) {
            let value = escape(value).into_owned();
            match self.attributes.iter_mut().find(|pair| pair.0 == name) {
                Some(pair) => pair.1 = value,
                None => self.attributes.push((name.into(), value)),
            }
            self.tag = None;
        }
        self
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn position(&self, test: impl Fn(&Self) -> bool) -> Option<usize> {
        self.children.iter().position(test)
    }

    /// A line end, and the indent of the element's own line.
    pub fn new_line(&self) -> String {
        let last_line = self.lead.rsplit(['\n', '\r']).next().unwrap_or_default();
        let indent = if last_line.trim().is_empty() { last_line } else { "" };
        format!("{}{indent}", self.line_end)
    }

    pub fn line_end(&self) -> &'static str {
        self.line_end
    }

    /// An element that is indented to be a child of this one.
    pub fn make_child(&self, name: &str) -> Self {
        let lead = self.children.first().map_or_else(|| self.new_line() + " ", Self::new_line);
        Self { name: name.into(), lead, line_end: self.line_end, ..Self::default() }
    }

    /// Adds a child at an index, or else at the end.
    pub fn add(&mut self, index: Option<usize>, name: &str) -> &mut Self {
        let (index, child) = (index.unwrap_or(self.children.len()), self.make_child(name));
        if self.children.is_empty() && self.tail.trim().is_empty() {
            self.tail = self.new_line();
        }
        self.children.insert(index, child);
        &mut self.children[index]
    }

    /// The first child with a name, which is added at an index or the end if there is none.
    pub fn child_or_add(&mut self, index: Option<usize>, name: &str) -> &mut Self {
        match self.position(|child| child.name == name) {
            Some(found) => &mut self.children[found],
            None => self.add(index, name),
        }
    }

    /// Replaces all that is inside it. The text needs no escaping.
    pub fn set_text(&mut self, text: String) {
        (self.children, self.tail) = (Vec::new(), text);
    }

    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_empty = self.end_tag.is_none() && self.children.is_empty() && self.tail.is_empty();
        out.write_str(&self.lead)?;
        if let Some(tag) = self.tag.as_ref().filter(|_| is_empty || self.end_tag.is_some()) {
            out.write_str(tag)?;
        } else {
            write!(out, "<{}", self.name)?;
            for (name, value) in &self.attributes {
                write!(out, " {name}=\"{}\"", value.replace('"', "&quot;"))?;
            }
            out.write_str(if is_empty { "/>" } else { ">" })?;
        }
        self.children.iter().try_for_each(|child| child.fmt(out))?;
        out.write_str(&self.tail)?;
        match &self.end_tag {
            Some(tag) => out.write_str(tag),
            None if is_empty => Ok(()),
            None => write!(out, "</{}>", self.name),
        }
    }
}
