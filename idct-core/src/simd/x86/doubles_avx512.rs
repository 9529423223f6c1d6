//! The `f64` rows on AVX-512, one vector each.

use super::doubles_avx2::clip;
use crate::simd::reals::{OnReals, Reals};
use core::arch::x86_64::*;
use core::ops::RangeInclusive;

#[target_feature(enable = "avx512f,avx512dq")]
pub(crate) fn run<W: OnReals>(work: W) -> W::Result {
    work.run::<Whole>()
}

/// Private to this file and used only under [`run`], so its methods may assume AVX-512.
#[derive(Clone, Copy)]
struct Whole(__m512d);

impl Reals for Whole {
    #[inline(always)]
    fn load(values: &[i32; 8], range: &RangeInclusive<i32>) -> Self {
        // SAFETY: see `Whole`; the load covers exactly `values`.
        unsafe {
            let values = _mm256_loadu_si256(values.as_ptr().cast());
            Self(_mm512_cvtepi32_pd(clip(values, range)))
        }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_sub_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn over(self, divisors: Self) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_div_pd(self.0, divisors.0) })
    }

    #[inline(always)]
    fn multiply(self, other: Self) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_mul_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn plus(self, term: f64) -> Self {
        // SAFETY: see `Whole`.
        self.add(Self(unsafe { _mm512_set1_pd(term) }))
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_mul_pd(self.0, _mm512_set1_pd(factor)) })
    }

    #[inline(always)]
    fn plus_product(self, row: Self, factor: f64) -> Self {
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_fmadd_pd(row.0, _mm512_set1_pd(factor), self.0) })
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        // SAFETY: see `Whole`.
        unsafe { deal(deal(deal(rows))) }
    }

    #[inline(always)]
    fn nudge(self) -> Self {
        const A_AND_B_OR_C: i32 = (0xF0 & 0xCC) | 0xAA;
        // SAFETY: see `Whole`.
        unsafe {
            let step = _mm512_ternarylogic_epi64::<A_AND_B_OR_C>(
                _mm512_castpd_si512(self.0),
                _mm512_set1_epi64(i64::MIN),
                _mm512_castpd_si512(_mm512_set4_pd(0.0, 0.0, 0.0, 0.0625)),
            );
            self.add(Self(_mm512_castsi512_pd(step)))
        }
    }

    #[inline(always)]
    fn nearest(self) -> Self {
        const MODE: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_roundscale_pd::<MODE>(self.0) })
    }

    #[inline(always)]
    fn max_magnitude(self, other: Self) -> Self {
        const LARGER_MAGNITUDE_WITHOUT_SIGN: i32 = 0b10_11;
        // SAFETY: see `Whole`.
        Self(unsafe { _mm512_range_pd::<LARGER_MAGNITUDE_WITHOUT_SIGN>(self.0, other.0) })
    }

    #[inline(always)]
    fn any_above(self, limit: f64) -> bool {
        // SAFETY: see `Whole`.
        unsafe { _mm512_cmp_pd_mask::<_CMP_GT_OQ>(self.0, _mm512_set1_pd(limit)) != 0 }
    }

    #[inline(always)]
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>) {
        // SAFETY: see `Whole`; the store covers exactly `values`.
        unsafe {
            _mm256_storeu_si256(
                values.as_mut_ptr().cast(),
                clip(_mm512_cvttpd_epi32(self.0), range),
            );
        }
    }
}

/// Puts the even ones of all 64 values first. That rotates the six bits of each index by one, so
/// three deals swap row and column.
#[inline]
#[target_feature(enable = "avx512f")]
fn deal(rows: [Whole; 8]) -> [Whole; 8] {
    let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
    let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
    let mut dealt = rows;
    for (pair, [first, second]) in rows.as_chunks().0.iter().enumerate() {
        dealt[pair] = Whole(_mm512_permutex2var_pd(first.0, even, second.0));
        dealt[4 + pair] = Whole(_mm512_permutex2var_pd(first.0, odd, second.0));
    }
    dealt
}
