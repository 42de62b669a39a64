//! What compiled code knows of a value, and the conversions between the forms that it keeps values in.
//!
//! A value starts as boxed bits. Asking for it as a double or an integer adds a guard, and tells every register
//! that holds it. An integer carries the range that it lies in, which shows when integer arithmetic gives
//! just what doubles would.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};

use super::translate::Translator;
use crate::vm::compile::code::Operand;
use crate::vm::compile::intrinsic::ROUNDER;
use crate::vm::data::value::{CellAddress, FIRST_BOXED, OFFSET_BIAS, Value, tag};

const EXACT: i64 = crate::vm::compile::intrinsic::EXACT as i64;

/// The least and the most that an integer can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range(pub i64, pub i64);

impl Range {
    pub const SIGNED_32: Self = Self(i32::MIN as i64, i32::MAX as i64);
    pub const UNSIGNED_32: Self = Self(0, u32::MAX as i64);

    /// The range of some results, if integers and doubles agree on all of them.
    pub fn exact<const COUNT: usize>(results: [i128; COUNT]) -> Option<Self> {
        let (least, most) = (*results.iter().min()?, *results.iter().max()?);
        (least >= (-EXACT).into() && most <= EXACT.into()).then_some(Self(least as i64, most as i64))
    }

    pub fn hull(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn is_within(self, other: Self) -> bool {
        self.hull(other) == other
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    Constant(Value),
    /// Any value, or a raw cell.
    Boxed(ir::Value),
    /// A boxed value whose tag has been checked.
    Block(ir::Value),
    Float(ir::Value),
    /// A whole Number that is not -0, in 64 bits.
    Integer(ir::Value, Range),
    /// A byte that is 1 for True.
    Bool(ir::Value),
    /// An address in an allocation, as an offset in cells that may be far outside it.
    Address(u32, ir::Value),
    /// A list that has not been made yet, by its number in the translator.
    Unmade(usize),
}

/// The form that a value has where control flow meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Boxed,
    Block,
    Float,
    Integer(Range),
    Bool,
}

impl Shape {
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Self::Integer(a.hull(b)),
            (Self::Integer(_), Self::Float) | (Self::Float, Self::Integer(_)) => Self::Float,
            _ if self == other => self,
            _ => Self::Boxed,
        }
    }

    pub fn machine_type(self) -> ir::Type {
        match self {
            Self::Float => types::F64,
            Self::Bool => types::I8,
            _ => types::I64,
        }
    }

    pub fn holding(self, value: ir::Value) -> Known {
        match self {
            Self::Boxed => Known::Boxed(value),
            Self::Block => Known::Block(value),
            Self::Float => Known::Float(value),
            Self::Integer(range) => Known::Integer(value, range),
            Self::Bool => Known::Bool(value),
        }
    }
}

/// A constant as an integer, if it is a whole Number and not -0.
pub fn whole(value: Value) -> Option<i64> {
    let whole = value.as_double() as i64;
    ((whole as f64).to_bits() == value.bits() && (-EXACT..=EXACT).contains(&whole)).then_some(whole)
}

