//! The fast IDCT: the same bits on every CPU, for every input.
//!
//! It passes all of ISO/IEC 23002-1. For every block of coefficients in -2048..=2047 each sample
//! is within 1 of the ideal. Beyond that range the error grows in proportion; nothing ever wraps.
//!
//! ```
//! let mut block = [0; 64];
//! block[0] = 80;
//! idct_core::fast::idct(&mut block);
//! assert_eq!(block, [10; 64]);
//! ```
//!
//! [`Kernels`] adds `put`, `add` and `batch`, and looks the CPU up only once.

pub(crate) mod exact;
#[cfg(target_arch = "aarch64")]
mod neon;
mod paired;
mod product;
mod scalar;
#[cfg(test)]
mod tests;
pub(crate) mod weights;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::simd::Supported;
use crate::{Block, Isa, Kernels};

/// Transforms one block in place, with output clipped to -256..=255.
#[inline]
pub fn idct(block: &mut Block) {
    kernels(Supported::best()).idct(block);
}

#[inline]
pub(crate) fn kernels(cpu: Supported) -> Kernels {
    let (isa, raw) = match cpu.isa() {
        #[cfg(target_arch = "x86_64")]
        isa @ Isa::Sse2 => (isa, x86::sse2::KERNELS),
        #[cfg(target_arch = "x86_64")]
        isa @ Isa::Avx2 => (isa, x86::avx2::KERNELS),
        #[cfg(target_arch = "x86_64")]
        isa @ Isa::Avx512 => (isa, x86::avx512::KERNELS),
        #[cfg(target_arch = "aarch64")]
        isa @ Isa::Neon => (isa, neon::KERNELS),
        _ => (Isa::Scalar, scalar::KERNELS),
    };
    Kernels { raw, isa }
}
