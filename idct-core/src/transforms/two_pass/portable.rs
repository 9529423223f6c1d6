//! The arithmetic of [`Overflow::AsInLanes`](super::Overflow), for any CPU.

use core::array::from_fn;
use core::marker::PhantomData;
use core::num::Wrapping;

use super::{Kernel, Order, Pass};
use crate::Block;
use crate::transforms::entry_points::{Input, Path};
use crate::transforms::output::Output;

pub(crate) struct InIntegers<K>(PhantomData<K>);

impl<K: Kernel> Path for InIntegers<K> {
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
            both_passes::<K>(&mut block);
            output.store(&block, K::DEFINITION.pixels);
        }
    }
}

#[inline(never)]
fn both_passes<K: Kernel>(block: &mut Block) {
    let kernel = const { &K::DEFINITION };
    let place = |line: usize, index: usize| match kernel.order {
        Order::ColumnsFirst => 8 * index + line,
        _ => 8 * line + index,
    };
    let mut middle = [[0; 8]; 8];
    for (line, middle) in middle.iter_mut().enumerate() {
        let values: [i16; 8] = from_fn(|index| block[place(line, index)]);
        let mut rounding = kernel.first_rounding(line);
        if kernel.order == Order::RowsWithDcShortcut && values[1..] == [0; 7] {
            rounding += i32::from(values[0]);
        }
        *middle = pass(&kernel.first, values, rounding);
    }
    for index in 0..8 {
        let values = middle.map(|line| line[index]);
        let samples = pass(&kernel.second, values, kernel.second_rounding() as i32);
        for (line, sample) in samples.into_iter().enumerate() {
            block[place(line, index)] = sample;
        }
    }
}

#[inline(always)]
fn pass(pass: &Pass, values: [i16; 8], rounding: i32) -> [i16; 8] {
    let mut results = [0; 8];
    for position in 0..4 {
        let term = |k: usize| Wrapping(i32::from(values[k])) * Wrapping(pass.weights[k][position]);
        let even = Wrapping(rounding) + term(0) + term(4) + (term(2) + term(6));
        let odd = term(1) + term(3) + term(5) + term(7);
        let narrow = |sum: Wrapping<i32>| (sum.0 >> pass.shift).clamp(-32768, 32767) as i16;
        (results[position], results[7 - position]) = (narrow(even + odd), narrow(even - odd));
    }
    results
}
