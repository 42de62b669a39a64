//! The interpreter's form of an instruction: sixteen bytes, chosen for the kinds of its operands.
//!
//! There is exactly one op for each instruction, so an address means the same to the interpreter, the driver
//! and compiled code. An instruction with no op of its own is [`Op::Step`], which the driver does in full.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::code::Register;
use crate::vm::compile::functions::BodyRef;
use crate::vm::compile::intrinsic::{CellMath, Compare, FloatMath, Math, Signedness};
use crate::vm::compile::native::Run;
use crate::vm::data::items::Items;
use crate::vm::data::value::Value;

/// A register, or from [`CONSTANT`] up, one of the VM's [`Constants`].
pub type Source = u16;
pub const CONSTANT: u16 = 0x8000;

/// The constants that ops refer to. They never move.
pub struct Constants {
    pub values: Items,
    positions: FxHashMap<Value, u16>,
}

impl Constants {
    pub fn new() -> Self {
        Self { values: Vec::with_capacity(CONSTANT.into()).into(), positions: FxHashMap::default() }
    }

    pub fn clear(&mut self) {
        self.values.truncate(0);
        self.positions.clear();
    }

    /// `None` once there is no room, which only makes the instruction slower.
    pub fn source(&mut self, value: Value) -> Option<Source> {
        if let Some(&source) = self.positions.get(&value) {
            return Some(source);
        }
        let source = CONSTANT.checked_add(self.values.len() as u16)?;
        self.values.try_push(value);
        self.positions.insert(value, source);
        Some(source)
    }
}

/// How far a jump goes from the op that makes it, in ops.
pub type Distance = i32;

pub struct NativeCall {
    pub run: Run,
    pub arguments: Box<[Source]>,
    pub results: Box<[Register]>,
}

/// In the names, `K` is a constant operand. An op named for a comparison jumps if its truth is `when`.
pub enum Op {
    /// Left to the driver.
    Step,
    Probe(u32),
    Move {
        to: Register,
        from: Register,
    },
    MoveK {
        to: Register,
        value: Value,
    },
    Add {
        to: Register,
        a: Register,
        b: Register,
    },
    AddK {
        to: Register,
        a: Register,
        k: f64,
    },
    Subtract {
        to: Register,
        a: Source,
        b: Register,
    },
    Multiply {
        to: Register,
        a: Register,
        b: Register,
    },
    MultiplyK {
        to: Register,
        a: Register,
        k: f64,
    },
    Divide {
        to: Register,
        a: Source,
        b: Source,
    },
    Modulo {
        to: Register,
        a: Source,
        b: Source,
    },
    Floor {
        to: Register,
        a: Register,
    },
    Math {
        math: Math,
        to: Register,
        a: Source,
        b: Source,
    },
    /// An address from `alloc`, moved by a number.
    Offset {
        to: Register,
        by: Register,
        address: Value,
    },
    Compare {
        compare: Compare,
        to: Register,
        a: Source,
        b: Source,
    },
    Logic {
        is_and: bool,
        to: Register,
        a: Source,
        b: Source,
    },
    /// Copies a value that is a Number, or a Block.
    AsNumber {
        to: Register,
        from: Source,
    },
    AsBlock {
        to: Register,
        from: Source,
    },
    Less {
        when: bool,
        a: Register,
        b: Register,
        by: Distance,
    },
    LessOrEqual {
        when: bool,
        a: Register,
        b: Register,
        by: Distance,
    },
    Equal {
        when: bool,
        a: Source,
        b: Source,
        by: Distance,
    },
    LessK {
        when: bool,
        a: Register,
        by: Distance,
        k: f64,
    },
    LessOrEqualK {
        when: bool,
        a: Register,
        by: Distance,
        k: f64,
    },
    GreaterK {
        when: bool,
        a: Register,
        by: Distance,
        k: f64,
    },
    GreaterOrEqualK {
        when: bool,
        a: Register,
        by: Distance,
        k: f64,
    },
    EqualK {
        when: bool,
        a: Register,
        by: Distance,
        k: f64,
    },
    /// For a symbol or Undefined, which equal only themselves.
    Is {
        when: bool,
        a: Register,
        by: Distance,
        value: Value,
    },
    Truth {
        when: bool,
        a: Register,
        by: Distance,
    },
    LogicBranch {
        is_and: bool,
        when: bool,
        a: Source,
        b: Source,
        by: Distance,
    },
    Jump {
        by: Distance,
    },
    Loop {
        by: Distance,
    },
    RepeatUp {
        counter: Register,
        end: Source,
        by: Distance,
        step: f32,
    },
    RepeatDown {
        counter: Register,
        end: Source,
        by: Distance,
        step: f32,
    },
    FetchVariable {
        to: Register,
        cell: *mut Value,
    },
    StoreVariable {
        from: Source,
        cell: *mut Value,
    },
    Fetch {
        to: Register,
        address: Source,
    },
    Store {
        address: Source,
        from: Source,
    },
    Length {
        to: Register,
        list: Source,
    },
    At {
        to: Register,
        list: Source,
        index: Source,
    },
    Put {
        list: Source,
        index: Source,
        from: Source,
    },
    Append {
        list: Source,
        from: Source,
    },
    /// `guess` is where the key was last found.
    Get {
        to: Register,
        table: Source,
        key: u32,
        guess: Cell<u32>,
    },
    Set {
        table: Source,
        from: Source,
        key: u32,
        guess: Cell<u32>,
    },
    AddTo {
        table: Source,
        from: Source,
        key: u32,
        guess: Cell<u32>,
    },
    CellAdd {
        to: Register,
        a: Source,
        b: Source,
    },
    Cell {
        math: CellMath,
        to: Register,
        a: Source,
        b: Source,
    },
    CellBranch {
        compare: Compare,
        signedness: Signedness,
        when: bool,
        a: Source,
        b: Source,
        by: Distance,
    },
    Float {
        math: FloatMath,
        to: Register,
        a: Source,
        b: Source,
    },
    Native(Box<NativeCall>),
    NativeBranch {
        when: bool,
        is_flag: bool,
        by: Distance,
        call: Box<NativeCall>,
    },
    Push {
        from: Source,
    },
    Pop {
        to: Register,
    },
    MakeBlock {
        to: Register,
        closure: ClosureId,
        captures: Box<Box<[Source]>>,
    },
    MakeList {
        to: Register,
        keyed: u32,
        elements: Box<Box<[Source]>>,
    },
    Call {
        base: Register,
        callee: BodyRef,
    },
    Return,
    /// A move to the first register, and the return after it.
    ReturnValue {
        from: Source,
    },
}

const _: () = assert!(size_of::<Op>() <= 16);

impl Op {
    /// Where a table's key was last found.
    #[cfg(feature = "jit")]
    pub fn guess(&self) -> Option<&Cell<u32>> {
        match self {
            Self::Get { guess, .. } | Self::Set { guess, .. } | Self::AddTo { guess, .. } => Some(guess),
            _ => None,
        }
    }
}

/// A guess that is never right, since no block is so long.
pub const NO_GUESS: u32 = u32::MAX - 1;
