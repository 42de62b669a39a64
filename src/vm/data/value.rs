//! NaN-boxed values.
//!
//! A number is its own bits. Everything else is a NaN that arithmetic never produces, with a tag in
//! its upper half. Heap objects are named by index and not by pointer, so a stale value can't be
//! unsafe and a heap can be copied without rewriting anything. Standard Forth keeps raw 64-bit cells
//! in the same type.

use crate::vm::compile::program::Name;

/// A value of any type, or a raw cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
#[repr(transparent)]
pub struct Value(u64);

/// The upper 32 bits of each boxed type whose payload is the lower 32.
pub mod tag {
    pub const UNDEFINED: u32 = 0xFFF9_0000;
    pub const BOOL: u32 = UNDEFINED + 1;
    pub const SYMBOL: u32 = UNDEFINED + 2;
    pub const VARIABLE: u32 = UNDEFINED + 3;
    /// A string in the program's table of names, which is never collected.
    pub const LITERAL: u32 = UNDEFINED + 4;
    pub const STRING: u32 = UNDEFINED + 5;
    pub const BLOCK: u32 = UNDEFINED + 6;
    /// The first of the handles, which follow in the order of `Type`.
    pub const HANDLE: u32 = UNDEFINED + 7;
    pub const END: u32 = HANDLE + super::Type::HANDLES.len() as u32;
}

/// All bit patterns below this are numbers.
pub const FIRST_BOXED: u64 = (tag::UNDEFINED as u64) << 32;
/// These two have 48 bits of payload, split at `LOW_FIELD`.
const WORD: u64 = 0xFFFA << 48;
pub const CELL: u64 = 0xFFFB << 48;
pub const LOW_FIELD: u32 = 26;
pub const LOW_MASK: u64 = (1 << LOW_FIELD) - 1;
const HIGH_MASK: u64 = (1 << (48 - LOW_FIELD)) - 1;
/// An offset is stored with this added. Offsets further out are all as far outside any allocation.
pub const OFFSET_BIAS: i64 = 1 << (LOW_FIELD - 1);

/// What a program sees as a value's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Image,
    Sheet,
    Map,
    Sample,
    Job,
    Task,
    Number,
    Bool,
    Symbol,
    String,
    Address,
    Block,
    Word,
    Undefined,
}

impl Type {
    const HANDLES: [Self; 6] = [Self::Image, Self::Sheet, Self::Map, Self::Sample, Self::Job, Self::Task];
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, out)
    }
}

/// A block on the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(pub u32);

/// A cell of an allocation, or a place outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellAddress {
    pub region: u32,
    pub offset: i64,
}

impl Value {
    pub const ZERO: Self = Self(0);
    pub const UNDEFINED: Self = Self::boxed(tag::UNDEFINED, 0);
    /// What a deleted pair leaves in a large table. No program sees it.
    pub const HOLE: Self = Self::boxed(tag::UNDEFINED, 1);
    pub const TRUE: Self = Self::boxed(tag::BOOL, 0);
    pub const FALSE: Self = Self::boxed(tag::BOOL, 1);

