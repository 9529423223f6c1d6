//! The second pass and the quantiser, for x86's vectors of any width.
//!
//! Each lane computes one row of coefficients. The even columns and the odd ones have a vector
//! each. With doubled weights the results are the high words of the sums, and interleaving those
//! puts the row in order.

use core::marker::PhantomData;

use super::{Forward, ForwardKernel, LibjpegDivisors, Operands};
use crate::simd::{Table, Vector, both, words};

pub(super) struct ColumnPass<K>(PhantomData<K>);

struct Tables {
    /// For rows 0..4 and 4..8 of the coefficients, and for each pair of folded rows.
    weights: [[Table; 2]; 2],
    /// The rounding of the vector that holds the DC, less the level, which cancels in every other.
    first_rounding: Table,
}

impl<K: ForwardKernel> ColumnPass<K> {
    const ROUNDING: i32 = 1 << 15;

    const TABLES: &Tables = &Tables {
        weights: array!(|half| array!(|pair| words!(|word| {
            let weights = K::DEFINITION.weights[4 * half + word / 8];
            weights[2 * (pair ^ (word / 8 % 2)) + word % 2] << (16 - K::DEFINITION.shifts[1])
        }))),
        first_rounding: words!(|word| match word {
            1 => -64 * Forward::LEVEL as i32,
            _ => Self::ROUNDING >> (16 * (word % 2)),
        }),
    };

    /// Computes and stores vector `index` of the coefficients. `terms[h]` has the even or odd
    /// columns. A lane for an even frequency has the sums of rows 0, 1 and then those of rows 2, 3. A
    /// lane for an odd one has the differences in the other order, which spares AVX2 a shuffle.
    ///
    /// # Safety
    /// The memory of the operands must be valid.
    #[inline(always)]
    pub(super) unsafe fn run<V: Vector>(terms: [[V; 2]; 2], index: usize, operands: Operands) {
        let (tables, row, any) = (Self::TABLES, index * V::LANES, terms[0][0]);
        let mut sums = both!(|h| match K::DEFINITION.is_jpeg && row + h == 0 {
            true => any.constant(&tables.first_rounding),
            false => any.splat_sums(Self::ROUNDING),
        });
        both!(|pair| {
            let weights = any.constant_from(&tables.weights[row / 4][pair], row % 4);
            sums = both!(|h| sums[h].add_products(terms[h][pair], weights));
        });
        let mut coefficients = sums[0].high_words(sums[1]);
        // SAFETY: the caller vouches for the memory.
        unsafe {
            if const { K::DEFINITION.is_jpeg } {
                coefficients = divided(coefficients, &*operands.divisors, 8 * row);
            }
            coefficients.store(operands.coefficients.add(8 * row));
        }
    }
}

#[inline(always)]
fn divided<V: Vector>(coefficients: V, divisors: &LibjpegDivisors, start: usize) -> V {
    // SAFETY: a vector proves the CPU, and the slice has the words of one.
    let load = |table: &crate::Block| unsafe { V::load(table[start..][..8 * V::LANES].as_ptr()) };
    if const { V::LANES > 1 } {
        let high = coefficients.multiply_high(load(&divisors.reciprocals));
        return high.multiply_q15(load(&divisors.scales));
    }
    // SSE2 has no product that rounds.
    let high = coefficients.add(coefficients).multiply_high(load(&divisors.reciprocals));
    high.add(load(&divisors.halves)).multiply_high(load(&divisors.scales))
}
