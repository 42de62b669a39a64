//! What the top-level code made, noted just as it had made it. Comparing that from one version of the code
//! to the next tells an edit, which must show, from what has happened in play, which must be kept.
//!
//! Every list, string and handle has one *owner*: the first name that reaches it, with constants before
//! words and variables. A name's digest covers the lists and strings that it owns, and says of anything
//! else only whose it is. In
//!
//! ```text
//! red: "red.png" image con   skins: [ red ] collect val
//! ```
//!
//! `skins` owns a list that holds "the first thing of `red`". Editing the picture leaves that digest as it
//! is, and writing `[ blue ]` changes it without touching `red`.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::vm::compile::dictionary::Binding;
use crate::vm::compile::program::Name;
use crate::vm::data::heap::{Contents, Heap, LONGEST_REMEMBERED};
use crate::vm::data::value::{Type, Value};

/// Something that top-level code gives values to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Name(Name),
    /// A value that a front end refers to by its position.
    Pinned(usize),
    Font,
    Target,
    /// A task: the digest of what it was made from, and how many like it came before.
    Task(u64, usize),
}

/// What an owner was given.
#[derive(Clone)]
pub struct Origin {
    pub roots: Vec<Value>,
    pub digest: u64,
    /// The lists and strings that it owns, and the handles and others' objects that those and its roots hold.
    pub owned: Vec<Value>,
    pub borrowed: Vec<Value>,
}

/// An image, a map or the like, with what it held.
#[derive(Clone)]
pub struct Asset {
    pub handle: Value,
    pub owner: Owner,
    pub contents: Contents,
}

#[derive(Clone, Default)]
pub struct Origins {
    /// In the order that they came to own things.
    pub all: Vec<(Owner, Origin)>,
    pub assets: Vec<Asset>,
}

impl Origins {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let own = self.all.iter().flat_map(|(_, it)| it.roots.iter().chain(&it.owned).chain(&it.borrowed));
        own.copied().chain(self.assets.iter().map(|asset| asset.handle))
    }
}

/// Gives objects their owners.
pub struct Surveyor<'a> {
    heap: &'a Heap,
    /// The owner of each object, and its position among that owner's.
    owners: FxHashMap<Value, (Owner, usize)>,
    pub origins: Origins,
}

impl<'a> Surveyor<'a> {
    pub fn new(heap: &'a Heap) -> Self {
        Self { heap, owners: FxHashMap::default(), origins: Origins::default() }
    }

    /// `kind` is whatever else tells one meaning of the owner from another.
    pub fn add(&mut self, owner: Owner, kind: impl Hash, roots: Vec<Value>) -> u64 {
        let mut survey =
            Survey { owner, digest: DefaultHasher::new(), reached: Vec::new(), borrowed: Vec::new() };
        kind.hash(&mut survey.digest);
        roots.iter().for_each(|&root| self.meet(&mut survey, root, true));
        let mut next = 0;
        while let Some(&object) = survey.reached.get(next) {
            next += 1;
            if let Some(block) = object.as_block() {
                self.heap.items(block).len().hash(&mut survey.digest);
                self.heap.items(block).iter().for_each(|&item| self.meet(&mut survey, item, true));
            } else if let Some(text) = self.heap.text(object) {
                text.as_str().hash(&mut survey.digest);
            } else if !matches!(object.type_of(), Type::Job | Type::Task) {
                let contents = self.heap.contents(object);
                contents.links().iter().for_each(|&link| self.meet(&mut survey, link, false));
                self.origins.assets.push(Asset { handle: object, owner, contents });
            }
        }
        let Survey { digest, reached: mut owned, borrowed, .. } = survey;
        owned.retain(|object| object.as_handle().is_none_or(|_| object.type_of() == Type::Job));
        self.origins.all.push((owner, Origin { roots, digest: digest.finish(), owned, borrowed }));
        digest.finish()
    }

    /// Where a thing is, in the heap or in the source, is no part of what it is.
    fn meet(&mut self, survey: &mut Survey, value: Value, is_direct: bool) {
        if !value.is_on_heap() {
            return value.as_word().map_or(value, |(name, _)| Value::word(name, 0)).hash(&mut survey.digest);
        }
        // Whether two short strings that are alike are one object is a matter of chance.
        if let Some(text) = self.heap.text(value).filter(|text| text.as_str().len() <= LONGEST_REMEMBERED) {
            return text.as_str().hash(&mut survey.digest);
        }
        let (owner, position) = *self.owners.entry(value).or_insert_with(|| {
            survey.reached.push(value);
            (survey.owner, survey.reached.len() - 1)
        });
        if is_direct {
            (value.tag(), (owner != survey.owner).then_some(owner), position).hash(&mut survey.digest);
            if owner != survey.owner || value.as_handle().is_some() {
                survey.borrowed.push(value);
            }
        }
    }
}

/// One owner's share of the work.
struct Survey {
    owner: Owner,
    digest: DefaultHasher,
    reached: Vec<Value>,
    borrowed: Vec<Value>,
}

/// Which names come to own things first.
pub fn precedence(binding: &Binding) -> u8 {
    match binding {
        Binding::Constant(_) | Binding::Block(_) => 0,
        Binding::Word(_) => 1,
        Binding::Variable(_) | Binding::Builtin(_) | Binding::Unbound => 2,
    }
}
