//! Any block, without vectors.

use core::array::from_fn;
use core::marker::PhantomData;
use core::num::Wrapping;
use core::ops::{Add, Mul, Sub};

use crate::Block;
use crate::simd::both;
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::output::Output;
use crate::transforms::two_pass::{Kernel, Pass, TwoPass};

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
        let product = |v: usize| i64::from(block[8 * v + u]) * i64::from(quantisers[8 * v + u]);
        let narrow = |sum: i64| Wrapping((sum >> first.shift) as i32);
        if (1..8).fold(0, |any, v| any | block[8 * v + u]) == 0 {
            let value = narrow(product(0) * i64::from(first.weights[0][0]));
            middle.iter_mut().for_each(|row| row[u] = value);
            continue;
        }
        for (row, sum) in middle.iter_mut().zip(sums(first, from_fn(product), i64::from)) {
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
        for (sample, sum) in samples.iter_mut().zip(sums(second, row, Wrapping)) {
            *sample = narrow(sum);
        }
    }
    samples
}

/// One line of a pass before its shift, in the integers that `widen` makes.
#[inline(always)]
fn sums<S>(pass: &Pass, x: [S; 8], widen: impl Fn(i32) -> S) -> [S; 8]
where
    S: Copy + Add<Output = S> + Sub<Output = S> + Mul<Output = S>,
{
    let w = &pass.weights;
    let flat = both!(|n| [x[0] + x[4], x[0] - x[4]][n] * widen(w[0][0]) + widen(pass.rounding));
    let curved = both!(|n| x[2] * widen(w[2][n]) + x[6] * widen(w[6][n]));
    let even = [flat[0] + curved[0], flat[1] + curved[1], flat[1] - curved[1], flat[0] - curved[0]];
    let mut sums = x;
    both!(|half| both!(|which| {
        let n = 2 * half + which;
        let term = |k: usize| x[k] * widen(w[k][n]);
        let odd = term(1) + term(3) + term(5) + term(7);
        (sums[n], sums[7 - n]) = (even[n] + odd, even[n] - odd);
    }));
    sums
}
