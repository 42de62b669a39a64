//! A cart's files, as the running program gets them.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use super::fault::{Fault, Outcome};
use super::heap::{Handle, Resource};
use super::value::Value;
use crate::cart::bytes::Damage;
use crate::cart::{Asset, AssetKind, Contents};
use crate::limits::QUOTED_CHARACTERS;
use crate::vm::Vm;
use crate::vm::compile::native::Str;
use crate::vm::compile::program::{Name, lock};

/// A resource that a cart can hold in packed form.
pub trait Packed: Resource {
    const KIND: AssetKind;
    /// The memory that it will take, as far as its header tells.
    fn least_bytes(packed: &[u8]) -> usize;
    fn unpack(asset: &Asset) -> Result<Self, Damage>;
}

/// An asset that has been unpacked, and that every context shares from then on.
pub(in crate::vm) struct Unpacked {
    file: Arc<File>,
    /// The address of the packed bytes, which tells this version of the file from a reloaded one.
    origin: usize,
    object: Arc<dyn Any + Send + Sync>,
}

/// Which version of which file a handle was opened from, so that a reload can bring it up to date.
pub(in crate::vm) struct File {
    name: Name,
    checksum: u32,
    open: fn(&mut Vm, Str) -> Outcome<Value>,
}

fn not_packed(name: &str) -> Fault {
    Fault::argument(format!("\"{name:.QUOTED_CHARACTERS$}\" is not in the cart"))
        .hint("a file is packed only if its name is written as a string just before this word")
}

impl Vm {
    pub fn packed_asset(&self, kind: AssetKind, name: Str) -> Outcome<&Asset> {
        let name = self.text(name);
        let mut assets = self.loaded_carts().rev().flat_map(|cart| &cart.assets);
        assets.find(|asset| asset.kind == kind && asset.name == name).ok_or_else(|| not_packed(name))
    }

    /// The program's cart, and then one for each reload and each entry at the prompt.
    pub fn loaded_carts(&self) -> impl DoubleEndedIterator<Item = &Arc<Contents>> {
        (0..self.program.carts.count()).filter_map(|index| self.program.carts.get(index))
    }

    /// A new handle to an asset as it was packed. Handles share one copy until they change it.
    pub fn open_asset<T: Packed>(&mut self, name: Str) -> Outcome<Handle<T>> {
        let (object, file) = self.unpacked_asset::<T>(name)?;
        self.heap.reserve(object.bytes())?;
        let handle = self.heap.new_resource(object, Vec::new());
        *self.heap.file_of(handle.value()) = Some(file);
        Ok(handle)
    }

    /// Gives every handle whose file has changed the new version. One that there is no room for keeps the old.
    pub(in crate::vm) fn refresh_assets(&mut self) {
        let roots = self.lasting_roots();
        let objects = self.heap.reachable(&[&roots, self.variables.cells()]);
        for handle in objects.into_iter().filter(|object| object.as_handle().is_some()) {
            if let Some(file) = self.heap.file_of(handle).clone()
                && let Ok(newest) = self.with_room(|vm| (file.open)(vm, Str(Value::literal(file.name))))
                && self.heap.file_of(newest).as_ref().is_some_and(|newest| newest.checksum != file.checksum)
            {
                self.heap.set_contents(handle, self.heap.contents(newest));
            }
        }
    }

    fn unpacked_asset<T: Packed>(&self, name: Str) -> Outcome<(Arc<T>, Arc<File>)> {
        let (packed, name) = (self.packed_asset(T::KIND, name)?, self.text(name));
        let origin = packed.bytes.as_ptr().addr();
        let mut known = lock(&self.program.unpacked);
        let current = known.iter().find(|asset| asset.origin == origin);
        if let Some(asset) = current
            && let Ok(object) = asset.object.clone().downcast()
        {
            return Ok((object, asset.file.clone()));
        }
        self.heap.reserve(T::least_bytes(&packed.bytes))?;
        let damaged = |damage| Fault::argument(format!("{name:?} is damaged, {damage}"));
        let object = Arc::new(T::unpack(packed).map_err(damaged)?);
        let open = |vm: &mut Self, name| vm.open_asset::<T>(name).map(Handle::value);
        let checksum = crc32fast::hash(&packed.bytes) ^ crc32fast::hash(&packed.extension);
        let file = Arc::new(File { name: self.program.intern(name)?, checksum, open });
        known.retain(|asset| !(asset.file.name == file.name && asset.object.is::<T>()));
        known.push(Unpacked { file: file.clone(), origin, object: object.clone() });
        Ok((object, file))
    }

    /// Where a raw file is in the data section.
    pub fn data_range(&self, name: Str) -> Outcome<Range<usize>> {
        let name = self.text(name);
        for cart in self.loaded_carts().rev() {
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
