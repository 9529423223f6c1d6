//! The forward kernels with NEON. A vector holds one position or frequency of all eight lines, and
//! the weights are lanes of a few registers.

use core::arch::aarch64::*;
use core::marker::PhantomData;
use core::mem::transmute;

use super::{
    FREQUENCIES, Forward, ForwardKernel, ForwardPath, LibjpegDivisors, LibjpegDivisors12, On,
    Operands, POSITIONS,
};
use crate::simd::neon::Neon;
use crate::simd::{Vector, both};

/// The values at positions n and 7 - n, added and subtracted.
#[derive(Clone, Copy)]
struct Folded {
    sums: [Neon; 4],
    differences: [Neon; 4],
}

/// The 32-bit sums of lines 0..4 and of lines 4..8.
type Sums = [int32x4_t; 2];

impl<K: ForwardKernel> ForwardPath for On<Neon, K> {
    #[inline(always)]
    unsafe fn transform(Operands { rows, divisors, coefficients }: Operands) {
        // SAFETY: NEON is the baseline, and the caller vouches for the memory.
        unsafe {
            let factors = registers(&const { factors(&K::DEFINITION) });
            let folded = if K::DEFINITION.takes_bytes() {
                fold_bytes(rows)
            } else {
                fold(transposed(four!(|y| {
                    zip_halves(both!(|h| K::DEFINITION.centred(Neon::load(rows[y + 4 * h].cast()))))
                })))
            };
            let first = Pass::<K, 0>::new(folded, factors);
            let middle = transposed(four!(|k| first.crossed(k)));
            if const { K::DEFINITION.is_wide() } {
                return wide_pass::<K>(middle, &*divisors.cast(), coefficients);
            }
            let (second, divisors) =
                (Pass::<K, 1>::new(fold(middle), factors), divisors.cast::<LibjpegDivisors>());
            four!(|k| {
                let rows = second.straight(k);
                both!(|which| {
                    let (start, mut row) = (8 * (k + 4 * which), rows[which].0);
                    if K::DEFINITION.takes_bytes() {
                        let reciprocals = vld1q_s16((*divisors).reciprocals.as_ptr().add(start));
                        let shifts = vld1q_s16((*divisors).shifts.as_ptr().add(start));
                        row = vrshlq_s16(vqdmulhq_s16(row, reciprocals), shifts);
                    }
                    vst1q_s16(coefficients.add(start), row);
                })
            });
        }
    }
}

/// The four weights of each of [`Forward::factors`] but the first, two products to a register.
const fn factors(kernel: &Forward) -> [int16x8_t; 2] {
    let words: [[i16; 8]; 2] = array!(|index| array!(|lane| {
        kernel.factors()[1 + 2 * index + lane / 4][lane / 2 % 2][lane % 2] as i16
    }));
    // SAFETY: any eight words are a vector.
    unsafe { transmute(words) }
}

/// The four weights of each of [`FREQUENCIES`] but the first two, two frequencies to a register.
const fn weights(kernel: &Forward) -> [int16x8_t; 3] {
    let words: [[i16; 8]; 3] = array!(|index| array!(|lane| kernel.weights
        [FREQUENCIES[1 + index][lane / 4]][lane % 4]
        as i16));
    // SAFETY: any eight words are a vector.
    unsafe { transmute(words) }
}

/// The loads are volatile, so that the compiler does not make a vector of each weight.
#[inline(always)]
fn registers<const N: usize>(table: &[int16x8_t; N]) -> [int16x8_t; N] {
    // SAFETY: each pointer comes from a reference.
    core::array::from_fn(|index| unsafe { (&raw const table[index]).read_volatile() })
}

