//! Annex W's arithmetic in 16-bit lanes, eight 1-D transforms of a block at a time.

use core::marker::PhantomData;

use super::flow::{INPUT_SHIFT, OUTPUT_SHIFT, ROUNDING, Register, Rotation, SQRT_2, transform};
use crate::simd::Vector;
use crate::transforms::entry_points::{EntryPoints, Input, InversePath};
use crate::transforms::nine_bit::{clipped, store_rows};
use crate::transforms::output::Output;

/// `One` has one lane. `Many` serves batches, with the same row of another block in each lane. A
/// block that is left over goes to the entry point of `E`, which spares a copy of the code.
pub(super) struct AnnexW<One, Many, E, const DRAFT: bool>(PhantomData<(One, Many, E)>);

impl<One: Vector, Many: Vector, E: EntryPoints, const DRAFT: bool> InversePath
    for AnnexW<One, Many, E, DRAFT>
{
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { store_rows(samples::<One, DRAFT>(load_rows(input.block)), output) }
    }

    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        let grouped = if const { Many::LANES > 1 } { count - count % Many::LANES } else { 0 };
        // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
        unsafe {
            for first in (0..grouped).step_by(Many::LANES) {
                let group = blocks.add(64 * first);
                for (y, row) in samples::<Many, DRAFT>(load_rows(group)).into_iter().enumerate() {
                    clipped(row).store_lanes(|lane| group.add(64 * lane + 8 * y));
                }
            }
            (grouped..count).for_each(|index| E::idct::<Self>(blocks.add(64 * index)));
        }
    }
}

/// # Safety
/// The CPU must support `V`, and a block for each lane must be readable.
#[inline(always)]
unsafe fn load_rows<V: Vector>(blocks: *const i16) -> [V; 8] {
    // SAFETY: the caller vouches for the CPU and for all 8 rows.
    unsafe {
        let mut rows = [V::load_lanes(|lane| blocks.add(64 * lane)); 8];
        for (y, row) in rows.iter_mut().enumerate().skip(1) {
            *row = V::load_lanes(|lane| blocks.add(64 * lane + 8 * y));
        }
        rows
    }
}

/// Transposes the block in each lane.
#[inline(always)]
fn transpose<V: Vector>(rows: [V; 8]) -> [V; 8] {
    let [a0, a1] = rows[0].zip::<1>(rows[1]);
    let [a2, a3] = rows[2].zip::<1>(rows[3]);
    let [a4, a5] = rows[4].zip::<1>(rows[5]);
    let [a6, a7] = rows[6].zip::<1>(rows[7]);
    let [b0, b1] = a0.zip::<2>(a2);
    let [b2, b3] = a1.zip::<2>(a3);
    let [b4, b5] = a4.zip::<2>(a6);
    let [b6, b7] = a5.zip::<2>(a7);
    let [c0, c1] = b0.zip::<4>(b4);
    let [c2, c3] = b1.zip::<4>(b5);
    let [c4, c5] = b2.zip::<4>(b6);
    let [c6, c7] = b3.zip::<4>(b7);
    [c0, c1, c2, c3, c4, c5, c6, c7]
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
