//! Any block, without vectors.

use core::array::from_fn;
use core::marker::PhantomData;
use core::num::Wrapping;
use core::ops::{Add, Mul, Sub};

use crate::Block;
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
    // By column, so that a compiler can take the rows of the second pass together.
    let mut middle = [[Wrapping(0); 8]; 8];
    for (u, middle) in middle.iter_mut().enumerate() {
        let product = |v: usize| i64::from(block[8 * v + u]) * i64::from(quantisers[8 * v + u]);
        let narrow = |sum: i64| Wrapping((sum >> first.shift) as i32);
        // Most columns of a real block have one coefficient or none.
        *middle = match (1..8).fold(0, |any, v| any | block[8 * v + u]) {
            0 => [narrow(product(0) * i64::from(first.weights[0][0])); 8],
            _ => sums(first, from_fn(product), i64::from).map(narrow),
        };
    }
    let mut columns = [[0; 8]; 8];
    for y in 0..8 {
        let sums = sums(second, from_fn(|u| middle[u][y]), Wrapping);
        for (column, sum) in columns.iter_mut().zip(sums) {
            column[y] = (sum.0 >> second.shift) as i16 + level;
        }
    }
    from_fn(|index| columns[index % 8][index / 8])
}

/// One line of a pass before its shift, in the integers that `widen` makes.
#[inline(always)]
fn sums<S>(pass: &Pass, line: [S; 8], widen: impl Fn(i32) -> S) -> [S; 8]
where
    S: Copy + Add<Output = S> + Sub<Output = S> + Mul<Output = S>,
{
    let mut sums = line;
    for position in 0..4 {
        let term = |k: usize| line[k] * widen(pass.weights[k][position]);
        let even = widen(pass.rounding) + term(0) + term(4) + (term(2) + term(6));
        let odd = term(1) + term(3) + term(5) + term(7);
        (sums[position], sums[7 - position]) = (even + odd, even - odd);
    }
    sums
}
