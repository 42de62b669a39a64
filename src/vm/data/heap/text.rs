//! Strings.

use std::hash::Hasher;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHasher;

use super::Heap;
use super::arena::Object;
use crate::machine::widths::fixed_size;
use crate::vm::compile::program::Name;
use crate::vm::data::value::{Value, tag};

/// A dead string keeps a buffer up to this size, so that most new strings allocate nothing.
const KEPT_TEXT_BYTES: usize = 128;

/// An immutable string that knows its length in characters.
#[derive(Default)]
pub struct Text {
    text: String,
    characters: u32,
    /// 0 until it is first wanted.
    hash: AtomicU32,
}

impl Clone for Text {
    fn clone(&self) -> Self {
        Self { text: self.text.clone(), characters: self.characters, hash: self.hash.load(Relaxed).into() }
    }
}

impl Text {
    #[inline]
    pub fn new(text: String) -> Self {
        let characters = if text.is_ascii() { text.len() } else { text.chars().count() };
        Self { text, characters: characters as u32, hash: 0.into() }
    }

    #[inline(always)]
    pub(super) fn hash(&self) -> u32 {
        match self.hash.load(Relaxed) {
            0 => self.first_hash(),
            hash => hash,
        }
    }

    #[inline(never)]
    fn first_hash(&self) -> u32 {
        let mut hasher = FxHasher::default();
        hasher.write(self.text.as_bytes());
        let hash = (hasher.finish() as u32).max(1);
        self.hash.store(hash, Relaxed);
        hash
    }

    /// The character at an index as a string, if it and all the rest are ASCII.
    #[inline(always)]
    pub fn letter(&self, index: usize) -> Option<Value> {
        let letter = *self.text.as_bytes().get(index).filter(|_| self.is_ascii())?;
        Some(Value::literal(Name(letter.into())))
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn characters(&self) -> usize {
        self.characters as usize
    }

    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.characters() == self.text.len()
    }

    /// The characters from `from` up to `to`, which must be in order and in range.
    pub fn slice(&self, from: usize, to: usize) -> &str {
        if self.is_ascii() {
            return &self.text[from..to];
        }
        let offset =
            |text: &str, index| text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset);
        let rest = &self.text[offset(&self.text, from)..];
        &rest[..offset(rest, to - from)]
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.text.as_bytes(), other.text.as_bytes());
        // Most are so short that calling `memcmp` would take longer.
        let is_alike = || match a.len() {
            1..4 => a[0] == b[0] && a[a.len() / 2] == b[a.len() / 2] && a.last() == b.last(),
            4..8 => a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
            8..=16 => a.first_chunk::<8>() == b.first_chunk() && a.last_chunk::<8>() == b.last_chunk(),
            _ => a == b,
        };
        a.len() == b.len() && is_alike()
    }
}

impl Object for Text {
    #[inline]
    fn bytes(&self) -> usize {
        fixed_size::<Self, 32>() + 16 + self.text.capacity()
    }

    #[inline]
    fn release(&mut self, may_keep_room: bool) {
        if !may_keep_room || self.text.capacity() > KEPT_TEXT_BYTES {
            self.text = String::new();
        }
        self.text.clear();
        self.characters = 0;
    }
}

impl Heap {
    /// An empty string to build a new one in, which may have the buffer of a dead one.
    #[inline]
    pub fn text_buffer(&mut self) -> String {
        std::mem::take(&mut self.spare_text)
    }

    #[inline]
    pub fn new_string(&mut self, mut text: String) -> Value {
        if let &[letter] = text.as_bytes() {
            if text.capacity() <= KEPT_TEXT_BYTES {
                text.clear();
                self.spare_text = text;
            }
            return Value::literal(Name(letter.into()));
        }
        self.new_text(Text::new(text))
    }

    /// A new string of some of another's bytes.
    #[inline(always)]
    pub fn substring(&mut self, string: Value, bytes: std::ops::Range<usize>) -> Value {
        if let Some(letter) =
            self.text(string).filter(|_| bytes.len() == 1).and_then(|text| text.letter(bytes.start))
        {
            return letter;
        }
        let mut part = self.text_buffer();
        let Some(whole) = self.text(string) else { return self.new_string(part) };
        part.push_str(&whole.as_str()[bytes]);
        if whole.is_ascii() { self.new_ascii_string(part) } else { self.new_string(part) }
    }

    /// It is not one letter. Looking through a string that has only just been written is slow.
    #[inline(always)]
    fn new_ascii_string(&mut self, text: String) -> Value {
        self.new_text(Text { characters: text.len() as u32, text, hash: 0.into() })
    }

    #[inline(always)]
    fn new_text(&mut self, text: Text) -> Value {
        self.keep_pace();
        self.used += text.bytes();
        let (index, slot) = self.texts.claim();
        self.spare_text = std::mem::replace(slot, text).text;
        Value::boxed(tag::STRING, index)
    }

    #[inline(always)]
    pub fn text(&self, value: Value) -> Option<&Text> {
        match value.tag() {
            tag::LITERAL => Some(self.program.text(Name(value.payload()))),
            tag::STRING => self.texts.slots.get(value.payload() as usize),
            _ => None,
        }
    }

    /// Whether this is a string that takes longer to read again than to remember.
    #[inline]
    pub(super) fn is_long_text(&self, value: Value) -> bool {
        self.text(value).is_some_and(|text| text.as_str().len() > 256)
    }
}
