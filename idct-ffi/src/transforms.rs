//! One function for each transform, on the best instruction set of this CPU.

use idct_core::{fast, ideal};

use crate::dispatch::dispatch;

/// `idct_fast` under the name that `idct-runner check` looks for. Codecs have their own `idct`, so
/// the installed static library leaves it out.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[cfg(feature = "plugin")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct(block: *mut i16) {
    dispatch!(Fast.idct(block: *mut i16))
}

/// The IDCT for decoders: in place, with samples clipped to -256..255. It conforms to ISO/IEC
/// 23002-1, and is within 1 of the ideal on every block of coefficients in -2048..2047.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast(block: *mut i16) {
    dispatch!(Fast.idct(block: *mut i16))
}

/// `idct_fast`, then stores the samples in 8 rows of 8 pixels, clamped to 0..255. The block is
/// left unchanged; it is not const only so that the type is that of FFmpeg's `idct_put`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_put(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(Fast.put(dest: *mut u8, stride: isize, block: *mut i16))
}

/// `idct_fast`, then adds the samples to 8 rows of 8 pixels, clamped to 0..255. The block is left
/// unchanged; it is not const only so that the type is that of FFmpeg's `idct_add`.
///
/// With a stride whose magnitude is below 8, the rows overlap. A pixel that several rows share then
/// gets an unspecified value, which may differ between CPUs. A pixel of one row alone is right, and
/// nothing outside the rows is touched. The same holds for every put and add in this header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_add(dest: *mut u8, stride: isize, block: *mut i16) {
    dispatch!(Fast.add(dest: *mut u8, stride: isize, block: *mut i16))
}

/// What `idct_fast_put` gives for a block with only this DC, in a fraction of the time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_put_dc(dest: *mut u8, stride: isize, dc: i16) {
    // SAFETY: the C caller vouches for the rows.
    unsafe { fast::put_dc_raw(dest, stride, dc) }
}

/// What `idct_fast_add` gives for a block with only this DC, in a fraction of the time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_add_dc(dest: *mut u8, stride: isize, dc: i16) {
    // SAFETY: the C caller vouches for the rows.
    unsafe { fast::add_dc_raw(dest, stride, dc) }
}

/// Stores the samples of `idct_fast` plus 128 in 8 rows of 8 pixels, clamped to 0..255. It is for a
/// JPEG decoder that has already multiplied the coefficients by their quantisers.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_put_shifted(dest: *mut u8, stride: isize, block: *const i16) {
    // SAFETY: the C caller vouches for the pointers, and the block is only read.
    unsafe {
        fast::put_dc_raw(dest, stride, 8 * 128);
        idct_fast_add(dest, stride, block.cast_mut())
    }
}

/// `idct_fast` on `count` consecutive blocks. With a count of 0, `blocks` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_fast_batch(blocks: *mut i16, count: usize) {
    dispatch!(Fast.batch(blocks: *mut i16, count: usize))
}

/// The ideal IDCT, in place: the exact value of the formula, rounded to nearest with ties away
/// from zero, and clipped to -256..255.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ideal(block: *mut i16) {
    dispatch!(Ideal.idct(block: *mut i16))
}

/// The ideal forward DCT, in place: rounded like `idct_ideal`, and saturated to `int16_t`.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ideal_forward(block: *mut i16) {
    // SAFETY: the C caller vouches for the pointer.
    ideal::fdct(unsafe { &mut *block.cast() });
}

/// The fixed-point IDCT of H.263 Annex W as drafted, in place, with samples in -256..255. Like the
/// listing in the annex, it wraps on some large coefficients.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_annex_w(block: *mut i16) {
    dispatch!(AnnexW.idct(block: *mut i16))
}

/// `idct_annex_w` as published: a rotation adds its rounding term to a product of zero too.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_annex_w_published(block: *mut i16) {
    dispatch!(AnnexWPublished.idct(block: *mut i16))
}

/// The fixed-point IDCT of ISO/IEC 23002-2, in place, with samples clipped to -256..255.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_iso23002_2(block: *mut i16) {
    dispatch!(Iso23002_2.idct(block: *mut i16))
}

/// The IDCT of a matrix multiplier with 16-bit elements and 16 bits between its passes, in place,
/// with samples clipped to -256..255.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_tdc1010(block: *mut i16) {
    dispatch!(Tdc1010.idct(block: *mut i16))
}
