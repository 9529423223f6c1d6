//! Result codes. Their numbers are fixed.

use core::ffi::c_char;

/// Success. Errors are negative, and a function that returns one has written nothing.
pub const IDCT_OK: i32 = 0;
/// A pointer is null.
pub const IDCT_ERROR_NULL_POINTER: i32 = -1;
/// The number is no `IDCT_ALGORITHM_*`.
pub const IDCT_ERROR_UNKNOWN_ALGORITHM: i32 = -2;
/// The number is no `IDCT_ISA_*`.
pub const IDCT_ERROR_UNKNOWN_ISA: i32 = -3;
/// This CPU lacks the instruction set.
pub const IDCT_ERROR_UNSUPPORTED_ISA: i32 = -4;
/// A word length of the matrix multiplier is outside 2..32.
pub const IDCT_ERROR_WORD_LENGTH: i32 = -5;
/// The number is no `IDCT_ROUNDING_*`.
pub const IDCT_ERROR_UNKNOWN_ROUNDING: i32 = -6;
/// H.263 can signal no IDCT but that of Annex W.
pub const IDCT_ERROR_NOT_ANNEX_W: i32 = -7;
/// The PSUPP octets end inside a function.
pub const IDCT_ERROR_SIGNAL_TRUNCATED: i32 = -8;
/// The PSUPP octets signal an IDCT with a reserved number or size.
pub const IDCT_ERROR_SIGNAL_RESERVED: i32 = -9;
/// The PSUPP octets signal two different IDCTs.
pub const IDCT_ERROR_SIGNAL_CONFLICT: i32 = -10;
/// A quantiser is outside 1..8191, or for 12-bit samples is 0.
pub const IDCT_ERROR_QUANTISER: i32 = -11;

/// Describes `IDCT_OK` or an `IDCT_ERROR_*` in English. The string is static and never null.
#[unsafe(no_mangle)]
pub extern "C" fn idct_strerror(status: i32) -> *const c_char {
    match status {
        IDCT_OK => c"success",
        IDCT_ERROR_NULL_POINTER => c"a pointer is null",
        IDCT_ERROR_UNKNOWN_ALGORITHM => c"the algorithm is no IDCT_ALGORITHM_* of this library",
        IDCT_ERROR_UNKNOWN_ISA => c"the instruction set is no IDCT_ISA_* of this library",
        IDCT_ERROR_UNSUPPORTED_ISA => c"this CPU lacks the instruction set",
        IDCT_ERROR_WORD_LENGTH => c"a word length is outside 2..32",
        IDCT_ERROR_UNKNOWN_ROUNDING => c"the rounding is no IDCT_ROUNDING_* of this library",
        IDCT_ERROR_NOT_ANNEX_W => c"H.263 can signal no IDCT but that of Annex W",
        IDCT_ERROR_SIGNAL_TRUNCATED => c"a PSUPP function is truncated",
        IDCT_ERROR_SIGNAL_RESERVED => c"the IDCT signal has a reserved number or size",
        IDCT_ERROR_SIGNAL_CONFLICT => c"two different IDCTs are signalled",
        IDCT_ERROR_QUANTISER => c"a quantiser is outside 1..8191, or for 12-bit samples is 0",
        _ => c"unknown status",
    }
    .as_ptr()
}
