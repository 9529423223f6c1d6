//! The scale factors and the multiplierless 8-point flow graph, shared by every path.

use core::ops::{Add, Shr, Sub};

/// Fraction bits of the second pass's result.
pub(super) const OUTPUT_SHIFT: usize = 13;
/// Added to the scaled DC coefficient, it rounds all 64 samples.
pub(super) const ROUNDING: i32 = 1 << (OUTPUT_SHIFT - 1);

/// What each coefficient is multiplied by before the first pass.
pub(super) const SCALE: [[i16; 8]; 8] = {
    const CLASS: [usize; 8] = [0, 1, 2, 3, 0, 3, 2, 1];
    const BY_CLASS: [[i16; 4]; 4] = [
        [1024, 1138, 1730, 1609],
        [1138, 1264, 1922, 1788],
        [1730, 1922, 2923, 2718],
        [1609, 1788, 2718, 2528],
    ];
    array!(|v| array!(|u| BY_CLASS[CLASS[v]][CLASS[u]]))
};

/// A wrapping 32-bit integer with an arithmetic shift, or a vector of them.
pub(super) trait Word:
    Copy + Add<Output = Self> + Sub<Output = Self> + Shr<usize, Output = Self>
{
}

impl<W: Copy + Add<Output = W> + Sub<Output = W> + Shr<usize, Output = W>> Word for W {}

/// `y` times about (0.883, 0.176).
#[inline(always)]
fn first_odd_products<W: Word>(y: W) -> (W, W) {
    let t = (y >> 3) - (y >> 7);
    (y - t, t + ((t - (y >> 11)) >> 1))
}

/// `y` times about (0.749, 0.5).
#[inline(always)]
fn second_odd_products<W: Word>(y: W) -> (W, W) {
    let t = (y >> 9) - y;
    ((t >> 2) - t, y >> 1)
}

/// `y` times about (0.320, 0.773).
#[inline(always)]
fn even_products<W: Word>(y: W) -> (W, W) {
    let t = y + (y >> 5);
    ((t >> 2) + (y >> 4), t - (t >> 2))
}

#[inline(always)]
fn rotate<W: Word>(p: (W, W), q: (W, W)) -> (W, W) {
    (p.0 - q.1, q.0 + p.1)
}

/// One 1-D transform, in natural order.
#[inline(always)]
pub(super) fn transform<W: Word>(x: [W; 8]) -> [W; 8] {
    let (a, b) = (x[1] + x[7], x[1] - x[7]);
    let (o3, o5) = rotate(first_odd_products(a - x[3]), first_odd_products(b - x[5]));
    let (o7, o1) = rotate(second_odd_products(b + x[5]), second_odd_products(a + x[3]));
    let (r2, r6) = rotate(even_products(x[2]), even_products(x[6]));
    let (sum, difference) = (x[0] + x[4], x[0] - x[4]);
    let (e0, e6, e4, e2) = (sum + r6, sum - r6, difference + r2, difference - r2);
    [e0 + o1, e4 + o5, e2 + o3, e6 + o7, e6 - o7, e2 - o3, e4 - o5, e0 - o1]
}
