//! The second pass and the quantiser, for x86's vectors of any width.
//!
//! Each lane computes one row of coefficients. The even columns and the odd ones have a vector
//! each. With doubled weights the results are the high words of the sums, and interleaving those
//! puts the row in order.

use core::marker::PhantomData;

use super::{Forward, ForwardKernel, LibjpegDivisors, LibjpegDivisors12, Operands};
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
        let mut sums = both!(|h| match K::DEFINITION.takes_bytes() && row + h == 0 {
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
            if const { K::DEFINITION.takes_bytes() } {
                coefficients = divided(coefficients, &*operands.divisors.cast(), 8 * row);
            }
            coefficients.store(operands.coefficients.add(8 * row));
        }
    }

    /// The weights of [`Tables`], not doubled: for rows 0 to 3, and for their mirror images.
    const UNFOLDED: &[[[Table; 2]; 2]; 2] = &array!(|side| array!(|half| array!(|pair| {
        words!(|word| {
            let (weights, is_odd) = (K::DEFINITION.weights[4 * half + word / 8], word / 8 % 2);
            weights[2 * (pair ^ is_odd) + word % 2] * if side * is_odd == 1 { -1 } else { 1 }
        })
    })));

    /// [`Self::run`] where the sum of two rows does not fit a word. `terms[0]` has rows 0 to 3 in
    /// place of both sums and differences, and `terms[1]` their mirror images.
    ///
    /// # Safety
    /// The memory of the operands must be valid.
    #[inline(always)]
    pub(super) unsafe fn run_wide<V: Vector>(
        terms: [[[V; 2]; 2]; 2],
        index: usize,
        operands: Operands,
    ) {
        let (row, any, shift) = (index * V::LANES, terms[0][0][0], K::DEFINITION.shifts[1]);
        let mut sums = [any.splat_sums(1 << (shift - 1)); 2];
        both!(|side| both!(|pair| {
            let weights = any.constant_from(&Self::UNFOLDED[side][row / 4][pair], row % 4);
            sums = both!(|h| sums[h].add_products(terms[side][h][pair], weights));
        }));
        let coefficients =
            sums[0].shift_sums_right(shift).zip::<2>(sums[1].shift_sums_right(shift));
        // SAFETY: the caller vouches for the memory, and each half of the table has every row.
        unsafe {
            let table = &(*operands.divisors.cast::<LibjpegDivisors12>()).reciprocals;
            let [left, right] =
                both!(|h| coefficients[h].scale_sums(V::load(table[h][row..].as_ptr().cast())));
            // A half that is left over rounds away from zero.
            let halves = left.pack(right);
            let rounded = halves.add(any.splat(1)).add(halves.shift_right(15)).shift_right(1);
            rounded.store(operands.coefficients.add(8 * row));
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
