//! Four lanes. The parent module supplies the instructions: the real ones, or a model in tests.

use super::instructions::*;
use crate::fast::weights::{COLUMNS, ROWS};
use crate::fast::x86::vector::{SPREAD_PATTERNS, Table, Vector, instructions, opaque};

#[derive(Clone, Copy)]
pub(super) struct Zmm(__m512i);

impl Vector for Zmm {
    const LANES: usize = 4;

    instructions! {
        interleave_low = _mm512_unpacklo_epi16,
        interleave_high = _mm512_unpackhi_epi16,
        multiply_pairs = _mm512_madd_epi16,
        add_sums = _mm512_add_epi32,
        subtract_sums = _mm512_sub_epi32,
        pack_words = _mm512_packs_epi32,
        add_words = _mm512_add_epi16,
        min_words = _mm512_min_epi16,
        max_words = _mm512_max_epi16,
        pack_pixels = _mm512_packus_epi16,
    }

    #[inline(always)]
    fn constant(self, table: &Table) -> Self {
        // SAFETY: a table is as large and as aligned as any vector.
        Self(unsafe { table.0.as_ptr().cast::<__m512i>().read() })
    }

    #[inline(always)]
    fn descale_sums(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_srai_epi32::<{ COLUMNS.shift }>(self.0) })
    }

    #[inline(always)]
    fn select<const PLACES: i32>(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let (first, second) = (_mm512_castsi512_ps(self.0), _mm512_castsi512_ps(other.0));
            Self(_mm512_castps_si512(_mm512_shuffle_ps::<PLACES>(first, second)))
        }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { vbroadcasti32x4(words) })
    }

    #[inline(always)]
    unsafe fn load_pixels(row_of_lane: [*mut u8; 4]) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let mut pixels = _mm512_set1_epi64(row_of_lane[0].cast::<i64>().read_unaligned());
            for (lane, row) in row_of_lane.into_iter().enumerate().skip(1) {
                let row = row.cast::<i64>().read_unaligned();
                pixels = _mm512_mask_set1_epi64(pixels, 1 << (2 * lane), row);
            }
            Self(_mm512_unpacklo_epi8(pixels, _mm512_set1_epi64(0)))
        }
    }

    #[inline(always)]
    unsafe fn store(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { _mm512_storeu_si512(words.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { Self(_mm512_shuffle_i32x4::<0b00_01_10_11>(self.0, self.0)).store(words) }
    }

    #[inline(always)]
    fn lane(self, index: usize) -> __m128i {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            match index {
                0 => _mm512_extracti32x4_epi32::<0>(self.0),
                1 => _mm512_extracti32x4_epi32::<1>(self.0),
                2 => _mm512_extracti32x4_epi32::<2>(self.0),
                _ => _mm512_extracti32x4_epi32::<3>(self.0),
            }
        }
    }

    #[inline(always)]
    fn spread(left: Self, right: Self) -> [Self; 4] {
        let [even, odd] = opaque(&SPREAD_PATTERNS);
        [
            left.shuffle_bytes(even),
            right.shuffle_bytes(even),
            left.shuffle_bytes(odd),
            right.shuffle_bytes(odd),
        ]
    }

    #[inline(always)]
    fn join_samples(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let low = _mm512_srai_epi32::<{ ROWS.shift }>(self.0);
            let high = _mm512_srai_epi32::<{ ROWS.shift - 16 }>(other.0);
            Self(_mm512_mask_blend_epi16(0xAAAA_AAAA, low, high))
        }
    }

    #[inline(always)]
    fn add_dot(self, pairs: Self, weights: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { vpdpwssd(self.0, pairs.0, self.constant(weights).0) })
    }

    #[inline(always)]
    fn any_word_below(self, limit: Self) -> bool {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { _mm512_cmpgt_epi16_mask(limit.0, self.0) != 0 }
    }
}

impl Zmm {
    #[inline(always)]
    fn shuffle_bytes(self, pattern: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_shuffle_epi8(self.0, self.constant(pattern).0) })
    }
}
