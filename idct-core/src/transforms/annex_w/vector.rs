//! Annex W's arithmetic in 16-bit lanes, eight 1-D transforms of a block at a time.

use core::marker::PhantomData;

use super::flow::{INPUT_SHIFT, OUTPUT_SHIFT, ROUNDING, Register, Rotation, SQRT_2, transform};
use crate::simd::{Row, Vector, load_rows, transpose};
use crate::transforms::fused::RowKernel;

pub(super) struct AnnexW<One, Many, const DRAFT: bool>(PhantomData<(One, Many)>);

impl<One: Row, Many: Vector, const DRAFT: bool> RowKernel for AnnexW<One, Many, DRAFT> {
    type One = One;
    type Many = Many;

    #[inline(always)]
    unsafe fn one(block: *const i16) -> [One; 8] {
        // SAFETY: the caller vouches for the CPU and the block.
        samples::<One, DRAFT>(unsafe { load_rows(block) })
    }

    #[inline(always)]
    unsafe fn many(blocks: *const i16) -> [Many; 8] {
        // SAFETY: the caller vouches for the CPU and the blocks.
        samples::<Many, DRAFT>(unsafe { load_rows(blocks) })
    }
}

#[inline(always)]
fn samples<V: Vector, const DRAFT: bool>(mut rows: [V; 8]) -> [V; 8] {
    for row in &mut rows {
        *row = row.shift_left(INPUT_SHIFT);
    }
    rows = transpose(transform::<V, DRAFT, true>(transpose(rows)));
    rows = transform::<V, DRAFT, false>(rows);
    for row in &mut rows {
        let half = row.splat(1 << (OUTPUT_SHIFT - 1));
        *row = row.saturating_add(half).shift_right(OUTPUT_SHIFT);
    }
    rows
}

impl<V: Vector> Register for V {
    #[inline(always)]
    fn butterfly(self, other: Self) -> (Self, Self) {
        (self.add(other), self.sub(other))
    }

    #[inline(always)]
    fn halved_butterfly(self, other: Self) -> (Self, Self) {
        let differing = self.xor(other);
        let mean = self.and(other).add(differing.shift_right(1));
        // Taking 1 off before halving shows only where the sum is even.
        let correction = differing.shift_left(15).not_and(other).shift_right(15);
        let sum = mean.add(correction);
        (sum, sum.sub(other))
    }

    #[inline(always)]
    fn rotate<const DRAFT: bool>(self, other: Self, by: Rotation) -> (Self, Self) {
        let rounding = self.splat(ROUNDING as i16);
        let bias = if DRAFT { self.is_zero().not_and(rounding) } else { rounding };
        // A factor above a half wraps to 1 less than it is; the operand itself makes that up.
        let (cos, sin) = (by.cos as i16, by.sin as i16);
        let mut minor = self.dot_high(other, [sin, -cos], bias);
        let mut major = self.dot_high(other, [cos, sin], bias);
        if by.cos != i32::from(cos) {
            (minor, major) = (minor.sub(other), major.add(self));
        }
        if by.sin != i32::from(sin) {
            (minor, major) = (minor.add(self), major.add(other));
        }
        (minor, major)
    }

    #[inline(always)]
    fn times_sqrt_2(self) -> Self {
        /// Its product is already `i16::MAX`, so limiting the operand saturates the result.
        const LARGEST: i16 = ((i32::MAX - ROUNDING) / SQRT_2) as i16;
        /// Negated, because lanes round halves up and the annex rounds them down.
        const ONE_MINUS_SQRT_2: i16 = (((1 << 16) - SQRT_2) / 2) as i16;
        let limited = self.min(self.splat(LARGEST));
        limited.sub(limited.times_q15(ONE_MINUS_SQRT_2))
    }
}
