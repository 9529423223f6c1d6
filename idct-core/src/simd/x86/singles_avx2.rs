//! Rows of `f32` on AVX2 with FMA.

use core::arch::x86_64::*;
use core::ops::RangeInclusive;

use super::doubles_avx2::clip;
use crate::simd::both;
use crate::simd::reals::{OnReals, Reals};

#[target_feature(enable = "avx2,fma")]
pub(crate) fn run<W: OnReals>(work: W) -> W::Result {
    work.run::<Singles>()
}

/// Private to this file and used only under [`run`], so its methods may assume AVX2 and FMA.
#[derive(Clone, Copy)]
struct Singles(__m256);

/// Implements methods that are one expression.
macro_rules! expressions {
    ($(fn $method:ident($($arguments:tt)*) -> $result:ty = $value:expr;)*) => {$(
        #[inline(always)]
        fn $method($($arguments)*) -> $result {
            // SAFETY: see `Singles`; loads and stores cover exactly their arrays.
            unsafe { $value }
        }
    )*};
}

impl Reals for Singles {
    const IS_DOUBLE: bool = false;

    expressions! {
        fn load(values: &[i32; 8], range: &RangeInclusive<i32>) -> Self =
            Self(_mm256_cvtepi32_ps(clip(_mm256_loadu_si256(values.as_ptr().cast()), range)));
        fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>) -> () =
            _mm256_storeu_si256(values.as_mut_ptr().cast(), clip(_mm256_cvttps_epi32(self.0), range));
        fn add(self, other: Self) -> Self = Self(_mm256_add_ps(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm256_sub_ps(self.0, other.0));
        fn over(self, divisors: Self) -> Self = Self(_mm256_div_ps(self.0, divisors.0));
        fn multiply(self, other: Self) -> Self = Self(_mm256_mul_ps(self.0, other.0));
        fn plus(self, term: f64) -> Self = self.add(Self(_mm256_set1_ps(term as f32)));
        fn times(self, factor: f64) -> Self =
            Self(_mm256_mul_ps(self.0, _mm256_set1_ps(factor as f32)));
        fn plus_product(self, row: Self, factor: f64) -> Self =
            Self(_mm256_fmadd_ps(row.0, _mm256_set1_ps(factor as f32), self.0));
        fn nudge(self) -> Self = {
            let step = _mm256_setr_ps(0.0625, 0.0, 0.0, 0.0, 0.0625, 0.0, 0.0, 0.0);
            self.add(Self(_mm256_or_ps(_mm256_and_ps(self.0, _mm256_set1_ps(-0.0)), step)))
        };
        fn nearest(self) -> Self =
            Self(_mm256_round_ps::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(self.0));
        fn max_magnitude(self, other: Self) -> Self =
            Self(_mm256_max_ps(self.0, _mm256_andnot_ps(_mm256_set1_ps(-0.0), other.0)));
        fn any_above(self, limit: f64) -> bool =
            _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(self.0, _mm256_set1_ps(limit as f32))) != 0;
        fn transpose(rows: [Self; 8]) -> [Self; 8] = {
            let [top, bottom] = both!(|half| transpose_lanes(rows.as_chunks().0[half]));
            let mut columns = rows;
            for x in 0..4 {
                columns[x] = Self(_mm256_permute2f128_ps::<0x20>(top[x], bottom[x]));
                columns[4 + x] = Self(_mm256_permute2f128_ps::<0x31>(top[x], bottom[x]));
            }
            columns
        };
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose_lanes([a, b, c, d]: [Singles; 4]) -> [__m256; 4] {
    let (ab_low, ab_high) = (_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0));
    let (cd_low, cd_high) = (_mm256_unpacklo_ps(c.0, d.0), _mm256_unpackhi_ps(c.0, d.0));
    [
        _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
        _mm256_shuffle_ps::<0xEE>(ab_low, cd_low),
        _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
        _mm256_shuffle_ps::<0xEE>(ab_high, cd_high),
    ]
}
