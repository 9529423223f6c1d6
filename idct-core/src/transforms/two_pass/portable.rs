//! The arithmetic of [`Overflow::AsInLanes`](super::Overflow), for any CPU.

use core::array::from_fn;
use core::marker::PhantomData;
use core::num::Wrapping;

use super::{Kernel, Order, Pass};
use crate::Block;
use crate::simd::opaque;
use crate::transforms::entry_points::{Input, InversePath};
use crate::transforms::output::Output;

pub(crate) struct InIntegers<K>(PhantomData<K>);

impl<K: Kernel> InversePath for InIntegers<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            let mut block = input.block.cast::<Block>().read();
            if K::DEFINITION.dequantises {
                for (value, &quantiser) in block.iter_mut().zip(&*input.quantisers.cast::<Block>())
                {
                    *value = value.wrapping_mul(quantiser);
                }
            }
            both_passes::<K>(
                &mut block,
                opaque(
                    &const { [K::DEFINITION.first_rounding(0), K::DEFINITION.second_rounding() as i32] },
                ),
            );
            output.store(&block, K::DEFINITION.pixels);
        }
    }
}

/// The roundings of line 0 and of the second pass are arguments, so that the compiler can merge the
/// kernels that differ in nothing else.
#[inline(never)]
fn both_passes<K: Kernel>(block: &mut Block, &[first, second]: &[i32; 2]) {
    let kernel = const { &K::DEFINITION };
    let rows: &mut Lines = block.as_chunks_mut().0.try_into().unwrap();
    let lines = if kernel.has_columns_first() { *rows } else { transposed(rows) };
    let rounding = from_fn(|line| {
        let others = (1..8).fold(0, |any, k| any | lines[k][line]);
        let is_shortcut = kernel.order == Order::RowsWithDcShortcut && others == 0;
        let rounding = if line == 0 { first } else { kernel.first.rounding };
        rounding + if is_shortcut { lines[0][line].into() } else { 0 }
    });
    let middle = transposed(&pass(&kernel.first, &lines, rounding));
    let samples = pass(&kernel.second, &middle, [second; 8]);
    *rows = if kernel.has_columns_first() { transposed(&samples) } else { samples };
}

/// By frequency or position, and then by line, so that a compiler can take the lines together.
type Lines = [[i16; 8]; 8];

#[inline(never)]
fn transposed(lines: &Lines) -> Lines {
    from_fn(|i| from_fn(|j| lines[j][i]))
}

#[inline(always)]
fn pass(pass: &Pass, values: &Lines, rounding: [i32; 8]) -> Lines {
    let mut results = [[0; 8]; 8];
    for line in 0..8 {
        for position in 0..4 {
            let term = |k: usize| {
                Wrapping(i32::from(values[k][line])) * Wrapping(pass.weights[k][position])
            };
            let even = Wrapping(rounding[line]) + term(0) + term(4) + (term(2) + term(6));
            let odd = term(1) + term(3) + term(5) + term(7);
            let narrow = |sum: Wrapping<i32>| (sum.0 >> pass.shift).clamp(-32768, 32767) as i16;
            results[position][line] = narrow(even + odd);
            results[7 - position][line] = narrow(even - odd);
        }
    }
    results
}
