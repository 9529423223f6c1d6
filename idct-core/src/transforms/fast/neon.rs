//! Both passes as widening multiply-adds, with no transpose.
//!
//! Values between the passes are narrowed to 16 bits with saturation. A block in which that loses
//! anything goes to the scalar path.

use core::arch::aarch64::*;
use core::array::from_fn;

use super::scalar;
use super::weights::{COLUMNS, ROWS};
use crate::RawKernels;

pub(super) const KERNELS: RawKernels =
    RawKernels { idct, put: store::<false>, add: store::<true>, batch };

/// The first pass on four columns.
#[inline]
#[target_feature(enable = "neon")]
fn column_pass(x: [int16x4_t; 8]) -> [int16x4_t; 8] {
    let weights = const { COLUMNS.half_matrix() };
    let sum = |first: usize, step: usize, y: usize| {
        let product = vmull_n_s16(x[first], weights[first][y]);
        (first + step..8)
            .step_by(step)
            .fold(product, |sum, v| vmlal_n_s16(sum, x[v], weights[v][y]))
    };
    let mut middle = x;
    for y in 0..2 {
        // Rows y and 3 - y share the products of their even halves.
        let (flat, curved) = (sum(0, 4, y), sum(2, 4, y));
        for (y, even) in [(y, vaddq_s32(flat, curved)), (3 - y, vsubq_s32(flat, curved))] {
            let odd = sum(1, 2, y);
            middle[y] = vqrshrn_n_s32::<{ COLUMNS.shift as i32 }>(vaddq_s32(even, odd));
            middle[7 - y] = vqrshrn_n_s32::<{ COLUMNS.shift as i32 }>(vsubq_s32(even, odd));
        }
    }
    middle
}

/// The second pass on one row, unclipped.
#[inline]
#[target_feature(enable = "neon")]
fn row_pass(left: int16x4_t, right: int16x4_t) -> int16x8_t {
    let weights = const { &ROWS.half_matrix() };
    // SAFETY: each frequency has four weights.
    let weights = |u: usize| unsafe { vld1_s16(weights[u].as_ptr()) };
    let rounding = vdupq_n_s32(COLUMNS.half_sample() * ROWS.scale);
    let even = vmlal_lane_s16::<0>(rounding, weights(0), left);
    let odd = vmull_lane_s16::<1>(weights(1), left);
    let even = vmlal_lane_s16::<2>(even, weights(2), left);
    let odd = vmlal_lane_s16::<3>(odd, weights(3), left);
    let even = vmlal_lane_s16::<0>(even, weights(4), right);
    let odd = vmlal_lane_s16::<1>(odd, weights(5), right);
    let even = vmlal_lane_s16::<2>(even, weights(6), right);
    let odd = vmlal_lane_s16::<3>(odd, weights(7), right);
    let high_words = vcombine_s16(vaddhn_s32(even, odd), vrev64_s16(vsubhn_s32(even, odd)));
    vshrq_n_s16::<{ ROWS.shift as i32 - 16 }>(high_words)
}

/// Hands over each row of unclipped samples, unless the block is too large for this path.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn transform(block: *const i16, mut take_row: impl FnMut(usize, int16x8_t)) -> bool {
    // SAFETY: the caller vouches for the block.
    let columns = |first: usize| from_fn(|v| unsafe { vld1_s16(block.add(8 * v + first)) });
    let (left, right) = (column_pass(columns(0)), column_pass(columns(4)));
    let peak = (0..8).fold(vdupq_n_s16(0), |peak, y| {
        vmaxq_s16(peak, vqabsq_s16(vcombine_s16(left[y], right[y])))
    });
    let fits = vmaxvq_s16(peak) < i16::MAX;
    if fits {
        (0..8).for_each(|y| take_row(y, row_pass(left[y], right[y])));
    }
    fits
}

unsafe extern "C" fn idct(block: *mut i16) {
    // SAFETY: the contract of `RawKernels`; every AArch64 CPU has NEON.
    unsafe {
        let done = transform(block, |y, row| {
            let row = vminq_s16(vmaxq_s16(row, vdupq_n_s16(-256)), vdupq_n_s16(255));
            vst1q_s16(block.add(8 * y), row);
        });
        if !done {
            scalar::idct(block);
        }
    }
}

unsafe extern "C" fn store<const ADD: bool>(dest: *mut u8, stride: isize, block: *mut i16) {
    // SAFETY: the contract of `RawKernels`; every AArch64 CPU has NEON.
    unsafe {
        let done = transform(block, |y, mut row| {
            let pixels = dest.offset(y as isize * stride);
            if ADD {
                row = vreinterpretq_s16_u16(vaddw_u8(vreinterpretq_u16_s16(row), vld1_u8(pixels)));
            }
            vst1_u8(pixels, vqmovun_s16(row));
        });
        if !done {
            scalar::store::<ADD>(dest, stride, block);
        }
    }
}

unsafe extern "C" fn batch(blocks: *mut i16, count: usize) {
    for index in 0..count {
        // SAFETY: the contract of `RawKernels`.
        unsafe { idct(blocks.add(64 * index)) }
    }
}
