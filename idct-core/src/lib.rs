//! 8x8 inverse DCT kernels, and the ISO/IEC 23002-1 procedure that judges them.

#![no_std]
#![cfg_attr(
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon")
    )),
    allow(dead_code, unused_imports, unused_macros, reason = "this target has no vector paths")
)]

#[cfg(feature = "conformance")]
extern crate alloc;
#[cfg(test)]
extern crate self as idct_core;
#[cfg(test)]
extern crate std;

#[macro_use]
mod array;

#[cfg(feature = "conformance")]
pub mod conformance;
pub mod h263;
pub mod jpeg;
mod kernels;
mod simd;
mod transforms;

pub use kernels::{
    DequantisingKernels, ForwardKernels, Kernels, RawDequantisingKernels, RawForwardKernels,
};
pub use simd::{Isa, UnsupportedIsa};
pub use transforms::entry_points::RawKernels;
pub use transforms::forward::LibjpegDivisors;
pub use transforms::{Algorithm, annex_w, fast, ideal, iso23002_2, matrix};

/// An 8x8 block of coefficients or samples, row-major.
pub type Block = [i16; 64];

/// A block wide enough for bit depths above 12.
pub type WideBlock = [i32; 64];
