//! What a name stood for when the top-level code had just made it. Comparing that from one version of the
//! code to the next tells an edit, which must show, from what has happened in play, which must be kept.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::vm::Vm;
use crate::vm::compile::dictionary::Binding;
use crate::vm::data::heap::Contents;
use crate::vm::data::value::Value;

#[derive(Clone)]
pub struct Origin {
    binding: Binding,
    /// A digest of the lists and strings that it reached.
    shape: u64,
    /// The handles that it reached, each with what it held.
    handles: Vec<(Value, Contents)>,
}

impl Origin {
    pub fn of(vm: &mut Vm, binding: Binding) -> Self {
        let root = match binding {
            Binding::Constant(value) | Binding::Block(value) => value,
            Binding::Variable(cell) => vm.through_variable(Value::variable(cell)),
            _ => Value::UNDEFINED,
        };
        let objects = vm.heap.reachable(&[&[root]]);
        let positions: FxHashMap<Value, usize> = objects.iter().copied().zip(0..).collect();
        // Where a thing is, in the heap or in the source, is no part of what it is.
        let identity = |value: &Value| match (positions.get(value), value.as_word()) {
            (Some(&position), _) => (value.tag(), position as u64),
            (_, Some((name, _))) => (0, name.0.into()),
            _ => (1, value.bits()),
        };
        let (mut shape, mut handles) = (DefaultHasher::new(), Vec::new());
        (std::mem::discriminant(&binding), identity(&root)).hash(&mut shape);
        for object in objects {
            match (object.as_block(), vm.heap.text(object)) {
                (Some(block), _) => {
                    vm.heap.items(block).len().hash(&mut shape);
                    vm.heap.items(block).iter().for_each(|item| identity(item).hash(&mut shape));
                }
                (_, Some(text)) => text.as_str().hash(&mut shape),
                _ => handles.push((object, vm.heap.contents(object))),
            }
        }
        Self { binding, shape: shape.finish(), handles }
    }

    pub fn binding(&self) -> &Binding {
        &self.binding
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.constant().into_iter().chain(self.handles.iter().map(|&(handle, _)| handle))
    }

    fn constant(&self) -> Option<Value> {
        if let Binding::Constant(value) | Binding::Block(value) = self.binding { Some(value) } else { None }
    }

    /// Settles what a name means now that newer code has made it too. An image or a map that has been
    /// edited changes in place, for everything that holds it. A constant that is made as before keeps
    /// its old object, with all that has happened to it.
    pub fn meet(&self, newer: &Self, vm: &mut Vm, may_rebind: bool) -> Self {
        let tag = |(handle, _): &(Value, Contents)| handle.tag();
        if !self.handles.iter().map(tag).eq(newer.handles.iter().map(tag)) {
            return newer.clone();
        }
        let mut handles = self.handles.clone();
        for ((handle, contents), (_, newer)) in handles.iter_mut().zip(&newer.handles) {
            if contents != newer {
                contents.clone_from(newer);
                vm.heap.set_contents(*handle, newer.clone());
            }
        }
        match (&self.binding, &newer.binding) {
            (Binding::Variable(_), Binding::Variable(_)) => Self { handles, ..newer.clone() },
            _ if may_rebind && self.constant().is_some() && self.shape == newer.shape => {
                Self { handles, ..self.clone() }
            }
            _ => newer.clone(),
        }
    }
}
