//! The path for any CPU.

use core::marker::PhantomData;

use super::two_rows_at_once;
use crate::Block;
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::output::Output;
use crate::transforms::two_pass::Kernel;
use crate::transforms::two_pass::unbounded::Unbounded;

/// For a kernel with the passes of `fast`.
pub(crate) struct WithoutVectors<K>(PhantomData<K>);

impl<K: Kernel> InversePath for WithoutVectors<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            let block = &*input.block.cast();
            let samples = match K::DEFINITION.dequantises {
                true => products(block, &*input.quantisers.cast())
                    .as_ref()
                    .and_then(two_rows_at_once::samples),
                false => two_rows_at_once::samples(block),
            };
            match samples {
                Some(samples) => {
                    let shifted = samples.map(|sample| sample + K::DEFINITION.level);
                    output.store(&shifted, K::DEFINITION.pixels);
                }
                None => Portable::call::<Unbounded<K>, O>(input, output),
            }
        }
    }
}

/// Each coefficient times its quantiser, if all fit 16 bits.
#[inline(always)]
fn products(coefficients: &Block, quantisers: &Block) -> Option<Block> {
    // The loop keeps to 16-bit operations, so that it compiles to whole vectors.
    let (mut block, mut lost) = ([0; 64], 0);
    for ((value, &coefficient), &quantiser) in block.iter_mut().zip(coefficients).zip(quantisers) {
        *value = coefficient.wrapping_mul(quantiser);
        let high = ((i32::from(coefficient) * i32::from(quantiser)) >> 16) as i16;
        lost |= (high ^ (*value >> 15)) | (quantiser >> 15);
    }
    (lost == 0).then_some(block)
}
