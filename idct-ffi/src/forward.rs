//! Kernels that are bit-exact with another project's forward DCT.

use core::array::from_fn;
use core::mem::transmute;

use idct_core::{ForwardKernels, LibjpegDivisors, LibjpegDivisors12};

use crate::dispatch::dispatch;
use crate::kernels::{fill, on};
use crate::status::*;

/// The forward DCT of FFmpeg's ProRes and 10-bit DNxHR encoders, `ff_jpeg_fdct_islow_10`, in place.
/// The coefficients are 4 times those of the DCT. They are FFmpeg's for samples in -1024..1023.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_forward10(block: *mut i16) {
    dispatch!(ForwardKernels::best(), ffmpeg_forward10(block: *mut i16))
}

/// A block of FFmpeg's 10-bit DNxHR encoder, in place: `idct_ffmpeg_forward10`, and then its
/// quantiser. Returns the zigzag index of the last coefficient that is not 0, or 0 if there is none.
///
/// The DC G becomes `(G + 2) >> 2`. Any other G becomes `sign(G) * max((|G| * m + bias) >> shift, 0)`,
/// where m is its multiplier, in natural order. The sum wraps at 32 bits, the magnitude saturates at
/// 32767, and a shift above 31 counts as 31. For the profiles HQX and 444, pass 256 times the
/// encoder's `intra_quant_bias` and a shift of 16; FFmpeg departs from this formula once that bias
/// reaches 256. For 10-bit DNxHD, pass 0 and 18.
/// cbindgen:ptrs-as-arrays=[[block;64],[multipliers;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_ffmpeg_forward10_quantise(
    block: *mut i16,
    multipliers: *const i32,
    bias: i32,
    shift: u32,
) -> i32 {
    dispatch!(ForwardKernels::best(), ffmpeg_forward10_quantise(
        block: *mut i16, multipliers: *const i32, bias: i32, shift: u32
    ) -> i32)
}

/// A quantisation table that `idct_libjpeg_divisors_init` has prepared. It may be copied and shared
/// between threads. Its size is final, but its contents may change between releases.
#[repr(C)]
pub struct IdctLibjpegDivisors {
    /// Not for the caller.
    pub opaque: [i16; 256],
}

const _: () = assert!(size_of::<IdctLibjpegDivisors>() == size_of::<LibjpegDivisors>());
const _: () = assert!(align_of::<IdctLibjpegDivisors>() == align_of::<LibjpegDivisors>());

/// Prepares 64 quantisers, in natural order, for `idct_libjpeg_islow_forward`.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER` or `IDCT_ERROR_QUANTISER`.
/// cbindgen:ptrs-as-arrays=[[quantisers;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_divisors_init(
    divisors: *mut IdctLibjpegDivisors,
    quantisers: *const u16,
) -> i32 {
    // SAFETY: the C caller vouches for the pointers, and the two types of table have one layout.
    unsafe { prepare(divisors.cast(), quantisers, LibjpegDivisors::new) }
}

/// A block of libjpeg-turbo's default encoder: subtracts 128 from 8 rows of 8 samples, transforms
/// and quantises. The coefficients are in natural order, and are libjpeg-turbo's for any samples.
/// cbindgen:ptrs-as-arrays=[[coefficients;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_forward(
    coefficients: *mut i16,
    source: *const u8,
    stride: isize,
    divisors: *const IdctLibjpegDivisors,
) {
    let divisors = divisors.cast();
    dispatch!(ForwardKernels::best(), libjpeg_islow_forward(
        coefficients: *mut i16, source: *const u8, stride: isize, divisors: *const LibjpegDivisors
    ))
}

/// `idct_libjpeg_islow_forward` for `count` blocks side by side, as in libjpeg. Row y of the first
/// block starts at `rows[y] + column`. It writes `64 * count` coefficients.
/// cbindgen:ptrs-as-arrays=[[rows;8]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_forward_rows(
    coefficients: *mut i16,
    rows: *const *const u8,
    column: usize,
    count: usize,
    divisors: *const IdctLibjpegDivisors,
) {
    let divisors = divisors.cast();
    dispatch!(ForwardKernels::best(), libjpeg_islow_forward_rows(
        coefficients: *mut i16, rows: *const *const u8, column: usize, count: usize,
        divisors: *const LibjpegDivisors
    ))
}

/// `IdctLibjpegDivisors` for 12-bit samples, which `idct_libjpeg_divisors12_init` prepares.
#[repr(C)]
pub struct IdctLibjpegDivisors12 {
    /// Not for the caller.
    pub opaque: [f32; 64],
}

