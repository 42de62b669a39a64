//! What it takes to repeat an open call. Once the driver has made one, either engine finds the body in a
//! table, and moves the arguments and results itself.

use super::effect::Effect;
use super::functions::BodyRef;
use super::routine::FunctionId;
use crate::machine::widths;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// How many values a call moves.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub struct Signature {
    /// Those of the data stack.
    pub takes: u8,
    pub gives: u8,
    /// Those that go before the arguments, which are read from the block.
    pub captures: u16,
}

/// Compiled code reads these.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Shortcut {
    pub body: Option<BodyRef>,
    pub signature: Signature,
}

/// No function has this signature.
const MISSING: Shortcut =
    Shortcut { body: None, signature: Signature { takes: u8::MAX, gives: 0, captures: 0 } };

/// By the number of a function, or of a closure.
#[derive(Default)]
pub struct Shortcuts {
    all: Vec<Shortcut>,
    /// Its address and length, for compiled code.
    pub first: usize,
    pub count: usize,
}

impl Shortcuts {
    #[inline(always)]
    pub fn get(&self, number: u64) -> Option<Shortcut> {
        self.all.get(usize::try_from(number).ok()?).copied()
    }

    /// A function that has values on the side stack is left out.
    #[inline]
    pub(super) fn note(&mut self, number: u32, body: BodyRef, effect: Effect, captures: usize) {
        let (takes, gives) = match effect {
            Effect::Fixed { takes: [takes, 0], gives: [gives, 0] } => (takes as u8, gives as u8),
            Effect::Open => (0, 0),
            _ => return,
        };
        self.all.resize(self.count.max(number as usize + 1), MISSING);
        self.all[number as usize] =
            Shortcut { body: Some(body), signature: Signature { takes, gives, captures: captures as u16 } };
        (self.first, self.count) = (self.all.as_ptr() as usize, self.all.len());
    }
}

/// Execution tokens count from here, where no address or everyday number is mistaken for one.
pub const FIRST_TOKEN: i64 = 0x7000_0000;

/// The function of each token that has been executed since the language's dictionary last changed.
#[derive(Clone, Default)]
pub struct Executed {
    /// Raw cells, by a token's distance from the first.
    pub(in crate::vm) functions: Items,
}

impl Executed {
    pub(in crate::vm) const UNKNOWN: Value = Value::from_bits(u64::MAX);

    #[inline(always)]
    pub(in crate::vm) fn get(&self, token: i64) -> Option<Value> {
        let index = widths::index(token.wrapping_sub(FIRST_TOKEN));
        self.functions.get(index).copied().filter(|&function| function != Self::UNKNOWN)
    }

    /// The token must be a word's.
    pub fn note(&mut self, token: i64, function: FunctionId) {
        let index = widths::index(token - FIRST_TOKEN);
        self.functions.edit(|functions| functions.resize(functions.len().max(index + 1), Self::UNKNOWN));
        self.functions[index] = Value::from_bits(function.0.into());
    }

    #[inline]
    pub fn forget(&mut self) {
        self.functions.truncate(0);
    }
}
