//! The operations whose meaning the engines know. An engine does the usual case itself, and leaves
//! the rest, with every error, to the native that carries the intrinsic.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Math(Math),
    Compare(Compare),
    Same,
    /// A condition as a Bool.
    Truth,
    Not,
    And,
    Or,
    IsDefined,
    Default,
    Clamp,
    Lerp,
    /// A number as it is, where it starts or ends a loop.
    LoopBound,
    /// A block as it is.
    AsBlock,
    /// An open native that only reads or pops the data stack, so an engine can call it like any other.
    OnStack,
    Fetch,
    Store,
    Length,
    At,
    Last,
    Put,
    Push,
    Pop,
    Get,
    Need,
    Has,
    Set,
    AddTo,
    Peek,
    Poke,
    /// `pset`, and `pget`.
    SetPixel,
    GetPixel,
    /// An operation on two raw cells.
    Cell(CellMath),
    /// A comparison of two raw cells that gives -1 or 0.
    CellCompare(Compare, Signedness),
    /// A read or a write of this many bytes of memory, as a raw cell.
    CellFetch(u8),
    CellStore(u8),
    /// IEEE arithmetic on doubles in raw cells.
    Float(FloatMath),
    /// A comparison of doubles in raw cells that gives -1 or 0.
    FloatCompare(Compare),
    CellToFloat,
    /// The function of an execution token, from [`Executed`](super::shortcuts::Executed).
    FunctionOfToken,
}

