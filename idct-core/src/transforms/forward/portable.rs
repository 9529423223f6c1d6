//! The forward kernels for any CPU.

use core::array::from_fn;

use super::{FREQUENCIES, Forward, ForwardKernel, ForwardPath, On, Operands, POSITIONS};
use crate::simd::both;
use crate::transforms::entry_points::Portable;

/// By position or frequency, and then by line, so that a compiler can take the lines together.
type Lines = [[i16; 8]; 8];

impl<K: ForwardKernel> ForwardPath for On<Portable, K> {
    #[inline(always)]
    unsafe fn transform(Operands { rows, divisors, coefficients }: Operands) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            let mut block = rows.map(|row| match K::DEFINITION.is_jpeg {
                true => row.cast::<[u8; 8]>().read().map(|byte| i16::from(byte) - Forward::LEVEL),
                false => row.cast::<[i16; 8]>().read(),
            });
            both_passes::<K>(&mut block);
            for (index, &value) in block.as_flattened().iter().enumerate() {
                coefficients.add(index).write(match K::DEFINITION.is_jpeg {
                    true => (*divisors).divide(index, value),
                    false => value,
                });
            }
        }
    }
}

#[inline(never)]
fn both_passes<K: ForwardKernel>(block: &mut Lines) {
    *block = pass::<K, 1>(&transposed(&pass::<K, 0>(&transposed(block))));
}

#[inline(never)]
fn transposed(lines: &Lines) -> Lines {
    from_fn(|i| from_fn(|j| lines[j][i]))
}

#[inline(always)]
fn pass<K: ForwardKernel, const PASS: usize>(values: &Lines) -> Lines {
    let (kernel, factors) = const { (&K::DEFINITION, &K::DEFINITION.factors()) };
    let (shift, mut results) = (kernel.shifts[PASS], [[0; 8]; 8]);
    for line in 0..8 {
        let sum = |n: usize| values[n][line].wrapping_add(values[7 - n][line]);
        let difference = |n: usize| values[n][line].wrapping_sub(values[7 - n][line]);
        let [[a, b], [p, q]] = [
            both!(|pair| both!(|n| sum(POSITIONS[pair][n]))),
            both!(|pair| both!(|n| difference(POSITIONS[pair][n]))),
        ];
        let add = |x: [i16; 2], y: [i16; 2]| both!(|n| x[n].wrapping_add(y[n]));
        let terms = [add(a, b), both!(|n| a[n].wrapping_sub(b[n])), p, q, add(p, q)];
        let dot = |x: [i16; 2], y: [i32; 2]| i32::from(x[0]) * y[0] + i32::from(x[1]) * y[1];
        four!(|product| both!(|which| {
            let frequency = FREQUENCIES[product][which];
            let sum = if PASS == 0 || kernel.is_jpeg {
                let shared = if product < 2 { 0 } else { dot(terms[4], factors[4][which]) };
                shared + dot(terms[product], factors[product][which])
            } else {
                let [x, y] = both!(|pair| {
                    let weights = both!(|n| kernel.weights[frequency][POSITIONS[pair][n]]);
                    dot([[a, b], [p, q]][frequency % 2][pair], weights)
                });
                x + y
            };
            let rounded = (sum + (1 << (shift - 1))) >> shift;
            results[frequency][line] =
                if PASS == 0 { rounded.clamp(-32768, 32767) } else { rounded } as i16;
        }));
    }
    results
}
