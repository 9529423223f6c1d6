//! Two lanes.

use core::arch::asm;
use core::arch::x86_64::*;

use super::load_halves;
use crate::simd::{CROSSED_HIGH_WORDS, Table, Vector};

/// Holding one proves that the CPU supports AVX2. With `IN_ORDER`, the compiler keeps the
/// instructions in the order of the source, for kernels that are scheduled by hand.
#[derive(Clone, Copy)]
pub(crate) struct Ymm<const IN_ORDER: bool = false>(pub(crate) __m256i);

impl<const IN_ORDER: bool> Ymm<IN_ORDER> {
    #[inline(always)]
    fn new(value: __m256i) -> Self {
        // SAFETY: only AVX2 instructions make such a value.
        Self(if IN_ORDER { unsafe { in_order(value) } } else { value })
    }

    #[inline(always)]
    pub(crate) fn swap_lanes(self) -> Self {
        // The copy has the reason that `repeat_lane` gives.
        // SAFETY: holding a vector proves that the CPU supports it.
        Self::new(unsafe { _mm256_permute2x128_si256::<0x21>(in_order(self.0), self.0) })
    }

    #[inline(always)]
    pub(crate) fn lane(self, index: usize) -> __m128i {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            match index {
                0 => _mm256_castsi256_si128(self.0),
                _ => _mm256_extracti128_si256::<1>(self.0),
            }
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn in_order(mut value: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {0} */", inout(ymm_reg) value, options(nomem, nostack, preserves_flags)) };
    value
}

impl<const IN_ORDER: bool> Vector for Ymm<IN_ORDER> {
    const LANES: usize = 2;

    instructions! {
        add = _mm256_add_epi16,
        sub = _mm256_sub_epi16,
        saturating_add = _mm256_adds_epi16,
        multiply = _mm256_mullo_epi16,
        multiply_q15 = _mm256_mulhrs_epi16,
        multiply_high = _mm256_mulhi_epi16,
        times_sign = _mm256_sign_epi16,
        min = _mm256_min_epi16,
        max = _mm256_max_epi16,
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        not_and = _mm256_andnot_si256,
        multiply_pairs = _mm256_madd_epi16,
        add_sums = _mm256_add_epi32,
        sub_sums = _mm256_sub_epi32,
        multiply_sums = _mm256_mullo_epi32,
        pack = _mm256_packs_epi32,
        pack_bytes = _mm256_packus_epi16,
    }

    at_any_width! {
        memory: [_mm256_loadu_si256, _mm256_storeu_si256, _mm256_set1_epi16, _mm256_set1_epi32],
        shift: [_mm256_sll_epi16, _mm256_sra_epi16, _mm256_sll_epi32, _mm256_sra_epi32],
        zip: [
            1 => (_mm256_unpacklo_epi16, _mm256_unpackhi_epi16),
            2 => (_mm256_unpacklo_epi32, _mm256_unpackhi_epi32),
            _ => (_mm256_unpacklo_epi64, _mm256_unpackhi_epi64)
        ],
        select: [_mm256_shuffle_ps, _mm256_castsi256_ps, _mm256_castps_si256],
        scale: [_mm256_cvtepi32_ps, _mm256_mul_ps, _mm256_cvttps_epi32],
    }

    #[inline(always)]
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self::new(unsafe { _mm256_loadu2_m128i(words(1).cast(), words(0).cast()) })
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self::new(unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(words.cast())) })
    }

    #[inline(always)]
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm256_cvtepu8_epi16(load_halves([bytes(0), bytes(1)])) })
    }

    #[inline(always)]
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            _mm_storeu_si128(words(1).cast(), self.lane(1));
            // Left alone, the compiler may swap the lanes to make one store, which is slower.
            _mm_storeu_si128(words(0).cast(), Self::new(self.0).lane(0));
        }
    }

    #[inline(always)]
    fn constant_from(self, table: &Table, first: usize) -> Self {
        let lanes = table.0.as_chunks::<16>().0[first / 2].as_ptr().cast::<__m256i>();
        // Volatile, so that each use is a memory operand and takes no register.
        // SAFETY: half a table has the size and the alignment of a vector.
        Self(unsafe { lanes.read_volatile() })
    }

    #[inline(always)]
    fn is_zero(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self::new(unsafe { _mm256_cmpeq_epi16(self.0, _mm256_setzero_si256()) })
    }

    #[inline(always)]
    fn less_one_where_zero(self, test: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        self.add_sums(Self::new(unsafe { _mm256_cmpeq_epi32(test.0, _mm256_setzero_si256()) }))
    }

    #[inline(always)]
    fn any_below(self, limit: Self) -> bool {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi16(limit.0, self.0)) != 0 }
    }

    #[inline(always)]
    fn high_words(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let low = Self::new(_mm256_srli_epi32::<16>(self.0));
            Self::new(_mm256_blend_epi16::<0xAA>(low.0, other.0))
        }
    }

    #[inline(always)]
    fn crossed_high_words(self, other: Self) -> Self {
        let low = self.shuffle(&CROSSED_HIGH_WORDS);
        // SAFETY: holding a vector proves that the CPU supports it.
        Self::new(unsafe { _mm256_blend_epi16::<0xAA>(low.0, other.0) })
    }

    #[inline(always)]
    fn shuffle(self, pattern: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self::new(unsafe { _mm256_shuffle_epi8(self.0, self.constant(pattern).0) })
    }

    #[inline(always)]
    fn repeat_lane(self, lane: usize) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            // With one source the compiler would choose `vpermq`, which is slow on AMD's CPUs.
            let copy = in_order(self.0);
            Self::new(match lane {
                0 => _mm256_inserti128_si256::<1>(copy, self.lane(0)),
                _ => _mm256_permute2x128_si256::<0x31>(copy, self.0),
            })
        }
    }
}
