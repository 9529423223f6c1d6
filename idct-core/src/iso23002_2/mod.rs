//! The fixed-point IDCT of ISO/IEC 23002-2.
//!
//! 32 bits hold every intermediate value for coefficients in -2048..=2047. Beyond that range the
//! sums may wrap, in the same way on every instruction set.

mod flow;
mod scalar;

use crate::cpu::Supported;
use crate::{Algorithm, Block, Kernels};

/// Transforms one block in place, on this CPU's fastest path.
pub fn idct(block: &mut Block) {
    Kernels::best(Algorithm::Iso23002_2).idct(block);
}

pub(crate) fn kernels(_: Supported) -> Kernels {
    // SAFETY: every CPU runs scalar code.
    unsafe { Kernels::unfused::<scalar::Scalar>() }
}