/// The first halves of two vectors, and their second halves.
#[inline(always)]
fn zip_halves(vectors: [Neon; 2]) -> [Neon; 2] {
    let (first, second);
    // SAFETY: it touches only its operands. The compiler would take three instructions.
    unsafe {
        core::arch::asm!(
            "zip1 {0:v}.2d, {2:v}.2d, {3:v}.2d",
            "zip2 {1:v}.2d, {2:v}.2d, {3:v}.2d",
            out(vreg) first,
            lateout(vreg) second,
            in(vreg) vectors[0].0,
            in(vreg) vectors[1].0,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    [Neon(first), Neon(second)]
}

/// Positions 0..4 and 4..8 of all lines. Vector `[k][h]` must hold positions `4h..4h + 4`, of line k
/// and then of line k + 4.
#[inline(always)]
fn transposed(quarters: [[Neon; 2]; 4]) -> [[Neon; 4]; 2] {
    // SAFETY: NEON is the baseline.
    both!(|h| unsafe {
        let [upper, lower] = both!(|n| vtrnq_s16(quarters[2 * n][h].0, quarters[2 * n + 1][h].0));
        let even = vtrnq_s32(vreinterpretq_s32_s16(upper.0), vreinterpretq_s32_s16(lower.0));
        let odd = vtrnq_s32(vreinterpretq_s32_s16(upper.1), vreinterpretq_s32_s16(lower.1));
        four!(|n| Neon(vreinterpretq_s16_s32([even.0, odd.0, even.1, odd.1][n])))
    })
}

#[inline(always)]
fn fold([left, right]: [[Neon; 4]; 2]) -> Folded {
    Folded {
        sums: four!(|n| left[n].add(right[3 - n])),
        differences: four!(|n| left[n].sub(right[3 - n])),
    }
}

/// The second pass in 32 bits, and the quantiser.
///
/// # Safety
/// `coefficients` must have room for a block.
#[inline(always)]
unsafe fn wide_pass<K: ForwardKernel>(
    [upper, lower]: [[Neon; 4]; 2],
    divisors: &LibjpegDivisors12,
    coefficients: *mut i16,
) {
    let Forward { weights, shifts: [_, shift], .. } = const { &K::DEFINITION };
    // SAFETY: NEON is the baseline, and the caller vouches for the block.
    unsafe {
        let folded = both!(|h| both!(|parity| four!(|n| {
            let (a, b) = (upper[n].0, lower[3 - n].0);
            match (parity, h) {
                (0, 0) => vaddl_s16(vget_low_s16(a), vget_low_s16(b)),
                (0, _) => vaddl_high_s16(a, b),
                (_, 0) => vsubl_s16(vget_low_s16(a), vget_low_s16(b)),
                (_, _) => vsubl_high_s16(a, b),
            }
        })));
        both!(|parity| four!(|k| {
            let v = 2 * k + parity;
            let [left, right] = both!(|h| {
                let ([a, b, c, d], w) = (folded[h][parity], weights[v]);
                let sum = match v {
                    0 => vaddq_s32(vaddq_s32(a, d), vaddq_s32(b, c)),
                    4 => vsubq_s32(vaddq_s32(a, d), vaddq_s32(b, c)),
                    2 | 6 => vmlaq_n_s32(vmulq_n_s32(vsubq_s32(a, d), w[0]), vsubq_s32(b, c), w[1]),
                    _ => {
                        let sum = vmlaq_n_s32(vmulq_n_s32(a, w[0]), b, w[1]);
                        vmlaq_n_s32(vmlaq_n_s32(sum, c, w[2]), d, w[3])
                    }
                };
                let spared = if v.is_multiple_of(4) { w[0].ilog2() } else { 0 };
                let coefficient = vrshlq_s32(sum, vdupq_n_s32(spared as i32 - *shift as i32));
                // The reciprocals count halves, so the conversion takes one bit as a fraction.
                let reciprocals = vld1q_f32(divisors.reciprocals[h][v].as_ptr());
                vcvtaq_s32_f32(vmulq_f32(vcvtq_n_f32_s32::<1>(coefficient), reciprocals))
            });
            vst1q_s16(coefficients.add(8 * v), vmovn_high_s32(vmovn_s32(left), right));
        }));
    }
}

/// Transposes the samples while they are bytes, and widens them as it folds.
///
/// # Safety
/// Each row must have eight bytes.
#[inline(always)]
unsafe fn fold_bytes(rows: [*const u8; 8]) -> Folded {
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    unsafe {
        let two_rows = four!(|pair| {
            let zipped = vzip_u8(vld1_u8(rows[2 * pair]), vld1_u8(rows[2 * pair + 1]));
            vreinterpretq_u16_u8(vcombine_u8(zipped.0, zipped.1))
        });
        // Four rows of columns 0, 1, 2, 3, and of columns 5, 4, 7, 6.
        let [upper, lower] = both!(|h| {
            let zipped = vzipq_u16(two_rows[2 * h], two_rows[2 * h + 1]);
            [vreinterpretq_u32_u16(zipped.0), vrev64q_u32(vreinterpretq_u32_u16(zipped.1))]
        });
        let [left, right] = both!(|h| vzipq_u32(upper[h], lower[h]));
        let mirrored = both!(|h| {
            [vreinterpretq_u8_u32([left.0, left.1][h]), vreinterpretq_u8_u32([right.1, right.0][h])]
        });
        let [sums, differences] = both!(|subtracts| four!(|n| {
            let [a, b] = mirrored[n / 2];
            Neon(vreinterpretq_s16_u16(match (subtracts, n % 2) {
                (0, 0) => vaddl_u8(vget_low_u8(a), vget_low_u8(b)),
                (0, _) => vaddl_high_u8(a, b),
                (_, 0) => vsubl_u8(vget_low_u8(a), vget_low_u8(b)),
                (_, _) => vsubl_high_u8(a, b),
            }))
        }));
        Folded { sums, differences }
    }
}

struct Pass<K, const PASS: usize> {
    folded: Folded,
    /// By frequency. Those of 0 and 4 are not used.
    sums: [Sums; 8],
    kernel: PhantomData<K>,
}

impl<K: ForwardKernel, const PASS: usize> Pass<K, PASS> {
    const FOLDS_TWICE: bool = PASS == 0 || K::DEFINITION.takes_bytes();
    const SHIFT: i32 = K::DEFINITION.shifts[PASS] as i32;
    /// What is left of the shift where frequencies 0 and 4 weigh 1.
    const FLAT_SHIFT: i32 = Self::SHIFT - K::DEFINITION.weights[0][0].ilog2() as i32;

    #[inline(always)]
    fn new(folded: Folded, factors: [int16x8_t; 2]) -> Self {
        let [[f2, f6], [f1, f5], [f7, f3]] =
            if Self::FOLDS_TWICE { by_factors(folded, factors) } else { Self::by_weights(folded) };
        Self { folded, sums: [f1, f1, f2, f3, f5, f5, f6, f7], kernel: PhantomData }
    }

    /// The sums of [`FREQUENCIES`] but the first two, from one fold.
    #[inline(always)]
    fn by_weights(folded: Folded) -> [[Sums; 2]; 3] {
        let weights = registers(&const { weights(&K::DEFINITION) });
        let both = |[a, b, c, d]: [Neon; 4], weights| {
            let low = add_product::<1>(product::<0>(a, weights), b, weights);
            let low = add_product::<3>(add_product::<2>(low, c, weights), d, weights);
            let high = add_product::<5>(product::<4>(a, weights), b, weights);
            [low, add_product::<7>(add_product::<6>(high, c, weights), d, weights)]
        };
        [
            both(folded.sums, weights[0]),
            both(folded.differences, weights[1]),
            both(folded.differences, weights[2]),
        ]
    }

    /// Frequencies k and k + 4.
    #[inline(always)]
    fn straight(&self, k: usize) -> [Neon; 2] {
        if k == 0 {
            return self.flat();
        }
        both!(|which| narrow::<PASS>(self.sums[k + 4 * which], Self::SHIFT))
    }

    /// The same for lines 0..4 in one vector, and lines 4..8 in the other. Narrowing can pair any
    /// two halves, so this step of a transposition is free.
    #[inline(always)]
    fn crossed(&self, k: usize) -> [Neon; 2] {
        if k == 0 {
            return zip_halves(self.flat());
        }
        both!(|h| narrow::<PASS>([self.sums[k][h], self.sums[k + 4][h]], Self::SHIFT))
    }

    /// Frequencies 0 and 4, which need no product.
    #[inline(always)]
    fn flat(&self) -> [Neon; 2] {
        let [a, b, c, d] = self.folded.sums;
        // SAFETY: NEON is the baseline.
        unsafe {
            if const { !Self::FOLDS_TWICE } {
                let [outer, inner] = both!(|n| {
                    let (x, y) = [(a.0, d.0), (b.0, c.0)][n];
                    [vaddl_s16(vget_low_s16(x), vget_low_s16(y)), vaddl_high_s16(x, y)]
                });
                let sum = both!(|h| vaddq_s32(outer[h], inner[h]));
                let difference = both!(|h| vsubq_s32(outer[h], inner[h]));
                return [
                    narrow::<PASS>(sum, Self::FLAT_SHIFT),
                    narrow::<PASS>(difference, Self::FLAT_SHIFT),
                ];
            }
            let (outer, inner) = (a.add(d), b.add(c));
            let shift = vdupq_n_s16(-Self::FLAT_SHIFT as i16);
            if const { !K::DEFINITION.takes_bytes() } {
                let exact = [vqaddq_s16(outer.0, inner.0), vqsubq_s16(outer.0, inner.0)];
                return both!(|which| Neon(vqrshlq_s16(exact[which], shift)));
            }
            // The level cancels in every difference.
            let level = outer.splat(if PASS == 0 { 8 * Forward::LEVEL } else { 0 });
            let exact = [outer.add(inner).sub(level), outer.sub(inner)];
            both!(|which| Neon(vrshlq_s16(exact[which].0, shift)))
        }
    }
}

/// The sums of [`FREQUENCIES`] but the first two, from two folds.
#[inline(always)]
fn by_factors(folded: Folded, [first, second]: [int16x8_t; 2]) -> [[Sums; 2]; 3] {
    let [a, b] = both!(|pair| both!(|n| folded.sums[POSITIONS[pair][n]]));
    let [p, q] = both!(|pair| both!(|n| folded.differences[POSITIONS[pair][n]]));
    let (curved, both) = (both!(|n| a[n].sub(b[n])), both!(|n| p[n].add(q[n])));
    let shared = [
        add_product::<5>(product::<4>(both[0], second), both[1], second),
        add_product::<7>(product::<6>(both[0], second), both[1], second),
    ];
    [
        [
            add_product::<1>(product::<0>(curved[0], first), curved[1], first),
            add_product::<3>(product::<2>(curved[0], first), curved[1], first),
        ],
        [
            add_product::<5>(add_product::<4>(shared[0], p[0], first), p[1], first),
            add_product::<7>(add_product::<6>(shared[1], p[0], first), p[1], first),
        ],
        [
            add_product::<1>(add_product::<0>(shared[0], q[0], second), q[1], second),
            add_product::<3>(add_product::<2>(shared[1], q[0], second), q[1], second),
        ],
    ]
}

#[inline(always)]
fn product<const LANE: i32>(Neon(values): Neon, weights: int16x8_t) -> Sums {
    // SAFETY: NEON is the baseline.
    unsafe {
        let low = vmull_laneq_s16::<LANE>(vget_low_s16(values), weights);
        [low, vmull_high_laneq_s16::<LANE>(values, weights)]
    }
}

#[inline(always)]
fn add_product<const LANE: i32>(sums: Sums, Neon(values): Neon, weights: int16x8_t) -> Sums {
    // SAFETY: NEON is the baseline.
    unsafe {
        let low = vmlal_laneq_s16::<LANE>(sums[0], vget_low_s16(values), weights);
        [low, vmlal_high_laneq_s16::<LANE>(sums[1], values, weights)]
    }
}

/// Shifts with rounding. The first pass saturates, and the second wraps. The instruction takes its shift as a literal.
#[inline(always)]
fn narrow<const PASS: usize>([low, high]: Sums, shift: i32) -> Neon {
    macro_rules! by {
        ($($bits:literal)*) => {
            match shift {
                // SAFETY: NEON is the baseline.
                $($bits => Neon(unsafe {
                    match PASS {
                        0 => vqrshrn_high_n_s32::<$bits>(vqrshrn_n_s32::<$bits>(low), high),
                        _ => vrshrn_high_n_s32::<$bits>(vrshrn_n_s32::<$bits>(low), high),
                    }
                }),)*
                _ => unreachable!("a pass shifts by 1 to 16 bits"),
            }
        };
    }
    by!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
}