    pub const fn boxed(tag: u32, payload: u32) -> Self {
        Self((tag as u64) << 32 | payload as u64)
    }

    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    pub const fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub const fn payload(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    const fn payload_of(self, tag: u32) -> Option<u32> {
        if self.tag() == tag { Some(self.payload()) } else { None }
    }

    #[inline]
    pub const fn number(number: f64) -> Self {
        Self(if number.is_nan() { f64::NAN.to_bits() } else { number.to_bits() })
    }

    pub const fn bool(truth: bool) -> Self {
        Self::boxed(tag::BOOL, !truth as u32)
    }

    pub const fn symbol(name: Name) -> Self {
        Self::boxed(tag::SYMBOL, name.0)
    }

    pub const fn literal(name: Name) -> Self {
        Self::boxed(tag::LITERAL, name.0)
    }

    pub const fn block(block: BlockId) -> Self {
        Self::boxed(tag::BLOCK, block.0)
    }

    pub const fn variable(cell: u32) -> Self {
        Self::boxed(tag::VARIABLE, cell)
    }

    pub const fn handle(kind: Type, index: u32) -> Self {
        Self::boxed(tag::HANDLE + kind as u32, index)
    }

    /// `place` is an index into the program's places, so that a word keeps its place wherever it is put.
    pub const fn word(name: Name, place: u32) -> Self {
        Self(WORD | (name.0 as u64) << LOW_FIELD | (place as u64 & LOW_MASK))
    }

    pub fn cell_address(address: CellAddress) -> Self {
        let biased = address.offset.clamp(-OFFSET_BIAS, OFFSET_BIAS - 1) + OFFSET_BIAS;
        Self(CELL | u64::from(address.region) << LOW_FIELD | biased as u64)
    }

    #[inline]
    pub const fn is_number(self) -> bool {
        self.0 < FIRST_BOXED
    }

    /// The bits as a double, which is a NaN unless this is a number.
    #[inline]
    pub const fn as_double(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// A Number, or a Bool as 0 or 1.
    #[inline]
    pub fn as_number(self) -> Option<f64> {
        if self.is_number() { Some(self.as_double()) } else { self.payload_of(tag::BOOL).map(f64::from) }
    }

    #[inline]
    pub fn as_block(self) -> Option<BlockId> {
        self.payload_of(tag::BLOCK).map(BlockId)
    }

    #[inline]
    pub fn as_symbol(self) -> Option<Name> {
        self.payload_of(tag::SYMBOL).map(Name)
    }

    /// The cell of a plain variable.
    #[inline]
    pub const fn as_variable(self) -> Option<u32> {
        self.payload_of(tag::VARIABLE)
    }

    #[inline]
    pub const fn is_string(self) -> bool {
        matches!(self.tag(), tag::LITERAL | tag::STRING)
    }

    /// A symbol or a literal string. Two of these are equal only if their bits are.
    #[inline]
    pub const fn is_name(self) -> bool {
        matches!(self.tag(), tag::SYMBOL | tag::LITERAL)
    }

    /// Whether nothing with other bits is `same?` as this, and it is `same?` as itself.
    #[inline]
    pub fn equals_only_itself(self) -> bool {
        match self.as_double() {
            number if !number.is_nan() => number != 0.0 && number != 1.0,
            _ => matches!(self.tag(), tag::UNDEFINED | tag::SYMBOL | tag::VARIABLE | tag::BLOCK),
        }
    }

    /// The index of a handle of any type.
    pub fn as_handle(self) -> Option<u32> {
        (tag::HANDLE..tag::END).contains(&self.tag()).then_some(self.payload())
    }

    #[inline]
    pub fn as_literal(self) -> Option<Name> {
        (self.tag() == tag::LITERAL).then(|| Name(self.payload()))
    }

    /// Whether this names something that the collector looks after.
    #[inline]
    pub fn is_on_heap(self) -> bool {
        (tag::STRING..tag::END).contains(&self.tag())
    }

    #[inline]
    fn fields(self, tag: u64) -> Option<(u32, u32)> {
        (self.0 >> 48 == tag >> 48)
            .then_some(((self.0 >> LOW_FIELD & HIGH_MASK) as u32, (self.0 & LOW_MASK) as u32))
    }

    /// A Word's name and the index of its place.
    #[inline]
    pub fn as_word(self) -> Option<(Name, u32)> {
        self.fields(WORD).map(|(name, place)| (Name(name), place))
    }

    #[inline]
    pub fn as_cell_address(self) -> Option<CellAddress> {
        self.fields(CELL)
            .map(|(region, biased)| CellAddress { region, offset: i64::from(biased) - OFFSET_BIAS })
    }

    pub fn type_of(self) -> Type {
        match self.tag() {
            _ if self.is_number() => Type::Number,
            tag::BOOL => Type::Bool,
            tag::SYMBOL => Type::Symbol,
            tag::VARIABLE => Type::Address,
            tag::LITERAL | tag::STRING => Type::String,
            tag::BLOCK => Type::Block,
            other if self.as_handle().is_some() => Type::HANDLES[(other - tag::HANDLE) as usize],
            _ if self.as_word().is_some() => Type::Word,
            _ if self.as_cell_address().is_some() => Type::Address,
            _ => Type::Undefined,
        }
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.type_of() {
            Type::Number => write!(out, "{:?}", self.as_double()),
            other => write!(out, "{other}#{}", self.payload()),
        }
    }
}
