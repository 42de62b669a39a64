//! Arithmetic, comparison and logic in compiled code. Integers stand in for doubles only where the
//! ranges show that both give the same result.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::known::{Known, Range, Shape};
use super::translate::Translator;
use crate::vm::compile::code::Instruction;
use crate::vm::compile::intrinsic::{CellMath, Compare, FloatMath, Intrinsic, Math, ROUNDED, Signedness};
use crate::vm::data::value::{FIRST_BOXED, Value, tag};

/// Doubles below this convert to 64-bit integers without saturating.
const CONVERTIBLE: f64 = 9e18;

fn integer_condition(compare: Compare, signedness: Signedness) -> IntCC {
    let signed = match compare {
        Compare::Less => IntCC::SignedLessThan,
        Compare::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Compare::Greater => IntCC::SignedGreaterThan,
        Compare::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
        Compare::Equal => IntCC::Equal,
        Compare::NotEqual => IntCC::NotEqual,
    };
    if signedness == Signedness::Signed { signed } else { signed.unsigned() }
}

fn float_condition(compare: Compare) -> FloatCC {
    match compare {
        Compare::Less => FloatCC::LessThan,
        Compare::LessOrEqual => FloatCC::LessThanOrEqual,
        Compare::Greater => FloatCC::GreaterThan,
        Compare::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
        Compare::Equal => FloatCC::Equal,
        Compare::NotEqual => FloatCC::NotEqual,
    }
}

fn constant_number(known: Known) -> Option<f64> {
    if let Known::Constant(value) = known { value.as_number() } else { None }
}

/// The range of an operation's results on integers, if it has an exact form on them.
fn integer_result(math: Math, Range(a0, a1): Range, Range(b0, b1): Range) -> Option<Range> {
    let [a0, a1, b0, b1] = [a0, a1, b0, b1].map(i128::from);
    match math {
        Math::Add => Range::exact([a0 + b0, a1 + b1]),
        Math::Subtract => Range::exact([a0 - b1, a1 - b0]),
        // Zero times a negative number is -0, which no integer is.
        Math::Multiply if (a0 <= 0 && a1 >= 0 && b0 < 0) || (b0 <= 0 && b1 >= 0 && a0 < 0) => None,
        Math::Multiply => Range::exact([a0 * b0, a0 * b1, a1 * b0, a1 * b1]),
        Math::Modulo if b0 > 0 => Range::exact([0, b1 - 1]),
        // A larger quotient could round up to a whole number as a double.
        Math::FloorDivide if a0 >= 0 && a1 < 1 << 52 && b0 > 0 && b0 == b1 => {
            Range::exact([a0 / b0, a1 / b0])
        }
        Math::Min => Range::exact([a0.min(b0), a1.min(b1)]),
        Math::Max => Range::exact([a0.max(b0), a1.max(b1)]),
        Math::Negate => Range::exact([-a0, -a1]),
        Math::Abs => Range::exact([0, a0.abs(), a1.abs()]),
        Math::Floor | Math::Ceil | Math::Round => Range::exact([a0, a1]),
        _ => None,
    }
}

