//! What handles stand for: images, sheets, maps, samples, jobs and tasks.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use super::Heap;
use super::arena::Object;
use crate::machine::widths::fixed_size;
use crate::vm::data::assets::File;
use crate::vm::data::fault::{Fault, Outcome};
use crate::vm::data::value::{Type, Value};

/// Plain data behind a handle. Copies of a heap share it until one of them changes it.
pub trait Resource: Any + Clone + PartialEq + Send + Sync {
    const TYPE: Type;
    /// The memory that it takes.
    fn bytes(&self) -> usize;
}

/// A value that is known to be a handle of one type.
pub struct Handle<T>(Value, PhantomData<T>);

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T: Resource> Handle<T> {
    #[inline]
    pub fn of(value: Value) -> Outcome<Self> {
        let is_right = value.tag() == Value::handle(T::TYPE, 0).tag();
        if is_right { Ok(Self(value, PhantomData)) } else { Err(Fault::expected(T::TYPE, value)) }
    }

    pub fn value(self) -> Value {
        self.0
    }

    fn index(self) -> usize {
        self.0.payload() as usize
    }
}

/// Compares two objects of one type.
type Equality = fn(&dyn Any, &dyn Any) -> bool;

#[derive(Clone, Default)]
pub(super) struct Slot {
    object: Option<Arc<dyn Any + Send + Sync>>,
    /// The values that this resource keeps alive, such as a sheet's image.
    pub links: Vec<Value>,
    bytes: usize,
    equality: Option<Equality>,
    file: Option<Arc<File>>,
}

/// What a handle held at one time. Its links are no part of a comparison.
#[derive(Clone)]
pub struct Contents(Slot);

impl Contents {
    pub fn links(&self) -> &[Value] {
        &self.0.links
    }

    pub fn relinked(&self, link: impl Fn(Value) -> Value) -> Self {
        Self(Slot { links: self.0.links.iter().copied().map(link).collect(), ..self.0.clone() })
    }
}

impl PartialEq for Contents {
    fn eq(&self, other: &Self) -> bool {
        let pair = self.0.object.as_deref().zip(other.0.object.as_deref());
        self.0.equality.zip(pair).is_some_and(|(equality, (one, other))| equality(one, other))
    }
}

impl Slot {
    /// The same for all the slots that share one object.
    pub fn address(&self) -> usize {
        self.object.as_ref().map_or(0, |object| Arc::as_ptr(object).addr())
    }
}

impl Object for Slot {
    fn bytes(&self) -> usize {
        fixed_size::<Self, 64>() + self.bytes
    }

    fn release(&mut self, _: bool) {
        *self = Self::default();
    }
}

/// Only code that outlives a reload can hold such a handle.
fn gone() -> Fault {
    Fault::argument("This handle no longer exists")
}

impl Heap {
    /// `links` are values that it needs, which are read back with [`Self::links`].
    pub fn new_resource<T: Resource>(&mut self, object: Arc<T>, links: Vec<Value>) -> Handle<T> {
        self.keep_pace();
        let (index, slot) = self.resources.claim();
        let equality = |one: &dyn Any, other: &dyn Any| one.downcast_ref::<T>() == other.downcast_ref();
        *slot =
            Slot { bytes: object.bytes(), object: Some(object), links, equality: Some(equality), file: None };
        self.used += slot.bytes();
        Handle(Value::handle(T::TYPE, index), PhantomData)
    }

    #[inline]
    pub fn resource<T: Resource>(&self, handle: Handle<T>) -> Outcome<&T> {
        self.resource_if_any(handle).ok_or_else(gone)
    }

    /// For telling apart two kinds of resource that programs see as one type, without making an error.
    #[inline]
    pub fn resource_if_any<T: Resource>(&self, handle: Handle<T>) -> Option<&T> {
        self.resources.slots[handle.index()].object.as_deref()?.downcast_ref()
    }

    /// A share in the resource, which stays as it is now even if the handle's is changed.
    pub fn share<T: Resource>(&self, handle: Handle<T>) -> Outcome<Arc<T>> {
        let object = self.resources.slots[handle.index()].object.clone();
        object.and_then(|object| object.downcast().ok()).ok_or_else(gone)
    }

    /// The resource for changing, copied first if anything else shares it.
    pub fn resource_mut<T: Resource>(&mut self, handle: Handle<T>) -> Outcome<&mut T> {
        let object = self.resources.slots[handle.index()].object.as_mut().ok_or_else(gone)?;
        if Arc::strong_count(object) > 1 {
            *object = Arc::new(object.downcast_ref::<T>().ok_or_else(gone)?.clone());
        }
        Arc::get_mut(object).and_then(<dyn Any + Send + Sync>::downcast_mut).ok_or_else(gone)
    }

    /// Counts memory that a resource has gained since it was made.
    pub fn grow_resource<T: Resource>(&mut self, handle: Handle<T>, bytes: usize) {
        self.resources.slots[handle.index()].bytes += bytes;
        self.used += bytes;
    }

    /// The packed file that a handle of any type was opened from.
    pub(in crate::vm) fn file_of(&mut self, handle: Value) -> &mut Option<Arc<File>> {
        &mut self.resources.slots[handle.payload() as usize].file
    }

    pub(in crate::vm) fn contents(&self, handle: Value) -> Contents {
        Contents(self.resources.slots[handle.payload() as usize].clone())
    }

    /// `contents` are those of another handle of the same type.
    pub(in crate::vm) fn set_contents(&mut self, handle: Value, contents: Contents) {
        let slot = &mut self.resources.slots[handle.payload() as usize];
        self.used = self.used.saturating_sub(slot.bytes) + contents.0.bytes;
        *slot = Slot { links: std::mem::take(&mut slot.links), ..contents.0 };
    }

    pub(in crate::vm) fn set_links(&mut self, handle: Value, links: Vec<Value>) {
        let old = std::mem::replace(&mut self.resources.slots[handle.payload() as usize].links, links);
        self.note_all_removed(&old);
    }

    pub fn links<T: Resource>(&self, handle: Handle<T>) -> &[Value] {
        &self.resources.slots[handle.index()].links
    }
}
