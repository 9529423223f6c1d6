//! One vector trait, a thin module for each instruction set, and the questions about the CPU.
//!
//! A target that turns its vector unit off, as a kernel's does, gets the portable paths alone.

/// Implements methods of [`Vector`] that are one instruction on two vectors.
macro_rules! instructions {
    ($($method:ident = $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            // SAFETY: holding a vector proves that the CPU supports it.
            Self::new(unsafe { $instruction(self.0, other.0) })
        }
    )*};
}

mod cpu;
mod hints;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub(crate) mod neon;
pub(crate) mod reals;
mod vector;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod x86;

pub(crate) use cpu::Supported;
#[cfg(feature = "conformance")]
pub use cpu::vectorised;
pub use cpu::{Isa, UnsupportedIsa};
pub(crate) use hints::{cold, opaque, opaque_pointer, opaque_slice};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use vector::CROSSED_HIGH_WORDS;
pub(crate) use vector::{Table, Vector, both, fetch, words};
