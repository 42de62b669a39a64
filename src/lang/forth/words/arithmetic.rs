//! The stacks, and whole numbers of one cell and of two.

use super::common::*;

/// What `sp@` gives for an empty stack. The stack is not in memory, so this is only for `sp!` and for sums.
const STACK_BASE: i64 = 0x6000_0000;

pub const WORDS: &[Builtin] = &[
    inline("dup", &[DUP]),
    inline("drop", &[DROP]),
    inline("swap", &[SWAP]),
    inline("over", &[OVER]),
    inline("rot", &[Op::Shuffle(3, &[1, 2, 0])]),
    inline("-rot", &[Op::Shuffle(3, &[2, 0, 1])]),
    inline("nip", &[Op::Shuffle(2, &[1])]),
    inline("tuck", &[Op::Shuffle(2, &[1, 0, 1])]),
    inline("2dup", &[Op::Shuffle(2, &[0, 1, 0, 1])]),
    inline("2drop", &[Op::Shuffle(2, &[])]),
    inline("2swap", &[Op::Shuffle(4, &[2, 3, 0, 1])]),
    inline("2over", &[Op::Shuffle(4, &[0, 1, 2, 3, 0, 1])]),
    inline("2rot", &[Op::Shuffle(6, &[2, 3, 4, 5, 0, 1])]),
    inline("?dup", &[Op::DupIfNonzero]),
    inline("pick", &[Op::Pick]),
    inline("roll", &[Op::Roll]),
    inline(">r", &[Op::ToReturns]).compile_only(),
    inline("r>", &[Op::FromReturns]).compile_only(),
    inline("r@", &[Op::CopyReturn(0)]).compile_only(),
    inline("i", &[Op::CopyReturn(0)]).compile_only(),
    inline("i'", &[Op::CopyReturn(1)]).compile_only(),
    inline("j", &[Op::CopyReturn(2)]).compile_only(),
    inline("k", &[Op::CopyReturn(4)]).compile_only(),
    word("depth", native!(|vm| -> i64 { vm.stacks.data.len() as i64 }).open()),
    word("sp@", native!(|vm| -> i64 { STACK_BASE - memory::CELL * vm.stacks.data.len() as i64 }).open()),
    word("sp!", native!(|vm, pointer: i64| set_depth(vm, pointer)?).open()),
    word("n>r", native!(|vm, count: i64| stash(vm, count)?).open()).compile_only(),
    word("nr>", native!(|vm| -> i64 { unstash(vm)? }).open()).compile_only(),
    word("+", cells::ADD),
    word("-", cells::SUBTRACT),
    word("*", cells::MULTIPLY),
    word("/", cells::DIVIDE),
    word("mod", cells::REMAINDER),
    word("min", cells::MIN),
    word("max", cells::MAX),
    word("and", cells::AND),
    word("or", cells::OR),
    word("xor", cells::XOR),
    word("lshift", cells::SHIFT_LEFT),
    word("rshift", cells::SHIFT_RIGHT),
    word("arshift", cells::SHIFT_RIGHT_SIGNED),
    word("=", cells::EQUAL),
    word("<>", cells::NOT_EQUAL),
    word("<", cells::LESS),
    word(">", cells::GREATER),
    word("<=", cells::LESS_OR_EQUAL),
    word(">=", cells::GREATER_OR_EQUAL),
    word("u<", cells::BELOW),
    word("u>", cells::ABOVE),
    word("u<=", cells::BELOW_OR_EQUAL),
    word("u>=", cells::ABOVE_OR_EQUAL),
    word("m*", native!(|_, a: i64, b: i64| -> (i64, i64) { split(i128::from(a) * i128::from(b)) }).pure()),
    word(
        "um*",
        native!(|_, a: i64, b: i64| -> (i64, i64) { split(join(a, 0).wrapping_mul(join(b, 0))) }).pure(),
    ),
    word(
        "ud/mod",
        native!(|_, low: i64, high: i64, divisor: i64| -> (i64, i64, i64) {
            let (remainder, quotient) = divide_unsigned(join(low, high) as u128, divisor as u64)?;
            (remainder as i64, quotient as i64, (quotient >> 64) as i64)
        })
        .pure(),
    ),
    word(
        "um/mod",
        native!(|_, low: i64, high: i64, divisor: i64| -> (i64, i64) {
            let (remainder, quotient) = divide_unsigned(join(low, high) as u128, divisor as u64)?;
            (remainder as i64, in_range(u64::try_from(quotient).ok())? as i64)
        })
        .pure(),
    ),
    word(
        "sm/rem",
        native!(|_, low: i64, high: i64, divisor: i64| -> (i64, i64) {
            divide(join(low, high), divisor, false)?
        })
        .pure(),
    ),
    word(
        "fm/mod",
        native!(|_, low: i64, high: i64, divisor: i64| -> (i64, i64) {
            divide(join(low, high), divisor, true)?
        })
        .pure(),
    ),
    word(
        "m*/",
        native!(|_, low: i64, high: i64, factor: i64, divisor: i64| -> (i64, i64) {
            split(scale(join(low, high), factor, divisor)?)
        })
        .pure(),
    ),
    word("(>r)", native!(|vm, cell: i64| forth(vm).returns.stash(cell)?)),
    word("(r>)", native!(|vm| -> i64 { forth(vm).returns.unstash()? })),
];