const _: () = assert!(size_of::<IdctLibjpegDivisors12>() == size_of::<LibjpegDivisors12>());
const _: () = assert!(align_of::<IdctLibjpegDivisors12>() == align_of::<LibjpegDivisors12>());

/// Prepares 64 quantisers, in natural order, for `idct_libjpeg_islow_forward12`. None may be 0.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER` or `IDCT_ERROR_QUANTISER`.
/// cbindgen:ptrs-as-arrays=[[quantisers;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_divisors12_init(
    divisors: *mut IdctLibjpegDivisors12,
    quantisers: *const u16,
) -> i32 {
    // SAFETY: the C caller vouches for the pointers, and the two types of table have one layout.
    unsafe { prepare(divisors.cast(), quantisers, LibjpegDivisors12::new) }
}

/// `idct_libjpeg_islow_forward` for libjpeg-turbo 3's 12-bit encoder: subtracts 2048. A sample above
/// 4095 counts as 4095. The stride counts samples.
/// cbindgen:ptrs-as-arrays=[[coefficients;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_forward12(
    coefficients: *mut i16,
    source: *const u16,
    stride: isize,
    divisors: *const IdctLibjpegDivisors12,
) {
    let rows: [_; 8] = from_fn(|y| source.wrapping_offset(y as isize * stride));
    // SAFETY: the C caller vouches for the pointers.
    unsafe { idct_libjpeg_islow_forward12_rows(coefficients, rows.as_ptr(), 0, 1, divisors) }
}

/// `idct_libjpeg_islow_forward12` for `count` blocks side by side, as in libjpeg. Row y of the first
/// block starts at `rows[y] + column`. It writes `64 * count` coefficients.
/// cbindgen:ptrs-as-arrays=[[rows;8]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_libjpeg_islow_forward12_rows(
    coefficients: *mut i16,
    rows: *const *const u16,
    column: usize,
    count: usize,
    divisors: *const IdctLibjpegDivisors12,
) {
    let divisors = divisors.cast();
    dispatch!(ForwardKernels::best(), libjpeg_islow_forward12_rows(
        coefficients: *mut i16, rows: *const *const u16, column: usize, count: usize,
        divisors: *const LibjpegDivisors12
    ))
}

/// # Safety
/// Each pointer must be null or valid.
unsafe fn prepare<T>(
    divisors: *mut T,
    quantisers: *const u16,
    new: fn(&[u16; 64]) -> Option<T>,
) -> i32 {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        let quantisers = quantisers.cast::<[u16; 64]>().as_ref().ok_or(IDCT_ERROR_NULL_POINTER);
        fill(divisors, quantisers.and_then(|table| new(table).ok_or(IDCT_ERROR_QUANTISER)))
    }
}

/// Function pointers to three of the forward twins. This layout is final.
#[repr(C)]
pub struct IdctForwardKernels {
    /// Called like `idct_ffmpeg_forward10`.
    pub ffmpeg_forward10: unsafe extern "C" fn(block: *mut i16),
    /// Called like `idct_libjpeg_islow_forward`.
    pub libjpeg_islow_forward: unsafe extern "C" fn(
        coefficients: *mut i16,
        source: *const u8,
        stride: isize,
        divisors: *const IdctLibjpegDivisors,
    ),
    /// Called like `idct_libjpeg_islow_forward_rows`.
    pub libjpeg_islow_forward_rows: unsafe extern "C" fn(
        coefficients: *mut i16,
        rows: *const *const u8,
        column: usize,
        count: usize,
        divisors: *const IdctLibjpegDivisors,
    ),
}

/// Fills `kernels` with the entry points for an `IDCT_ISA_*`, with no dispatch in front.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ISA` or
/// `IDCT_ERROR_UNSUPPORTED_ISA`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_forward_kernels_init(
    kernels: *mut IdctForwardKernels,
    isa: u32,
) -> i32 {
    let table = on(isa, ForwardKernels::best, ForwardKernels::new).map(|kernels| {
        let raw = kernels.raw();
        #[expect(clippy::missing_transmute_annotations, reason = "the fields state the types")]
        // SAFETY: the types differ only in what a pointer points to, so they share an ABI.
        unsafe {
            IdctForwardKernels {
                ffmpeg_forward10: raw.ffmpeg_forward10,
                libjpeg_islow_forward: transmute(raw.libjpeg_islow_forward),
                libjpeg_islow_forward_rows: transmute(raw.libjpeg_islow_forward_rows),
            }
        }
    });
    // SAFETY: the C caller vouches for the pointer.
    unsafe { fill(kernels, table) }
}
