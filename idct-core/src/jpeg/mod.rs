//! JPEG's transforms (T.81, A.3) for 8-bit and 12-bit samples.
//!
//! Blocks and tables are row-major, not zigzag. Strides count samples.

use crate::kernels::checked_stride;
use crate::{Block, fast};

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
pub unsafe fn put_raw(dest: *mut u8, stride: isize, coefficients: &Block, quantisers: &Quantisers) {
    for (i, sample) in decode(coefficients, quantisers, 128)
        .into_iter()
        .enumerate()
    {
        // SAFETY: the caller vouches for the rows.
        unsafe { dest.offset(offset(i, stride)).write(sample as u8) }
    }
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
    for (i, sample) in decode(coefficients, quantisers, 2048)
        .into_iter()
        .enumerate()
    {
        // SAFETY: the caller vouches for the rows.
        unsafe { dest.offset(offset(i, stride)).write(sample as u16) }
    }
}

/// [`forward`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `source` on, must be readable.
pub unsafe fn forward_raw(source: *const u8, stride: isize, quantisers: &Quantisers) -> Block {
    // SAFETY: the caller vouches for the rows.
    let sample = |i| unsafe { source.offset(offset(i, stride)).read() };
    encode(|i| i64::from(sample(i)) - 128, quantisers)
}

/// [`forward12`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 samples, `stride` apart from `source` on, must be readable.
pub unsafe fn forward12_raw(source: *const u16, stride: isize, quantisers: &Quantisers) -> Block {
    // SAFETY: the caller vouches for the rows.
    let sample = |i| unsafe { source.offset(offset(i, stride)).read() };
    encode(|i| i64::from(sample(i).min(4095)) - 2048, quantisers)
}

fn offset(index: usize, stride: isize) -> isize {
    (index / 8) as isize * stride + (index % 8) as isize
}

fn decode(coefficients: &Block, quantisers: &Quantisers, level: i64) -> [i64; 64] {
    let block = core::array::from_fn(|i| {
        (i64::from(coefficients[i]) * i64::from(quantisers[i])).clamp(-32768, 32767)
    });
    fast::transform(&block).map(|sample| (sample + level).clamp(0, 2 * level - 1))
}

fn encode(sample: impl Fn(usize) -> i64, quantisers: &Quantisers) -> Block {
    core::array::from_fn(|k| {
        let term = |i| sample(i) * fast::weight(k / 8, i / 8) * fast::weight(k % 8, i % 8);
        let sum: i64 = (0..64).map(term).sum();
        let divisor = i64::from(quantisers[k].max(1)) << 31;
        ((sum + sum.signum() * divisor / 2) / divisor) as i16
    })
}
