//! The kernels whose rows come first: FFmpeg's.

use core::arch::aarch64::*;

use super::passes::{Table, Weights, half, joined, lanes, whole};
use super::shape::{Frequencies, half_row};
use super::{load, store};
use crate::simd::opaque_pointer;
use crate::transforms::entry_points::Input;
use crate::transforms::output::Output;
use crate::transforms::two_pass::{Kernel, Order, Pass};

/// From `t` by half of the columns and by row, the high words of the second pass.
#[inline(always)]
fn second_pass<K: Kernel>(t: [[int16x4_t; 8]; 2], used: Frequencies) -> [int16x8_t; 8] {
    let kernel = const { &K::DEFINITION };
    let weights = Weights::load(&kernel.second, const { &Table::of(&K::DEFINITION.second) });
    // SAFETY: NEON is the baseline.
    let start = unsafe { vdupq_n_s32(kernel.second_rounding() as i32) };
    joined(each!(H in 0..2 => {
        let sums = weights.down(t[H], used, start);
        each!(Y in 0..4 => sums[Y].high_words())
    }))
}

/// For weights that fit a word, and a block on which no [`shortcut_may_show`].
#[inline(always)]
pub(super) unsafe fn transform<K: Kernel, O: Output>(input: Input, output: O, used: Frequencies) {
    let kernel = const { &K::DEFINITION };
    let has_shortcut = kernel.order == Order::RowsWithDcShortcut;
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        let weights = Weights::load(&kernel.first, const { &Table::of(&K::DEFINITION.first) });
        let rows = load(kernel, input);
        let t = each!(V in 0..8 => {
            let mut start = kernel.first_rounding(V);
            let mut used = match V {
                _ if used == Frequencies::ALL => used,
                0..4 => Frequencies::LOWER_HALF,
                _ => Frequencies::LAST,
            };
            if V == 0 && has_shortcut {
                // Loading again is quicker than moving out of a vector.
                let block = opaque_pointer(input.block);
                let others = half_row(block, 0, 0) >> 16 | half_row(block, 0, 1);
                let weight = kernel.first.weights[0][0] + i32::from(others == 0);
                start += weight * i32::from(block.read());
                used.0 &= !1;
            }
            weights.along(lanes(rows[V]), used, vdupq_n_s32(start)).shifted(kernel.first.shift)
        });
        // One instruction puts the left halves of two rows in order.
        let left = each!(P in 0..4 => vrev64q_s16(whole(t[2 * P][0], t[2 * P + 1][0])));
        let left = each!(V in 0..8 => match used.has(V ^ 1) {
            true => half(left[V / 2], V % 2),
            false => vrev64_s16(t[V][0]),
        });
        store::<K, O>(second_pass::<K>([left, each!(V in 0..8 => t[V][1])], used), output)
    }
}

/// Whether a row after the first starts with a value so large that the shortcut for a lone DC would
/// change its result. No block of 8-bit pixels has one, and only an extreme residual does.
#[inline(always)]
pub(super) unsafe fn shortcut_may_show(pass: &Pass, input: Input, is_sparse: bool) -> bool {
    let mut bits = 0;
    each!(V in [1 2 3 4 5 6 7] => if V < 4 || !is_sparse {
        // SAFETY: the caller vouches for the block.
        bits |= unsafe { half_row(input.block, V, 0) }.wrapping_add(pass.rounding as u64 - 1);
    });
    bits as u16 >> pass.shift != 0
}

/// Four lines of eight words as eight lines of four, two to a vector.
#[inline(always)]
fn transposed([a, b, c, d]: [int16x8_t; 4]) -> [int16x8_t; 4] {
    // SAFETY: NEON is the baseline.
    unsafe {
        let (upper, lower) = (vzipq_s16(a, b), vzipq_s16(c, d));
        let left = vzipq_s32(vreinterpretq_s32_s16(upper.0), vreinterpretq_s32_s16(lower.0));
        let right = vzipq_s32(vreinterpretq_s32_s16(upper.1), vreinterpretq_s32_s16(lower.1));
        each!(I in 0..4 => vreinterpretq_s16_s32([left.0, left.1, right.0, right.1][I]))
    }
}

/// For weights that take two words. Along a row nearly every product would be needed twice, and down
/// the columns fewer than half are, which pays for the transposes.
#[inline(always)]
pub(super) unsafe fn with_transposes<K: Kernel>(input: Input, used: Frequencies) -> [int16x8_t; 8] {
    let kernel = const { &K::DEFINITION };
    let weights = Weights::load(&kernel.first, const { &Table::of(&K::DEFINITION.first) });
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        let rows = load(kernel, input);
        let t = joined(each!(H in 0..2 => {
            let pairs = transposed(each!(V in 0..4 => rows[4 * H + V]));
            let columns = each!(U in 0..8 => half(pairs[U / 2], U % 2));
            let mut start = vld1q_s32(each!(V in 0..4 => kernel.first_rounding(4 * H + V)).as_ptr());
            if kernel.order == Order::RowsWithDcShortcut {
                let rest = match used == Frequencies::ALL {
                    true => vorrq_s16(vorrq_s16(pairs[1], pairs[2]), pairs[3]),
                    false => pairs[1],
                };
                let others = vorr_s16(vget_high_s16(vorrq_s16(rest, pairs[0])), vget_low_s16(rest));
                let is_alone = vreinterpret_s16_u16(vceqz_s16(others));
                start = vaddw_s16(start, vand_s16(columns[0], is_alone));
            }
            let sums = weights.down(columns, used, start);
            each!(X in 0..4 => match used.has(4 * H) {
                true => sums[X].high_words(),
                false => [vdup_n_s16(0); 2],
            })
        }));
        let t = each!(H in 0..2 => {
            let pairs = transposed(each!(X in 0..4 => t[4 * H + X]));
            each!(V in 0..8 => half(pairs[V / 2], V % 2))
        });
        second_pass::<K>(t, used)
    }
}
