//! The fixed-point IDCT of ISO/IEC 23002-2.
//!
//! 32 bits hold every intermediate value for coefficients in -2048..=2047. Beyond that range the
//! sums may wrap, in the same way on every instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod flow;
mod scalar;

use crate::simd::Supported;
use crate::{Block, Kernels};

/// Transforms one block in place, on this CPU's fastest path.
pub fn idct(block: &mut Block) {
    kernels(Supported::best()).idct(block);
}

pub(crate) fn kernels(cpu: Supported) -> Kernels {
    // SAFETY: `cpu` proves each arm's instructions; AVX-512 includes AVX2.
    unsafe {
        match cpu.isa() {
            #[cfg(target_arch = "x86_64")]
            crate::Isa::Avx2 | crate::Isa::Avx512 => {
                crate::transforms::fused::avx2_kernels::<avx2::Avx2>()
            }
            _ => Kernels::unfused::<scalar::Scalar>(),
        }
    }
}