impl Translator<'_> {
    pub fn shape(&self, known: Known) -> Shape {
        match known {
            Known::Constant(value) if self.request.is_typed => match (whole(value), value.tag()) {
                (Some(whole), _) => Shape::Integer(Range(whole, whole)),
                _ if value.is_number() => Shape::Float,
                (_, tag::BOOL) => Shape::Bool,
                (_, tag::BLOCK) => Shape::Block,
                _ => Shape::Boxed,
            },
            Known::Constant(_) | Known::Boxed(_) | Known::Address(..) => Shape::Boxed,
            Known::Block(_) | Known::Unmade(_) => Shape::Block,
            Known::Float(_) => Shape::Float,
            Known::Integer(_, range) => Shape::Integer(range),
            Known::Bool(_) => Shape::Bool,
        }
    }

    pub fn constant(&mut self, number: i64) -> ir::Value {
        self.ins().iconst(types::I64, number)
    }

    pub fn bits_of(&mut self, float: ir::Value) -> ir::Value {
        self.ins().bitcast(types::I64, MemFlagsData::new(), float)
    }

    pub fn boxed(&mut self, known: Known) -> ir::Value {
        match known {
            Known::Constant(value) => self.constant(value.bits() as i64),
            Known::Boxed(bits) | Known::Block(bits) => bits,
            Known::Unmade(_) => unreachable!("a list is made before anything needs its bits"),
            Known::Float(_) | Known::Integer(..) => {
                let float = self.storable(known);
                self.bits_of(float)
            }
            Known::Bool(truth) => {
                let (truth, bits) =
                    (self.ins().uextend(types::I64, truth), self.constant(Value::FALSE.bits() as i64));
                self.ins().isub(bits, truth)
            }
            Known::Address(region, offset) => {
                let (least, most) = (self.constant(-OFFSET_BIAS), self.constant(OFFSET_BIAS - 1));
                let offset = self.ins().smax(offset, least);
                let offset = self.ins().smin(offset, most);
                self.ins()
                    .iadd_imm_s(offset, Value::cell_address(CellAddress { region, offset: 0 }).bits() as i64)
            }
        }
    }

    /// A value in the form that is cheapest to store as its boxed bits.
    pub fn storable(&mut self, known: Known) -> ir::Value {
        if matches!(known, Known::Float(_) | Known::Integer(..)) {
            self.float(known)
        } else {
            self.boxed(known)
        }
    }

    /// The bits of a raw cell as a double.
    pub fn raw_float(&mut self, known: Known) -> ir::Value {
        match known {
            Known::Float(float) => float,
            Known::Constant(value) => self.ins().f64const(ir::immediates::Ieee64::with_bits(value.bits())),
            _ => {
                let bits = self.boxed(known);
                self.load_as_float(bits)
                    .unwrap_or_else(|| self.ins().bitcast(types::F64, MemFlagsData::new(), bits))
            }
        }
    }

    /// Has the load that gave some bits give a double, since moving them to a double's register is slow.
    fn load_as_float(&mut self, bits: ir::Value) -> Option<ir::Value> {
        let function = &mut *self.builder.func;
        let made = function.dfg.value_def(bits).inst()?;
        match function.dfg.insts[made] {
            ir::InstructionData::LoadNoOffset { opcode: ir::Opcode::Bitcast, arg, .. } => Some(arg),
            load @ ir::InstructionData::Load { opcode: ir::Opcode::Load, .. } => {
                let again = function.dfg.make_inst(load);
                function.dfg.make_inst_results(again, types::F64);
                function.layout.insert_inst(again, made);
                let float = function.dfg.first_result(again);
                function.replace(made).bitcast(types::I64, MemFlagsData::new(), float);
                Some(float)
            }
            _ => None,
        }
    }

    /// A Number or a Bool as a double, guarding that it is one.
    pub fn float(&mut self, known: Known) -> ir::Value {
        match known {
            Known::Float(float) => float,
            Known::Constant(value) if let Some(number) = value.as_number() => self.ins().f64const(number),
            Known::Integer(integer, _) => self.ins().fcvt_from_sint(types::F64, integer),
            Known::Bool(_) => {
                let integer = self.integer(known);
                self.float(integer.map_or(known, |(integer, range)| Known::Integer(integer, range)))
            }
            _ => {
                // Everything that is not a Number is a NaN, and a Number that is a NaN is unusual too.
                let float = self.raw_float(known);
                let is_number = self.ins().fcmp(FloatCC::Ordered, float, float);
                self.guard(is_number);
                self.refine(known, Known::Float(float));
                float
            }
        }
    }

    pub fn range(&self, known: Known) -> Option<Range> {
        match self.shape(known) {
            Shape::Integer(range) => Some(range),
            Shape::Bool => Some(Range(0, 1)),
            _ => None,
        }
    }

    /// The value as an integer, if it is known to be one.
    pub fn integer(&mut self, known: Known) -> Option<(ir::Value, Range)> {
        let range = self.range(known)?;
        let integer = match known {
            Known::Constant(value) => self.constant(value.as_number()? as i64),
            Known::Bool(truth) => {
                let is_false = self.ins().bxor_imm_u(truth, 1);
                self.ins().uextend(types::I64, is_false)
            }
            Known::Integer(integer, _) => integer,
            _ => return None,
        };
        Some((integer, range))
    }

    /// The value as an integer, guarding that it is whole, is not -0 and fits 32 bits.
    pub fn assume_integer(&mut self, known: Known) -> (ir::Value, Range) {
        if let Some(integer) = self.integer(known) {
            return integer;
        }
        let bits = self.boxed(known);
        let float = self.raw_float(known);
        let nearest = self.nearest_integer(float);
        let narrow = self.ins().ireduce(types::I32, nearest);
        let integer = self.ins().sextend(types::I64, narrow);
        let again = self.boxed(Known::Integer(integer, Range::SIGNED_32));
        let is_exact = self.ins().icmp(IntCC::Equal, bits, again);
        self.guard(is_exact);
        self.refine(known, Known::Integer(integer, Range::SIGNED_32));
        (integer, Range::SIGNED_32)
    }

    /// A double rounded to an integer, by the quick way of [`ROUNDER`]. One that is a NaN, or is 2⁵¹ or more in
    /// size, gives an integer that is as large.
    pub fn nearest_integer(&mut self, float: ir::Value) -> ir::Value {
        let rounder = self.ins().f64const(ROUNDER);
        let sum = self.ins().fadd(float, rounder);
        let bits = self.bits_of(sum);
        self.ins().iadd_imm_s(bits, (ROUNDER.to_bits() as i64).wrapping_neg())
    }

    /// An index or a coordinate, rounded down. The caller's next guard must refuse what is negative or huge,
    /// as anything but a number is.
    pub fn position(&mut self, known: Known) -> ir::Value {
        if let Some((integer, _)) = self.integer(known) {
            return integer;
        }
        let float = self.raw_float(known);
        let whole = self.ins().floor(float);
        self.nearest_integer(whole)
    }

    pub fn has_tag(&mut self, bits: ir::Value, tag: u32) -> ir::Value {
        let upper = self.ins().ushr_imm_u(bits, 32);
        let upper = self.ins().ireduce(types::I32, upper);
        self.ins().icmp_imm_u(IntCC::Equal, upper, i64::from(tag))
    }

    /// A block's boxed bits, guarding that it is one.
    pub fn block(&mut self, known: Known) -> ir::Value {
        let bits = self.boxed(known);
        if self.shape(known) != Shape::Block {
            let is_block = self.has_tag(bits, tag::BLOCK);
            self.guard(is_block);
            self.refine(known, Known::Block(bits));
        }
        bits
    }

    /// A condition as a byte that is 1 if it is true, guarding that it is one.
    pub fn truth(&mut self, known: Known) -> ir::Value {
        match known {
            Known::Bool(truth) => truth,
            Known::Constant(value) if let Some(number) = value.as_number() => {
                self.ins().iconst(types::I8, i64::from(number == 0.0))
            }
            Known::Integer(integer, _) => self.ins().icmp_imm_s(IntCC::Equal, integer, 0),
            Known::Float(float) => {
                let zero = self.ins().f64const(0.0);
                self.ins().fcmp(FloatCC::Equal, float, zero)
            }
            _ if !self.is_unusual() => {
                let bits = self.boxed(known);
                let is_bool = self.has_tag(bits, tag::BOOL);
                self.guard(is_bool);
                let payload = self.ins().ireduce(types::I32, bits);
                self.ins().icmp_imm_u(IntCC::Equal, payload, 0)
            }
            _ => {
                let bits = self.boxed(known);
                let is_bool = self.has_tag(bits, tag::BOOL);
                let is_number = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, bits, FIRST_BOXED as i64);
                let is_condition = self.ins().bor(is_bool, is_number);
                self.guard(is_condition);
                let unsigned = self.ins().ishl_imm_u(bits, 1);
                let is_zero = self.ins().icmp_imm_s(IntCC::Equal, unsigned, 0);
                let is_true = self.ins().icmp_imm_s(IntCC::Equal, bits, Value::TRUE.bits() as i64);
                self.ins().bor(is_zero, is_true)
            }
        }
    }

    /// The value in a shape, guarding that it fits if that isn't known.
    pub fn in_shape(&mut self, known: Known, shape: Shape) -> ir::Value {
        match shape {
            Shape::Boxed => self.boxed(known),
            Shape::Block => self.block(known),
            Shape::Float if self.request.is_typed => self.float(known),
            Shape::Float => self.raw_float(known),
            Shape::Integer(_) => self.assume_integer(known).0,
            Shape::Bool => self.truth(known),
        }
    }

    pub fn operand(&self, operand: Operand) -> Known {
        match operand {
            Operand::Constant(value) => Known::Constant(value),
            Operand::Register(register) => self.state[usize::from(register)].known,
        }
    }

    /// Tells every register that holds a value what a guard has shown about it.
    fn refine(&mut self, old: Known, new: Known) {
        if matches!(old, Known::Boxed(_) | Known::Float(_)) {
            self.state.replace(old, new);
        }
    }
}
