//! 23002-2 in eight 32-bit lanes.

use core::arch::x86_64::*;
use core::ops;

use super::flow::{OUTPUT_SHIFT, ROUNDING, SCALE, transform};
use crate::simd::Vector;
use crate::simd::x86::{Xmm, Ymm};
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::nine_bit::store_rows;
use crate::transforms::output::Output;

/// Indexed by column, then row: the factors that pick that column from a pair and scale it.
const PAIR_SCALE: [[[i16; 2]; 8]; 8] =
    array!(|u| array!(|v| if u.is_multiple_of(2) { [SCALE[v][u], 0] } else { [0, SCALE[v][u]] }));

pub(super) struct InEightSums;

impl InversePath for InEightSums {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for AVX2 and the memory.
        unsafe {
            let rows = transform(transpose(transform(scaled_columns(input.block))));
            store_rows(descale(rows), output);
        }
    }
}

/// Transposes while the coefficients are still narrow, two to a sum.
///
/// # Safety
/// The block must be readable.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn scaled_columns(block: *const i16) -> [Ymm; 8] {
    // SAFETY: the caller vouches for all 8 rows.
    let load = |v: usize| unsafe { Ymm::load_lanes(|lane| block.add(8 * (v + 4 * lane))) };
    let pairs = transpose_lanes([load(0), load(1), load(2), load(3)]);
    let mut columns = [pairs[0]; 8];
    for (u, column) in columns.iter_mut().enumerate() {
        // SAFETY: 8 pairs of factors fill one register.
        *column = pairs[u / 2].multiply_pairs(unsafe { Ymm::load(PAIR_SCALE[u].as_ptr().cast()) });
    }
    columns[0] = columns[0].add_sums(Ymm(_mm256_setr_epi32(ROUNDING, 0, 0, 0, 0, 0, 0, 0)));
    columns
}

/// Transposes the 4x4 sums in each lane.
#[inline(always)]
fn transpose_lanes([a, b, c, d]: [Ymm; 4]) -> [Ymm; 4] {
    let ([ab_low, ab_high], [cd_low, cd_high]) = (a.zip::<2>(b), c.zip::<2>(d));
    let ([first, second], [third, fourth]) = (ab_low.zip::<4>(cd_low), ab_high.zip::<4>(cd_high));
    [first, second, third, fourth]
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose(mut lines: [Ymm; 8]) -> [Ymm; 8] {
    let first = transpose_lanes([lines[0], lines[1], lines[2], lines[3]]);
    let second = transpose_lanes([lines[4], lines[5], lines[6], lines[7]]);
    for i in 0..4 {
        lines[i].0 = _mm256_permute2x128_si256::<0x20>(first[i].0, second[i].0);
        lines[i + 4].0 = _mm256_permute2x128_si256::<0x31>(first[i].0, second[i].0);
    }
    lines
}

#[inline]
#[target_feature(enable = "avx2")]
fn descale(rows: [Ymm; 8]) -> [Xmm<true>; 8] {
    let pair = |y: usize| {
        let packed = (rows[y] >> OUTPUT_SHIFT).pack(rows[y + 1] >> OUTPUT_SHIFT);
        let rows: Ymm = Ymm(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed.0));
        [Xmm(rows.lane(0)), Xmm(rows.lane(1))]
    };
    let [[r0, r1], [r2, r3], [r4, r5], [r6, r7]] = [pair(0), pair(2), pair(4), pair(6)];
    [r0, r1, r2, r3, r4, r5, r6, r7]
}

/// The flow graph's operators work on sums.
impl ops::Add for Ymm {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.add_sums(other)
    }
}

impl ops::Sub for Ymm {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.sub_sums(other)
    }
}

impl ops::Shr<usize> for Ymm {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        self.shift_sums_right(bits as u32)
    }
}
