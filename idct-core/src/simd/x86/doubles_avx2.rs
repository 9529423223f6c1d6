//! The `f64` rows on AVX2 with FMA.

use core::arch::x86_64::*;
use core::ops::RangeInclusive;

use crate::simd::reals::{OnReals, Reals};

#[target_feature(enable = "avx2,fma")]
pub(crate) fn run<W: OnReals>(work: W) -> W::Result {
    work.run::<Halves>()
}

/// Private to this file and used only under [`run`], so its methods may assume AVX2 and FMA.
#[derive(Clone, Copy)]
struct Halves(__m256d, __m256d);

impl Reals for Halves {
    #[inline(always)]
    fn load(values: &[i32; 8], range: &RangeInclusive<i32>) -> Self {
        // SAFETY: see `Halves`; the load covers exactly `values`.
        unsafe {
            let values = clip(_mm256_loadu_si256(values.as_ptr().cast()), range);
            Self(
                _mm256_cvtepi32_pd(_mm256_castsi256_si128(values)),
                _mm256_cvtepi32_pd(_mm256_extracti128_si256::<1>(values)),
            )
        }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: see `Halves`.
        unsafe { Self(_mm256_add_pd(self.0, other.0), _mm256_add_pd(self.1, other.1)) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: see `Halves`.
        unsafe { Self(_mm256_sub_pd(self.0, other.0), _mm256_sub_pd(self.1, other.1)) }
    }

    #[inline(always)]
    fn over(self, divisors: Self) -> Self {
        // SAFETY: see `Halves`.
        unsafe { Self(_mm256_div_pd(self.0, divisors.0), _mm256_div_pd(self.1, divisors.1)) }
    }

    #[inline(always)]
    fn multiply(self, other: Self) -> Self {
        // SAFETY: see `Halves`.
        unsafe { Self(_mm256_mul_pd(self.0, other.0), _mm256_mul_pd(self.1, other.1)) }
    }

    #[inline(always)]
    fn plus(self, term: f64) -> Self {
        // SAFETY: see `Halves`.
        self.add(unsafe { Self(_mm256_set1_pd(term), _mm256_set1_pd(term)) })
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        // SAFETY: see `Halves`.
        unsafe {
            let factor = _mm256_set1_pd(factor);
            Self(_mm256_mul_pd(self.0, factor), _mm256_mul_pd(self.1, factor))
        }
    }

    #[inline(always)]
    fn plus_product(self, row: Self, factor: f64) -> Self {
        // SAFETY: see `Halves`.
        unsafe {
            let factor = _mm256_set1_pd(factor);
            Self(_mm256_fmadd_pd(row.0, factor, self.0), _mm256_fmadd_pd(row.1, factor, self.1))
        }
    }

    #[inline(always)]
    fn transpose(r: [Self; 8]) -> [Self; 8] {
        // SAFETY: see `Halves`.
        let (top_left, top_right, bottom_left, bottom_right) = unsafe {
            (
                transpose_quarter([r[0].0, r[1].0, r[2].0, r[3].0]),
                transpose_quarter([r[4].0, r[5].0, r[6].0, r[7].0]),
                transpose_quarter([r[0].1, r[1].1, r[2].1, r[3].1]),
                transpose_quarter([r[4].1, r[5].1, r[6].1, r[7].1]),
            )
        };
        let mut rows = r;
        for y in 0..4 {
            rows[y] = Self(top_left[y], top_right[y]);
            rows[4 + y] = Self(bottom_left[y], bottom_right[y]);
        }
        rows
    }

    #[inline(always)]
    fn nudge(self) -> Self {
        // SAFETY: see `Halves`.
        unsafe {
            let (sign, step) = (_mm256_set1_pd(-0.0), _mm256_setr_pd(0.0625, 0.0, 0.0, 0.0));
            self.add(Self(
                _mm256_or_pd(_mm256_and_pd(self.0, sign), step),
                _mm256_or_pd(_mm256_and_pd(self.1, sign), step),
            ))
        }
    }

    #[inline(always)]
    fn nearest(self) -> Self {
        const MODE: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        // SAFETY: see `Halves`.
        unsafe { Self(_mm256_round_pd::<MODE>(self.0), _mm256_round_pd::<MODE>(self.1)) }
    }

    #[inline(always)]
    fn max_magnitude(self, other: Self) -> Self {
        // SAFETY: see `Halves`.
        unsafe {
            let sign = _mm256_set1_pd(-0.0);
            Self(
                _mm256_max_pd(self.0, _mm256_andnot_pd(sign, other.0)),
                _mm256_max_pd(self.1, _mm256_andnot_pd(sign, other.1)),
            )
        }
    }

    #[inline(always)]
    fn any_above(self, limit: f64) -> bool {
        // SAFETY: see `Halves`.
        unsafe {
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(
                _mm256_max_pd(self.0, self.1),
                _mm256_set1_pd(limit),
            )) != 0
        }
    }

    #[inline(always)]
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>) {
        // SAFETY: see `Halves`; the store covers exactly `values`.
        unsafe {
            let integers =
                _mm256_set_m128i(_mm256_cvttpd_epi32(self.1), _mm256_cvttpd_epi32(self.0));
            _mm256_storeu_si256(values.as_mut_ptr().cast(), clip(integers, range));
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose_quarter([a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
    let (ab_even, ab_odd) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
    let (cd_even, cd_odd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
    [
        _mm256_permute2f128_pd::<0x20>(ab_even, cd_even),
        _mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd),
        _mm256_permute2f128_pd::<0x31>(ab_even, cd_even),
        _mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn clip(values: __m256i, range: &RangeInclusive<i32>) -> __m256i {
    _mm256_min_epi32(
        _mm256_max_epi32(values, _mm256_set1_epi32(*range.start())),
        _mm256_set1_epi32(*range.end()),
    )
}
