//! The kernels whose columns come first: `fast` and libjpeg's.

use core::arch::aarch64::*;

use super::passes::{Table, Weights, half, joined, lanes, reversed, whole};
use super::shape::Frequencies;
use super::{load, store};
use crate::simd::cold;
use crate::simd::neon::Neon;
use crate::transforms::entry_points::{EntryPoints, Input, Portable};
use crate::transforms::output::Output;
use crate::transforms::two_pass::unbounded::Unbounded;
use crate::transforms::two_pass::wrapping::{InLongs, WithWideMiddle, start_from_dc};
use crate::transforms::two_pass::{Kernel, Overshoot, TwoPass};

#[inline(always)]
pub(super) unsafe fn transform<K: Kernel, O: Output>(input: Input, output: O, used: Frequencies) {
    let kernel = const { &K::DEFINITION };
    let first = Weights::load(&kernel.first, const { &Table::of(&K::DEFINITION.first) });
    let second = Weights::load(&kernel.second, const { &Table::of(&K::DEFINITION.second) });
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        if const { K::DEFINITION.never_overflows() && K::DEFINITION.dequantises }
            && is_any(large_products::<true>(input, used))
        {
            cold();
            return Portable::call::<Unbounded<K>, O>(input, output);
        }
        let (mut f, mut start) = (load(kernel, input), kernel.second_rounding() as i32);
        if const { K::DEFINITION.wraps_samples() } {
            if is_any(large_products::<false>(input, used)) {
                cold();
                return Portable::call::<InLongs<K>, O>(input, output);
            }
            (f[0], start) = (vsetq_lane_s16::<0>(0, f[0]), start_from_dc(kernel, input));
        }
        let middle = match used == Frequencies::ALL {
            true => Middle::of_dense(kernel, &first, f),
            false => Middle::of_sparse(kernel, &first, f, used),
        };
        if const { K::DEFINITION.wraps_samples() }
            && is_any(vcgtq_u8(middle.peaks, vdupq_n_u8(126)))
        {
            cold();
            return Neon::call::<WithWideMiddle<Neon, K>, O>(input, output);
        }
        let limit = const { (K::DEFINITION.largest_safe_word(0) - 255) / 256 };
        if const { K::DEFINITION.never_overflows() }
            && is_any(vcgtq_u8(middle.peaks, vdupq_n_u8(limit as u8)))
        {
            cold();
            return Neon::call::<Overshoot<Neon, K>, O>(input, output);
        }
        let start = vdupq_n_s32(start);
        let rows = each!(Y in 0..8 => {
            let [front, back] = second.along(middle.rows[Y], used, start).high_words();
            let row = vcombine_s16(reversed(front), back);
            match kernel.wraps_samples() {
                true => vqaddq_s16(row, vdupq_n_s16(kernel.level << (kernel.second.shift - 16))),
                false => row,
            }
        });
        store::<K, O>(rows, output)
    }
}

/// `t`, the result of the first pass.
struct Middle {
    /// The [`lanes`] of each row.
    rows: [[int16x4_t; 8]; 8],
    /// The largest of these is the largest of the [`peaks`] of `t`.
    peaks: uint8x16_t,
}

impl Middle {
    #[inline(always)]
    fn of_dense(kernel: &TwoPass, weights: &Weights, f: [int16x8_t; 8]) -> Self {
        let t = joined(each!(H in 0..2 => four_columns(kernel, weights, f, H, Frequencies::ALL)));
        let [a, b, c, d] = each!(P in 0..4 => peaks(t[2 * P], t[2 * P + 1]));
        // SAFETY: NEON is the baseline.
        let peaks = unsafe { vmaxq_u8(vmaxq_u8(a, b), vmaxq_u8(c, d)) };
        Self { rows: each!(Y in 0..8 => lanes(t[Y])), peaks }
    }

    #[inline(always)]
    fn of_sparse(
        kernel: &TwoPass,
        weights: &Weights,
        f: [int16x8_t; 8],
        used: Frequencies,
    ) -> Self {
        // The left halves of rows y and 7 - y share a vector.
        let left = four_columns(kernel, weights, f, 0, Frequencies::LOWER_HALF);
        let left = each!(Y in 0..4 => whole(left[Y][0], left[Y][1]));
        // SAFETY: NEON is the baseline.
        unsafe {
            // Coefficient 63 alone makes the last column. Its rows are 3 2 1 0 4 5 6 7.
            let last = weights.along(lanes(f[7]), Frequencies::LAST, vdupq_n_s32(0));
            let [upper, lower] = last.rounded(kernel.first.shift);
            let last = whole(upper, lower);

            let rows = each!(Y in 0..8 => {
                let mut row = [lanes(last)[if Y < 4 { Y ^ 3 } else { Y }]; 8];
                let left = lanes(left[Y.min(7 - Y)]);
                each!(U in 0..4 => row[U] = left[Y / 4 * 4 + U]);
                row
            });
            let most = vmaxq_u8(peaks(left[0], left[1]), peaks(left[2], left[3]));
            Self { rows, peaks: if used.has(7) { vmaxq_u8(most, peaks(last, last)) } else { most } }
        }
    }
}

/// The first pass on the left or the right half, as rows y and 7 - y.
#[inline(always)]
fn four_columns(
    kernel: &TwoPass,
    weights: &Weights,
    f: [int16x8_t; 8],
    side: usize,
    used: Frequencies,
) -> [[int16x4_t; 2]; 4] {
    let bias = if side == 0 { kernel.bias << kernel.first.shift } else { 0 };
    // SAFETY: NEON is the baseline.
    let start = unsafe { vsetq_lane_s32::<0>(bias, vdupq_n_s32(0)) };
    let sums = weights.down(each!(V in 0..8 => half(f[V], side)), used, start);
    each!(Y in 0..4 => sums[Y].rounded(kernel.first.shift))
}

/// The magnitudes of the high bytes of sixteen words.
#[inline(always)]
fn peaks(a: int16x8_t, b: int16x8_t) -> uint8x16_t {
    // SAFETY: NEON is the baseline.
    unsafe {
        vreinterpretq_u8_s8(vabsq_s8(vuzp2q_s8(vreinterpretq_s8_s16(a), vreinterpretq_s8_s16(b))))
    }
}

/// Not zero if a coefficient times its quantiser lies outside -2^14..2^14, or a quantiser is too
/// large for a word. The DC's product may be left out.
#[inline(always)]
unsafe fn large_products<const WITH_DC: bool>(input: Input, used: Frequencies) -> uint8x16_t {
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        let (mut large, mut signs) = (vdupq_n_s16(0), vdupq_n_s16(0));
        each!(V in 0..8 => if used.has(V) {
            let quantisers = vld1q_s16(input.quantisers.add(8 * V).cast());
            large = vorrq_s16(large, vqrdmulhq_s16(vld1q_s16(input.block.add(8 * V)), quantisers));
            if V == 0 && !WITH_DC {
                large = vsetq_lane_s16::<0>(0, large);
            }
            signs = vorrq_s16(signs, quantisers);
        });
        vreinterpretq_u8_u16(vorrq_u16(vreinterpretq_u16_s16(large), vcltzq_s16(signs)))
    }
}

#[inline(always)]
fn is_any(bytes: uint8x16_t) -> bool {
    // SAFETY: NEON is the baseline.
    unsafe { vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(bytes, bytes))) != 0 }
}
