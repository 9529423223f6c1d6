//! A whole block in two vectors. This takes fewer steps than the passes that all widths share.
//!
//! The parent module supplies the vectors: the real ones, or a model in tests.

mod batch;
#[cfg(test)]
mod proof;
mod single;
mod steps;
mod tables;

use super::vectors::{Zmm, instructions};
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::fast::Fast;
use crate::transforms::output::Output;
use crate::transforms::two_pass::guarded::Guarded;

pub(crate) struct InTwoVectors;

impl InversePath for InTwoVectors {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if O::IN_PLACE {
                single::idct(output.row(0).cast())
            } else {
                single::store(input, output)
            }
        }
    }

    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        // SAFETY: the caller vouches for the CPU and the blocks.
        unsafe {
            Guarded::<Zmm, Fast>::batch_around(
                blocks,
                count,
                #[inline(always)]
                |blocks, count| batch::batch(blocks, count),
            )
        }
    }
}
