//! From doubles of any size to whole pixels.

use bytemuck::cast;
use wide::{f64x2, i64x2};

use super::lanes::LANES;

/// Whole coordinates stop here, so that a few of them can be added without overflow.
pub const FAR: i64 = 1 << 60;

/// Adding this rounds a number below [`ROUNDABLE`] to a whole one in the low bits. On baseline x86-64,
/// `f64::floor` is a library call and a cast has to saturate.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const ROUNDABLE: f64 = 1e15;
const PAIR_RANGE: i64 = 1 << 30;

/// Rounds down, stopping at ±[`FAR`]. NaN gives `-FAR`, which is off every surface.
#[inline]
pub fn whole(value: f64) -> i64 {
    if value.abs() < ROUNDABLE {
        let shifted = value + ROUNDER;
        return shifted.to_bits() as i64 - ROUNDER.to_bits() as i64 - i64::from(shifted - ROUNDER > value);
    }
    distant_whole(value)
}

#[cold]
#[inline(never)]
fn distant_whole(value: f64) -> i64 {
    if value.is_nan() { -FAR } else { (libm::floor(value) as i64).clamp(-FAR, FAR) }
}

/// Two of [`whole`], for the price of one.
#[inline(always)]
pub fn whole_pair(x: f64, y: f64) -> (i64, i64) {
    near_pair(x, y).unwrap_or_else(|| (distant_whole(x), distant_whole(y)))
}

#[inline(always)]
fn near_pair(x: f64, y: f64) -> Option<(i64, i64)> {
    let (values, rounder) = (f64x2::new([x, y]), f64x2::splat(ROUNDER));
    let shifted = values + rounder;
    let minus_one_if_above: i64x2 = cast((shifted - rounder).simd_gt(values));
    let least = i64x2::splat(ROUNDER.to_bits() as i64 - PAIR_RANGE);
    let [x, y] = (cast::<_, i64x2>(shifted) - least + minus_one_if_above).to_array();
    // Any number that the rounder is too small for, and NaN, has other bits than these.
    (((x | y) as u64) < 2 * PAIR_RANGE as u64).then(|| (x - PAIR_RANGE, y - PAIR_RANGE))
}

/// Rounds down, and makes an infinity the largest finite number. NaN stays NaN.
#[inline]
pub fn floor(value: f64) -> f64 {
    if value.abs() < FAR as f64 { whole(value) as f64 } else { value.clamp(f64::MIN, f64::MAX) }
}

#[inline]
pub fn upper_first<T: PartialOrd>(one: (T, T), other: (T, T)) -> ((T, T), (T, T)) {
    if other.1 < one.1 { (other, one) } else { (one, other) }
}

/// Corners on one row keep their order.
#[inline]
pub fn top_to_bottom<T: PartialOrd>([a, b, c]: [(T, T); 3]) -> [(T, T); 3] {
    let (top, middle) = upper_first(a, b);
    let (middle, bottom) = upper_first(middle, c);
    let (top, middle) = upper_first(top, middle);
    [top, middle, bottom]
}

/// A rectangle of whole pixels, without its `right` column and `bottom` row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

impl Area {
    pub const EVERYWHERE: Self = Self { left: 0, top: 0, right: FAR, bottom: FAR };

    #[inline]
    pub fn new(left: i64, top: i64, width: i64, height: i64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    /// The rectangle that a cart means. It is empty if any number is NaN.
    #[inline]
    pub fn from_doubles(x: f64, y: f64, width: f64, height: f64) -> Self {
        match (near_pair(x, y), near_pair(width, height)) {
            (Some((x, y)), Some((width, height))) => Self::new(x, y, width, height),
            _ => Self::from_distant_doubles(x, y, width, height),
        }
    }

    #[cold]
    fn from_distant_doubles(x: f64, y: f64, width: f64, height: f64) -> Self {
        // The sum comes before the clamp, since a huge length can bring a distant start into view.
        let end = |start, length| if length == f64::INFINITY { length } else { floor(length) + floor(start) };
        if x.is_nan() || y.is_nan() {
            return Self::new(0, 0, 0, 0);
        }
        Self { left: whole(x), top: whole(y), right: whole(end(x, width)), bottom: whole(end(y, height)) }
    }

    #[inline]
    pub fn width(self) -> i64 {
        self.right - self.left
    }

    #[inline]
    pub fn height(self) -> i64 {
        self.bottom - self.top
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    #[inline]
    pub fn contains(self, x: i64, y: i64) -> bool {
        x >= self.left && x < self.right && y >= self.top && y < self.bottom
    }

    #[inline]
    pub fn moved(self, across: i64, down: i64) -> Self {
        Self::new(self.left + across, self.top + down, self.width(), self.height())
    }

    /// Whether it has all of `other`.
    #[inline]
    pub fn covers(self, other: Self) -> bool {
        other.left >= self.left
            && other.right <= self.right
            && other.top >= self.top
            && other.bottom <= self.bottom
    }

    /// Cuts it into upright strips, each a vector wide but for the last.
    #[inline]
    pub fn strips(self) -> impl Iterator<Item = Self> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let strip = Self { right: rest.right.min(rest.left + LANES as i64), ..rest };
            rest.left = strip.right;
            (!strip.is_empty()).then_some(strip)
        })
    }

    /// The part that is also in `other`.
    #[inline]
    pub fn within(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }
}
