//! Both passes as widening multiply-adds, with no transpose.
//!
//! NEON has no multiply-add on pairs, which the other vectors' passes are built on.

use core::arch::aarch64::*;
use core::array::from_fn;
use core::marker::PhantomData;

use super::ranges::has_large_product;
use super::unbounded::Unbounded;
use super::{Kernel, Order, Overshoot, Pass};
use crate::simd::Vector;
use crate::simd::neon::Neon;
use crate::transforms::entry_points::{Input, Path, Portable, Target};
use crate::transforms::nine_bit::clipped;
use crate::transforms::output::Output;

pub(crate) struct OnNeon<K>(PhantomData<K>);

/// By part of [`Pass::weight_in_words`], frequency and position.
type Weights = [[[i16; 4]; 8]; 2];

const fn weights(pass: &Pass) -> Weights {
    array!(|part| array!(|frequency| array!(|x| pass.weight_in_words(frequency, x)[part])))
}

#[inline(always)]
fn narrow(sums: int32x4_t, shift: u32) -> int16x4_t {
    // SAFETY: NEON is the baseline.
    unsafe { vqmovn_s32(vshlq_s32(sums, vdupq_n_s32(-(shift as i32)))) }
}

/// `even + odd` and `even - odd`, as words.
#[inline(always)]
fn butterfly(even: int32x4_t, odd: int32x4_t, shift: u32) -> [int16x4_t; 2] {
    // SAFETY: NEON is the baseline.
    unsafe {
        if shift < 16 {
            return [narrow(vaddq_s32(even, odd), shift), narrow(vsubq_s32(even, odd), shift)];
        }
        let rest = vdup_n_s16(16 - shift as i16);
        [vshl_s16(vaddhn_s32(even, odd), rest), vshl_s16(vsubhn_s32(even, odd), rest)]
    }
}

/// The pass on four columns.
#[inline(always)]
fn four_columns(
    x: [int16x4_t; 8],
    weights: &Weights,
    rounding: [i32; 4],
    shift: u32,
) -> [int16x4_t; 8] {
    // SAFETY: NEON is the baseline, and `rounding` has four sums.
    unsafe {
        let add = |mut sums: int32x4_t, frequencies: [usize; 2], y: usize| {
            for v in frequencies {
                sums = vmlal_n_s16(sums, x[v], weights[0][v][y]);
                if weights[1][v][y] != 0 {
                    sums = vmlal_n_s16(sums, x[v], weights[1][v][y]);
                }
            }
            sums
        };
        let (zero, mut results) = (vdupq_n_s32(0), x);
        for y in 0..2 {
            // Rows y and 3 - y share the products of their even halves.
            let (flat, curved) =
                (add(vld1q_s32(rounding.as_ptr()), [0, 4], y), add(zero, [2, 6], y));
            for (y, even) in [(y, vaddq_s32(flat, curved)), (3 - y, vsubq_s32(flat, curved))] {
                let odd = add(add(zero, [1, 3], y), [5, 7], y);
                [results[y], results[7 - y]] = butterfly(even, odd, shift);
            }
        }
        results
    }
}

#[inline(always)]
fn column_pass(rows: [Neon; 8], weights: &Weights, rounding: [i32; 8], shift: u32) -> [Neon; 8] {
    // SAFETY: NEON is the baseline.
    unsafe {
        let halves = [from_fn(|v| vget_low_s16(rows[v].0)), from_fn(|v| vget_high_s16(rows[v].0))];
        let left = four_columns(halves[0], weights, from_fn(|u| rounding[u]), shift);
        let right = four_columns(halves[1], weights, from_fn(|u| rounding[4 + u]), shift);
        from_fn(|y| Neon(vcombine_s16(left[y], right[y])))
    }
}

