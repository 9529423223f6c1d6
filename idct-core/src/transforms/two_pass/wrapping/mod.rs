//! The arithmetic of [`Overflow::InSamples`](super::Overflow), in which `t` may outgrow a word.
//!
//! What usually fills that word is the DC of a very dark or bright block. Its share of `t` is a whole
//! number, so it skips the first pass and joins the sums of the second. Only hard edges then need a
//! wider `t`.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod narrow;
mod portable;
mod wide;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use narrow::WithNarrowMiddle;
pub(crate) use portable::InLongs;
pub(super) use wide::WithWideMiddle;

use super::TwoPass;
use crate::transforms::entry_points::Input;

/// What the second pass adds to its sums where the first leaves out the DC.
#[inline(always)]
pub(super) unsafe fn start_from_dc(kernel: &TwoPass, input: Input) -> i32 {
    // SAFETY: the caller vouches for the memory.
    let dc = unsafe { i32::from(input.block.read()) * i32::from(input.quantisers.read()) };
    dc.wrapping_mul(kernel.dc_weight()).wrapping_add(kernel.second.rounding)
}
