//! 8x8 inverse DCT kernels, and the ISO/IEC 23002-1 procedure that judges them.

#![no_std]

#[cfg(feature = "conformance")]
extern crate alloc;
#[cfg(test)]
extern crate std;

#[macro_use]
mod array;

pub mod annex_w;
#[cfg(feature = "conformance")]
pub mod conformance;
mod cosines;
mod cpu;
pub mod fast;
pub mod h263;
pub mod ideal;
pub mod iso23002_2;
pub mod jpeg;
mod kernels;
pub mod matrix;
mod simd;

pub use cpu::{Isa, UnsupportedIsa};
pub use kernels::{Algorithm, Kernels, RawKernels};

/// An 8x8 block of coefficients or samples, row-major.
pub type Block = [i16; 64];

/// A block wide enough for bit depths above 12.
pub type WideBlock = [i32; 64];