fn set_depth(vm: &mut Vm, pointer: i64) -> Outcome {
    let depth = usize::try_from(STACK_BASE.saturating_sub(pointer) / memory::CELL);
    let depth = depth.map_err(|_| Fault::underflow())?;
    vm.stacks.data.truncate(depth);
    (vm.stacks.data.len()..depth).try_for_each(|_| memory::push(vm, 0))
}

fn stash(vm: &mut Vm, count: i64) -> Outcome {
    let cells = (0..count as u64).map(|_| memory::pop(vm)).collect::<Outcome<Vec<i64>>>()?;
    cells.into_iter().chain([count]).try_for_each(|cell| forth(vm).returns.stash(cell))
}

fn unstash(vm: &mut Vm) -> Outcome<i64> {
    let count = forth(vm).returns.unstash()?;
    (0..count).try_for_each(|_| forth(vm).returns.unstash().and_then(|cell| memory::push(vm, cell)))?;
    Ok(count)
}

fn in_range<T>(result: Option<T>) -> Outcome<T> {
    result.ok_or_else(|| throw(exception::OUT_OF_RANGE))
}

/// Gives the remainder and then the quotient, as the other divisions do.
fn divide_unsigned(dividend: u128, divisor: u64) -> Outcome<(u64, u128)> {
    match (u64::try_from(dividend), divisor) {
        (_, 0) => Err(throw(exception::DIVISION_BY_ZERO)),
        (Ok(small), _) => Ok((small % divisor, (small / divisor).into())),
        _ => Ok(((dividend % u128::from(divisor)) as u64, dividend / u128::from(divisor))),
    }
}

fn divide(dividend: i128, divisor: i64, is_floored: bool) -> Outcome<(i64, i64)> {
    let (remainder, quotient) = divide_unsigned(dividend.unsigned_abs(), divisor.unsigned_abs())?;
    let (mut remainder, mut quotient) = (i128::from(remainder), in_range(i128::try_from(quotient).ok())?);
    if dividend < 0 {
        remainder = -remainder;
    }
    if (dividend < 0) != (divisor < 0) {
        quotient = -quotient;
        if is_floored && remainder != 0 {
            (remainder, quotient) = (remainder + i128::from(divisor), quotient - 1);
        }
    }
    Ok((remainder as i64, in_range(i64::try_from(quotient).ok())?))
}

/// The product has three cells, so it is divided a cell at a time.
fn scale(double: i128, factor: i64, divisor: i64) -> Outcome<i128> {
    let (size, times) = (double.unsigned_abs(), u128::from(factor.unsigned_abs()));
    let lower = u128::from(size as u64) * times;
    let upper = (size >> 64) * times + (lower >> 64);
    let (carried, high) = divide_unsigned(upper, divisor.unsigned_abs())?;
    let rest = u128::from(carried) << 64 | u128::from(lower as u64);
    let (_, low) = divide_unsigned(rest, divisor.unsigned_abs())?;
    let quotient = (u128::from(in_range(u64::try_from(high).ok())?) << 64 | low) as i128;
    Ok(if (double < 0) ^ (factor < 0) ^ (divisor < 0) { quotient.wrapping_neg() } else { quotient })
}
