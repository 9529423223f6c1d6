//! The sums of one pass, down four columns or along one row, and their way back to words.

use core::arch::aarch64::*;
use core::arch::asm;

use super::shape::Frequencies;
use crate::simd::opaque;
use crate::transforms::two_pass::Pass;

/// By part of [`Pass::weight_in_words`] and pair of frequencies. Each frequency has its positions in
/// the order 3 2 1 0, so that their mirror images come out as 4 5 6 7.
#[repr(align(16))]
pub(super) struct Table([[[i16; 8]; 4]; 2]);

impl Table {
    #[inline]
    pub(super) const fn of(pass: &Pass) -> Self {
        Self(array!(|part| array!(|pair| array!(|lane| {
            pass.weight_in_words(2 * pair + lane / 4, 3 - lane % 4)[part]
        }))))
    }
}

/// The sums over the even frequencies and over the odd ones.
#[derive(Clone, Copy)]
pub(super) struct Sums {
    even: int32x4_t,
    odd: int32x4_t,
}

/// The same vector, though the compiler cannot tell. Knowing its lanes, the compiler would give each
/// weight, or each half, a register of its own.
#[inline(always)]
fn hidden(mut vector: int16x8_t) -> int16x8_t {
    // SAFETY: the assembly is empty.
    unsafe {
        asm!("/* {0:v} */", inout(vreg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

/// Sums that are used twice, which the compiler would otherwise multiply twice.
#[inline(always)]
fn shared(sums: int32x4_t) -> int32x4_t {
    // SAFETY: NEON is the baseline.
    unsafe { vreinterpretq_s32_s16(hidden(vreinterpretq_s16_s32(sums))) }
}

/// The lanes in reverse. The compiler must not merge that with another shuffle, into a slower one.
#[inline(always)]
pub(super) fn reversed(half: int16x4_t) -> int16x4_t {
    // SAFETY: NEON is the baseline, and the assembly is empty.
    unsafe {
        let mut half = vrev64_s16(half);
        asm!("/* {0:v} */", inout(vreg) half, options(pure, nomem, nostack, preserves_flags));
        half
    }
}

/// Two halves in one register.
#[inline(always)]
pub(super) fn whole(low: int16x4_t, high: int16x4_t) -> int16x8_t {
    // SAFETY: NEON is the baseline.
    hidden(unsafe { vcombine_s16(low, high) })
}

#[inline(always)]
pub(super) fn half(vector: int16x8_t, which: usize) -> int16x4_t {
    // SAFETY: NEON is the baseline.
    unsafe { if which == 0 { vget_low_s16(vector) } else { vget_high_s16(vector) } }
}

/// A pass with its weights in registers.
pub(super) struct Weights {
    pass: &'static Pass,
    table: &'static Table,
    registers: [[int16x8_t; 4]; 2],
}

impl Weights {
    #[inline(always)]
    pub(super) fn load(pass: &'static Pass, table: &'static Table) -> Self {
        let memory = &opaque(table).0;
        let registers = each!(PART in 0..2 => each!(PAIR in 0..4 => {
            // SAFETY: NEON is the baseline, and each pair of frequencies has eight weights.
            hidden(unsafe { vld1q_s16(memory[PART][PAIR].as_ptr()) })
        }));
        Self { pass, table, registers }
    }

    /// By position, the sums down four columns. `x` has them by frequency.
    #[inline(always)]
    pub(super) fn down(&self, x: [int16x4_t; 8], used: Frequencies, start: int32x4_t) -> [Sums; 4] {
        // SAFETY: NEON is the baseline.
        unsafe {
            let zero = vdupq_n_s32(0);
            macro_rules! sum {
                ($start:expr, [$($frequency:literal)*], $position:expr) => {{
                    let mut sum = $start;
                    each!(K in [$($frequency)*] => each!(PART in 0..2 => {
                        const LANE: usize = K % 2 * 4 + 3 - $position;
                        if used.has(K) && self.table.0[PART][K / 2][LANE] != 0 {
                            let weights = self.registers[PART][K / 2];
                            sum = vmlal_laneq_s16::<{ LANE as i32 }>(sum, x[K], weights);
                        }
                    }));
                    sum
                }};
            }
            // A shift spares the multipliers, of which a core has fewer.
            let [dc, middle] = each!(I in 0..2 => shared(match self.pass.weights[0][0] {
                8192 => vaddq_s32([start, zero][I], shared(vshll_n_s16::<13>(x[4 * I]))),
                16384 => vaddq_s32([start, zero][I], shared(vshll_n_s16::<14>(x[4 * I]))),
                _ => [sum!(start, [0], 0), sum!(zero, [4], 0)][I],
            }));
            // Positions y and 3 - y share the products of their even frequencies.
            let flat =
                if used.has(4) { [vaddq_s32(dc, middle), vsubq_s32(dc, middle)] } else { [dc; 2] };
            let curved = each!(Y in 0..2 => shared(sum!(zero, [2 6], Y)));
            each!(Y in 0..4 => {
                let even = match Y {
                    0 | 1 => vaddq_s32(flat[Y % 2], curved[Y % 2]),
                    _ => vsubq_s32(flat[1 - Y % 2], curved[1 - Y % 2]),
                };
                Sums { even, odd: sum!(zero, [1 3 5 7], Y) }
            })
        }
    }

    /// The sums along a row, for positions 3 2 1 0. Each vector of `x` repeats one frequency.
    #[inline(always)]
    pub(super) fn along(&self, x: [int16x4_t; 8], used: Frequencies, start: int32x4_t) -> Sums {
        // SAFETY: NEON is the baseline.
        unsafe {
            let mut sums = [start, vdupq_n_s32(0)];
            each!(K in 0..8 => if used.has(K) {
                sums[K % 2] = vmlal_s16(sums[K % 2], half(self.registers[0][K / 2], K % 2), x[K]);
            });
            Sums { even: sums[0], odd: sums[1] }
        }
    }
}

/// Each lane repeated, for [`Weights::along`]. The multiplications do that at no cost.
#[inline(always)]
pub(super) fn lanes(row: int16x8_t) -> [int16x4_t; 8] {
    // SAFETY: NEON is the baseline.
    each!(U in 0..8 => unsafe { vdup_laneq_s16::<{ U as i32 }>(row) })
}

impl Sums {
    /// The high words of the sums at a position and at its mirror image.
    #[inline(always)]
    pub(super) fn high_words(self) -> [int16x4_t; 2] {
        // SAFETY: NEON is the baseline.
        unsafe { [vaddhn_s32(self.even, self.odd), vsubhn_s32(self.even, self.odd)] }
    }

    /// The same two sums, shifted by less than 16 bits and saturated.
    #[inline(always)]
    pub(super) fn shifted(self, bits: u32) -> [int16x4_t; 2] {
        // SAFETY: NEON is the baseline.
        unsafe {
            let sums = [vaddq_s32(self.even, self.odd), vsubq_s32(self.even, self.odd)];
            each!(I in 0..2 => shift!(vqshrn_n_s32(sums[I], bits)))
        }
    }

    /// [`Self::shifted`], to nearest. Unlike a rounding term in the sums, this cannot wrap.
    #[inline(always)]
    pub(super) fn rounded(self, bits: u32) -> [int16x4_t; 2] {
        // SAFETY: NEON is the baseline.
        unsafe {
            let sums = [vaddq_s32(self.even, self.odd), vsubq_s32(self.even, self.odd)];
            each!(I in 0..2 => shift!(vqrshrn_n_s32(sums[I], bits)))
        }
    }
}

/// The 8 positions, from what [`Weights::down`] gives for the left and the right four columns.
#[inline(always)]
pub(super) fn joined([left, right]: [[[int16x4_t; 2]; 4]; 2]) -> [int16x8_t; 8] {
    each!(Y in 0..8 => {
        let (position, side) = (Y.min(7 - Y), Y / 4);
        whole(left[position][side], right[position][side])
    })
}
