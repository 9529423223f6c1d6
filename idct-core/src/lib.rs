//! 8x8 inverse DCT kernels for image and video codecs, and the ISO/IEC 23002-1 procedure that
//! tests an inverse DCT's accuracy.
//!
//! ```toml
//! [dependencies]
//! idct-core = { path = "path/to/the/checkout/idct-core" }
//! ```
//!
//! The crate is `no_std`, and builds with Rust 1.89 or later. Its one feature, `conformance`, holds
//! the test procedure, and needs an allocator and serde. A codec that only runs the kernels can
//! leave both out with `default-features = false`.
//!
//! - A [`Block`] is 64 coefficients or samples, row by row.
//! - An [`Algorithm`] names one IDCT. Its output is the same on every CPU, and in every release.
//! - [`Kernels`] are an algorithm's functions, chosen for this CPU's vector instructions.
//!
//! # Decode video
//!
//! [`fast`] passes all of ISO/IEC 23002-1, and no input makes it wrap.
//!
//! ```
//! use idct_core::{Algorithm, Kernels};
//!
//! let kernels = Kernels::best(Algorithm::Fast);
//! let (mut block, mut pixels) = ([0; 64], [0; 64]);
//! block[0] = 800;
//! kernels.put(&mut pixels, 8, &block);
//! assert_eq!(pixels, [100; 64]);
//! ```
//!
//! # Keep a decoder's output unchanged
//!
//! A *twin* is bit-exact with another project's IDCT: FFmpeg's or libjpeg-turbo's.
//! [`Algorithm::TWINS`] lists them, and [`DequantisingKernels`] has those for JPEG and ProRes.
//!
//! ```
//! use idct_core::{Algorithm, Kernels};
//!
//! let kernels = Kernels::best(Algorithm::FfmpegSimple10);
//! let (mut block, mut pixels) = ([0; 64], [0_u16; 64]);
//! block[0] = 8000;
//! kernels.put16(&mut pixels, 8, &block);
//! assert_eq!(pixels, [1000; 64]);
//! ```
//!
//! # Encode and decode JPEG
//!
//! [`jpeg`] adds the quantisers and the level shift, for 8-bit and 12-bit samples.
//!
//! ```
//! use idct_core::jpeg;
//!
//! let (quantisers, mut pixels) = ([16; 64], [0; 64]);
//! let coefficients = jpeg::forward(&[200; 64], 8, &quantisers);
//! jpeg::put(&mut pixels, 8, &coefficients, &quantisers);
//! assert_eq!(pixels, [200; 64]);
//! ```
//!
//! # Test your own IDCT
//!
//! The `conformance` module runs a standard's tests on a closure. They take up to six million
//! blocks, so turn optimisation on.
//!
//! ```
//! # #[cfg(feature = "conformance")] {
//! use idct_core::conformance::{Profile, check};
//!
//! # let my_idct = idct_core::annex_w::idct;
//! let profile = Profile::builtin("h263").unwrap();
//! let outcome = check(&profile, |block: &mut [i16; 64]| my_idct(block));
//! assert!(outcome.passed(), "{outcome}");
//! # }
//! ```
//!
//! # Compute a reference
//!
//! [`ideal`] is the exact transform in both directions. [`annex_w`], [`iso23002_2`] and [`matrix`]
//! are IDCTs that a standard or a paper defines bit for bit, and [`h263`] signals Annex W's.
//!
//! ```
//! let mut block = [10; 64];
//! idct_core::ideal::fdct(&mut block);
//! assert_eq!(block[..2], [80, 0]);
//! idct_core::ideal::idct(&mut block);
//! assert_eq!(block, [10; 64]);
//! ```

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
pub use transforms::forward::{LibjpegDivisors, LibjpegDivisors12};
pub use transforms::{Algorithm, annex_w, fast, ideal, iso23002_2, matrix};

/// An 8x8 block of coefficients or samples, row-major.
pub type Block = [i16; 64];

/// A block wide enough for bit depths above 12.
pub type WideBlock = [i32; 64];
