//! The shared ends of the standards' kernels, whose samples are clipped to -256..=255.

use core::marker::PhantomData;

use super::entry_points::{Input, InversePath};
use super::output::{Format, Output, Pixels};
use crate::Block;
use crate::simd::Vector;

struct Bytes;

impl Format for Bytes {
    const PIXELS: Pixels = Pixels::BYTES;
}

/// An IDCT on a block in memory.
pub(crate) trait BlockIdct {
    /// # Safety
    /// The CPU must have the instructions that it uses.
    unsafe fn idct(block: &mut Block);
}

/// The path whose `put` and `add` transform a copy of the block, and then store it.
pub(crate) struct ThroughMemory<T>(PhantomData<T>);

impl<T: BlockIdct> InversePath for ThroughMemory<T> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if O::IN_PLACE {
                return T::idct(&mut *output.row(0).cast());
            }
            let mut samples = input.block.cast::<Block>().read();
            T::idct(&mut samples);
            output.store(&samples, Pixels::BYTES);
        }
    }
}

#[inline(always)]
pub(crate) fn clipped<V: Vector>(samples: V) -> V {
    samples.max(samples.splat(-256)).min(samples.splat(255))
}

/// Stores unclipped rows of one lane each. A sample beyond -256..=255 gives the same pixel as a
/// clipped one.
///
/// # Safety
/// That of [`Output`].
#[inline(always)]
pub(crate) unsafe fn store_rows<V: Vector, O: Output>(rows: [V; 8], output: O) {
    for y in [0, 2, 4, 6] {
        let mut two = [rows[y], rows[y + 1]];
        if O::IN_PLACE {
            two = [clipped(two[0]), clipped(two[1])];
        }
        // SAFETY: the caller vouches for the rows.
        unsafe { output.store_vectors::<V, Bytes>(two, |_| [y, y + 1]) }
    }
}
