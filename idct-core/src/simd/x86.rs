//! SSE2 and AVX2 vectors.

use core::arch::x86_64::*;

use super::{Row, Vector};

/// One row. Holding an `Xmm<true>` proves that the CPU supports AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Xmm<const AVX2: bool>(__m128i);

/// The same row of two blocks. Holding one proves that the CPU supports AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Ymm(__m256i);

impl Xmm<true> {
    /// The two rows of an AVX2 register.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn halves(rows: __m256i) -> [Self; 2] {
        [Self(_mm256_castsi256_si128(rows)), Self(_mm256_extracti128_si256::<1>(rows))]
    }
}

/// The methods that both widths build in the same way from their own intrinsics.
macro_rules! compound {
    (
        splat: [$splat_16:ident, $splat_32:ident],
        equal: $equal:ident,
        shift: [$shift_left:ident, $shift_right:ident],
        wide: [$multiply_add:ident, $add_32:ident, $shift_right_32:ident, $pack:ident],
        zip: [$($lanes:pat => ($low:ident, $high:ident)),*],
    ) => {
        #[inline(always)]
        fn splat(self, value: i16) -> Self {
            // SAFETY: `self` exists, so the CPU has its instructions.
            Self(unsafe { $splat_16(value) })
        }

        #[inline(always)]
        fn is_zero(self) -> Self {
            // SAFETY: `self` exists, so the CPU has its instructions.
            Self(unsafe { $equal(self.0, $splat_16(0)) })
        }

        #[inline(always)]
        fn shift_left(self, bits: i32) -> Self {
            // SAFETY: `self` exists, so the CPU has its instructions.
            Self(unsafe { $shift_left(self.0, _mm_cvtsi32_si128(bits)) })
        }

        #[inline(always)]
        fn shift_right(self, bits: i32) -> Self {
            // SAFETY: `self` exists, so the CPU has its instructions.
            Self(unsafe { $shift_right(self.0, _mm_cvtsi32_si128(bits)) })
        }

        #[inline(always)]
        fn dot_high(self, other: Self, factors: [i16; 2], bias: Self) -> Self {
            let (pairs, bias) = (self.zip::<1>(other), bias.zip::<1>(bias.splat(0)));
            let factors = i32::from(factors[1]) << 16 | i32::from(factors[0] as u16);
            // SAFETY: `self` exists, so the CPU has its instructions.
            unsafe {
                let low = $add_32($multiply_add(pairs.0.0, $splat_32(factors)), bias.0.0);
                let high = $add_32($multiply_add(pairs.1.0, $splat_32(factors)), bias.1.0);
                Self($pack($shift_right_32::<16>(low), $shift_right_32::<16>(high)))
            }
        }

        #[inline(always)]
        fn zip<const LANES: usize>(self, other: Self) -> (Self, Self) {
            // SAFETY: `self` exists, so the CPU has its instructions.
            unsafe {
                match LANES {
                    $($lanes => (Self($low(self.0, other.0)), Self($high(self.0, other.0))),)*
                }
            }
        }
    };
}

impl<const AVX2: bool> Vector for Xmm<AVX2> {
    const BLOCKS: usize = 1;

    #[inline(always)]
    unsafe fn load(row: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the row.
        Self(unsafe { _mm_loadu_si128(row.cast()) })
    }

    #[inline(always)]
    unsafe fn store(self, row: *mut i16) {
        // SAFETY: the caller vouches for the row.
        unsafe { _mm_storeu_si128(row.cast(), self.0) }
    }

    lanewise! {
        add => _mm_add_epi16,
        sub => _mm_sub_epi16,
        saturating_add => _mm_adds_epi16,
        min => _mm_min_epi16,
        max => _mm_max_epi16,
        and => _mm_and_si128,
        xor => _mm_xor_si128,
        not_and => _mm_andnot_si128,
    }

    compound! {
        splat: [_mm_set1_epi16, _mm_set1_epi32],
        equal: _mm_cmpeq_epi16,
        shift: [_mm_sll_epi16, _mm_sra_epi16],
        wide: [_mm_madd_epi16, _mm_add_epi32, _mm_srai_epi32, _mm_packs_epi32],
        zip: [
            1 => (_mm_unpacklo_epi16, _mm_unpackhi_epi16),
            2 => (_mm_unpacklo_epi32, _mm_unpackhi_epi32),
            _ => (_mm_unpacklo_epi64, _mm_unpackhi_epi64)
        ],
    }

    #[inline(always)]
    fn times_q15(self, factor: i16) -> Self {
        if AVX2 {
            // SAFETY: `self` exists, so the CPU has AVX2, which includes SSSE3.
            return Self(unsafe { _mm_mulhrs_epi16(self.0, self.splat(factor).0) });
        }
        // 4 * factor wraps to 2^16 more than it is, so the high half is `self` too large.
        // SAFETY: SSE2 is x86-64's baseline.
        let high = Self(unsafe { _mm_mulhi_epi16(self.0, self.splat(factor << 2).0) });
        let in_halves = high.sub(self);
        in_halves.sub(in_halves.shift_right(1))
    }
}

impl<const AVX2: bool> Row for Xmm<AVX2> {
    #[inline(always)]
    fn add_pixels(self, pixels: [u8; 8]) -> Self {
        let pixels = i64::from_le_bytes(pixels);
        // SAFETY: SSE2 is x86-64's baseline.
        let widened = unsafe { _mm_unpacklo_epi8(_mm_cvtsi64_si128(pixels), _mm_setzero_si128()) };
        self.saturating_add(Self(widened))
    }

    #[inline(always)]
    fn to_pixels(self) -> [u8; 8] {
        // SAFETY: SSE2 is x86-64's baseline.
        unsafe { _mm_cvtsi128_si64(_mm_packus_epi16(self.0, self.0)) }.to_le_bytes()
    }
}

impl Vector for Ymm {
    const BLOCKS: usize = 2;

    #[inline(always)]
    unsafe fn load(row: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and both rows.
        Self(unsafe { _mm256_loadu2_m128i(row.add(64).cast(), row.cast()) })
    }

    #[inline(always)]
    unsafe fn store(self, row: *mut i16) {
        // SAFETY: `self` proves the CPU, and the caller vouches for both rows.
        unsafe { _mm256_storeu2_m128i(row.add(64).cast(), row.cast(), self.0) }
    }

    lanewise! {
        add => _mm256_add_epi16,
        sub => _mm256_sub_epi16,
        saturating_add => _mm256_adds_epi16,
        min => _mm256_min_epi16,
        max => _mm256_max_epi16,
        and => _mm256_and_si256,
        xor => _mm256_xor_si256,
        not_and => _mm256_andnot_si256,
    }

    compound! {
        splat: [_mm256_set1_epi16, _mm256_set1_epi32],
        equal: _mm256_cmpeq_epi16,
        shift: [_mm256_sll_epi16, _mm256_sra_epi16],
        wide: [_mm256_madd_epi16, _mm256_add_epi32, _mm256_srai_epi32, _mm256_packs_epi32],
        zip: [
            1 => (_mm256_unpacklo_epi16, _mm256_unpackhi_epi16),
            2 => (_mm256_unpacklo_epi32, _mm256_unpackhi_epi32),
            _ => (_mm256_unpacklo_epi64, _mm256_unpackhi_epi64)
        ],
    }

    #[inline(always)]
    fn times_q15(self, factor: i16) -> Self {
        // SAFETY: `self` exists, so the CPU has AVX2.
        Self(unsafe { _mm256_mulhrs_epi16(self.0, self.splat(factor).0) })
    }
}
