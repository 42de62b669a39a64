//! Layouts: what is known of a block's keys.
//!
//! Tables that have the same symbols or literal strings as keys, in the same order, share a number. Code that
//! has found a key in one of them knows where it is in all, or that they lack it. The number is only a name
//! for the sequence of keys, which stay in the block. Any change that could move them resets it.

use rustc_hash::FxHashMap;

use crate::vm::data::value::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Layout(pub u32);

impl Layout {
    /// Nothing is known, so the block can be changed as a list with no more ado.
    pub const PLAIN: Self = Self(0);
    /// It is inside a block that has been called, and a change must be reported: see `watch`.
    pub const WATCHED: Self = Self(1);
    /// The same for the block that was called.
    pub const CALLED: Self = Self(2);
    /// A table whose keys have no layout.
    pub const MIXED: Self = Self(3);
    /// The same, with an index.
    pub const INDEXED: Self = Self(4);
    /// The same, where deleted pairs have left holes. Its index has its values, and its own items are empty.
    pub const HOLED: Self = Self(5);
    /// The first that is shared: that of a table with no keys.
    pub const EMPTY: Self = Self(6);
    /// No block has this.
    pub const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn is_watched(self) -> bool {
        self == Self::WATCHED || self == Self::CALLED
    }

    #[inline(always)]
    pub fn is_shared(self) -> bool {
        self.0 >= Self::EMPTY.0
    }
}

/// A longer table is not a record, and gets an index.
pub const MOST_KEYS: usize = 64;
/// Tables whose keys come in ever new orders would make layouts without end.
const MOST_LAYOUTS: u32 = 1 << 15;
/// Those that keep losing keys would do so soonest, and leave no layouts for the records.
const MOST_DELETIONS: u32 = 1 << 9;

/// The position of a key that a layout lacks.
pub const ABSENT: u32 = u32::MAX;

/// Where a key was found in tables of one layout. Compiled code reads these.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Lookup {
    pub key: Value,
    pub layout: Layout,
    pub position: u32,
}

pub const LOOKUPS: usize = 1 << 12;
/// It is odd, and keeps the keys of neighbouring layouts apart.
pub const LAYOUT_STRIDE: u32 = 157;

pub struct Layouts {
    /// What a layout becomes when it gains a key that it lacks, or loses one that it has.
    changes: FxHashMap<(Layout, Value), Layout>,
    last: u32,
    deletions: u32,
    by_closure: Vec<Layout>,
    pub lookups: Box<[Lookup; LOOKUPS]>,
}

impl Layouts {
    pub fn new() -> Self {
        let unused = Lookup { layout: Layout::NONE, ..Lookup::default() };
        let lookups = vec![unused; LOOKUPS].try_into().unwrap_or_else(|_| unreachable!("it has this length"));
        Self {
            changes: FxHashMap::default(),
            last: Layout::EMPTY.0,
            deletions: 0,
            by_closure: Vec::new(),
            lookups,
        }
    }

    /// The one entry that may hold this lookup.
    #[inline(always)]
    pub fn lookup(&mut self, layout: Layout, key: Value) -> &mut Lookup {
        &mut self.lookups[layout.0.wrapping_mul(LAYOUT_STRIDE).wrapping_add(key.payload()) as usize % LOOKUPS]
    }

    /// The layout of a block with these elements, of which only the keys need be known.
    pub fn of(&mut self, elements: impl ExactSizeIterator<Item = Option<Value>>) -> Layout {
        if !elements.len().is_multiple_of(2) || elements.len() > 2 * MOST_KEYS {
            return Layout::MIXED;
        }
        let (count, mut keys) = (elements.len() / 2, [Value::ZERO; MOST_KEYS]);
        for (position, key) in elements.step_by(2).enumerate() {
            match key.filter(|key| key.is_name() && !keys[..position].contains(key)) {
                Some(key) => keys[position] = key,
                None => return Layout::MIXED,
            }
        }
        let longer = |layout, &key| Some(self.with(layout, key)).filter(|layout| layout.is_shared());
        keys[..count].iter().try_fold(Layout::EMPTY, longer).unwrap_or(Layout::MIXED)
    }

    /// The same for a block that is being made, which is a list unless it is clearly a table.
    pub fn of_new(&mut self, elements: impl ExactSizeIterator<Item = Option<Value>>) -> Layout {
        Some(self.of(elements)).filter(|layout| layout.0 > Layout::EMPTY.0).unwrap_or_default()
    }

    /// The same for the blocks of a closure, which is given by its number.
    #[inline]
    pub fn of_literal(&mut self, closure: u32, elements: &[Value]) -> Layout {
        match self.by_closure.get(closure as usize) {
            Some(&layout) if layout != Layout::NONE => layout,
            _ => self.of_first_literal(closure as usize, elements),
        }
    }

    #[cold]
    fn of_first_literal(&mut self, closure: usize, elements: &[Value]) -> Layout {
        self.by_closure.resize(self.by_closure.len().max(closure + 1), Layout::NONE);
        self.by_closure[closure] = self.of_new(elements.iter().copied().map(Some));
        self.by_closure[closure]
    }

    /// `layout` is shared, and lacks the key, which is a name.
    #[inline]
    pub fn with(&mut self, layout: Layout, key: Value) -> Layout {
        if let Some(&longer) = self.changes.get(&(layout, key)) {
            return longer;
        }
        if self.last == MOST_LAYOUTS {
            return Layout::MIXED;
        }
        self.last += 1;
        self.changes.insert((layout, key), Layout(self.last));
        Layout(self.last)
    }

    /// `layout` is shared and has the key. `rest` is the table without it.
    pub fn without(&mut self, layout: Layout, key: Value, rest: &[Value]) -> Layout {
        if let Some(&shorter) = self.changes.get(&(layout, key)) {
            return shorter;
        }
        if self.deletions == MOST_DELETIONS {
            return Layout::MIXED;
        }
        self.deletions += 1;
        let shorter = self.of(rest.iter().copied().map(Some));
        self.changes.insert((layout, key), shorter);
        shorter
    }
}
