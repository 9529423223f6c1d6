//! One pass on eight integers.

use core::array::from_fn;
use core::ops::{Add, Mul, Neg, Sub};

/// Integers that must not overflow, or ones that are meant to wrap.
pub(crate) trait Sum:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
}

impl Sum for i64 {}
impl Sum for core::num::Wrapping<i64> {}

/// The matrix product in 14 multiplications. Sums are only regrouped, so no bit changes.
#[inline(always)]
pub(crate) fn product<S: Sum>(cosines: [S; 8], x: [S; 8], rounding: S) -> [S; 8] {
    let [c0, c1, c2, c3, _, c5, c6, c7] = cosines;
    let (sum, difference) = (c0 * (x[0] + x[4]) + rounding, c0 * (x[0] - x[4]) + rounding);
    let [outer, inner] = rotate(c2, c6, x[2], x[6]);
    let even = [sum + outer, difference + inner, difference - inner, sum - outer];

    // In this order the odd matrix is four rotations, and the two off the diagonal are equal.
    let shared = rotate(c5, c3, x[1] + x[5], x[7] + x[3]);
    let [o0, o3] = rotate(c1 - c5, c7 - c3, x[1], x[7]);
    let [o2, o1] = rotate(c7 - c5, -c1 - c3, x[5], x[3]);
    let odd = [o0 + shared[0], o1 + shared[1], o2 + shared[0], o3 + shared[1]];

    from_fn(|position| match position {
        0..4 => even[position] + odd[position],
        _ => even[7 - position] - odd[7 - position],
    })
}

/// (ax + by, bx - ay) in three multiplications.
#[inline(always)]
fn rotate<S: Sum>(a: S, b: S, x: S, y: S) -> [S; 2] {
    let shared = b * (x + y);
    [shared + (a - b) * x, shared - (a + b) * y]
}
