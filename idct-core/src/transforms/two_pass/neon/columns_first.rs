//! The kernels whose columns come first: `fast` and libjpeg's.

use core::arch::aarch64::*;

use super::passes::{Table, Weights, half, joined, lanes, reversed, whole};
use super::shape::Frequencies;
use super::{load, store};
use crate::simd::cold;
use crate::simd::neon::Neon;
use crate::transforms::entry_points::{Input, Portable, Target};
use crate::transforms::output::Output;
use crate::transforms::two_pass::unbounded::Unbounded;
use crate::transforms::two_pass::{Kernel, Overshoot};

#[inline(always)]
pub(super) unsafe fn transform<K: Kernel, O: Output>(input: Input, output: O, used: Frequencies) {
    let (kernel, is_dense) = (const { &K::DEFINITION }, used == Frequencies::ALL);
    let first = Weights::load(&kernel.first, const { &Table::of(&K::DEFINITION.first) });
    let second = Weights::load(&kernel.second, const { &Table::of(&K::DEFINITION.second) });
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        if const { K::DEFINITION.never_overflows() && K::DEFINITION.dequantises }
            && is_any(large_products(input, used))
        {
            cold();
            return Portable::call::<Unbounded<K>, O>(input, output);
        }
        let (rows, zero) = (load(kernel, input), vdupq_n_s32(0));
        let bias = vsetq_lane_s32::<0>(kernel.bias << kernel.first.shift, zero);
        let [left, right] = each!(H in 0..2 => {
            let used = if is_dense { used } else { Frequencies::LOWER_HALF };
            let sums = first.down(each!(V in 0..8 => half(rows[V], H)), used, [bias, zero][H]);
            each!(Y in 0..4 => sums[Y].rounded(kernel.first.shift))
        });
        let whole_rows = joined([left, right]);
        // A sparse block has rows y and 7 - y in one vector. Its last column is 3 2 1 0 4 5 6 7.
        let half_rows = each!(Y in 0..4 => whole(left[Y][0], left[Y][1]));
        let last = first.along(lanes(rows[7]), Frequencies::LAST, zero).rounded(kernel.first.shift);
        let last = whole(last[0], last[1]);

        let start = vdupq_n_s32(kernel.second_rounding() as i32);
        let sums = each!(Y in 0..8 => {
            let t = match is_dense {
                true => lanes(whole_rows[Y]),
                false => {
                    let (two, last) = (lanes(half_rows[Y.min(7 - Y)]), lanes(last));
                    let last = last[if Y < 4 { Y ^ 3 } else { Y }];
                    each!(U in 0..8 => if U < 4 { two[Y / 4 * 4 + U % 4] } else { last })
                }
            };
            let [front, back] = second.along(t, used, start).high_words();
            vcombine_s16(reversed(front), back)
        });

        if const { K::DEFINITION.never_overflows() } {
            let mut peak = match is_dense {
                true => {
                    let peaks = each!(P in 0..4 => peaks(whole_rows[2 * P], whole_rows[2 * P + 1]));
                    vmaxq_u8(vmaxq_u8(peaks[0], peaks[1]), vmaxq_u8(peaks[2], peaks[3]))
                }
                false => {
                    vmaxq_u8(peaks(half_rows[0], half_rows[1]), peaks(half_rows[2], half_rows[3]))
                }
            };
            if !is_dense && used.has(7) {
                peak = vmaxq_u8(peak, peaks(last, last));
            }
            let limit = const { (K::DEFINITION.largest_safe_word(0) - 255) / 256 };
            if is_any(vcgtq_u8(peak, vdupq_n_u8(limit as u8))) {
                cold();
                return Neon::call::<Overshoot<Neon, K>, O>(input, output);
            }
        }
        store::<K, O>(sums, output)
    }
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
/// large for a word.
#[inline(always)]
unsafe fn large_products(input: Input, used: Frequencies) -> uint8x16_t {
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        let (mut large, mut signs) = (vdupq_n_s16(0), vdupq_n_s16(0));
        each!(V in 0..8 => if used.has(V) {
            let quantisers = vld1q_s16(input.quantisers.add(8 * V).cast());
            large = vorrq_s16(large, vqrdmulhq_s16(vld1q_s16(input.block.add(8 * V)), quantisers));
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
