//! What makes a 32-bit build, as in a browser, do the same as a 64-bit one.

/// A number from a cart, as an index or a length. One that is negative or doesn't fit becomes too large
/// for anything, where `as usize` would keep its low bits.
#[inline]
pub fn index(number: i64) -> usize {
    usize::try_from(number as u64).unwrap_or(usize::MAX)
}

/// What a `T` counts as against a limit. It is fixed, so that the limit falls at the same point whatever the
/// size of a pointer. The build fails if the type outgrows it.
pub const fn fixed_size<T, const BYTES: usize>() -> usize {
    const { assert!(size_of::<T>() <= BYTES) };
    BYTES
}
