//! Two rows of pixels in one lane.

use core::arch::x86_64::*;

/// # Safety
/// Both rows must have 8 pixels.
#[inline(always)]
pub(super) unsafe fn load_pixel_rows([first, second]: [*mut u8; 2]) -> __m128i {
    // SAFETY: the caller vouches for the rows.
    unsafe { _mm_unpacklo_epi64(_mm_loadl_epi64(first.cast()), _mm_loadl_epi64(second.cast())) }
}

/// # Safety
/// Both rows must have 8 writable pixels.
#[inline(always)]
pub(super) unsafe fn store_pixel_rows([first, second]: [*mut u8; 2], pixels: __m128i) {
    // SAFETY: the caller vouches for the rows.
    unsafe {
        _mm_storel_epi64(first.cast(), pixels);
        _mm_storel_epi64(second.cast(), _mm_unpackhi_epi64(pixels, pixels));
    }
}
