//! Kernels that are bit-exact with another project's IDCT.

use core::array::from_fn;

use idct_core::DequantisingKernels;

use crate::dispatch::dispatch;

/// Bit-exact with FFmpeg's default IDCT, `simple`, in place. Like FFmpeg's, it does not clip.
///
/// This and the other `idct_ffmpeg_*` and `idct_libjpeg_*` functions are twins: each has the type
/// and the output of its peer, but takes its coefficients in natural order.
///
/// An FFmpeg twin is bit-exact while the dequantised coefficients and the values between the two
/// passes fit 16 bits, and the sums fit 32. Beyond that, which takes a damaged stream, it may differ
/// from FFmpeg, even where FFmpeg's C and assembly agree with each other. On Arm it matches FFmpeg's
/// C, from which FFmpeg's own 8-bit NEON sometimes differs by 1.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple(block: *mut i16) {
    dispatch!(FfmpegSimple.idct(block: *mut i16))
}

/// `idct_fast_put`, but bit-exact with `idct_ffmpeg_simple`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple_put(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple.put(dest: *mut u8, stride: isize, block: *mut i16))
}

/// `idct_fast_add`, but bit-exact with `idct_ffmpeg_simple`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple_add(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple.add(dest: *mut u8, stride: isize, block: *mut i16))
}

/// Bit-exact with FFmpeg's 10-bit IDCT, in place and not clipped.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple10(block: *mut i16) {
    dispatch!(FfmpegSimple10.idct(block: *mut i16))
}

/// `idct_ffmpeg_simple10`, then stores the samples in 8 rows of 8 `uint16_t`, clamped to
/// 0..1023. The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple10_put(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple10.put(dest: *mut u8, stride: isize, block: *mut i16))
}

/// `idct_ffmpeg_simple10`, then adds the samples to 8 rows of 8 `uint16_t`, clamped to
/// 0..1023. The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple10_add(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple10.add(dest: *mut u8, stride: isize, block: *mut i16))
}

/// Bit-exact with FFmpeg's 12-bit IDCT in C, in place and not clipped. FFmpeg's x86 assembly gives
/// other bits; `-idct simple` chooses the C.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple12(block: *mut i16) {
    dispatch!(FfmpegSimple12.idct(block: *mut i16))
}

/// `idct_ffmpeg_simple12`, then stores the samples in 8 rows of 8 `uint16_t`, clamped to
/// 0..4095. The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple12_put(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple12.put(dest: *mut u8, stride: isize, block: *mut i16))
}

/// `idct_ffmpeg_simple12`, then adds the samples to 8 rows of 8 `uint16_t`, clamped to
/// 0..4095. The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_simple12_add(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(FfmpegSimple12.add(dest: *mut u8, stride: isize, block: *mut i16))
}

/// A block of FFmpeg's ProRes decoder at 10 bits: multiplies the 64 coefficients by the 64
/// quantisers, transforms, shifts the level, and stores 8 rows of 8 pixels, clamped to 4..1019.
/// The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_prores10_put(
    dest: *mut u16,
    stride: isize,
    block: *mut i16,
    quantisers: *const i16,
) {
    dispatch!(DequantisingKernels::best(), ffmpeg_prores10_put(
        dest: *mut u16, stride: isize, block: *mut i16, quantisers: *const i16
    ))
}

/// A block of FFmpeg's ProRes decoder at 12 bits: multiplies the 64 coefficients by the 64
/// quantisers, transforms, shifts the level, and stores 8 rows of 8 pixels, clamped to 4..4091.
/// The stride counts bytes. The block is left unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_prores12_put(
    dest: *mut u16,
    stride: isize,
    block: *mut i16,
    quantisers: *const i16,
) {
    dispatch!(DequantisingKernels::best(), ffmpeg_prores12_put(
        dest: *mut u16, stride: isize, block: *mut i16, quantisers: *const i16
    ))
}

/// `idct_jpeg_put`, but bit-exact with libjpeg-turbo's default IDCT, `islow`.
///
/// It is bit-exact within the limits given at `idct_ffmpeg_simple`, unless libjpeg-turbo's own code
/// overflows. Its C wraps once a sample leaves -512..511 before the level shift, and its x86 SIMD
/// can fail once a value between the passes reaches 16384 in magnitude. Its own encoder can make
/// such blocks, with quantisers of 200 or more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_put(
    dest: *mut u8,
    stride: isize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    dispatch!(DequantisingKernels::best(), libjpeg_islow_put(
        dest: *mut u8, stride: isize, coefficients: *const i16, quantisers: *const u16
    ))
}

/// `idct_libjpeg_islow_put` where row y starts at `rows[y] + column`, as in libjpeg.
/// cbindgen:ptrs-as-arrays=[[rows;8]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_put_rows(
    rows: *const *mut u8,
    column: usize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    dispatch!(DequantisingKernels::best(), libjpeg_islow_put_rows(
        rows: *const *mut u8, column: usize, coefficients: *const i16, quantisers: *const u16
    ))
}

/// `idct_jpeg_put12`, but bit-exact with libjpeg-turbo 3's default 12-bit IDCT, on any block. Like
/// that, it wraps a sample that leaves -8192..8191 before the level shift. The stride counts samples.
/// cbindgen:ptrs-as-arrays=[[coefficients;64],[quantisers;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_put12(
    dest: *mut u16,
    stride: isize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    let rows: [_; 8] = from_fn(|y| dest.wrapping_offset(y as isize * stride));
    // SAFETY: the C caller vouches for the pointers.
    unsafe { idct_libjpeg_islow_put12_rows(rows.as_ptr(), 0, coefficients, quantisers) }
}

/// `idct_libjpeg_islow_put12` where row y starts at `rows[y] + column`, as in libjpeg.
/// cbindgen:ptrs-as-arrays=[[rows;8],[coefficients;64],[quantisers;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_put12_rows(
    rows: *const *mut u16,
    column: usize,
    coefficients: *const i16,
    quantisers: *const u16,
) {
    dispatch!(DequantisingKernels::best(), libjpeg_islow_put12_rows(
        rows: *const *mut u16, column: usize, coefficients: *const i16, quantisers: *const u16
    ))
}
