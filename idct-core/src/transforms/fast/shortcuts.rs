//! The entry points that small decoders would otherwise need glue for.

use super::{COLUMNS, HALF_SAMPLE, PATHS, ROWS};
use crate::Block;
use crate::transforms::output::checked_stride;

/// Stores the samples plus 128, clamped to 0..=255, for a JPEG decoder that has already dequantised.
///
/// # Panics
/// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
pub fn put_shifted(dest: &mut [u8], stride: usize, block: &Block) {
    let (stride, dest) = (checked_stride(dest.len(), stride), dest.as_mut_ptr());
    // SAFETY: the path was chosen for this CPU, all rows lie in `dest`, the block is only read.
    unsafe {
        put_dc_raw(dest, stride, 8 * 128);
        (PATHS.best().add)(dest, stride, block.as_ptr().cast_mut())
    }
}

/// What [`Kernels::put`](crate::Kernels::put) gives for a block with only this DC.
///
/// # Panics
/// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
#[inline]
pub fn put_dc(dest: &mut [u8], stride: usize, dc: i16) {
    let stride = checked_stride(dest.len(), stride);
    // SAFETY: all rows lie in `dest`.
    unsafe { put_dc_raw(dest.as_mut_ptr(), stride, dc) }
}

/// What [`Kernels::add`](crate::Kernels::add) gives for a block with only this DC.
///
/// # Panics
/// If `dest` is shorter than `7 * stride + 8`, or `stride` is below 8.
#[inline]
pub fn add_dc(dest: &mut [u8], stride: usize, dc: i16) {
    let stride = checked_stride(dest.len(), stride);
    // SAFETY: all rows lie in `dest`.
    unsafe { add_dc_raw(dest.as_mut_ptr(), stride, dc) }
}

/// [`put_dc`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 pixels, `stride` apart from `dest` on, must be writable.
#[inline]
pub unsafe fn put_dc_raw(dest: *mut u8, stride: isize, dc: i16) {
    let row = u64::from(saturated(sample(dc))) * 0x0101_0101_0101_0101;
    for y in 0..8 {
        // SAFETY: the caller vouches for the rows.
        unsafe { dest.offset(y * stride).cast::<u64>().write_unaligned(row) }
    }
}

/// [`add_dc`] with a stride that may be negative.
///
/// # Safety
/// 8 rows of 8 pixels, `stride` apart from `dest` on, must be readable and writable.
#[inline]
pub unsafe fn add_dc_raw(dest: *mut u8, stride: isize, dc: i16) {
    // One of the two is 0, and the pixels stay bytes.
    let (up, down) = (saturated(sample(dc)), saturated(-sample(dc)));
    for y in 0..8 {
        // SAFETY: the caller vouches for the rows.
        for pixel in unsafe { &mut *dest.offset(y * stride).cast::<[u8; 8]>() } {
            *pixel = pixel.saturating_add(up).saturating_sub(down);
        }
    }
}

/// Every sample of a block with only this DC. The first pass rounds nothing away.
#[inline(always)]
fn sample(dc: i16) -> i64 {
    let middle = i32::from(dc) * (COLUMNS.weights[0][0] >> COLUMNS.shift) + HALF_SAMPLE;
    (i64::from(middle) * i64::from(ROWS.weights[0][0])) >> ROWS.shift
}

#[inline(always)]
fn saturated(sample: i64) -> u8 {
    sample.clamp(0, 255) as u8
}
