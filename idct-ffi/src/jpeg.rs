//! JPEG's transforms.

use idct_core::{Block, jpeg};

use crate::dispatch::dispatch;

/// Decodes a block of an 8-bit JPEG: multiplies the 64 coefficients by the 64 quantisers,
/// transforms, adds 128, and stores 8 rows of 8 samples, clamped to 0..255. Coefficients and
/// quantisers are row-major, not in zigzag order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_jpeg_put(
    dest: *mut u8,
    stride: isize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    dispatch!(jpeg::best_put() => (
        dest: *mut u8, stride: isize, coefficients: *const i16, quantisers: *const u16
    ))
}

/// `idct_jpeg_put` for a 12-bit JPEG: adds 2048, and clamps to 0..4095. The stride counts samples,
/// not bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_jpeg_put12(
    dest: *mut u16,
    stride: isize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    // SAFETY: the C caller vouches for the pointers.
    unsafe { jpeg::put12_raw(dest, stride, &*coefficients.cast(), &*quantisers.cast()) }
}

/// Encodes a block of an 8-bit JPEG: subtracts 128 from 8 rows of 8 samples, applies the forward
/// DCT, divides by the 64 quantisers, and stores 64 coefficients, rounded to nearest. A quantiser
/// of 0 counts as 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_jpeg_forward(
    coefficients: *mut i16,
    source: *const u8,
    stride: isize,
    quantisers: *const u16,
) {
    // SAFETY: the C caller vouches for the pointers.
    unsafe {
        let block = jpeg::forward_raw(source, stride, &*quantisers.cast());
        coefficients.cast::<Block>().write(block);
    }
}

/// `idct_jpeg_forward` for a 12-bit JPEG: subtracts 2048. A sample above 4095 counts as 4095. The
/// stride counts samples, not bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_jpeg_forward12(
    coefficients: *mut i16,
    source: *const u16,
    stride: isize,
    quantisers: *const u16,
) {
    // SAFETY: the C caller vouches for the pointers.
    unsafe {
        let block = jpeg::forward12_raw(source, stride, &*quantisers.cast());
        coefficients.cast::<Block>().write(block);
    }
}
