//! Sixteen pixels at a time, in one vector register on every platform.
//!
//! Drawing reads sixteen pixels, changes those that a mask picks and writes all of them back, so a short
//! span or a ragged sprite costs no branch. The pixels beyond a row's end are the next row's, and come back
//! unchanged.
//!
//! Only the very end of a surface or an image has no room for that. There a `try_` method gives `None`, and
//! its caller starts again in a slower way, as drawing a pixel twice is harmless. The other methods go on a
//! byte at a time, but the call to do so, though never made, would cost a tight loop its registers.

use std::ops::BitAnd;

use bytemuck::cast;
use wide::{i8x16, i16x16, u8x16, u32x4, u64x2};

use super::image::TRANSPARENT;

pub const LANES: usize = 16;
/// The longest span that [`Lanes::try_fill`] takes. For more, a call to `memset` is quicker.
pub const SHORT_SPAN: usize = 4 * LANES;

/// Pixels or texels, from left to right.
#[derive(Clone, Copy)]
pub struct Lanes(i8x16);

/// Picks lanes: each has all its bits set, or none.
#[derive(Clone, Copy)]
pub struct Mask(i8x16);

impl Lanes {
    #[inline(always)]
    pub fn splat(byte: u8) -> Self {
        Self(cast(u32x4::splat(u32::from(byte) * 0x0101_0101)))
    }

    #[inline(always)]
    fn from_bytes(bytes: &[u8]) -> Self {
        Self(cast(load::<LANES>(bytes)))
    }

    #[inline(always)]
    pub fn from_quads(quads: [u32; 4]) -> Self {
        Self(cast(quads))
    }

    /// Asks for at least the first `count` lanes, and perhaps for more.
    #[inline(always)]
    pub fn gather(count: usize, lane: impl Fn(usize) -> u8) -> Self {
        #[inline(never)]
        fn half(is_right: bool, lane: &impl Fn(usize) -> u8) -> u64 {
            let mut bytes = 0;
            for index in 0..8 {
                bytes |= u64::from(lane(8 * usize::from(is_right) + index)) << (8 * index);
            }
            bytes.to_le()
        }
        Self(cast(u64x2::new([half(false, &lane), if count > 8 { half(true, &lane) } else { 0 }])))
    }

    /// The `N` bytes from `at`, in the first lanes.
    #[inline(always)]
    pub fn try_read<const N: usize>(bytes: &[u8], at: usize) -> Option<Self> {
        // This one check lets the compiler drop the two below.
        if at > bytes.len().checked_sub(N)? {
            return None;
        }
        let bytes = &bytes[at..][..N];
        if N == LANES {
            return Some(Self::from_bytes(bytes));
        }
        let mut half = [0; 8];
        store::<N>(&mut half, load(bytes));
        Some(Self(cast(u64x2::new([u64::from_ne_bytes(half), 0]))))
    }

    /// `at` may have wrapped below 0. Texels that don't exist are transparent.
    #[inline(always)]
    pub fn read(texels: &[u8], at: usize) -> Self {
        Self::try_read::<LANES>(texels, at).unwrap_or_else(|| Self(cast(read_at_edge(texels, at))))
    }

    #[inline(always)]
    pub fn bytes(self) -> [u8; LANES] {
        cast(self.0)
    }

