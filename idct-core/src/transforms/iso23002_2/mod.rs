//! The fixed-point IDCT of ISO/IEC 23002-2.
//!
//! 32 bits hold every intermediate value for coefficients in -2048..=2047. Beyond that range the
//! sums may wrap, in the same way on every instruction set.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod flow;
mod scalar;

use super::entry_points::{Paths, paths};
use super::nine_bit::ThroughMemory;
use crate::Block;

/// Transforms one block in place, on this CPU's fastest path.
pub fn idct(block: &mut Block) {
    PATHS.idct(block);
}

pub(crate) const PATHS: Paths = paths! {
    RawKernels;
    portable: ThroughMemory<scalar::Scalar>,
    avx2: avx2::InEightSums,
};
