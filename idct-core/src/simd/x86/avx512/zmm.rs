//! Four lanes. The parent module supplies the instructions: the real ones, or a model in tests.

use core::mem::MaybeUninit;

use super::instructions::*;
use crate::simd::x86::{PermuteSums, load_halves};
use crate::simd::{CROSSED_HIGH_WORDS, Table, Vector, fetch, opaque, words};

/// Holding one proves that the CPU supports AVX-512.
#[derive(Clone, Copy)]
pub(crate) struct Zmm(pub(crate) __m512i);

impl Zmm {
    #[inline(always)]
    fn new(value: __m512i) -> Self {
        Self(value)
    }

    /// # Safety
    /// The CPU must support AVX-512.
    #[inline(always)]
    pub(crate) unsafe fn from_lanes([a, b, c, d]: [__m128i; 4]) -> Self {
        // SAFETY: the caller vouches for the CPU.
        unsafe {
            let low = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(a), b);
            Self(_mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(low, c), d))
        }
    }

    /// Stores the vector in pieces, through the stack. The vector unit then has one instruction
    /// waiting for the end of a kernel, not one for each piece, and can start on the next block.
    /// With two lanes, that is slower on Zen 3.
    #[inline(always)]
    unsafe fn scatter<Piece>(self, places: impl Fn(usize) -> *mut Piece) {
        let mut spilled = MaybeUninit::<Self>::uninit();
        // SAFETY: the pieces are integers within the vector, and the caller vouches for the places.
        unsafe {
            spilled.as_mut_ptr().write_volatile(self);
            for index in 0..size_of::<Self>() / size_of::<Piece>() {
                let piece = spilled.as_ptr().cast::<Piece>().add(index).read_volatile();
                places(index).write_unaligned(piece);
            }
        }
    }

    #[inline(always)]
    fn shuffle_into_low_words(self, other: Self, pattern: &Table) -> Self {
        // Loading the mask takes no vector unit, as moving it from an integer register would.
        let low_words = *opaque(&0x3333_3333_3333_3333);
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { masked_vpshufb(other.0, low_words, self.0, self.constant(pattern).0) })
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
}

impl Vector for Zmm {
    const LANES: usize = 4;

    instructions! {
        add = _mm512_add_epi16,
        sub = _mm512_sub_epi16,
        saturating_add = _mm512_adds_epi16,
        multiply = _mm512_mullo_epi16,
        multiply_q15 = _mm512_mulhrs_epi16,
        multiply_high = _mm512_mulhi_epi16,
        min = _mm512_min_epi16,
        max = _mm512_max_epi16,
        and = _mm512_and_si512,
        or = _mm512_or_si512,
        xor = _mm512_xor_si512,
        not_and = _mm512_andnot_si512,
        multiply_pairs = _mm512_madd_epi16,
        add_sums = _mm512_add_epi32,
        sub_sums = _mm512_sub_epi32,
        multiply_sums = _mm512_mullo_epi32,
        pack = _mm512_packs_epi32,
        pack_bytes = _mm512_packus_epi16,
    }

    at_any_width! {
        memory: [_mm512_loadu_si512, _mm512_storeu_si512, _mm512_set1_epi16, _mm512_set1_epi32],
        shift: [_mm512_sll_epi16, _mm512_sra_epi16, _mm512_sll_epi32, _mm512_sra_epi32],
        zip: [
            1 => (_mm512_unpacklo_epi16, _mm512_unpackhi_epi16),
            2 => (_mm512_unpacklo_epi32, _mm512_unpackhi_epi32),
            _ => (_mm512_unpacklo_epi64, _mm512_unpackhi_epi64)
        ],
        select: [_mm512_shuffle_ps, _mm512_castsi512_ps, _mm512_castps_si512],
        scale: [_mm512_cvtepi32_ps, _mm512_mul_ps, _mm512_cvttps_epi32],
    }

    #[inline(always)]
    unsafe fn load_lanes(words: impl Fn(usize) -> *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let lane = |index: usize| words(index).cast::<__m128i>().read_unaligned();
            Self::from_lanes([lane(0), lane(1), lane(2), lane(3)])
        }
    }

    #[inline(always)]
    unsafe fn broadcast(words: *const i16) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        Self(unsafe { vbroadcasti32x4(words) })
    }

    #[inline(always)]
    unsafe fn load_bytes(bytes: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let (low, high) =
                (load_halves([bytes(0), bytes(1)]), load_halves([bytes(2), bytes(3)]));
            Self(_mm512_cvtepu8_epi16(_mm256_set_m128i(high, low)))
        }
    }

    #[inline(always)]
    unsafe fn store_lanes(self, words: impl Fn(usize) -> *mut i16) {
        // SAFETY: the caller vouches for the memory.
        unsafe { self.scatter(|lane| words(lane).cast::<__m128i>()) }
    }

    #[inline(always)]
    unsafe fn scatter_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]) {
        // SAFETY: the caller vouches for the memory.
        unsafe { self.scatter(|half| bytes(half / 2)[half % 2].cast::<u64>()) }
    }

    #[inline(always)]
    fn constant_from(self, table: &Table, _: usize) -> Self {
        // SAFETY: a table has the size and the alignment of a vector.
        Self(unsafe { table.0.as_ptr().cast::<__m512i>().read() })
    }

    #[inline(always)]
    fn add_products(self, pairs: Self, weights: Self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { vpdpwssd(self.0, pairs.0, weights.0) })
    }

    #[inline(always)]
    fn is_zero(self) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, _mm512_setzero_si512())) })
    }

    #[inline(always)]
    fn less_one_where_zero(self, test: Self) -> Self {
        // Seeing the constant, the compiler would turn the mask into a vector first.
        let one = self.constant(opaque(&const { words!(|word| 1 - word % 2) }));
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe {
            let is_zero = _mm512_cmpeq_epi32_mask(test.0, _mm512_setzero_si512());
            _mm512_mask_sub_epi32(self.0, is_zero, self.0, one.0)
        })
    }

    #[inline(always)]
    fn any_below(self, limit: Self) -> bool {
        // SAFETY: holding a vector proves that the CPU supports it.
        unsafe { _mm512_cmpgt_epi16_mask(limit.0, self.0) != 0 }
    }

    #[inline(always)]
    fn high_words(self, other: Self) -> Self {
        self.shuffle_into_low_words(other, &const { words!(|word| fetch((word % 8) | 1)) })
    }

    #[inline(always)]
    fn crossed_high_words(self, other: Self) -> Self {
        self.shuffle_into_low_words(other, &CROSSED_HIGH_WORDS)
    }

    #[inline(always)]
    fn shuffle(self, pattern: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_shuffle_epi8(self.0, self.constant(pattern).0) })
    }

    #[inline(always)]
    fn repeat_lane(self, lane: usize) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe {
            match lane {
                0 => _mm512_shuffle_i32x4::<0x00>(self.0, self.0),
                1 => _mm512_shuffle_i32x4::<0x55>(self.0, self.0),
                2 => _mm512_shuffle_i32x4::<0xAA>(self.0, self.0),
                _ => _mm512_shuffle_i32x4::<0xFF>(self.0, self.0),
            }
        })
    }
}

impl PermuteSums for Zmm {
    #[inline(always)]
    fn permute_sums(self, other: Self, places: &Table) -> Self {
        // SAFETY: holding a vector proves that the CPU supports it.
        Self(unsafe { _mm512_permutex2var_epi32(self.0, self.constant(places).0, other.0) })
    }
}
