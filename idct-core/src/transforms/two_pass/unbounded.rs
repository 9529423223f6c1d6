//! The arithmetic of [`Overflow::Never`](super::Overflow), in 64-bit integers.

use core::array::from_fn;
use core::marker::PhantomData;

use super::Kernel;
use super::product::product;
use crate::Block;
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::output::Output;

/// The path for any block. Faster paths leave to it the blocks that are too large for them.
pub(crate) struct Unbounded<K>(PhantomData<K>);

impl<K: Kernel> InversePath for Unbounded<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let mut samples = [0; 64];
        // SAFETY: the caller vouches for the memory.
        unsafe {
            saturated_samples::<K>(input, &mut samples);
            if O::IN_PLACE {
                samples = samples.map(|sample| sample.clamp(-256, 255));
            }
            output.store(&samples, K::DEFINITION.pixels);
        }
    }
}

/// Not inlined: callers then clip in a loop of their own, which compiles without branches.
#[inline(never)]
unsafe fn saturated_samples<K: Kernel>(input: Input, samples: &mut Block) {
    let kernel = const { &K::DEFINITION };
    // SAFETY: the caller vouches for the memory.
    let coefficient = |index: usize| unsafe {
        let quantiser = if kernel.dequantises { input.quantisers.add(index).read() } else { 1 };
        i64::from(input.block.add(index).read()) * i64::from(quantiser)
    };
    let mut middle = [[0; 8]; 8];
    for u in 0..8 {
        let column: [i64; 8] = from_fn(|v| coefficient(8 * v + u));
        // Most columns of a real block are empty.
        if column.iter().fold(0, |any, value| any | value) != 0 {
            let sums = product(&kernel.first, i64::from, column, kernel.first.rounding.into());
            for (row, sum) in middle.iter_mut().zip(sums) {
                row[u] = sum >> kernel.first.shift;
            }
        }
    }
    let rounding =
        i64::from(kernel.bias) * i64::from(kernel.second.weights[0][0]) + kernel.second_rounding();
    for (samples, &row) in samples.as_chunks_mut::<8>().0.iter_mut().zip(&middle) {
        let narrow = |sum: i64| (sum >> kernel.second.shift).clamp(-32768, 32767) as i16;
        *samples = product(&kernel.second, i64::from, row, rounding).map(narrow);
    }
}
