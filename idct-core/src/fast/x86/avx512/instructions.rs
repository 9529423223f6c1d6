//! The real 512-bit instructions. The compiler would split each of these two into a slower pair.

use core::arch::asm;
pub(super) use core::arch::x86_64::*;

/// # Safety
/// `words` must point to 8 words.
#[inline]
#[target_feature(enable = "avx512f")]
pub(super) unsafe fn vbroadcasti32x4(words: *const i16) -> __m512i {
    let lanes;
    // SAFETY: the caller vouches for the 16 bytes that it reads.
    unsafe {
        asm!(
            "vbroadcasti32x4 {}, xmmword ptr [{}]",
            out(zmm_reg) lanes,
            in(reg) words,
            options(pure, readonly, nostack, preserves_flags),
        );
    }
    lanes
}

#[inline]
#[target_feature(enable = "avx512f,avx512vnni")]
pub(super) fn vpdpwssd(mut sums: __m512i, a: __m512i, b: __m512i) -> __m512i {
    // SAFETY: it touches only its operands.
    unsafe {
        asm!(
            "vpdpwssd {}, {}, {}",
            inout(zmm_reg) sums,
            in(zmm_reg) a,
            in(zmm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sums
}
