//! A cart's files, as the running program gets them.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use super::Vm;
use super::fault::{Fault, Outcome};
use super::heap::{Handle, Resource};
use super::native::Str;
use super::program::lock;
use crate::cart::AssetKind;
use crate::cart::bytes::Damage;

/// A resource that a cart can hold in packed form.
pub trait Packed: Resource {
    const KIND: AssetKind;
    /// The memory that it will take, as far as its header tells.
    fn least_bytes(packed: &[u8]) -> usize;
    fn unpack(packed: &[u8]) -> Result<Self, Damage>;
}

/// An asset that has been unpacked, and that every context shares from then on.
pub(super) struct Unpacked {
    name: Box<str>,
    /// The address of the packed bytes, which tells this version of the file from a reloaded one.
    origin: usize,
    object: Arc<dyn Any + Send + Sync>,
}

fn not_packed(name: &str) -> Fault {
    Fault::argument(format!("{name:?} is not in the cart"))
        .hint("a file is packed only if its name is written as a string just before this word")
}

impl Vm {
    pub fn packed_asset(&self, kind: AssetKind, name: Str) -> Outcome<&[u8]> {
        let name = self.text(name);
        self.program.asset(kind, name).ok_or_else(|| not_packed(name))
    }

    /// A new handle to an asset as it was packed. Handles share one copy until they change it.
    pub fn open_asset<T: Packed>(&mut self, name: Str) -> Outcome<Handle<T>> {
        let object = self.unpacked_asset::<T>(name)?;
        self.heap.reserve(object.bytes())?;
        Ok(self.heap.new_resource(object, Vec::new()))
    }

    fn unpacked_asset<T: Packed>(&self, name: Str) -> Outcome<Arc<T>> {
        let (packed, name) = (self.packed_asset(T::KIND, name)?, self.text(name));
        let origin = packed.as_ptr().addr();
        let mut known = lock(&self.program.unpacked);
        let current = known.iter().find(|asset| asset.origin == origin);
        if let Some(object) = current.and_then(|asset| asset.object.clone().downcast().ok()) {
            return Ok(object);
        }
        self.heap.reserve(T::least_bytes(packed))?;
        let damaged = |damage| Fault::argument(format!("{name:?} is damaged, {damage}"));
        let object = Arc::new(T::unpack(packed).map_err(damaged)?);
        known.retain(|asset| !(*asset.name == *name && asset.object.is::<T>()));
        known.push(Unpacked { name: name.into(), origin, object: object.clone() });
        Ok(object)
    }

    /// Where a raw file is in the data section.
    pub fn data_range(&self, name: Str) -> Outcome<Range<usize>> {
        let (carts, name) = (&self.program.carts, self.text(name));
        for cart in (0..carts.count()).rev().filter_map(|index| carts.get(index)) {
            let mut offset = 0;
            for asset in cart.assets.iter().filter(|asset| asset.kind == AssetKind::Bytes) {
                if asset.name == name {
                    return Ok(offset..offset + asset.bytes.len());
                }
                offset += asset.bytes.len();
            }
        }
        Err(not_packed(name))
    }
}
