//! One lane.

use core::arch::x86_64::*;

use super::body;
use super::vector::{Table, Vector, instructions};
use crate::transforms::fast::weights::{COLUMNS, ROWS};

entry_points!(body<Xmm>);

#[derive(Clone, Copy)]
struct Xmm(__m128i);

impl Vector for Xmm {
    const LANES: usize = 1;
    const SPREAD_PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 5], [3, 7]];

    instructions! {
        interleave_low = _mm_unpacklo_epi16,
        interleave_high = _mm_unpackhi_epi16,
        multiply_pairs = _mm_madd_epi16,
        add_sums = _mm_add_epi32,
        subtract_sums = _mm_sub_epi32,
        pack_words = _mm_packs_epi32,
        add_words = _mm_add_epi16,
        min_words = _mm_min_epi16,
        max_words = _mm_max_epi16,
        pack_pixels = _mm_packus_epi16,
    }

    #[inline(always)]
    fn constant(self, table: &Table) -> Self {
        // SAFETY: a table is as large and as aligned as any vector.
        Self(unsafe { table.0.as_ptr().cast::<__m128i>().read() })
    }

    #[inline(always)]
    fn descale_sums(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm_srai_epi32::<{ COLUMNS.shift as i32 }>(self.0) })
    }

    #[inline(always)]
    fn select<const PLACES: i32>(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let (first, second) = (_mm_castsi128_ps(self.0), _mm_castsi128_ps(other.0));
            Self(_mm_castps_si128(_mm_shuffle_ps::<PLACES>(first, second)))
        }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm_loadu_si128(words.cast()) })
    }

    #[inline(always)]
    unsafe fn load_pixels([row, _]: [*mut u8; 2]) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm_unpacklo_epi8(_mm_loadl_epi64(row.cast()), _mm_setzero_si128()) })
    }

    #[inline(always)]
    unsafe fn store(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { _mm_storeu_si128(words.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { self.store(words) }
    }

    #[inline(always)]
    fn lane(self, _: usize) -> __m128i {
        self.0
    }

    #[inline(always)]
    fn spread(left: Self, right: Self) -> [Self; 4] {
        let (a, b) = (left.interleave_low(right), left.interleave_high(right));
        [a.select::<0x00>(b), a.select::<0xAA>(b), a.select::<0x55>(b), a.select::<0xFF>(b)]
    }

    #[inline(always)]
    fn join_samples(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let high = _mm_and_si128(other.0, _mm_set1_epi32(-1 << 16));
            let words = _mm_or_si128(_mm_srli_epi32::<16>(self.0), high);
            Self(_mm_srai_epi16::<{ ROWS.shift as i32 - 16 }>(words))
        }
    }

    #[inline(always)]
    fn any_word_below(self, limit: Self) -> bool {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { _mm_movemask_epi8(_mm_cmpgt_epi16(limit.0, self.0)) != 0 }
    }
}
