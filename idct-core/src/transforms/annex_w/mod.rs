//! The bit-exact IDCT of H.263 Annex W, in both editions.
//!
//! The kernels equal the annex's program, built with a 64-bit `long`, on every input. Its 16-bit
//! registers wrap on some legal blocks, and so do these: use them where a stream asks for this
//! IDCT, and [`fast`](crate::fast) elsewhere.

mod flow;
mod scalar;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;

use crate::simd::Supported;
use crate::{Block, Kernels};

/// The two texts of Annex W, which differ in one rounding and in how they are signalled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edition {
    /// A rotation is rounded only if its first operand is not zero.
    Draft,
    /// A rotation is always rounded.
    Published,
}

/// The width of C's `long`, on which the annex's program depends once a product overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LongWidth {
    /// Products wrap at 32 bits.
    Bits32,
    /// As on 64-bit Linux, and in the kernels.
    Bits64,
}

/// The draft's IDCT, in place, on this CPU's fastest path.
pub fn idct(block: &mut Block) {
    draft_kernels(Supported::best()).idct(block);
}

/// The published edition's IDCT, in place, on this CPU's fastest path.
pub fn idct_published(block: &mut Block) {
    published_kernels(Supported::best()).idct(block);
}

/// What the annex's program gives with either width of `long`, to judge another IDCT against.
pub fn reference(block: &mut Block, edition: Edition, long: LongWidth) {
    match (edition, long) {
        (Edition::Draft, LongWidth::Bits32) => scalar::idct::<true, true>(block),
        (Edition::Draft, LongWidth::Bits64) => scalar::idct::<true, false>(block),
        (Edition::Published, LongWidth::Bits32) => scalar::idct::<false, true>(block),
        (Edition::Published, LongWidth::Bits64) => scalar::idct::<false, false>(block),
    }
}

pub(crate) fn draft_kernels(cpu: Supported) -> Kernels {
    kernels::<true>(cpu)
}

pub(crate) fn published_kernels(cpu: Supported) -> Kernels {
    kernels::<false>(cpu)
}

fn kernels<const DRAFT: bool>(cpu: Supported) -> Kernels {
    #[cfg(target_arch = "aarch64")]
    use {super::fused::baseline_kernels, crate::simd::neon::Neon};
    #[cfg(target_arch = "x86_64")]
    use {
        super::fused::{avx2_kernels, baseline_kernels},
        crate::simd::x86::{Xmm, Ymm},
    };

    // SAFETY: `cpu` proves each arm's instructions; AVX-512 includes AVX2.
    unsafe {
        match cpu.isa() {
            #[cfg(target_arch = "x86_64")]
            crate::Isa::Sse2 => baseline_kernels::<vector::AnnexW<Xmm<false>, Xmm<false>, DRAFT>>(),
            #[cfg(target_arch = "x86_64")]
            crate::Isa::Avx2 | crate::Isa::Avx512 => {
                avx2_kernels::<vector::AnnexW<Xmm<true>, Ymm, DRAFT>>()
            }
            #[cfg(target_arch = "aarch64")]
            crate::Isa::Neon => baseline_kernels::<vector::AnnexW<Neon, Neon, DRAFT>>(),
            _ => Kernels::unfused::<scalar::Scalar<DRAFT>>(),
        }
    }
}
