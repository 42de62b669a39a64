//! The collected heap: blocks, strings and the resources behind handles.
//!
//! Nothing is collected while a word runs. A word calls [`Heap::reserve`] before it changes anything;
//! if that asks for a collection, the engine collects and runs the word again.

mod arena;
mod block;
mod compare;
mod key_index;
mod parcel;
mod resource;
mod table;

use std::sync::Arc;

use super::fault::{Cause, Fault, Outcome};
use super::value::{BlockId, Value, tag};
use crate::machine::widths::fixed_size;
use crate::vm::compile::program::{Name, Program};
use arena::{Arena, NESTED, Object};
pub use block::Block;
pub use parcel::Parcel;
pub use resource::{Contents, Handle, Resource};

/// Collecting less often than this saves little, and a heap this small stays in the cache.
const SMALLEST_THRESHOLD: usize = 1 << 20;

/// A dead string keeps a buffer up to this size, so that most new strings allocate nothing.
const KEPT_TEXT_BYTES: usize = 128;

/// An immutable string that knows its length in characters.
#[derive(Clone, Default)]
pub struct Text {
    text: String,
    characters: usize,
}

impl Text {
    pub fn new(text: String) -> Self {
        let characters = if text.is_ascii() { text.len() } else { text.chars().count() };
        Self { text, characters }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn characters(&self) -> usize {
        self.characters
    }

    pub fn is_ascii(&self) -> bool {
        self.characters == self.text.len()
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

impl Object for Text {
    fn bytes(&self) -> usize {
        fixed_size::<Self, 32>() + 16 + self.text.capacity()
    }

    fn release(&mut self) {
        if self.text.capacity() > KEPT_TEXT_BYTES {
            self.text = String::new();
        }
        self.text.clear();
        self.characters = 0;
    }
}

pub struct Heap {
    /// The address of the first block, kept up to date for compiled code.
    pub(in crate::vm) first_block: usize,
    blocks: Arena<Block>,
    texts: Arena<Text>,
    resources: Arena<resource::Slot>,
    program: Arc<Program>,
    /// Bytes in use, with the garbage made since the last collection.
    used: usize,
    threshold: usize,
    limit: usize,
    pending: Vec<Value>,
    spare_text: String,
    /// The last key that `get` didn't find, for the error that its Undefined may lead to.
    pub missed_key: Value,
}

impl Heap {
    pub fn new(program: Arc<Program>, limit: usize) -> Self {
        Self {
            first_block: 0,
            blocks: Arena::default(),
            texts: Arena::default(),
            resources: Arena::default(),
            program,
            used: 0,
            threshold: SMALLEST_THRESHOLD,
            limit,
            pending: Vec::new(),
            spare_text: String::new(),
            missed_key: Value::UNDEFINED,
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Bytes in use, garbage included.
    pub fn used(&self) -> usize {
        self.used
    }

    /// Checks that there is room. Call it before changing anything, since the word may be run again.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Outcome {
        if self.has_room(bytes) { Ok(()) } else { Err(Fault::new(Cause::Collect, String::new())) }
    }

    #[inline]
    pub fn has_room(&self, bytes: usize) -> bool {
        self.used.saturating_add(bytes) <= self.threshold
    }

    pub fn full(&self) -> Fault {
        Fault::new(Cause::OutOfMemory, format!("Out of memory, the heap is limited to {} bytes", self.limit))
    }

    pub const fn block_bytes(length: usize) -> usize {
        length.saturating_mul(size_of::<Value>()).saturating_add(fixed_size::<Block, 32>() + 16)
    }

    #[inline]
    pub fn block(&self, block: BlockId) -> &Block {
        &self.blocks.slots[block.0 as usize]
    }

    #[inline]
    pub(in crate::vm) fn block_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks.slots[block.0 as usize]
    }

    #[inline]
    pub fn items(&self, block: BlockId) -> &[Value] {
        &self.block(block).items
    }

    #[inline]
    fn claim_block(&mut self, fill: impl FnOnce(&mut Block)) -> BlockId {
        let (index, block) = self.blocks.claim();
        fill(block);
        self.used += block.bytes();
        self.first_block = self.blocks.slots.as_ptr() as usize;
        BlockId(index)
    }

    #[inline]
    pub fn new_block(&mut self, values: &[Value]) -> BlockId {
        self.claim_block(|block| block.items.assign(values))
    }

    /// A new block whose first `keyed` elements are pairs with distinct keys.
    #[inline]
    pub fn fill_block(&mut self, values: impl ExactSizeIterator<Item = Value>, keyed: u32) -> BlockId {
        self.claim_block(|block| {
            if block.items.capacity() < values.len() {
                block.items = Vec::with_capacity(values.len()).into();
            }
            values.for_each(|value| _ = block.items.try_push(value));
            block.keyed = keyed;
        })
    }

    pub fn adopt_block(&mut self, values: Vec<Value>) -> BlockId {
        self.claim_block(|block| block.items = values.into())
    }

    /// A new block with the same elements.
    pub fn copy_block(&mut self, block: BlockId) -> Outcome<BlockId> {
        self.reserve(Self::block_bytes(self.items(block).len()))?;
        let items = std::mem::take(&mut self.block_mut(block).items);
        let copy = self.new_block(&items);
        self.block_mut(block).items = items;
        Ok(copy)
    }

    pub(in crate::vm) fn mark_nested(&mut self, block: BlockId) {
        self.blocks.flag(block.0, NESTED);
    }

    pub(in crate::vm) fn is_nested(&self, block: BlockId) -> bool {
        self.blocks.flags(block.0) & NESTED != 0
    }

    /// An empty string to build a new one in, which may have the buffer of a dead one.
    #[inline]
    pub fn text_buffer(&mut self) -> String {
        std::mem::take(&mut self.spare_text)
    }

    pub fn new_string(&mut self, text: String) -> Value {
        if let &[letter] = text.as_bytes() {
            return Value::literal(Name(letter.into()));
        }
        let (index, slot) = self.texts.claim();
        self.spare_text = std::mem::replace(slot, Text::new(text)).text;
        self.used += slot.bytes();
        Value::boxed(tag::STRING, index)
    }

    #[inline]
    pub fn text(&self, value: Value) -> Option<&Text> {
        match value.tag() {
            tag::LITERAL => Some(self.program.text(Name(value.payload()))),
            tag::STRING => self.texts.slots.get(value.payload() as usize),
            _ => None,
        }
    }

    /// Whether this is a string that takes longer to read again than to remember.
    #[inline]
    fn is_long_text(&self, value: Value) -> bool {
        self.text(value).is_some_and(|text| text.as_str().len() > 256)
    }

    /// Marks all that can be reached, telling `found` of each object once. It uses no recursion.
    fn trace(&mut self, roots: &[&[Value]], mut found: impl FnMut(Value)) {
        let (blocks, mut block_marks) = self.blocks.with_marks();
        let (resources, mut resource_marks) = self.resources.with_marks();
        let (_, mut text_marks) = self.texts.with_marks();
        // An object is marked as it joins `pending`, so that a list that is filled with it adds it once.
        let mut is_new = |value: &&Value| match value.tag() {
            _ if !value.is_on_heap() => false,
            tag::BLOCK => block_marks.mark(value.payload()),
            tag::STRING => text_marks.mark(value.payload()),
            _ => resource_marks.mark(value.payload()),
        };
        for values in roots {
            self.pending.extend(values.iter().filter(&mut is_new));
            while let Some(value) = self.pending.pop() {
                let inside: &[Value] = match value.tag() {
                    tag::BLOCK => &blocks[value.payload() as usize].items,
                    tag::STRING => &[],
                    _ => &resources[value.payload() as usize].links,
                };
                found(value);
                self.pending.extend(inside.iter().filter(&mut is_new));
            }
        }
    }

    /// Every object that can be reached, each once.
    pub fn reachable(&mut self, roots: &[&[Value]]) -> Vec<Value> {
        let mut objects = Vec::new();
        self.trace(roots, |object| objects.push(object));
        for object in &objects {
            match object.tag() {
                tag::BLOCK => self.blocks.unmark(object.payload()),
                tag::STRING => self.texts.unmark(object.payload()),
                _ => self.resources.unmark(object.payload()),
            }
        }
        objects
    }

    /// Frees all that can't be reached, and lets reservations go up to the limit until [`Self::settle`].
    pub fn collect(&mut self, roots: &[&[Value]]) {
        let missed_key = [self.missed_key];
        self.trace(&[roots, &[&missed_key]].concat(), |_| {});
        self.used = self.blocks.sweep() + self.texts.sweep() + self.resources.sweep();
        self.threshold = self.limit;
    }

    /// Chooses when to collect next.
    pub fn settle(&mut self) {
        self.threshold = (2 * self.used).clamp(SMALLEST_THRESHOLD, self.ceiling());
    }

    /// The margin over the limit keeps a nearly full heap from being collected at every allocation.
    fn ceiling(&self) -> usize {
        self.limit + self.limit / 16
    }
}
