//! The bit-exact IDCT of H.263 Annex W, in both editions.
//!
//! The kernels equal the annex's program, built with a 64-bit `long`, on every input. Its 16-bit
//! registers wrap on some legal blocks, and so do these: use them where a stream asks for this
//! IDCT, and [`fast`](crate::fast) elsewhere.

mod flow;
mod scalar;
mod vector;

use super::entry_points::{Paths, paths};
use super::nine_bit::ThroughMemory;
use crate::Block;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::simd::x86::{Xmm, Ymm};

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
    paths::<true>().idct(block);
}

/// The published edition's IDCT, in place, on this CPU's fastest path.
pub fn idct_published(block: &mut Block) {
    paths::<false>().idct(block);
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

pub(crate) const fn paths<const DRAFT: bool>() -> Paths {
    paths! {
        RawKernels;
        portable: ThroughMemory<scalar::Scalar<DRAFT>>,
        sse2: vector::AnnexW<Xmm, Xmm, Sse2, DRAFT>,
        avx2: vector::AnnexW<Xmm<true>, Ymm, Avx2, DRAFT>,
        neon: vector::AnnexW<Neon, Neon, Neon, DRAFT>,
    }
}