    /// The first `N` lanes, from right to left.
    #[inline(always)]
    pub fn mirrored<const N: usize>(self) -> Self {
        if cfg!(target_arch = "x86_64") {
            // Its baseline has no shuffle of bytes.
            let [left, right] = cast::<_, [u64; 2]>(self.0).map(u64::swap_bytes);
            let halves = if N == LANES { [right, left] } else { [left >> (64 - 8 * N), 0] };
            return Self(cast(u64x2::new(halves)));
        }
        let backwards =
            u8x16::splat(N as u8 - 1) - u8x16::new([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        Self(self.0.shuffle(backwards))
    }

    /// The texels that are drawn. A colour is never negative as a signed byte, and [`TRANSPARENT`] is.
    #[inline(always)]
    pub fn opaque(self) -> Mask {
        Mask(self.0.simd_gt(i8x16::splat(-1)))
    }

    #[inline(always)]
    pub fn equal_to(self, other: Self) -> Mask {
        Mask(self.0.simd_eq(other.0))
    }

    /// The lanes that have a bit set. Bits are counted from the highest, which is 0.
    #[inline(always)]
    pub fn with_bit(self, bit: u32) -> Mask {
        let bit = Self::splat(0x80 >> bit);
        Self(self.0 & bit.0).equal_to(bit)
    }

    /// These lanes where the mask picks them, and elsewhere those of `under`.
    #[inline(always)]
    pub fn over(self, under: Self, mask: Mask) -> Self {
        // Unlike a select, this needs no copy of the mask on x86-64.
        Self((under.0 | mask.0) - (mask.0 & !self.0))
    }

    /// Draws the lanes that the mask picks.
    #[inline(always)]
    pub fn try_draw(self, mask: Mask, pixels: &mut [u8], at: usize) -> Option<()> {
        let drawn = self.over(Self::try_read::<LANES>(pixels, at)?, mask);
        store(&mut pixels[at..], drawn.bytes());
        Some(())
    }

    /// Draws the opaque ones of the first `N` texels.
    #[inline(always)]
    pub fn try_overlay<const N: usize>(self, pixels: &mut [u8], at: usize) -> Option<()> {
        // A transparent texel has every bit set.
        let drawn = Self((Self::try_read::<N>(pixels, at)?.0 | self.opaque().0) & self.0);
        store::<N>(&mut pixels[at..], load(&drawn.bytes()));
        Some(())
    }

    #[inline(always)]
    pub fn draw(self, mask: Mask, pixels: &mut [u8], at: usize) {
        if self.try_draw(mask, pixels, at).is_none() {
            draw_at_edge(cast(self.0), mask.bits(), pixels, at);
        }
    }

    /// Fills a short span, with stores that overlap. In 32 bits its place needs no check for overflow.
    #[inline(always)]
    pub fn try_fill(self, pixels: &mut [u8], start: u32, length: u32) -> Option<()> {
        let (start, length, ink) = (start as usize, length as usize, self.bytes());
        let first = pixels.get_mut(start..start + LANES)?;
        if length <= LANES {
            let drawn = self.over(Self::from_bytes(first), Mask::first(length));
            store(first, drawn.bytes());
            return Some(());
        }
        store(first, ink);
        let end = start + length;
        let before_end = pixels.get_mut(..end)?;
        *before_end.last_chunk_mut()? = ink;
        if length > 2 * LANES {
            debug_assert!(length <= SHORT_SPAN);
            store(&mut before_end[start + LANES..start + 2 * LANES], ink);
            store(&mut before_end[end - 2 * LANES..end - LANES], ink);
        }
        Some(())
    }
}

/// The first `N` bytes.
#[inline(always)]
fn load<const N: usize>(bytes: &[u8]) -> [u8; N] {
    *bytes.first_chunk().expect("the caller has checked for room")
}

/// Replaces the first `N` pixels. In a build for size, `copy_from_slice` would be two calls.
#[inline(always)]
pub fn store<const N: usize>(pixels: &mut [u8], bytes: [u8; N]) {
    *pixels.first_chunk_mut().expect("the caller has checked for room") = bytes;
}

/// Fills a span of any length.
#[inline(always)]
pub fn fill(pixels: &mut [u8], start: usize, length: usize, ink: u8) {
    if length > SHORT_SPAN || Lanes::splat(ink).try_fill(pixels, start as u32, length as u32).is_none() {
        pixels[start..start + length].fill(ink);
    }
}

/// A `u128` travels in registers, where a vector would go through memory.
#[cold]
#[inline(never)]
fn read_at_edge(texels: &[u8], at: usize) -> u128 {
    let texel = |lane| texels.get(at.wrapping_add(lane)).copied().unwrap_or(TRANSPARENT);
    u128::from_ne_bytes(std::array::from_fn(texel))
}

#[cold]
#[inline(never)]
fn draw_at_edge(lanes: u128, picked: u16, pixels: &mut [u8], at: usize) {
    for (lane, byte) in lanes.to_ne_bytes().into_iter().enumerate() {
        if picked >> lane & 1 != 0 {
            pixels[at + lane] = byte;
        }
    }
}

impl Mask {
    /// `count` is at most [`LANES`].
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        const EDGE: &[u8] = [[0xFF; LANES], [0; LANES]].as_flattened();
        Self(Lanes::from_bytes(&EDGE[LANES - count..2 * LANES - count]).0)
    }

    /// Four lanes, over and over.
    #[inline(always)]
    pub fn repeating(lanes: [u8; 4]) -> Self {
        Self(cast(u32x4::splat(u32::from_ne_bytes(lanes))))
    }

    /// Picks each lane whose own bit, in `bit_of_lane`, is among `bits`.
    #[inline(always)]
    pub fn from_bits(bits: u16, bit_of_lane: [u16; LANES]) -> Self {
        let own: i16x16 = cast(bit_of_lane);
        Self(i8x16::from_i16x16_saturate((i16x16::splat(bits.cast_signed()) & own).simd_eq(own)))
    }

    /// A bit a lane, with the leftmost lowest.
    #[inline(always)]
    pub fn bits(self) -> u16 {
        self.0.to_bitmask() as u16
    }
}

impl BitAnd for Mask {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
