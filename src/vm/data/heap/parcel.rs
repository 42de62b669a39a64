//! Copies of part of a heap, for jobs and snapshots.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::arena::Object;
use super::resource::Slot;
use super::{Block, Heap, Text};
use crate::machine::widths::fixed_size;
use crate::vm::data::value::{BlockId, Value, tag};

/// The objects that some values can reach, each with the index that it had.
#[derive(Clone, Default)]
pub struct Parcel {
    blocks: Vec<(u32, u8, Block)>,
    texts: Vec<(u32, Text)>,
    resources: Vec<(u32, Slot)>,
    bytes: usize,
}

impl Parcel {
    /// The heap that its objects take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// How much of that is resources that another parcel of the same heap has too.
    pub fn bytes_shared_with(&self, other: &Self) -> usize {
        let theirs: rustc_hash::FxHashSet<usize> =
            other.resources.iter().map(|(_, slot)| slot.address()).collect();
        let shared = self.resources.iter().filter(|(_, slot)| theirs.contains(&slot.address()));
        shared.map(|(_, slot)| slot.bytes() - fixed_size::<Slot, 64>()).sum()
    }
}

/// Strings never change, and a resource that another parcel shares is moved when it does.
impl Hash for Parcel {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let items = self.blocks.iter().flat_map(|(_, _, block)| block.items.iter());
        items.for_each(|item| item.bits().hash(hasher));
        self.resources.iter().for_each(|(_, slot)| slot.address().hash(hasher));
    }
}

impl Heap {
    pub fn pack(&mut self, roots: &[&[Value]]) -> Parcel {
        let mut parcel = Parcel::default();
        for object in self.reachable(roots) {
            let index = object.payload();
            match object.tag() {
                tag::BLOCK => {
                    let block = self.block(BlockId(index)).clone();
                    parcel.bytes += block.bytes();
                    parcel.blocks.push((index, self.blocks.marks.flags(index), block));
                }
                tag::STRING => {
                    let text = self.texts.slots[index as usize].clone();
                    parcel.bytes += text.bytes();
                    parcel.texts.push((index, text));
                }
                _ => {
                    let slot = self.resources.slots[index as usize].clone();
                    parcel.bytes += slot.bytes();
                    parcel.resources.push((index, slot));
                }
            }
        }
        parcel
    }

    /// Replaces all of this heap. Every object keeps its index, so values and lowered code stay good.
    pub fn replace(&mut self, parcel: Parcel) {
        self.collector.abandon();
        self.spare_copies.clear();
        self.recipes.forget();
        self.missed_key = Some(self.missed_key).filter(|key| !key.is_on_heap()).unwrap_or(Value::UNDEFINED);
        self.blocks.refill(parcel.blocks.into_iter());
        self.texts.refill(parcel.texts.into_iter().map(|(index, text)| (index, 0, text)));
        self.resources.refill(parcel.resources.into_iter().map(|(index, slot)| (index, 0, slot)));
        self.first_block = self.blocks.slots.as_mut_ptr();
        (self.used, self.collector.marked_bytes) = (parcel.bytes, parcel.bytes);
        self.settle();
    }

    /// Adds copies of another heap's objects, and gives what `roots` are called here.
    pub fn unpack(&mut self, parcel: &Parcel, roots: &[Value]) -> Vec<Value> {
        // The type of a handle is in its value and not its slot, so handles are looked up by index alone.
        let family = |value: Value| (value.tag().min(tag::HANDLE), value.payload());
        let mut moved = FxHashMap::default();
        for (old, ..) in &parcel.blocks {
            moved.insert((tag::BLOCK, *old), self.blocks.claim().0);
        }
        for (old, text) in &parcel.texts {
            let (new, slot) = self.texts.claim();
            slot.clone_from(text);
            moved.insert((tag::STRING, *old), new);
        }
        for (old, _) in &parcel.resources {
            moved.insert((tag::HANDLE, *old), self.resources.claim().0);
        }
        let rename = |value: &mut Value| {
            if value.is_on_heap() {
                *value = moved
                    .get(&family(*value))
                    .map_or(Value::UNDEFINED, |&new| Value::boxed(value.tag(), new));
            }
        };
        for (old, flags, block) in &parcel.blocks {
            let mut block = block.clone();
            block.items.iter_mut().for_each(rename);
            self.blocks.place(moved[&(tag::BLOCK, *old)], *flags, block);
        }
        for (old, slot) in &parcel.resources {
            let mut slot = slot.clone();
            slot.links.iter_mut().for_each(rename);
            self.resources.place(moved[&(tag::HANDLE, *old)], 0, slot);
        }
        self.first_block = self.blocks.slots.as_mut_ptr();
        self.used += parcel.bytes;
        let mut roots = roots.to_vec();
        roots.iter_mut().for_each(rename);
        roots
    }
}
