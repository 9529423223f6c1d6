//! 23002-2 in eight 32-bit lanes.

use core::arch::x86_64::*;
use core::ops::{Add, Shr, Sub};

use super::flow::{OUTPUT_SHIFT, ROUNDING, SCALE, transform};
use crate::simd::x86::Xmm;
use crate::transforms::fused::RowKernel;

/// Indexed by column, then row: the factors that pick that column from a pair and scale it.
const PAIR_SCALE: [[[i16; 2]; 8]; 8] =
    array!(|u| array!(|v| if u.is_multiple_of(2) { [SCALE[v][u], 0] } else { [0, SCALE[v][u]] }));

pub(super) struct Avx2;

impl RowKernel for Avx2 {
    type One = Xmm<true>;
    type Many = Xmm<true>;

    #[inline(always)]
    unsafe fn one(block: *const i16) -> [Xmm<true>; 8] {
        // SAFETY: the caller vouches for AVX2 and the block.
        unsafe { descale(transform(transpose(transform(scaled_columns(block))))) }
    }

    #[inline(always)]
    unsafe fn many(block: *const i16) -> [Xmm<true>; 8] {
        // SAFETY: the same contract, for one block.
        unsafe { Self::one(block) }
    }
}

/// Transposes while the coefficients are still narrow, two to a lane.
///
/// # Safety
/// The block must be readable.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn scaled_columns(block: *const i16) -> [Lanes; 8] {
    let rows = block.cast::<__m128i>();
    // SAFETY: the caller vouches for all 8 rows.
    let load = |v: usize| unsafe { _mm256_loadu2_m128i(rows.add(v + 4), rows.add(v)) };
    let pairs = transpose_halves([load(0), load(1), load(2), load(3)]);
    let mut columns = [Lanes(_mm256_setzero_si256()); 8];
    for (u, column) in columns.iter_mut().enumerate() {
        // SAFETY: 8 pairs of factors fill one register.
        let factors = unsafe { _mm256_loadu_si256(PAIR_SCALE[u].as_ptr().cast()) };
        column.0 = _mm256_madd_epi16(pairs[u / 2], factors);
    }
    columns[0] = columns[0] + Lanes(_mm256_setr_epi32(ROUNDING, 0, 0, 0, 0, 0, 0, 0));
    columns
}

/// Transposes the 4x4 lanes in each half of the registers.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_halves([a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
    let (ab_low, ab_high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
    let (cd_low, cd_high) = (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
    [
        _mm256_unpacklo_epi64(ab_low, cd_low),
        _mm256_unpackhi_epi64(ab_low, cd_low),
        _mm256_unpacklo_epi64(ab_high, cd_high),
        _mm256_unpackhi_epi64(ab_high, cd_high),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose(mut lines: [Lanes; 8]) -> [Lanes; 8] {
    let first = transpose_halves([lines[0].0, lines[1].0, lines[2].0, lines[3].0]);
    let second = transpose_halves([lines[4].0, lines[5].0, lines[6].0, lines[7].0]);
    for i in 0..4 {
        lines[i].0 = _mm256_permute2x128_si256::<0x20>(first[i], second[i]);
        lines[i + 4].0 = _mm256_permute2x128_si256::<0x31>(first[i], second[i]);
    }
    lines
}

#[inline]
#[target_feature(enable = "avx2")]
fn descale(rows: [Lanes; 8]) -> [Xmm<true>; 8] {
    let pair = |y: usize| {
        let packed =
            _mm256_packs_epi32((rows[y] >> OUTPUT_SHIFT).0, (rows[y + 1] >> OUTPUT_SHIFT).0);
        Xmm::halves(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed))
    };
    let [[r0, r1], [r2, r3], [r4, r5], [r6, r7]] = [pair(0), pair(2), pair(4), pair(6)];
    [r0, r1, r2, r3, r4, r5, r6, r7]
}

/// Holding one proves that the CPU supports AVX2.
#[derive(Clone, Copy)]
struct Lanes(__m256i);

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: `self` exists, so the CPU has AVX2.
        Self(unsafe { _mm256_add_epi32(self.0, other.0) })
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: `self` exists, so the CPU has AVX2.
        Self(unsafe { _mm256_sub_epi32(self.0, other.0) })
    }
}

impl Shr<usize> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: usize) -> Self {
        // SAFETY: `self` exists, so the CPU has AVX2.
        Self(unsafe { _mm256_sra_epi32(self.0, _mm_cvtsi32_si128(bits as i32)) })
    }
}
