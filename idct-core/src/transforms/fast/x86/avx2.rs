//! Two lanes.

use core::arch::asm;
use core::arch::x86_64::*;

use super::body;
use super::hints::opaque;
use super::pixels::load_pixel_rows;
use super::tables::{fetch, spread};
use super::vector::{Table, Vector, instructions};
use crate::transforms::fast::weights::{COLUMNS, ROWS};

entry_points!(body<Ymm>, "avx2");

const SPREAD_PATTERNS: [Table; 2] = array!(|parity| Table(spread(parity)));

#[derive(Clone, Copy)]
struct Ymm(__m256i);

impl Vector for Ymm {
    const LANES: usize = 2;

    instructions! {
        interleave_low = _mm256_unpacklo_epi16,
        interleave_high = _mm256_unpackhi_epi16,
        multiply_pairs = _mm256_madd_epi16,
        add_sums = _mm256_add_epi32,
        subtract_sums = _mm256_sub_epi32,
        pack_words = _mm256_packs_epi32,
        add_words = _mm256_add_epi16,
        min_words = _mm256_min_epi16,
        max_words = _mm256_max_epi16,
        pack_pixels = _mm256_packus_epi16,
    }

    #[inline(always)]
    fn in_order(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { in_order(self.0) })
    }

    #[inline(always)]
    fn constant(self, table: &Table) -> Self {
        // Volatile, so that each use is a memory operand and takes no register.
        // SAFETY: a table is as large and as aligned as any vector.
        Self(unsafe { table.0.as_ptr().cast::<__m256i>().read_volatile() })
    }

    #[inline(always)]
    fn descale_sums(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm256_srai_epi32::<{ COLUMNS.shift as i32 }>(self.0) }).in_order()
    }

    #[inline(always)]
    fn select<const PLACES: i32>(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let (first, second) = (_mm256_castsi256_ps(self.0), _mm256_castsi256_ps(other.0));
            Self(_mm256_castps_si256(_mm256_shuffle_ps::<PLACES>(first, second)))
        }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(words.cast())) }).in_order()
    }

    #[inline(always)]
    unsafe fn load_pixels(row_of_lane: [*mut u8; 2]) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { _mm256_cvtepu8_epi16(load_pixel_rows(row_of_lane)) })
    }

    #[inline(always)]
    unsafe fn store(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe { _mm256_storeu_si256(words.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_reversed(self, words: *mut i16) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            _mm_storeu_si128(words.cast(), self.lane(1));
            // Left alone, the compiler swaps the lanes to make one store, which is slower.
            _mm_storeu_si128(words.add(8).cast(), self.in_order().lane(0));
        }
    }

    #[inline(always)]
    fn lane(self, index: usize) -> __m128i {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            match index {
                0 => _mm256_castsi256_si128(self.0),
                _ => _mm256_extracti128_si256::<1>(self.0),
            }
        }
    }

    #[inline(always)]
    fn spread(left: Self, right: Self) -> [Self; 4] {
        let [even, odd] = both!(|parity| left.constant(&opaque(&SPREAD_PATTERNS)[parity]));
        [left.shuffle(even), right.shuffle(even), left.shuffle(odd), right.shuffle(odd)]
    }

    #[inline(always)]
    fn join_samples(self, other: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe {
            let low = in_order(_mm256_srai_epi32::<{ ROWS.shift as i32 }>(self.0));
            let high = in_order(_mm256_srai_epi32::<{ ROWS.shift as i32 - 16 }>(other.0));
            Self(in_order(_mm256_blend_epi16::<0xAA>(low, high)))
        }
    }

    /// Packed first, both rows take one shuffle.
    #[inline(always)]
    fn unscrambled_pixels([front, back]: [Self; 2]) -> Self {
        const PATTERN: Table = Table(array!(|word| fetch([0, 1, 5, 4, 2, 3, 7, 6][word % 8])));
        front.pack_pixels(back).shuffle(front.constant(opaque(&PATTERN)))
    }

    #[inline(always)]
    fn any_word_below(self, limit: Self) -> bool {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi16(limit.0, self.0)) != 0 }
    }
}

impl Ymm {
    #[inline(always)]
    fn shuffle(self, pattern: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm256_shuffle_epi8(self.0, pattern.0) }).in_order()
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn in_order(mut value: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {0} */", inout(ymm_reg) value, options(nomem, nostack, preserves_flags)) };
    value
}
