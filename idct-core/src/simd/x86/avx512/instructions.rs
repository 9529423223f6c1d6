//! The real 512-bit instructions. The compiler would split each of these into a slower pair.

use core::arch::asm;
pub(crate) use core::arch::x86_64::*;

/// # Safety
/// `words` must point to 8 words.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) unsafe fn vbroadcasti32x4(words: *const i16) -> __m512i {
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

macro_rules! dot_product {
    ($instruction:ident) => {
        #[inline]
        #[target_feature(enable = "avx512f,avx512vnni")]
        pub(crate) fn $instruction(mut sums: __m512i, a: __m512i, b: __m512i) -> __m512i {
            // SAFETY: it touches only its operands.
            unsafe {
                asm!(
                    concat!(stringify!($instruction), " {}, {}, {}"),
                    inout(zmm_reg) sums,
                    in(zmm_reg) a,
                    in(zmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            sums
        }
    };
}

dot_product!(vpdpwssd);
dot_product!(vpdpwssds);

/// Shuffles the bytes of `a` into those of `kept` that the mask selects.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub(crate) fn masked_vpshufb(
    mut kept: __m512i,
    mask: u64,
    a: __m512i,
    pattern: __m512i,
) -> __m512i {
    // SAFETY: it touches only its operands.
    unsafe {
        asm!(
            "vpshufb {} {{{}}}, {}, {}",
            inout(zmm_reg) kept,
            in(kreg) mask,
            in(zmm_reg) a,
            in(zmm_reg) pattern,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    kept
}

/// Keeps the compiler from putting off the instruction that made this value.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn in_order(mut value: __m512i) -> __m512i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {0} */", inout(zmm_reg) value, options(nomem, nostack, preserves_flags)) };
    value
}
