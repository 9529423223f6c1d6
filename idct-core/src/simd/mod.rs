//! Vectors, and the questions about the CPU that runs them.

/// Implements methods of [`Vector`] that are one intrinsic on two vectors.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! lanewise {
    ($($method:ident => $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            // SAFETY: `self` exists, so the CPU has its instructions.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

mod cpu;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

pub(crate) use cpu::Supported;
pub use cpu::{Isa, UnsupportedIsa};
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) use vector::*;
