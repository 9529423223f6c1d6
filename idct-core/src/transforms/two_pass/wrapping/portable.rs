//! Any block, without vectors.

use core::array::from_fn;
use core::marker::PhantomData;
use core::num::Wrapping;

use crate::Block;
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::output::Output;
use crate::transforms::two_pass::product::product;
use crate::transforms::two_pass::{Kernel, TwoPass};

/// The first pass takes 64 bits, and the second 32.
pub(crate) struct InLongs<K>(PhantomData<K>);

impl<K: Kernel> InversePath for InLongs<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            let samples = both_passes::<K>(&*input.block.cast(), &*input.quantisers.cast());
            output.store(&samples, K::DEFINITION.pixels);
        }
    }
}

#[inline(never)]
fn both_passes<K: Kernel>(block: &Block, quantisers: &[u16; 64]) -> Block {
    let TwoPass { first, second, level, .. } = const { &K::DEFINITION };
    let mut middle = [[Wrapping(0); 8]; 8];
    // Most columns of a real block have one coefficient or none, and so have the rows of a flat one.
    for u in 0..8 {
        let f = |v: usize| i64::from(block[8 * v + u]) * i64::from(quantisers[8 * v + u]);
        let narrow = |sum: i64| Wrapping((sum >> first.shift) as i32);
        if (1..8).fold(0, |any, v| any | block[8 * v + u]) == 0 {
            let value = narrow(f(0) * i64::from(first.weights[0][0]));
            middle.iter_mut().for_each(|row| row[u] = value);
            continue;
        }
        for (row, sum) in
            middle.iter_mut().zip(product(first, i64::from, from_fn(f), first.rounding.into()))
        {
            row[u] = narrow(sum);
        }
    }
    let mut samples = [0; 64];
    for (samples, &row) in samples.as_chunks_mut::<8>().0.iter_mut().zip(&middle) {
        let narrow = |sum: Wrapping<i32>| (sum.0 >> second.shift) as i16 + level;
        if row[1..].iter().fold(0, |any, value| any | value.0) == 0 {
            samples
                .fill(narrow(row[0] * Wrapping(second.weights[0][0]) + Wrapping(second.rounding)));
            continue;
        }
        for (sample, sum) in
            samples.iter_mut().zip(product(second, Wrapping, row, Wrapping(second.rounding)))
        {
            *sample = narrow(sum);
        }
    }
    samples
}
