//! One lane.

use core::arch::x86_64::*;
use core::array::from_fn;
use core::mem::transmute;

use crate::simd::{Table, Vector};

/// Holding an `Xmm<true>` proves that the CPU supports AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Xmm<const AVX2: bool = false>(pub(crate) __m128i);

impl<const AVX2: bool> Xmm<AVX2> {
    #[inline(always)]
    fn new(value: __m128i) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn lane(self, _: usize) -> __m128i {
        self.0
    }
}

impl<const AVX2: bool> Vector for Xmm<AVX2> {
    const LANES: usize = 1;

    instructions! {
        add = _mm_add_epi16,
        sub = _mm_sub_epi16,
        saturating_add = _mm_adds_epi16,
        multiply = _mm_mullo_epi16,
        multiply_high = _mm_mulhi_epi16,
        min = _mm_min_epi16,
        max = _mm_max_epi16,
        and = _mm_and_si128,
        or = _mm_or_si128,
        xor = _mm_xor_si128,
        not_and = _mm_andnot_si128,
        multiply_pairs = _mm_madd_epi16,
        add_sums = _mm_add_epi32,
        sub_sums = _mm_sub_epi32,
        pack = _mm_packs_epi32,
        pack_bytes = _mm_packus_epi16,
    }

    at_any_width! {
        memory: [_mm_loadu_si128, _mm_storeu_si128, _mm_set1_epi16, _mm_set1_epi32],
        shift: [_mm_sll_epi16, _mm_sra_epi16, _mm_sll_epi32, _mm_sra_epi32],
        zip: [
            1 => (_mm_unpacklo_epi16, _mm_unpackhi_epi16),
            2 => (_mm_unpacklo_epi32, _mm_unpackhi_epi32),
            _ => (_mm_unpacklo_epi64, _mm_unpackhi_epi64)
        ],
        select: [_mm_shuffle_ps, _mm_castsi128_ps, _mm_castps_si128],
        scale: [_mm_cvtepi32_ps, _mm_mul_ps, _mm_cvttps_epi32],
    }

    #[inline(always)]
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { Self::load(words(0)) }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { Self::load(words) }
    }

    #[inline(always)]
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm_unpacklo_epi8(_mm_loadl_epi64(bytes(0).cast()), _mm_setzero_si128()) })
    }

    #[inline(always)]
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16) {
        // SAFETY: the caller vouches for the memory.
        unsafe { self.store(words(0)) }
    }

    #[inline(always)]
    fn constant_from(self, table: &Table, first: usize) -> Self {
        // SAFETY: the slice is one lane of an aligned table.
        Self(unsafe { table.0[8 * first..][..8].as_ptr().cast::<__m128i>().read() })
    }

    #[inline(always)]
    fn multiply_q15(self, other: Self) -> Self {
        // SAFETY: SSE2 is the baseline, and AVX2 includes SSSE3.
        unsafe {
            if AVX2 {
                return Self(_mm_mulhrs_epi16(self.0, other.0));
            }
            let quarters = _mm_srli_epi16::<14>(self.multiply(other).0);
            let halves = Self(_mm_avg_epu16(quarters, _mm_setzero_si128()));
            self.multiply_high(other).shift_left(1).add(halves)
        }
    }

    #[inline(always)]
    fn multiply_sums(self, other: Self) -> Self {
        // SAFETY: SSE2 is the baseline.
        let [even, odd] = unsafe {
            let odd = _mm_mul_epu32(_mm_srli_epi64::<32>(self.0), _mm_srli_epi64::<32>(other.0));
            [Self(_mm_mul_epu32(self.0, other.0)), Self(odd)]
        };
        let [low, high] = even.zip::<2>(odd);
        low.zip::<4>(high)[0]
    }

    #[inline(always)]
    fn times_q15(self, factor: i16) -> Self {
        if AVX2 {
            return self.multiply_q15(self.splat(factor));
        }
        // 4 * factor wraps to 2^16 more than it is, so the high half is `self` too large.
        let in_halves = self.multiply_high(self.splat(factor << 2)).sub(self);
        in_halves.sub(in_halves.shift_right(1))
    }

    #[inline(always)]
    fn is_zero(self) -> Self {
        // SAFETY: SSE2 is the baseline.
        Self(unsafe { _mm_cmpeq_epi16(self.0, _mm_setzero_si128()) })
    }

    #[inline(always)]
    fn less_one_where_zero(self, test: Self) -> Self {
        // SAFETY: SSE2 is the baseline.
        self.add_sums(Self(unsafe { _mm_cmpeq_epi32(test.0, _mm_setzero_si128()) }))
    }

    #[inline(always)]
    fn any_below(self, limit: Self) -> bool {
        // SAFETY: SSE2 is the baseline.
        unsafe { _mm_movemask_epi8(_mm_cmpgt_epi16(limit.0, self.0)) != 0 }
    }

    #[inline(always)]
    fn high_words(self, other: Self) -> Self {
        // SAFETY: SSE2 is the baseline.
        unsafe { Self(_mm_srli_epi32::<16>(self.0)).or(other.and(Self(_mm_set1_epi32(-1 << 16)))) }
    }

    #[inline(always)]
    fn shuffle(self, pattern: &Table) -> Self {
        // SAFETY: any 16 bytes are a lane, and any lane is 16 bytes.
        unsafe {
            let [bytes, places] =
                transmute::<[__m128i; 2], [[u8; 16]; 2]>([self.0, self.constant(pattern).0]);
            let chosen = from_fn(|i| bytes.get(usize::from(places[i])).copied().unwrap_or(0));
            Self(transmute::<[u8; 16], __m128i>(chosen))
        }
    }

    #[inline(always)]
    fn repeat_lane(self, _: usize) -> Self {
        self
    }
}
