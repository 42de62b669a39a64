//! What compiled code knows at one point: the value of each register, and of what it has just read or written.
//!
//! So a variable or a field that is used twice is loaded and checked once, and keeps its form in between.

use std::ops::{Index, IndexMut};

use super::known::Known;
use crate::vm::compile::intrinsic::Intrinsic;
use crate::vm::compile::native::Native;
use crate::vm::data::heap::Layout;
use crate::vm::data::value::Value;

/// More would only crowd the machine's registers.
const MOST_REMEMBERED: usize = 24;

/// A register as compiled code has it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub known: Known,
    /// The register file has the value too.
    pub is_stored: bool,
}

/// Something outside the registers. A table is given as [`Known::Block`] or as a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Variable(u32, Known),
    Field { table: Known, position: u16, value: Known },
    HasLayout(Known, Layout),
    IsChanged(Known),
}

#[derive(Clone)]
pub struct State {
    slots: Vec<Slot>,
    facts: Vec<Fact>,
    /// Values that are on top of the data stack, but have not been stored there yet. There is room for them.
    pub pushed: Vec<Known>,
}

impl Index<usize> for State {
    type Output = Slot;

    fn index(&self, register: usize) -> &Slot {
        &self.slots[register]
    }
}

impl IndexMut<usize> for State {
    fn index_mut(&mut self, register: usize) -> &mut Slot {
        &mut self.slots[register]
    }
}

impl State {
    pub fn new(registers: usize) -> Self {
        let unused = Slot { known: Known::Constant(Value::ZERO), is_stored: true };
        Self { slots: vec![unused; registers], facts: Vec::new(), pushed: Vec::new() }
    }

    /// Gives a value another form, wherever it is held.
    pub fn replace(&mut self, old: Known, new: Known) {
        let remembered = self.facts.iter_mut().filter_map(|fact| match fact {
            Fact::Variable(_, value) | Fact::Field { value, .. } => Some(value),
            _ => None,
        });
        let held = self.slots.iter_mut().map(|slot| &mut slot.known);
        held.chain(remembered).filter(|known| **known == old).for_each(|known| *known = new);
    }

    pub fn knows(&self, fact: Fact) -> bool {
        self.facts.contains(&fact)
    }

    pub fn learn(&mut self, fact: Fact) {
        // An address that is far out is changed by being stored.
        if let Fact::Variable(_, Known::Address(..)) | Fact::Field { value: Known::Address(..), .. } = fact {
            return;
        }
        if self.facts.len() == MOST_REMEMBERED {
            self.facts.remove(0);
        }
        self.facts.push(fact);
    }

    pub fn variable(&self, wanted: u32) -> Option<Known> {
        self.facts.iter().find_map(|fact| match *fact {
            Fact::Variable(cell, value) if cell == wanted => Some(value),
            _ => None,
        })
    }

    pub fn field(&self, wanted: (Known, u16)) -> Option<Known> {
        self.facts.iter().find_map(|fact| match *fact {
            Fact::Field { table, position, value } if (table, position) == wanted => Some(value),
            _ => None,
        })
    }

    pub fn forget(&mut self, is_stale: impl Fn(&Fact) -> bool) {
        self.facts.retain(|fact| !is_stale(fact));
    }

    pub fn forget_all(&mut self) {
        self.facts.clear();
    }

    /// Forgets what a native may have changed.
    pub fn forget_after(&mut self, native: &Native) {
        use Intrinsic::*;
        match native.intrinsic {
            _ if native.is_pure => {}
            Some(Get | Need | Has | At | Last | Length | AsBlock | Fetch) => {}
            Some(Put | Push | Pop | Set | AddTo) => self.forget(|fact| !matches!(fact, Fact::Variable(..))),
            _ => self.forget_all(),
        }
    }
}
