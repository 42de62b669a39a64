//! The interpreter's form of an instruction: sixteen bytes, chosen for the kinds of its operands.
//!
//! There is exactly one op for each instruction, so an address means the same to the interpreter, the driver
//! and compiled code. An instruction with no op of its own is [`Op::Step`], which the driver does in full.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::fields::Field;
use crate::vm::compile::closure::ClosureId;
use crate::vm::compile::code::Register;
use crate::vm::compile::functions::BodyRef;
use crate::vm::compile::intrinsic::{CellMath, Compare, FloatMath, Math, Signedness};
use crate::vm::compile::native::Run;
use crate::vm::compile::shortcuts::Signature;
use crate::vm::data::heap::Stamp;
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

/// What an open call has called.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Habit {
    /// That of the first callee that had a shortcut.
    pub signature: Option<Signature>,
    pub has_varied: bool,
}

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
    /// `<`, or `<=`.
    Order {
        or_equal: bool,
        to: Register,
        a: Source,
        b: Source,
    },
    Equality {
        by_content: bool,
        is_negated: bool,
        to: Register,
        a: Source,
        b: Source,
    },
    Not {
        to: Register,
        a: Source,
    },
    Logic {
        is_and: bool,
        to: Register,
        a: Source,
        b: Source,
    },
    Default {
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
    /// `==`, or `same?`.
    Equal {
        by_content: bool,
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
    /// `toll` is the fuel that a jump back burns, by which the JIT has the interpreter stop.
    Loop {
        toll: Cell<u16>,
        by: Distance,
    },
    RepeatUp {
        toll: Cell<u16>,
        counter: Register,
        end: Source,
        by: Distance,
        step: f32,
    },
    RepeatDown {
        toll: Cell<u16>,
        counter: Register,
        end: Source,
        by: Distance,
        step: f32,
    },
    RepeatBy {
        toll: Cell<u16>,
        counter: Register,
        end: Source,
        step: Source,
        by: Distance,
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
    RemoveLast {
        to: Register,
        list: Source,
    },
    Get {
        is_needed: bool,
        to: Register,
        table: Source,
        key: Source,
        field: Cell<Field>,
    },
    HasBranch {
        when: bool,
        table: Source,
        key: Source,
        by: i16,
        field: Cell<Field>,
    },
    Has {
        to: Register,
        table: Source,
        key: Source,
        field: Cell<Field>,
    },
    Set {
        table: Source,
        key: Source,
        from: Source,
        field: Cell<Field>,
    },
    AddTo {
        table: Source,
        key: Source,
        from: Source,
        field: Cell<Field>,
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
    FunctionOfToken {
        to: Register,
        token: Source,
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
        list: Box<(Stamp, Box<[Source]>)>,
    },
    Call {
        is_tail: bool,
        base: Register,
        callee: BodyRef,
    },
    /// Of a block, or of a function in a raw cell.
    CallValue {
        is_block: bool,
        is_tail: bool,
        base: Register,
        callee: Source,
        habit: Cell<Habit>,
    },
    /// From here to the returns, each does several instructions: see `fuse`.
    AddToVariable {
        old: Register,
        sum: Register,
        amount: Source,
        cell: *mut Value,
    },
    MultiplyAdd {
        product: Register,
        to: Register,
        a: Register,
        b: Source,
        c: Source,
    },
    FetchAt {
        to: Register,
        index: Register,
        start: u32,
        length: u32,
    },
    OrderLogic {
        or_equal: bool,
        is_and: bool,
        first: Register,
        to: Register,
        a: Source,
        b: Source,
        other: Source,
    },
    OrderLogicBranch {
        or_equal: bool,
        is_and: bool,
        when: bool,
        first: Register,
        a: Source,
        b: Source,
        other: Source,
        by: Distance,
    },
    /// With the count of its results, unless some are for the side stack.
    Return {
        gives: Option<u8>,
    },
    /// A move to the first register, and the return after it.
    ReturnValue {
        from: Source,
        gives: Option<u8>,
    },
}

const _: () = assert!(size_of::<Op>() <= 16);

impl Op {
    #[cfg(feature = "jit")]
    pub fn toll(&self) -> Option<&Cell<u16>> {
        match self {
            Self::Loop { toll, .. }
            | Self::RepeatUp { toll, .. }
            | Self::RepeatDown { toll, .. }
            | Self::RepeatBy { toll, .. } => Some(toll),
            _ => None,
        }
    }

    #[cfg(feature = "jit")]
    pub fn habit(&self) -> Habit {
        if let Self::CallValue { habit, .. } = self { habit.get() } else { Habit::default() }
    }

    /// Where a table's key was last found.
    #[cfg(feature = "jit")]
    pub fn field(&self) -> Option<Field> {
        match self {
            Self::Get { field, .. }
            | Self::HasBranch { field, .. }
            | Self::Has { field, .. }
            | Self::Set { field, .. }
            | Self::AddTo { field, .. } => Some(field.get()),
            _ => None,
        }
    }
}
