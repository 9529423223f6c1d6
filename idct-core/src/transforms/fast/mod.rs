//! The fast IDCT: the same bits on every CPU, for every input.
//!
//! It passes all of ISO/IEC 23002-1. For every block of coefficients in -2048..=2047 each sample
//! is within 1 of the ideal. Beyond that range the error grows in proportion; nothing ever wraps.
//!
//! ```
//! let mut block = [0; 64];
//! block[0] = 80;
//! idct_core::fast::idct(&mut block);
//! assert_eq!(block, [10; 64]);
//! ```
//!
//! [`Kernels`](crate::Kernels) adds `put`, `add` and `batch`, and looks the CPU up only once.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod portable;
#[cfg(test)]
#[path = "tests/proof.rs"]
mod proof;
mod shortcuts;
mod two_rows_at_once;

#[cfg(all(test, target_arch = "x86_64"))]
#[path = "."]
mod model {
    use crate::simd::x86::model as vectors;
    #[allow(clippy::duplicate_mod, reason = "the very same source is the point")]
    #[allow(unused_unsafe, reason = "most of the model is safe")]
    pub(super) mod avx512;
}

pub(crate) use portable::WithoutVectors;
pub use shortcuts::{add_dc, add_dc_raw, put_dc, put_dc_raw, put_shifted};

use super::entry_points::Paths;
use super::output::Pixels;
use super::two_pass::{Kernel, Order, Overflow, Pass, TwoPass, two_pass_paths};
use crate::Block;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::simd::x86::avx512 as vectors;

/// The first pass, down the columns. It leaves 120 units to a sample, close to the most that lets
/// every block of 9-bit samples fit 16 bits.
const COLUMNS: Pass = Pass::scaled(15360, 10);

/// The second pass, along the rows. 120 * 8738 falls just short of 2^20, which sends halves toward
/// zero. Sparse blocks meet halves often, and rounding them all up makes a picture drift.
const ROWS: Pass = Pass::scaled(8738, 20).rounding_down();

/// Half a sample between the passes. Added to column 0, it rounds the second pass at no cost.
const HALF_SAMPLE: i32 = 60;

/// A value that saturates between the passes gives its row a sample of more than this magnitude.
#[cfg(any(test, target_arch = "x86_64"))]
const PEAK_WITHOUT_SATURATION: i16 = 271;

pub(crate) struct Fast;

impl Kernel for Fast {
    const DEFINITION: TwoPass = TwoPass {
        dequantises: false,
        order: Order::ColumnsFirst,
        first: COLUMNS,
        bias: HALF_SAMPLE,
        second: ROWS,
        level: 0,
        overflow: Overflow::Never,
        pixels: Pixels::BYTES,
    };
}

pub(crate) const PATHS: Paths = two_pass_paths!(RawKernels, Fast, portable: WithoutVectors<Fast>,
    x86: InVectors, avx512: avx512::InTwoVectors, model: model::avx512::InTwoVectors);

/// Transforms one block in place, with output clipped to -256..=255.
#[inline]
pub fn idct(block: &mut Block) {
    PATHS.idct(block);
}