/// Arithmetic on Numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Math {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    FloorDivide,
    Min,
    Max,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Negate,
    Abs,
    Floor,
    Ceil,
    Round,
    Sign,
    SquareRoot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signedness {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellMath {
    Add,
    Subtract,
    Multiply,
    /// These two truncate.
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    /// These three shift by the count mod 64.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatMath {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    SquareRoot,
}

// Nothing here uses the system's C library, whose results differ from one system to another.

/// Doubles hold every whole number below this, so dividing two never rounds to a whole number.
pub const EXACT: f64 = (1_u64 << 53) as f64;

/// Adding this to a number under 2⁵¹ in size rounds it, and leaves the whole number in the sum's low bits.
pub const ROUNDER: f64 = (3_u64 << 51) as f64;
pub const ROUNDED: f64 = (1_u64 << 51) as f64;

/// A number as an integer, if it is whole and not huge. It is quicker than a conversion that saturates.
#[inline(always)]
pub fn small_whole(number: f64) -> Option<i64> {
    let sum = number + ROUNDER;
    let whole = sum.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
    (sum - ROUNDER == number && number.abs() < ROUNDED).then_some(whole)
}

/// Rounds down. Without SSE 4.1, which a portable build can't assume, this is quicker than a library call.
#[inline]
pub fn floor(number: f64) -> f64 {
    if number.abs() < ROUNDED {
        let nearest = number + ROUNDER - ROUNDER;
        nearest - f64::from_bits(1_f64.to_bits() * u64::from(nearest > number))
    } else {
        libm::floor(number)
    }
}

/// Truncates and wraps to 32 bits. A NaN or an infinity gives 0.
#[inline]
pub fn wrap_32(number: f64) -> i32 {
    let small = if number.abs() < 9e18 { number } else { libm::fmod(number, 4_294_967_296.0) };
    small as i64 as i32
}

/// What is left over from `floor(a / b)`. It has the sign of `b` and never reaches it, and is 0 if `b` is.
#[inline]
pub fn modulo(a: f64, b: f64) -> f64 {
    match (small_whole(a), small_whole(b)) {
        (Some(a), Some(b @ 1..)) => a.rem_euclid(b) as f64,
        _ => any_modulo(a, b),
    }
}

#[inline(never)]
fn any_modulo(a: f64, b: f64) -> f64 {
    let (whole_a, whole_b) = (a as i64, b as i64);
    if whole_a as f64 == a && whole_b as f64 == b && whole_b > 0 && a.abs() < EXACT && b < EXACT {
        return whole_a.rem_euclid(whole_b) as f64;
    }
    if b == 0.0 {
        return 0.0;
    }
    let (quotient, truncated) = (a / b, libm::fmod(a, b));
    let remainder =
        if truncated != 0.0 && (truncated < 0.0) != (b < 0.0) { truncated + b } else { truncated };
    // A quotient just short of a whole number, as in `1 0.1 div`, has been rounded up to it.
    let is_rounded_up = quotient.abs() < EXACT
        && floor(quotient) == quotient
        && libm::fma(-quotient, b, a) * b.signum() < 0.0;
    match remainder {
        _ if is_rounded_up => 0.0,
        _ if remainder == b => b.abs().next_down().copysign(b),
        _ => remainder + 0.0,
    }
}

/// The bits of a double that was computed from these. Processors differ in the NaN that they give, so this
/// chooses as x86 does: the first that went in, made quiet, or else a negative one.
#[inline]
pub fn float_bits(result: f64, operands: &[f64]) -> u64 {
    const QUIET: u64 = 1 << 51;
    const NEW_NAN: u64 = 0xFFF8 << 48;
    if !result.is_nan() {
        return result.to_bits();
    }
    operands.iter().find(|operand| operand.is_nan()).map_or(NEW_NAN, |nan| nan.to_bits() | QUIET)
}

#[cfg(feature = "jit")]
impl Intrinsic {
    pub fn is_for_tables(self) -> bool {
        matches!(self, Self::Get | Self::Need | Self::Has | Self::Set | Self::AddTo)
    }
}

impl Math {
    /// An operation on one number ignores `b`. Those that round never give -0.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide | Self::FloorDivide if b == 0.0 => 0.0,
            Self::Divide => a / b,
            Self::FloorDivide => floor(a / b),
            Self::Modulo => modulo(a, b),
            Self::Min if b < a => b,
            Self::Max if b > a => b,
            Self::Min | Self::Max => a,
            Self::BitAnd => (wrap_32(a) & wrap_32(b)).into(),
            Self::BitOr => (wrap_32(a) | wrap_32(b)).into(),
            Self::BitXor => (wrap_32(a) ^ wrap_32(b)).into(),
            Self::ShiftLeft => wrap_32(a).wrapping_shl(wrap_32(b) as u32).into(),
            Self::ShiftRight => wrap_32(a).wrapping_shr(wrap_32(b) as u32).into(),
            Self::Negate => 0.0 - a,
            Self::Abs => a.abs(),
            Self::Floor => floor(a),
            Self::Ceil => 0.0 - floor(-a),
            Self::Round => libm::round(a) + 0.0,
            Self::Sign => f64::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
            Self::SquareRoot => a.sqrt(),
        }
    }
}

impl Compare {
    #[inline(always)]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
            Self::Equal => a == b,
            Self::NotEqual => a != b,
        }
    }

    #[inline(always)]
    pub fn holds_for_cells(self, signedness: Signedness, a: i64, b: i64) -> bool {
        match signedness {
            Signedness::Signed => self.holds(a, b),
            Signedness::Unsigned => self.holds(a as u64, b as u64),
        }
    }

    /// The comparison that means the same with its operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

impl CellMath {
    /// `None` for a division by zero, or one that overflows.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b)?,
            Self::Remainder if b == 0 => return None,
            Self::Remainder => a.wrapping_rem(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
            Self::ShiftRightSigned => a.wrapping_shr(b as u32),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        })
    }
}

impl FloatMath {
    /// Gives the bits of the result. An operation on one number ignores `b`.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> u64 {
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::SquareRoot => return float_bits(a.sqrt(), &[a]),
            // These change only the sign, of a NaN too.
            Self::Negate => return (-a).to_bits(),
            Self::Abs => return a.abs().to_bits(),
        };
        float_bits(result, &[a, b])
    }
}