impl Translator<'_> {
    pub fn math(&mut self, math: Math, a: Known, b: Known) -> Known {
        if let Some(moved) = self.move_address(math, a, b) {
            return moved;
        }
        if let Some(range) = self.range(a).zip(self.range(b)).and_then(|(a, b)| integer_result(math, a, b))
            && let (Some((a, a_range)), Some((b, b_range))) = (self.integer(a), self.integer(b))
        {
            let result = match math {
                Math::Add => self.ins().iadd(a, b),
                Math::Subtract => self.ins().isub(a, b),
                Math::Multiply => self.ins().imul(a, b),
                Math::Modulo => self.floored_remainder(a, a_range.0 >= 0, b, b_range),
                Math::FloorDivide => self.ins().udiv(a, b),
                Math::Min => self.ins().smin(a, b),
                Math::Max => self.ins().smax(a, b),
                Math::Negate => self.ins().ineg(a),
                Math::Abs => self.ins().iabs(a),
                _ => a,
            };
            return Known::Integer(result, range);
        }
        match math {
            Math::BitAnd | Math::BitOr | Math::BitXor | Math::ShiftLeft | Math::ShiftRight => {
                self.bits(math, a, b)
            }
            Math::Sign => self.sign(a),
            Math::Modulo if !self.is_unusual() => self.whole_modulo(a, b),
            _ => self.double_math(math, a, b),
        }
    }

    fn double_math(&mut self, math: Math, a: Known, b: Known) -> Known {
        let is_never_zero = constant_number(b).is_some_and(|number| number != 0.0);
        // Only a power of two has an exact reciprocal.
        let reciprocal = constant_number(b)
            .filter(|number| number.to_bits() << 12 == 0)
            .map(f64::recip)
            .filter(|it| it.is_normal());
        let (left, zero) = (self.float(a), self.ins().f64const(0.0));
        let right = if a == b { left } else { self.float(b) };
        let result = match math {
            Math::Add => self.ins().fadd(left, right),
            Math::Subtract => self.ins().fsub(left, right),
            Math::Multiply => self.ins().fmul(left, right),
            Math::Divide | Math::FloorDivide => {
                if !is_never_zero {
                    let is_divisible = self.ins().fcmp(FloatCC::NotEqual, right, zero);
                    self.guard(is_divisible);
                }
                match reciprocal.map(|reciprocal| self.ins().f64const(reciprocal)) {
                    Some(reciprocal) => self.ins().fmul(left, reciprocal),
                    None => self.ins().fdiv(left, right),
                }
            }
            Math::Modulo => self.fractional_modulo(left, right),
            Math::Min | Math::Max => {
                let wins = self.ins().fcmp(
                    if math == Math::Min { FloatCC::LessThan } else { FloatCC::GreaterThan },
                    right,
                    left,
                );
                self.ins().select(wins, right, left)
            }
            Math::Negate => self.ins().fsub(zero, left),
            Math::Abs => self.ins().fabs(left),
            Math::SquareRoot => self.ins().sqrt(left),
            _ => left,
        };
        let rounded = match math {
            Math::Floor | Math::FloorDivide => self.ins().floor(result),
            Math::Ceil => self.ins().ceil(result),
            Math::Round => {
                // Adding a whole half would round the double just below a half up to 1.
                let nearly_half = self.ins().f64const(0.5_f64.next_down());
                let outward = self.ins().fcopysign(nearly_half, result);
                let moved = self.ins().fadd(result, outward);
                self.ins().trunc(moved)
            }
            _ => return Known::Float(result),
        };
        if self.is_unusual() {
            Known::Float(self.ins().fadd(rounded, zero))
        } else {
            Known::Integer(self.narrow(rounded), Range::SIGNED_32)
        }
    }

    fn sign(&mut self, number: Known) -> Known {
        let [above, below] = [Compare::Greater, Compare::Less].map(|compare| {
            let holds = self.compare(compare, number, Known::Constant(Value::ZERO));
            self.ins().uextend(types::I64, holds)
        });
        Known::Integer(self.ins().isub(above, below), Range(-1, 1))
    }

    fn guard_size(&mut self, float: ir::Value, bound: f64) {
        let (size, bound) = (self.ins().fabs(float), self.ins().f64const(bound));
        let fits = self.ins().fcmp(FloatCC::LessThan, size, bound);
        self.guard(fits);
    }

    /// A whole double as an integer, guarding that it fits 32 bits.
    pub fn narrow(&mut self, whole: ir::Value) -> ir::Value {
        self.integer_within(whole, i32::MAX.into())
    }

    /// The nearest integer, guarding that it is under the bound in size.
    fn integer_within(&mut self, float: ir::Value, bound: i64) -> ir::Value {
        let integer = self.nearest_integer(float);
        let (from_least, count) = (self.ins().iadd_imm_s(integer, bound - 1), self.constant(2 * bound - 1));
        self.guard_below(from_least, count);
        integer
    }

    /// `b` is above 0.
    fn floored_remainder(
        &mut self,
        a: ir::Value,
        is_from_zero: bool,
        b: ir::Value,
        range: Range,
    ) -> ir::Value {
        if range.0 == range.1 && range.1 > 0 && range.1.count_ones() == 1 {
            return self.ins().band_imm_s(a, range.1 - 1);
        }
        if is_from_zero {
            return self.ins().urem(a, b);
        }
        let remainder = self.ins().srem(a, b);
        let all_ones_if_negative = self.ins().sshr_imm_u(remainder, 63);
        let correction = self.ins().band(all_ones_if_negative, b);
        self.ins().iadd(remainder, correction)
    }

    /// `mod`, guarding that both are whole and that `b` is above 0.
    fn whole_modulo(&mut self, a: Known, b: Known) -> Known {
        let dividend = self.integer(a).map(|(integer, _)| integer).unwrap_or_else(|| {
            let float = self.raw_float(a);
            let integer = self.integer_within(float, ROUNDED as i64);
            let again = self.ins().fcvt_from_sint(types::F64, integer);
            let is_whole = self.ins().fcmp(FloatCC::Equal, again, float);
            self.guard(is_whole);
            integer
        });
        let (divisor, Range(least, most)) = self.assume_integer(b);
        if least <= 0 {
            let is_positive = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, divisor, 0);
            self.guard(is_positive);
        }
        let remainder = self.floored_remainder(dividend, false, divisor, Range(least, most));
        Known::Integer(remainder, Range(0, (most - 1).max(0)))
    }

    /// A fused multiply gives the true remainder rounded once, and only the right quotient puts it in range.
    fn fractional_modulo(&mut self, a: ir::Value, b: ir::Value) -> ir::Value {
        let quotient = self.ins().fdiv(a, b);
        let quotient = self.ins().floor(quotient);
        let (opposite, zero) = (self.ins().fneg(quotient), self.ins().f64const(0.0));
        let remainder = self.ins().fma(opposite, b, a);
        let is_from_zero = self.ins().fcmp(FloatCC::GreaterThanOrEqual, remainder, zero);
        self.guard(is_from_zero);
        let is_below = self.ins().fcmp(FloatCC::LessThan, remainder, b);
        self.guard(is_below);
        self.ins().fadd(remainder, zero)
    }

    fn wrapped_32(&mut self, known: Known) -> ir::Value {
        let wide = self.integer(known).map(|(integer, _)| integer).unwrap_or_else(|| {
            let float = self.raw_float(known);
            if !self.is_unusual() {
                let whole = self.ins().trunc(float);
                return self.integer_within(whole, ROUNDED as i64);
            }
            self.guard_size(float, CONVERTIBLE);
            self.ins().fcvt_to_sint_sat(types::I64, float)
        });
        self.ins().ireduce(types::I32, wide)
    }

    fn bits(&mut self, math: Math, a: Known, b: Known) -> Known {
        let most = |known| {
            self.range(known).filter(|range| range.is_within(Range(0, i32::MAX.into()))).map(|range| range.1)
        };
        let range = match (math, most(a), most(b)) {
            (Math::BitAnd, Some(most), _)
            | (Math::BitAnd, _, Some(most))
            | (Math::ShiftRight, Some(most), _) => Range(0, most),
            (Math::BitOr | Math::BitXor, Some(a), Some(b)) => {
                Range(0, ((a | b) as u64 + 1).next_power_of_two() as i64 - 1)
            }
            _ => Range::SIGNED_32,
        };
        let (a, b) = (self.wrapped_32(a), self.wrapped_32(b));
        let result = match math {
            Math::BitAnd => self.ins().band(a, b),
            Math::BitOr => self.ins().bor(a, b),
            Math::BitXor => self.ins().bxor(a, b),
            Math::ShiftLeft => self.ins().ishl(a, b),
            _ => self.ins().sshr(a, b),
        };
        Known::Integer(self.ins().sextend(types::I64, result), range)
    }

    pub fn loop_bound(&mut self, bound: Known) -> Known {
        if self.is_unusual() {
            return Known::Float(self.float(bound));
        }
        let (integer, range) = self.assume_integer(bound);
        if range.is_within(Range::SIGNED_32) || range.is_within(Range::UNSIGNED_32) {
            return Known::Integer(integer, range);
        }
        // A counter that is stepped round a loop needs a range that stops growing.
        let narrow = self.ins().ireduce(types::I32, integer);
        let again = self.ins().sextend(types::I64, narrow);
        let fits = self.ins().icmp(IntCC::Equal, again, integer);
        self.guard(fits);
        Known::Integer(integer, Range::SIGNED_32)
    }

    pub fn compare(&mut self, compare: Compare, a: Known, b: Known) -> ir::Value {
        if let (Some((a, _)), Some((b, _))) = (self.integer(a), self.integer(b)) {
            return self.ins().icmp(integer_condition(compare, Signedness::Signed), a, b);
        }
        match compare {
            Compare::Equal => self.equal(a, b, true),
            Compare::NotEqual => {
                let is_equal = self.equal(a, b, true);
                self.ins().icmp_imm_u(IntCC::Equal, is_equal, 0)
            }
            _ => {
                let (a, b) = (self.float(a), self.float(b));
                self.ins().fcmp(float_condition(compare), a, b)
            }
        }
    }

    /// `==`, or else `same?`. It guards against what has to be looked into: a computed string, a word, a list.
    pub fn equal(&mut self, a: Known, b: Known, by_content: bool) -> ir::Value {
        let constant = [a, b].into_iter().find_map(|known| match known {
            Known::Constant(value) if value.as_number().is_none() => Some(value),
            _ => None,
        });
        let is_number = |known| matches!(self.shape(known), Shape::Float | Shape::Integer(_) | Shape::Bool);
        let has_block = [a, b].iter().any(|&known| self.shape(known) == Shape::Block);
        if constant.is_some_and(|value| matches!(value.tag(), tag::SYMBOL | tag::UNDEFINED))
            || (has_block && !by_content)
        {
            let (a, b) = (self.boxed(a), self.boxed(b));
            return self.ins().icmp(IntCC::Equal, a, b);
        }
        if (is_number(a) && is_number(b)) || (constant.is_none() && !self.is_unusual()) {
            let (a, b) = (self.float(a), self.float(b));
            return self.ins().fcmp(FloatCC::Equal, a, b);
        }
        if is_number(a) || is_number(b) {
            return self.equal_plainly(a, b, by_content);
        }
        let [others, done] = [(); 2].map(|()| self.builder.create_block());
        // Symbols and literal strings are the most common, and need only their bits compared.
        let bits = [a, b].map(|known| self.boxed(known));
        for (known, bits) in [a, b].into_iter().zip(bits) {
            if !matches!(known, Known::Constant(value) if value.is_name()) {
                let upper = self.ins().ushr_imm_u(bits, 32);
                let from_symbol = self.ins().iadd_imm_s(upper, -i64::from(tag::SYMBOL));
                let kinds = i64::from(tag::LITERAL - tag::SYMBOL);
                let is_interned = self.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, from_symbol, kinds);
                self.require(is_interned, others);
            }
        }
        let has_same_bits = self.ins().icmp(IntCC::Equal, bits[0], bits[1]);
        self.ins().jump(done, &[has_same_bits.into()]);
        self.builder.switch_to_block(others);
        let is_equal = self.equal_plainly(a, b, by_content);
        self.ins().jump(done, &[is_equal.into()]);
        self.builder.switch_to_block(done);
        self.builder.append_block_param(done, types::I8)
    }

    fn equal_plainly(&mut self, a: Known, b: Known, by_content: bool) -> ir::Value {
        let [a, b] = [a, b].map(|known| self.comparable(known, by_content));
        let has_same_bits = self.ins().icmp(IntCC::Equal, a, b);
        let is_boxed = self.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, a, FIRST_BOXED as i64);
        let is_same_thing = self.ins().band(has_same_bits, is_boxed);
        let [a, b] = [a, b].map(|bits| self.ins().bitcast(types::F64, ir::MemFlagsData::new(), bits));
        let is_same_number = self.ins().fcmp(FloatCC::Equal, a, b);
        self.ins().bor(is_same_thing, is_same_number)
    }

    /// The bits of a Number, which a Bool becomes, or of something that equals only its own bits among these.
    fn comparable(&mut self, known: Known, by_content: bool) -> ir::Value {
        if matches!(self.shape(known), Shape::Float | Shape::Integer(_) | Shape::Bool) {
            let float = self.float(known);
            return self.bits_of(float);
        }
        let bits = self.boxed(known);
        let first_string = Value::boxed(tag::STRING, 0).bits() as i64;
        let mut is_plain = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, bits, first_string);
        if !by_content {
            let is_block = self.has_tag(bits, tag::BLOCK);
            is_plain = self.ins().bor(is_plain, is_block);
        }
        self.guard(is_plain);
        [(Value::TRUE, 0.0), (Value::FALSE, 1.0)].into_iter().fold(bits, |plain, (truth, number)| {
            let is_truth = self.ins().icmp_imm_s(IntCC::Equal, bits, truth.bits() as i64);
            let number = self.constant(Value::number(number).bits() as i64);
            self.ins().select(is_truth, number, plain)
        })
    }

    pub fn is_defined(&mut self, known: Known) -> ir::Value {
        let bits = self.boxed(known);
        self.ins().icmp_imm_s(IntCC::NotEqual, bits, Value::UNDEFINED.bits() as i64)
    }

    pub fn logic(&mut self, intrinsic: Intrinsic, a: Known, b: Known) -> ir::Value {
        let left = self.truth(a);
        let right = if a == b { left } else { self.truth(b) };
        match intrinsic {
            Intrinsic::Not => self.ins().icmp_imm_u(IntCC::Equal, left, 0),
            Intrinsic::And => self.ins().band(left, right),
            Intrinsic::Or => self.ins().bor(left, right),
            _ => left,
        }
    }

    pub fn cell_math(&mut self, math: CellMath, a: Known, b: Known) -> ir::Value {
        let is_safe_divisor =
            matches!(b, Known::Constant(divisor) if !matches!(divisor.bits() as i64, 0 | -1));
        let (a, b) = (self.boxed(a), self.boxed(b));
        if matches!(math, CellMath::Divide | CellMath::Remainder) && !is_safe_divisor {
            let above = self.ins().iadd_imm_s(b, 1);
            let is_safe = self.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, above, 1);
            self.guard(is_safe);
        }
        match math {
            CellMath::Add => self.ins().iadd(a, b),
            CellMath::Subtract => self.ins().isub(a, b),
            CellMath::Multiply => self.ins().imul(a, b),
            CellMath::Divide => self.ins().sdiv(a, b),
            CellMath::Remainder => self.ins().srem(a, b),
            CellMath::And => self.ins().band(a, b),
            CellMath::Or => self.ins().bor(a, b),
            CellMath::Xor => self.ins().bxor(a, b),
            CellMath::ShiftLeft => self.ins().ishl(a, b),
            CellMath::ShiftRight => self.ins().ushr(a, b),
            CellMath::ShiftRightSigned => self.ins().sshr(a, b),
            CellMath::Min => self.ins().smin(a, b),
            CellMath::Max => self.ins().smax(a, b),
        }
    }

    /// A comparison of raw cells, as -1 or 0.
    pub fn flag(&mut self, intrinsic: Intrinsic, a: Known, b: Known) -> Known {
        let holds = match intrinsic {
            Intrinsic::CellCompare(compare, signedness) => {
                let (a, b) = (self.boxed(a), self.boxed(b));
                self.ins().icmp(integer_condition(compare, signedness), a, b)
            }
            Intrinsic::FloatCompare(compare) => {
                let (a, b) = (self.raw_float(a), self.raw_float(b));
                self.ins().fcmp(float_condition(compare), a, b)
            }
            _ => unreachable!("only comparisons give flags"),
        };
        // A branch asks only whether the flag is 0.
        let is_for_branch =
            matches!(self.request.code.instructions[self.address], Instruction::Branch { .. });
        Known::Boxed(if is_for_branch {
            self.ins().uextend(types::I64, holds)
        } else {
            self.ins().bmask(types::I64, holds)
        })
    }

    pub fn float_math(&mut self, math: FloatMath, a: Known, b: Known) -> ir::Value {
        let (a, b) = (self.raw_float(a), self.raw_float(b));
        let result = match math {
            FloatMath::Add => self.ins().fadd(a, b),
            FloatMath::Subtract => self.ins().fsub(a, b),
            FloatMath::Multiply => self.ins().fmul(a, b),
            FloatMath::Divide => self.ins().fdiv(a, b),
            // The optimiser cancels the `fneg`s of a product's factors, which changes the sign of a NaN.
            FloatMath::Negate => {
                let sign = self.ins().f64const(-0.0);
                return self.ins().bxor(a, sign);
            }
            FloatMath::Abs => return self.ins().fabs(a),
            FloatMath::SquareRoot => self.ins().sqrt(a),
        };
        // x86 gives the same NaN as the native, unless Cranelift swaps the operands to use a load in place.
        let flow = &self.builder.func.dfg;
        let is_loaded = flow.value_def(a).inst().is_some_and(|made| flow.insts[made].opcode().can_load());
        if is_loaded || !cfg!(target_arch = "x86_64") {
            let is_number = self.ins().fcmp(FloatCC::Ordered, result, result);
            self.guard(is_number);
        }
        result
    }
}
