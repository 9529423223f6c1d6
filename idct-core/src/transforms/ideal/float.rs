//! The transforms in `f64`, a row of eight values at a time.
//!
//! Each pass is scaled by sqrt(8), which makes the weights of frequencies 0 and 4 exactly ±1.

use core::ops::RangeInclusive;

use super::INPUT_LIMIT;
use crate::WideBlock;
use crate::transforms::cosines::COSINES;

/// A value this near a half is not trusted. With inputs up to 2^19, `f64` errs by less than 2^-25.
const DOUBT: f64 = 1.0 / (1 << 22) as f64;

/// The odd half of the transform. It is symmetric, so it serves both directions.
const ODD: [[f64; 4]; 4] = [
    [COSINES[1], COSINES[3], COSINES[5], COSINES[7]],
    [COSINES[3], -COSINES[7], -COSINES[1], -COSINES[5]],
    [COSINES[5], -COSINES[1], COSINES[7], COSINES[3]],
    [COSINES[7], -COSINES[5], COSINES[3], -COSINES[1]],
];

/// Eight `f64` values.
pub(super) trait Row: Copy {
    /// Limits the values to ±[`INPUT_LIMIT`].
    fn load(values: &[i32; 8]) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn times(self, factor: f64) -> Self;
    fn plus_product(self, row: Self, factor: f64) -> Self;
    fn transpose(rows: [Self; 8]) -> [Self; 8];
    /// Moves values 0 and 4 away from zero by 1/16.
    fn nudge(self) -> Self;
    /// The nearest integers, whatever the rounding mode.
    fn nearest(self) -> Self;
    /// The larger of each value and the magnitude of `other`'s.
    fn max_magnitude(self, other: Self) -> Self;
    fn any_above(self, limit: f64) -> bool;
    /// Stores values that are integers, clipped to `range`.
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>);
}

/// Rounds halves away from zero in any rounding mode, and says whether the value was near a half.
#[inline(always)]
pub(super) fn round(value: f64) -> (i32, bool) {
    let rounded = (value + 0.5f64.copysign(value)) as i32;
    (rounded, (value - f64::from(rounded)).abs() > 0.5 - DOUBT)
}

/// Stores the rounded and clipped result of both passes, unless some value is near a half.
#[inline(always)]
pub(super) fn try_store<R: Row, const IS_FORWARD: bool>(
    mut rows: [R; 8],
    block: &mut WideBlock,
    range: &RangeInclusive<i32>,
) -> bool {
    if IS_FORWARD {
        // Four coefficients are exact multiples of 1/8, and often halves. The nudge settles those.
        (rows[0], rows[4]) = (rows[0].nudge(), rows[4].nudge());
    }
    let mut distance = R::load(&[0; 8]);
    for row in &mut rows {
        let nearest = row.nearest();
        distance = distance.max_magnitude(row.sub(nearest));
        *row = nearest;
    }
    if distance.any_above(0.5 - DOUBT) {
        return false;
    }
    for (row, values) in rows.iter().zip(block.as_chunks_mut::<8>().0) {
        row.store(values, range);
    }
    true
}

pub(super) fn real<const IS_FORWARD: bool>(input: &WideBlock) -> [f64; 64] {
    let rows = pass::<_, IS_FORWARD>(pass::<Portable, IS_FORWARD>(load(input)));
    core::array::from_fn(|position| rows[position / 8].0[position % 8])
}

// No closures from here on: they would not inherit the caller's target features.
#[inline(always)]
pub(super) fn load<R: Row>(input: &WideBlock) -> [R; 8] {
    let mut rows = [R::load(&[0; 8]); 8];
    for (row, values) in rows.iter_mut().zip(input.as_chunks::<8>().0) {
        *row = R::load(values).times(0.125);
    }
    rows
}

/// Transforms the columns, and turns them into rows.
#[inline(always)]
pub(super) fn pass<R: Row, const IS_FORWARD: bool>(rows: [R; 8]) -> [R; 8] {
    R::transpose(if IS_FORWARD { forward(rows) } else { inverse(rows) })
}

#[inline(always)]
fn forward<R: Row>(x: [R; 8]) -> [R; 8] {
    let sums = [x[0].add(x[7]), x[1].add(x[6]), x[2].add(x[5]), x[3].add(x[4])];
    let odd = odd_half([x[0].sub(x[7]), x[1].sub(x[6]), x[2].sub(x[5]), x[3].sub(x[4])]);
    let (outer, inner) = (sums[0].add(sums[3]), sums[1].add(sums[2]));
    let (second, sixth) = reflect(sums[0].sub(sums[3]), sums[1].sub(sums[2]));
    [outer.add(inner), odd[0], second, odd[1], outer.sub(inner), odd[2], sixth, odd[3]]
}

#[inline(always)]
fn inverse<R: Row>(x: [R; 8]) -> [R; 8] {
    let odd = odd_half([x[1], x[3], x[5], x[7]]);
    let (outer, inner) = (x[0].add(x[4]), x[0].sub(x[4]));
    let (outer_swing, inner_swing) = reflect(x[2], x[6]);
    let even = [
        outer.add(outer_swing),
        inner.add(inner_swing),
        inner.sub(inner_swing),
        outer.sub(outer_swing),
    ];
    let mut samples = x;
    for i in 0..4 {
        samples[i] = even[i].add(odd[i]);
        samples[7 - i] = even[i].sub(odd[i]);
    }
    samples
}

#[inline(always)]
fn reflect<R: Row>(a: R, b: R) -> (R, R) {
    (
        a.times(COSINES[2]).plus_product(b, COSINES[6]),
        a.times(COSINES[6]).plus_product(b, -COSINES[2]),
    )
}

#[inline(always)]
fn odd_half<R: Row>(x: [R; 4]) -> [R; 4] {
    let mut result = x;
    for (sum, weights) in result.iter_mut().zip(&ODD) {
        *sum = x[0]
            .times(weights[0])
            .plus_product(x[1], weights[1])
            .plus_product(x[2], weights[2])
            .plus_product(x[3], weights[3]);
    }
    result
}

#[derive(Clone, Copy)]
pub(super) struct Portable([f64; 8]);

impl Row for Portable {
    #[inline(always)]
    fn load(values: &[i32; 8]) -> Self {
        Self(values.map(|value| value.clamp(-INPUT_LIMIT, INPUT_LIMIT).into()))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] - other.0[i]))
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }

    #[inline(always)]
    fn plus_product(self, row: Self, factor: f64) -> Self {
        self.add(row.times(factor))
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        core::array::from_fn(|y| Self(core::array::from_fn(|x| rows[x].0[y])))
    }

    #[inline(always)]
    fn nudge(mut self) -> Self {
        for x in [0, 4] {
            self.0[x] += 0.0625f64.copysign(self.0[x]);
        }
        self
    }

    #[inline(always)]
    fn nearest(self) -> Self {
        Self(self.0.map(|value| round(value).0.into()))
    }

    #[inline(always)]
    fn max_magnitude(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i].max(other.0[i].abs())))
    }

    #[inline(always)]
    fn any_above(self, limit: f64) -> bool {
        self.0.iter().any(|&value| value > limit)
    }

    #[inline(always)]
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>) {
        *values = self.0.map(|value| (value as i32).max(*range.start()).min(*range.end()));
    }
}
