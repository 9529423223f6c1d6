//! One pass on eight integers.

use core::array::from_fn;
use core::num::Wrapping;
use core::ops::{Add, Mul, Sub};

use super::Pass;

/// Integers that must not overflow, or ones that are meant to wrap.
pub(crate) trait Sum:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl Sum for i64 {}
impl Sum for Wrapping<i64> {}
impl Sum for Wrapping<i32> {}

/// The matrix product in 14 multiplications, in the integers that `widen` makes. Sums are only
/// regrouped, so no bit changes.
#[inline(always)]
pub(crate) fn product<S: Sum>(
    pass: &Pass,
    widen: impl Fn(i32) -> S,
    x: [S; 8],
    rounding: S,
) -> [S; 8] {
    // The weights of two frequencies at two positions. Each such square here is symmetric.
    let square = |[j, k]: [usize; 2], [m, n]: [usize; 2]| {
        [widen(pass.weights[j][m]), widen(pass.weights[j][n]), widen(pass.weights[k][n])]
    };
    let flat = widen(pass.weights[0][0]);
    let (sum, difference) = (flat * (x[0] + x[4]) + rounding, flat * (x[0] - x[4]) + rounding);
    let [outer, inner] = rotate(square([2, 6], [0, 1]), x[2], x[6]);
    let even = [sum + outer, difference + inner, difference - inner, sum - outer];

    // In this order the odd matrix is four squares, and the two off the diagonal are equal.
    let both = square([5, 3], [0, 3]);
    let own = |[a, b, d]: [S; 3]| [a - both[0], b - both[1], d - both[2]];
    let shared = rotate(both, x[1] + x[5], x[7] + x[3]);
    let [o0, o3] = rotate(own(square([1, 7], [0, 3])), x[1], x[7]);
    let [o2, o1] = rotate(own(square([5, 3], [2, 1])), x[5], x[3]);
    let odd = [o0 + shared[0], o1 + shared[1], o2 + shared[0], o3 + shared[1]];

    from_fn(|position| match position {
        0..4 => even[position] + odd[position],
        _ => even[7 - position] - odd[7 - position],
    })
}

/// (ax + by, bx + dy) in three multiplications.
#[inline(always)]
fn rotate<S: Sum>([a, b, d]: [S; 3], x: S, y: S) -> [S; 2] {
    let shared = b * (x + y);
    [shared + (a - b) * x, shared + (d - b) * y]
}
