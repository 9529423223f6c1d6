//! Signalling and forced updating in H.263.

use core::ffi::c_int;
use core::{mem, slice};

use idct_core::annex_w::Edition;
use idct_core::h263::{self, ForcedUpdate, SignalError};

use crate::kernels::{IDCT_ALGORITHM_ANNEX_W, IDCT_ALGORITHM_ANNEX_W_PUBLISHED};
use crate::status::*;

/// Writes the PSUPP octets, without their PEI bits, with which an H.263 picture signals
/// `IDCT_ALGORITHM_ANNEX_W` or `IDCT_ALGORITHM_ANNEX_W_PUBLISHED` (W.2).
///
/// If the published edition's octets come last, Annex L wants the do-nothing function, 0x10,
/// after them. That is left to the encoder.
///
/// Returns the number of octets, which is 1 or 2, or else `IDCT_ERROR_NULL_POINTER` or
/// `IDCT_ERROR_NOT_ANNEX_W`.
/// cbindgen:ptrs-as-arrays=[[psupp;2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_h263_write_signal(psupp: *mut u8, algorithm: u32) -> i32 {
    let octets = h263::signal(match algorithm {
        _ if psupp.is_null() => return IDCT_ERROR_NULL_POINTER,
        IDCT_ALGORITHM_ANNEX_W => Edition::Draft,
        IDCT_ALGORITHM_ANNEX_W_PUBLISHED => Edition::Published,
        _ => return IDCT_ERROR_NOT_ANNEX_W,
    });
    // SAFETY: the C caller vouches for 2 octets, and no signal is longer.
    unsafe { psupp.copy_from_nonoverlapping(octets.as_ptr(), octets.len()) };
    octets.len() as i32
}

/// Chooses a decoder's IDCT from the `size` PSUPP octets of an H.263 picture (W.4), skipping other
/// functions. Set `*algorithm` to the decoder's usual `IDCT_ALGORITHM_*` first: only a signal
/// replaces it. With a size of 0, `psupp` may be null.
///
/// Returns 1 if an IDCT is signalled and 0 if not, or else `IDCT_ERROR_NULL_POINTER` or an
/// `IDCT_ERROR_SIGNAL_*`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_h263_parse_signal(
    algorithm: *mut u32,
    psupp: *const u8,
    size: usize,
) -> i32 {
    if algorithm.is_null() || (psupp.is_null() && size > 0) {
        return IDCT_ERROR_NULL_POINTER;
    }
    let octets = match size {
        0 => &[],
        // SAFETY: the C caller vouches for `size` octets.
        _ => unsafe { slice::from_raw_parts(psupp, size) },
    };
    let signalled = match h263::parse(octets) {
        Ok(None) => return 0,
        Ok(Some(Edition::Draft)) => IDCT_ALGORITHM_ANNEX_W,
        Ok(Some(Edition::Published)) => IDCT_ALGORITHM_ANNEX_W_PUBLISHED,
        Err(SignalError::Truncated { .. }) => return IDCT_ERROR_SIGNAL_TRUNCATED,
        Err(SignalError::BothEditions) => return IDCT_ERROR_SIGNAL_CONFLICT,
        Err(_) => return IDCT_ERROR_SIGNAL_RESERVED,
    };
    // SAFETY: the C caller vouches for the pointer.
    unsafe { algorithm.write(signalled) };
    1
}

/// Forced updating in an H.263 encoder (W.3): returns 1 if a macroblock must be INTRA the next time
/// it carries coefficients, and 0 if not. That is once in 132 times, or never if `signalled` is
/// not 0. Keep a `count` for each macroblock: start at 0, and update it by `idct_h263_count_coding`.
#[unsafe(no_mangle)]
pub extern "C" fn idct_h263_intra_is_due(count: u8, signalled: c_int) -> c_int {
    forced_update(count).intra_is_due(signalled != 0).into()
}

/// Returns a macroblock's `count` after a coding that carries coefficients. `intra` is 0 unless
/// that coding is INTRA.
#[unsafe(no_mangle)]
pub extern "C" fn idct_h263_count_coding(count: u8, intra: c_int) -> u8 {
    let mut update = forced_update(count);
    update.record(intra != 0);
    // SAFETY: `ForcedUpdate` is a transparent `u8`.
    unsafe { mem::transmute::<ForcedUpdate, u8>(update) }
}

fn forced_update(count: u8) -> ForcedUpdate {
    // SAFETY: `ForcedUpdate` is a transparent `u8`, valid at every value.
    unsafe { mem::transmute::<u8, ForcedUpdate>(count) }
}
