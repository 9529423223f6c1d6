//! The vectors of x86-64.

/// The methods that every width builds in the same way from its own instructions.
macro_rules! at_any_width {
    (
        memory: [$load:ident, $store:ident, $splat:ident, $splat_sums:ident],
        shift: [$left:ident, $right:ident, $sums_left:ident, $sums_right:ident],
        zip: [$($words:pat => ($low:ident, $high:ident)),*],
        select: [$select:ident, $to_floats:ident, $from_floats:ident],
        scale: [$convert:ident, $multiply:ident, $truncate:ident],
    ) => {
        #[inline(always)]
        unsafe fn load(words: *const i16) -> Self {
            // SAFETY: the caller vouches for the CPU and the memory.
            Self(unsafe { $load(words.cast()) })
        }

        #[inline(always)]
        unsafe fn store(self, words: *mut i16) {
            // SAFETY: `self` proves the CPU, and the caller vouches for the memory.
            unsafe { $store(words.cast(), self.0) }
        }

        #[inline(always)]
        unsafe fn store_bytes(self, bytes: impl Fn(usize) -> [*mut u8; 2]) {
            for lane in 0..Self::LANES {
                // SAFETY: the caller vouches for the memory.
                unsafe { crate::simd::x86::store_halves(bytes(lane), self.lane(lane)) }
            }
        }

        #[inline(always)]
        fn splat(self, word: i16) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self(unsafe { $splat(word) })
        }

        #[inline(always)]
        fn splat_sums(self, sum: i32) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self(unsafe { $splat_sums(sum) })
        }

        #[inline(always)]
        fn shift_left(self, bits: u32) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $left(self.0, _mm_cvtsi32_si128(bits as i32)) })
        }

        #[inline(always)]
        fn shift_right(self, bits: u32) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $right(self.0, _mm_cvtsi32_si128(bits as i32)) })
        }

        #[inline(always)]
        fn scale_sums(self, floats: Self) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $truncate($multiply($convert(self.0), $to_floats(floats.0))) })
        }

        #[inline(always)]
        fn shift_sums_left(self, bits: u32) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $sums_left(self.0, _mm_cvtsi32_si128(bits as i32)) })
        }

        #[inline(always)]
        fn shift_sums_right(self, bits: u32) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $sums_right(self.0, _mm_cvtsi32_si128(bits as i32)) })
        }

        #[inline(always)]
        fn zip<const WORDS: usize>(self, other: Self) -> [Self; 2] {
            let (a, b) = (self.0, other.0);
            // SAFETY: holding a vector proves that the CPU supports it.
            unsafe {
                match WORDS {
                    $($words => [Self::new($low(a, b)), Self::new($high(a, b))],)*
                }
            }
        }

        #[inline(always)]
        fn select<const PLACES: i32>(self, other: Self) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self(unsafe { $from_floats($select::<PLACES>($to_floats(self.0), $to_floats(other.0))) })
        }
    };
}

pub(crate) mod avx512;
pub(crate) mod doubles_avx2;
pub(crate) mod doubles_avx512;
#[cfg(test)]
pub(crate) mod model;
pub(crate) mod singles_avx2;
mod xmm;
mod ymm;

use core::arch::x86_64::*;

pub(crate) use xmm::Xmm;
pub(crate) use ymm::Ymm;

/// A vector of four lanes, whose sums can cross them.
pub(crate) trait PermuteSums: super::Vector {
    /// Chooses each sum among the 16 of `self` and the 16 of `other`, as `vpermt2d` does.
    fn permute_sums(self, other: Self, places: &super::Table) -> Self;
}

/// # Safety
/// Both pointers must lead to 8 bytes.
#[inline(always)]
pub(crate) unsafe fn load_halves([first, second]: [*const u8; 2]) -> __m128i {
    // SAFETY: the caller vouches for the memory.
    unsafe { _mm_unpacklo_epi64(_mm_loadl_epi64(first.cast()), _mm_loadl_epi64(second.cast())) }
}

/// # Safety
/// Both pointers must lead to 8 writable bytes.
#[inline(always)]
unsafe fn store_halves([first, second]: [*mut u8; 2], lane: __m128i) {
    // SAFETY: the caller vouches for the memory.
    unsafe {
        _mm_storel_epi64(first.cast(), lane);
        _mm_storel_epi64(second.cast(), _mm_unpackhi_epi64(lane, lane));
    }
}