#[inline(always)]
fn row_pass(Neon(row): Neon, weights: &Weights, rounding: int32x4_t, shift: u32) -> Neon {
    // SAFETY: NEON is the baseline, and each frequency has four weights.
    unsafe {
        let (mut even, mut odd) = (rounding, vdupq_n_s32(0));
        macro_rules! add {
            ($($sums:ident += $u:literal),*) => {$(
                for part in [&weights[0][$u], &weights[1][$u]] {
                    if *part != [0; 4] {
                        $sums = vmlal_laneq_s16::<$u>($sums, vld1_s16(part.as_ptr()), row);
                    }
                }
            )*};
        }
        add!(even += 0, odd += 1, even += 2, odd += 3, even += 4, odd += 5, even += 6, odd += 7);
        let [front, back] = butterfly(even, odd, shift);
        Neon(vcombine_s16(front, vrev64_s16(back)))
    }
}

/// In every sum, the row's first coefficient if it has no other, and else 0.
#[inline(always)]
fn lone_dc(Neon(row): Neon) -> int32x4_t {
    // SAFETY: NEON is the baseline.
    unsafe {
        let others = vreinterpretq_u64_s16(vsetq_lane_s16::<0>(0, row));
        let is_alone = vceqzq_u64(vorrq_u64(others, vextq_u64::<1>(others, others)));
        vandq_s32(vmovl_s16(vdup_laneq_s16::<0>(row)), vreinterpretq_s32_u64(is_alone))
    }
}

/// Each row's index as a constant, which a loop would not be sure to give.
macro_rules! each_row {
    (|$y:ident| $value:expr) => {
        each_row!(|$y| $value; 0 1 2 3 4 5 6 7)
    };
    (|$y:ident| $value:expr; $($index:literal)*) => {
        [$({
            let $y: usize = $index;
            $value
        }),*]
    };
}

impl<K: Kernel> Path for OnNeon<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let kernel = const { &K::DEFINITION };
        let first = const { &weights(&K::DEFINITION.first) };
        let second = const { &weights(&K::DEFINITION.second) };
        let rounding = kernel.second_rounding() as i32;
        // SAFETY: NEON is the baseline, and the caller vouches for the memory.
        unsafe {
            let mut rows = each_row!(|v| Neon::load(input.block.add(8 * v)));
            if kernel.dequantises {
                if const { K::DEFINITION.never_overflows() } && has_large_product::<Neon>(input) {
                    return Portable::call::<Unbounded<K>, O>(input, output);
                }
                rows =
                    each_row!(|v| rows[v].multiply(Neon::load(input.quantisers.add(8 * v).cast())));
            }
            if const { K::DEFINITION.has_columns_first() } {
                let roundings = each_row!(|u| kernel.first_rounding(u));
                rows = column_pass(rows, first, roundings, kernel.first.shift);
                let peak = rows
                    .iter()
                    .fold(vdupq_n_s16(0), |peak, row| vmaxq_s16(peak, vqabsq_s16(row.0)));
                if const { K::DEFINITION.never_overflows() }
                    && vmaxvq_s16(peak) > const { K::DEFINITION.largest_safe_word(0) }
                {
                    return Neon::call::<Overshoot<Neon, K>, O>(input, output);
                }
                let rounding = vdupq_n_s32(rounding);
                rows = each_row!(|y| row_pass(rows[y], second, rounding, kernel.second.shift));
            } else {
                rows = each_row!(|v| {
                    let mut rounding = vdupq_n_s32(kernel.first_rounding(v));
                    if kernel.order == Order::RowsWithDcShortcut {
                        rounding = vaddq_s32(rounding, lone_dc(rows[v]));
                    }
                    row_pass(rows[v], first, rounding, kernel.first.shift)
                });
                rows = column_pass(rows, second, [rounding; 8], kernel.second.shift);
            }
            if const { K::DEFINITION.never_overflows() } && O::IN_PLACE {
                rows = each_row!(|y| clipped(rows[y]));
            }
            for y in [0, 2, 4, 6] {
                output.store_vectors::<Neon, K>([rows[y], rows[y + 1]], |_| [y, y + 1]);
            }
        }
    }
}
