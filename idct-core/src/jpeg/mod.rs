//! JPEG's transforms (T.81, A.3) for 8-bit and 12-bit samples.
//!
//! Blocks and tables are row-major, not zigzag. Strides count samples.
//!
//! Decoding is within 1 of the ideal wherever the dequantised coefficients fit 12 bits, or 16 bits
//! for 12-bit samples. On any other data the samples saturate; nothing wraps. Encoding is exact:
//! the ideal coefficient over its quantiser, rounded to nearest with halves away from zero.
//!
//! ```
//! use idct_core::jpeg;
//!
//! let quantisers = [16; 64];
//! let coefficients = jpeg::forward(&[200; 64], 8, &quantisers);
//! let mut samples = [0; 64];
//! jpeg::put(&mut samples, 8, &coefficients, &quantisers);
//! assert_eq!(samples, [200; 64]);
//! ```

pub(crate) mod decode;

use crate::Block;
use crate::simd::{Isa, Supported, UnsupportedIsa};
use crate::transforms::entry_points::DequantisingPut;
use crate::transforms::ideal::{Quantised, Sample};
use crate::transforms::output::checked_stride;

/// A quantisation table, row-major.
pub type Quantisers = [u16; 64];

/// Dequantises, transforms, adds 128 and stores the samples, clamped to 0..=255.
///
/// # Panics
/// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
pub fn put(dest: &mut [u8], stride: usize, coefficients: &Block, quantisers: &Quantisers) {
    let stride = checked_stride(dest.len(), stride);
    // SAFETY: all rows lie in `dest`.
    unsafe { put_raw(dest.as_mut_ptr(), stride, coefficients, quantisers) }
}

/// Dequantises, transforms, adds 2048 and stores the samples, clamped to 0..=4095.
///
/// # Panics
/// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
pub fn put12(dest: &mut [u16], stride: usize, coefficients: &Block, quantisers: &Quantisers) {
    let stride = checked_stride(dest.len(), stride);
    // SAFETY: all rows lie in `dest`.
    unsafe { put12_raw(dest.as_mut_ptr(), stride, coefficients, quantisers) }
}

/// Subtracts 128, transforms and quantises. A quantiser of 0 counts as 1.
///
/// # Panics
/// If `source` is shorter than `7 * stride + 8`, or `stride` is below 8.
pub fn forward(source: &[u8], stride: usize, quantisers: &Quantisers) -> Block {
    let stride = checked_stride(source.len(), stride);
    // SAFETY: all rows lie in `source`.
    unsafe { forward_raw(source.as_ptr(), stride, quantisers) }
}

/// Subtracts 2048, transforms and quantises. A quantiser of 0 counts as 1, and a sample above
/// 4095 as 4095.
///
/// # Panics
/// If `source` is shorter than `7 * stride + 8`, or `stride` is below 8.
pub fn forward12(source: &[u16], stride: usize, quantisers: &Quantisers) -> Block {
    let stride = checked_stride(source.len(), stride);
    // SAFETY: all rows lie in `source`.
    unsafe { forward12_raw(source.as_ptr(), stride, quantisers) }
}

/// [`put`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `dest` on, must be writable.
#[inline]
pub unsafe fn put_raw(dest: *mut u8, stride: isize, coefficients: &Block, quantisers: &Quantisers) {
    // SAFETY: the caller vouches for the rows.
    unsafe { decode::PUT.best()(dest, stride, coefficients.as_ptr(), quantisers.as_ptr()) }
}

/// The path that [`put_raw`] looks up on every call, so that the C library can keep it.
#[doc(hidden)]
pub fn best_put() -> DequantisingPut {
    decode::PUT.best()
}

/// The path of [`put_raw`] for one instruction set, so that the benchmark can time each.
#[doc(hidden)]
pub fn put_on(isa: Isa) -> Result<DequantisingPut, UnsupportedIsa> {
    Ok(decode::PUT.on(Supported::new(isa)?).entries)
}

/// [`put12`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `dest` on, must be writable.
pub unsafe fn put12_raw(
    dest: *mut u16,
    stride: isize,
    coefficients: &Block,
    quantisers: &Quantisers,
) {
    // SAFETY: the caller vouches for the rows.
    unsafe {
        decode::PUT12.best()(dest.cast(), 2 * stride, coefficients.as_ptr(), quantisers.as_ptr())
    }
}

/// [`forward`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `source` on, must be readable.
pub unsafe fn forward_raw(source: *const u8, stride: isize, quantisers: &Quantisers) -> Block {
    // SAFETY: the caller vouches for the rows.
    unsafe { encode(source, stride, quantisers) }
}

/// [`forward12`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `source` on, must be readable.
pub unsafe fn forward12_raw(source: *const u16, stride: isize, quantisers: &Quantisers) -> Block {
    // SAFETY: the caller vouches for the rows.
    unsafe { encode(source, stride, quantisers) }
}

/// # Safety
/// 8 rows of 8 samples, `stride` apart from `source` on, must be readable.
#[inline(always)]
unsafe fn encode<S: Sample>(source: *const S, stride: isize, quantisers: &Quantisers) -> Block {
    // SAFETY: the caller vouches for the rows.
    let row = |y: usize| unsafe { source.offset(y as isize * stride).cast::<[S; 8]>().read() };
    Quantised { samples: &core::array::from_fn(row), quantisers }.coefficients(Supported::best())
}
