//! The forward kernels for any CPU.

use super::{
    FREQUENCIES, Forward, ForwardKernel, ForwardPath, LibjpegDivisors, LibjpegDivisors12, On,
    Operands, POSITIONS, Samples,
};
use crate::simd::both;
use crate::transforms::entry_points::Portable;

type Lines = [[i16; 8]; 8];

impl<K: ForwardKernel> ForwardPath for On<Portable, K> {
    #[inline(always)]
    unsafe fn transform(Operands { rows, divisors, coefficients }: Operands) {
        // SAFETY: the caller vouches for the memory.
        unsafe {
            let mut block = [[0; 8]; 8];
            for (line, row) in block.iter_mut().zip(rows) {
                for (x, sample) in line.iter_mut().enumerate() {
                    *sample = match K::DEFINITION.samples {
                        Samples::Words => row.cast::<i16>().add(x).read(),
                        Samples::Jpeg8 => i16::from(row.add(x).read()) - Forward::LEVEL,
                        Samples::Jpeg12 => row.cast::<u16>().add(x).read().min(4095) as i16 - 2048,
                    };
                }
            }
            if const { K::DEFINITION.is_wide() } {
                wide_passes::<K>(&mut block, &*divisors.cast());
            } else {
                both_passes::<K>(&mut block);
            }
            if K::DEFINITION.takes_bytes() {
                for (index, value) in block.as_flattened_mut().iter_mut().enumerate() {
                    *value = (*divisors.cast::<LibjpegDivisors>()).divide(index, *value);
                }
            }
            coefficients.cast::<Lines>().write(block);
        }
    }
}

#[inline(never)]
fn both_passes<K: ForwardKernel>(block: &mut Lines) {
    *block = pass::<K, 1>(&pass::<K, 0>(block));
}

/// Both passes and the quantiser, where the second pass takes 32 bits.
#[inline(never)]
fn wide_passes<K: ForwardKernel>(block: &mut Lines, divisors: &LibjpegDivisors12) {
    let Forward { weights, shifts: [_, shift], .. } = const { &K::DEFINITION };
    let (columns, mut coefficients) = (pass::<K, 0>(block), [[0; 8]; 8]);
    for (u, column) in columns.iter().enumerate() {
        let folded = both!(|parity| four!(|n| {
            i32::from(column[n]) + [1, -1][parity] * i32::from(column[7 - n])
        }));
        for (v, row) in coefficients.iter_mut().enumerate() {
            let sum: i32 = (0..4).map(|n| folded[v % 2][n] * weights[v][n]).sum();
            row[u] = (sum + (1 << (shift - 1))) >> shift;
        }
    }
    for (index, value) in block.as_flattened_mut().iter_mut().enumerate() {
        *value = divisors.divide(index, coefficients[index / 8][index % 8]);
    }
}

/// Transforms each line, and transposes.
#[inline(always)]
fn pass<K: ForwardKernel, const PASS: usize>(values: &Lines) -> Lines {
    let (kernel, factors) = const { (&K::DEFINITION, &K::DEFINITION.factors()) };
    let (shift, mut results) = (kernel.shifts[PASS], [[0; 8]; 8]);
    for line in 0..8 {
        let sum = |n: usize| values[line][n].wrapping_add(values[line][7 - n]);
        let difference = |n: usize| values[line][n].wrapping_sub(values[line][7 - n]);
        let [[a, b], [p, q]] = [
            both!(|pair| both!(|n| sum(POSITIONS[pair][n]))),
            both!(|pair| both!(|n| difference(POSITIONS[pair][n]))),
        ];
        let add = |x: [i16; 2], y: [i16; 2]| both!(|n| x[n].wrapping_add(y[n]));
        let terms = [add(a, b), both!(|n| a[n].wrapping_sub(b[n])), p, q, add(p, q)];
        let dot = |x: [i16; 2], y: [i32; 2]| i32::from(x[0]) * y[0] + i32::from(x[1]) * y[1];
        four!(|product| both!(|which| {
            let frequency = FREQUENCIES[product][which];
            let sum = if PASS == 0 || kernel.takes_bytes() {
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
