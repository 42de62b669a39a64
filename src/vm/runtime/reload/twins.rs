//! Pairing what new top-level code has made with what the old code made, so that play is kept.
//!
//! An object of the new code that has a *twin* is thrown away, and the twin, with all that has happened to
//! it, takes its place. Lists have twins where their owner's digest is unchanged. An image or a map has one
//! where the old code made one just like it, or else where its owner had one that is left over: that has
//! been edited, and takes on the new contents for everything that holds it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::origin::{Asset, Origin, Origins, Owner};
use crate::vm::data::heap::Heap;
use crate::vm::data::value::Value;

/// The old object for each new one that has a twin.
#[derive(Default)]
pub struct Twins(FxHashMap<Value, Value>);

impl Twins {
    pub fn get(&self, new: Value) -> Value {
        self.0.get(&new).copied().unwrap_or(new)
    }

    pub fn insert(&mut self, new: Value, old: Value) {
        if new.is_on_heap() && old.is_on_heap() {
            self.0.insert(new, old);
        }
    }

    /// Has the lists among these objects hold twins in place of new objects.
    pub fn put_into(&self, heap: &mut Heap, objects: &[Value]) {
        for block in objects.iter().filter_map(|object| object.as_block()) {
            for index in 0..heap.items(block).len() {
                if let Some(&old) = self.0.get(&heap.items(block)[index]) {
                    heap.put(block, index, old);
                }
            }
        }
    }

    /// Gives the assets to compare the next version with.
    pub fn pair_assets(&mut self, heap: &mut Heap, before: &[Asset], now: &[Asset]) -> Vec<Asset> {
        type Test = fn(&Asset, &Asset) -> bool;
        let same_owner: Test = |old, new| old.owner == new.owner;
        let same_contents: Test = |old, new| old.contents == new.contents;
        let both: Test = |old, new| old.owner == new.owner && old.contents == new.contents;

        let mut spare: Vec<&Asset> = before.iter().rev().collect();
        let mut twins: Vec<Option<&Asset>> = vec![None; now.len()];
        for is_twin in [both, same_contents, same_owner] {
            for (new, twin) in now.iter().zip(&mut twins).filter(|(_, twin)| twin.is_none()) {
                // A sheet is little more than its image, so two that look alike may have nothing in common.
                let may_move = new.contents.links().is_empty();
                let fits = |old: &&Asset| {
                    old.handle.tag() == new.handle.tag()
                        && (may_move || same_owner(old, new))
                        && is_twin(old, new)
                };
                *twin = spare.iter().rposition(fits).map(|position| spare.remove(position));
                twin.iter().for_each(|old| self.insert(new.handle, old.handle));
            }
        }
        let mut assets = Vec::new();
        for (new, twin) in now.iter().zip(twins) {
            let (handle, contents) = (self.get(new.handle), new.contents.relinked(|link| self.get(link)));
            if twin.is_none_or(|old| old.contents != contents) {
                heap.set_contents(handle, contents.clone());
            }
            heap.set_links(handle, contents.links().to_vec());
            assets.push(Asset { handle, contents, owner: new.owner });
        }
        assets
    }

    /// Gives the origins to compare the next version with. `is_unedited` goes by what the source makes from
    /// the saves that the run started with, while `now` was made from the saves as they are.
    pub fn pair_origins(
        &mut self,
        heap: &mut Heap,
        before: &Origins,
        now: &Origins,
        is_unedited: impl Fn(Owner) -> bool,
    ) -> Vec<(Owner, Origin)> {
        let earlier: FxHashMap<Owner, &Origin> = before.all.iter().map(|(owner, it)| (*owner, it)).collect();
        let mut origins = Vec::new();
        for (owner, new) in &now.all {
            let origin = match earlier.get(owner).filter(|_| is_unedited(*owner)) {
                Some(old) if old.digest == new.digest => self.pair_objects(heap, old, new),
                Some(&old) if old.roots.len() == new.roots.len() => {
                    let is_own = |(root, _): &(&Value, _)| new.owned.contains(root);
                    new.roots
                        .iter()
                        .zip(&old.roots)
                        .filter(is_own)
                        .for_each(|(&new, &old)| self.insert(new, old));
                    old.clone()
                }
                _ => self.with_twins(new),
            };
            origins.push((*owner, origin));
        }
        // Names that have gone are remembered, since a file may have been caught half saved.
        let present: FxHashSet<Owner> = now.all.iter().map(|(owner, _)| *owner).collect();
        let has_gone =
            |(owner, _): &&(Owner, Origin)| matches!(owner, Owner::Name(_)) && !present.contains(owner);
        origins.extend(before.all.iter().filter(has_gone).cloned());
        origins
    }

    /// The old lists stay, and follow whatever they held that has been made anew.
    fn pair_objects(&mut self, heap: &mut Heap, old: &Origin, new: &Origin) -> Origin {
        new.owned.iter().zip(&old.owned).for_each(|(&new, &old)| self.insert(new, old));
        let origin = self.with_twins(new);
        let replaced = old.borrowed.iter().copied().zip(origin.borrowed.iter().copied());
        let replaced = Self(replaced.filter(|(before, now)| before != now).collect());
        if !replaced.0.is_empty() {
            replaced.put_into(heap, &origin.owned);
        }
        origin
    }

    fn with_twins(&self, origin: &Origin) -> Origin {
        let twins = |values: &[Value]| values.iter().map(|&value| self.get(value)).collect();
        let Origin { roots, digest, owned, borrowed } = origin;
        Origin { roots: twins(roots), digest: *digest, owned: twins(owned), borrowed: twins(borrowed) }
    }
}
