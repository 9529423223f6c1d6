//! The matrix multiplier, at any setting.

use idct_core::Block;
use idct_core::matrix::{Multiplier, Rounding};

use crate::status::*;

/// Between its passes, the matrix multiplier truncates the magnitude.
pub const IDCT_ROUNDING_TOWARD_ZERO: u32 = 0;
/// Between its passes, the matrix multiplier truncates a two's complement number.
pub const IDCT_ROUNDING_FLOOR: u32 = 1;
/// Between its passes, the matrix multiplier rounds, halves away from zero.
pub const IDCT_ROUNDING_NEAREST: u32 = 2;

/// The IDCT as a matrix multiplier computes it, in place, with samples clipped to -256..255. A
/// matrix element has `c` bits. The rows come first, and an `IDCT_ROUNDING_*` cuts their results
/// to `b` bits, 11 of which are the sign and the integer part. `c` and `b` lie in 2..32.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_WORD_LENGTH` or
/// `IDCT_ERROR_UNKNOWN_ROUNDING`.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_matrix(block: *mut i16, c: u32, b: u32, rounding: u32) -> i32 {
    // SAFETY: the C caller vouches for the pointer.
    let block = unsafe { block.cast::<Block>().as_mut() };
    apply(Multiplier::idct, block, c, b, rounding)
}

/// The forward DCT of the same multiplier as in `idct_matrix`, in place, with coefficients clipped
/// to -2048..2047. It returns the same statuses.
/// cbindgen:ptrs-as-arrays=[[block;64]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_matrix_forward(
    block: *mut i16,
    c: u32,
    b: u32,
    rounding: u32,
) -> i32 {
    // SAFETY: the C caller vouches for the pointer.
    let block = unsafe { block.cast::<Block>().as_mut() };
    apply(Multiplier::fdct, block, c, b, rounding)
}

#[inline(never)]
fn apply(
    transform: fn(&Multiplier, &mut Block),
    block: Option<&mut Block>,
    c: u32,
    b: u32,
    rounding: u32,
) -> i32 {
    let Some(block) = block else {
        return IDCT_ERROR_NULL_POINTER;
    };
    let rounding = match rounding {
        IDCT_ROUNDING_TOWARD_ZERO => Rounding::TowardZero,
        IDCT_ROUNDING_FLOOR => Rounding::Floor,
        IDCT_ROUNDING_NEAREST => Rounding::Nearest,
        _ => return IDCT_ERROR_UNKNOWN_ROUNDING,
    };
    let Ok(multiplier) = Multiplier::new(c, b, rounding) else {
        return IDCT_ERROR_WORD_LENGTH;
    };
    transform(&multiplier, block);
    IDCT_OK
}
