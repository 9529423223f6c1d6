//! The transforms in floating point, a row of eight values at a time.
//!
//! Each pass is scaled by sqrt(8), which makes the weights of frequencies 0 and 4 exactly ±1.

use core::ops::RangeInclusive;

use super::INPUTS;
use crate::WideBlock;
use crate::simd::reals::{Portable, Reals};
use crate::transforms::cosines::COSINES;

/// A value this near a half is not trusted. With inputs up to 2^19, `f64` errs by less than 2^-25.
pub(super) const DOUBT: f64 = 1.0 / (1 << 22) as f64;

/// Rounds halves away from zero in any rounding mode, and says whether the value was near a half.
#[inline(always)]
pub(super) fn round(value: f64) -> (i32, bool) {
    let rounded = (value + 0.5f64.copysign(value)) as i32;
    (rounded, (value - f64::from(rounded)).abs() > 0.5 - DOUBT)
}

/// Four coefficients are exact multiples of 1/8, and often halves, or halves of a quantiser. A
/// nudge settles those, and moves no other multiple across one.
#[inline(always)]
pub(super) fn nudged<R: Reals>(mut coefficients: [R; 8]) -> [R; 8] {
    (coefficients[0], coefficients[4]) = (coefficients[0].nudge(), coefficients[4].nudge());
    coefficients
}

/// Stores the values, rounded and clipped, unless one is near a half.
#[inline(always)]
pub(super) fn try_store<R: Reals>(
    mut rows: [R; 8],
    block: &mut WideBlock,
    range: &RangeInclusive<i32>,
) -> bool {
    let mut distance = R::load(&[0; 8], &INPUTS);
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
pub(super) fn load<R: Reals>(input: &WideBlock) -> [R; 8] {
    let mut rows = [R::load(&[0; 8], &INPUTS); 8];
    for (row, values) in rows.iter_mut().zip(input.as_chunks::<8>().0) {
        *row = R::load(values, &INPUTS).times(0.125);
    }
    rows
}

/// Transforms the columns, and turns them into rows.
#[inline(always)]
pub(super) fn pass<R: Reals, const IS_FORWARD: bool>(rows: [R; 8]) -> [R; 8] {
    #[inline(never)]
    fn shared<R: Reals, const IS_FORWARD: bool>(rows: [R; 8]) -> [R; 8] {
        inlined_pass::<R, IS_FORWARD>(rows)
    }
    if const { R::IS_BULKY } {
        shared::<R, IS_FORWARD>(rows)
    } else {
        inlined_pass::<R, IS_FORWARD>(rows)
    }
}

#[inline(always)]
fn inlined_pass<R: Reals, const IS_FORWARD: bool>(rows: [R; 8]) -> [R; 8] {
    R::transpose(if IS_FORWARD { forward(rows) } else { inverse(rows) })
}

#[inline(always)]
fn forward<R: Reals>(x: [R; 8]) -> [R; 8] {
    let sums = [x[0].add(x[7]), x[1].add(x[6]), x[2].add(x[5]), x[3].add(x[4])];
    let odd = odd_half([x[0].sub(x[7]), x[1].sub(x[6]), x[2].sub(x[5]), x[3].sub(x[4])]);
    let (outer, inner) = (sums[0].add(sums[3]), sums[1].add(sums[2]));
    let (second, sixth) = reflect(sums[0].sub(sums[3]), sums[1].sub(sums[2]));
    [outer.add(inner), odd[0], second, odd[1], outer.sub(inner), odd[2], sixth, odd[3]]
}

#[inline(always)]
fn inverse<R: Reals>(x: [R; 8]) -> [R; 8] {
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
fn reflect<R: Reals>(a: R, b: R) -> (R, R) {
    (
        a.times(COSINES[2]).plus_product(b, COSINES[6]),
        a.times(COSINES[6]).plus_product(b, -COSINES[2]),
    )
}

/// Its matrix is symmetric, so it serves both directions.
#[inline(always)]
fn odd_half<R: Reals>(x: [R; 4]) -> [R; 4] {
    let (c1, c3, c5, c7) = (COSINES[1], COSINES[3], COSINES[5], COSINES[7]);
    let matrix = [[c1, c3, c5, c7], [c3, -c7, -c1, -c5], [c5, -c1, c7, c3], [c7, -c5, c3, -c1]];
    let mut result = x;
    for (sum, weights) in result.iter_mut().zip(matrix) {
        *sum = x[0]
            .times(weights[0])
            .plus_product(x[1], weights[1])
            .plus_product(x[2], weights[2])
            .plus_product(x[3], weights[3]);
    }
    result
}
