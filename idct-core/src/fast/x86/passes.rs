//! Both passes as multiply-adds on pairs of words, with no transpose and nothing crossing a lane.
//!
//! A lane owns one of the rows 0..4 and its mirror image, from the first pass to the store. A
//! vector with fewer than four lanes takes the rows in several groups.
//!
//! Each step is taken on two vectors before the next begins, which keeps all vector units busy.

use super::vector::{Table, Vector, opaque};
use crate::fast::weights::{COLUMNS, ROWS};

/// Two vectors for each group. Only the first [`groups`] entries count.
pub(super) type Groups<V> = [[V; 2]; 4];

pub(super) const fn groups<V: Vector>() -> usize {
    4 / V::LANES
}

/// The upper row that a lane owns. Groups that mirror each other hold rows y and 3 - y in the
/// same lane, because those share the products of their even halves.
pub(super) const fn upper_row<V: Vector>(group: usize, lane: usize) -> usize {
    match (V::LANES, group) {
        (2, 1) => 3 - lane,
        _ => group + lane,
    }
}

const COLUMN_PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 3], [5, 7]];

/// By group and pair of frequencies: the weights of the row that each lane owns.
const fn column_weights<V: Vector>() -> [[Table; 4]; 4] {
    let mut tables = [[Table([0; 32]); 4]; 4];
    let mut index = 0;
    while index < 4 * 4 * 32 {
        let (group, pair, word) = (index / 128, index / 32 % 4, index % 32);
        let row = upper_row::<V>(group, word / 8);
        tables[group][pair].0[word] = COLUMNS.weight(COLUMN_PAIRS[pair][word % 2], row) as i16;
        index += 1;
    }
    tables
}

/// By parity and pair of frequencies: the weights of columns 0 and 2, or of columns 1 and 3.
const fn row_weights<V: Vector>() -> [[Table; 4]; 2] {
    let mut tables = [[Table([0; 32]); 4]; 2];
    let mut index = 0;
    while index < 2 * 4 * 32 {
        let (parity, pair, word) = (index / 128, index / 32 % 4, index % 32);
        let frequency = V::SPREAD_PAIRS[pair][word % 2];
        tables[parity][pair].0[word] = ROWS.weight(frequency, parity + (word & 2)) as i16;
        index += 1;
    }
    tables
}

/// The rounding terms of the first pass, as sums, for columns 0..4 and 4..8. Column 0 also carries
/// the term of the second pass, which spreads it over the row at no cost.
const ROUNDING: [Table; 2] = {
    let mut tables = [Table([0; 32]); 2];
    let mut index = 0;
    while index < 2 * 16 {
        let (half, sum) = (index / 16, index % 16);
        let mut term = 1_i32 << (COLUMNS.shift - 1);
        if half == 0 && sum % 4 == 0 {
            term += COLUMNS.half_sample() << COLUMNS.shift;
        }
        tables[half].0[2 * sum] = term as i16;
        tables[half].0[2 * sum + 1] = (term >> 16) as i16;
        index += 1;
    }
    tables
};

/// The same step on two vectors. A closure would do, but is not sure to be inlined.
macro_rules! both {
    (|$index:ident| $value:expr) => {
        [
            {
                let $index: usize = 0;
                $value
            },
            {
                let $index: usize = 1;
                $value
            },
        ]
    };
}

/// Two rows of coefficients, interleaved, for columns 0..4 and 4..8.
#[inline(always)]
unsafe fn interleaved<V: Vector>(block: *const i16, pair: usize) -> [V; 2] {
    // SAFETY: the caller vouches for the CPU and the block.
    let [first, second] = both!(|i| unsafe { V::broadcast(block.add(8 * COLUMN_PAIRS[pair][i])) });
    [first.interleave_low(second), first.interleave_high(second)]
}

/// The first pass, saturated to words. Each group gets columns 0..4 and 4..8, a lane holding its
/// upper row first.
///
/// # Safety
/// The CPU must support `V`, and `block` must point to 64 words.
#[inline(always)]
pub(super) unsafe fn column_pass<V: Vector>(block: *const i16) -> Groups<V> {
    let (weights, rounding) = opaque(const { &(column_weights::<V>(), ROUNDING) });
    // SAFETY: the caller vouches for the CPU and the block.
    let pairs: [[V; 2]; 4] = unsafe {
        [interleaved(block, 0), interleaved(block, 1), interleaved(block, 2), interleaved(block, 3)]
    };
    let mut middle = pairs;
    for group in 0..groups::<V>().div_ceil(2) {
        let [flat, curved, ..] = &weights[group];
        if groups::<V>() == 1 {
            let flat = both!(|h| pairs[0][h].constant(&rounding[h]).add_dot(pairs[0][h], flat));
            let even = both!(|h| flat[h].add_dot(pairs[1][h], curved));
            middle[group] = finish_columns(even, odd_sums(&pairs, &weights[group]));
        } else {
            let mirror = groups::<V>() - 1 - group;
            let flat = both!(|h| pairs[0][h].dot(flat));
            let curved = both!(|h| pairs[1][h].dot(curved));
            let odd = odd_sums(&pairs, &weights[group]);
            let flat = both!(|h| flat[h].add_sums(flat[h].constant(&rounding[h])));
            let mirrored_odd = odd_sums(&pairs, &weights[mirror]);
            let even = both!(|h| flat[h].add_sums(curved[h]));
            let mirrored = both!(|h| flat[h].subtract_sums(curved[h]));
            middle[group] = finish_columns(even, odd);
            middle[mirror] = finish_columns(mirrored, mirrored_odd);
        }
    }
    middle
}

#[inline(always)]
fn odd_sums<V: Vector>(pairs: &[[V; 2]; 4], weights: &[Table; 4]) -> [V; 2] {
    let odd = both!(|h| pairs[2][h].dot(&weights[2]));
    both!(|h| odd[h].add_dot(pairs[3][h], &weights[3]))
}

#[inline(always)]
fn finish_columns<V: Vector>(even: [V; 2], odd: [V; 2]) -> [V; 2] {
    let upper = both!(|h| even[h].add_sums(odd[h]));
    let lower = both!(|h| even[h].subtract_sums(odd[h]));
    let upper = both!(|h| upper[h].descale_sums());
    let lower = both!(|h| lower[h].descale_sums());
    both!(|h| upper[h].pack_words(lower[h]))
}

/// The second pass on one group: its unclipped samples, first columns 0 1 2 3, then 6 7 4 5.
/// In both, a lane holds its upper row and then its lower row.
#[inline(always)]
pub(super) fn row_pass<V: Vector>([left, right]: [V; 2]) -> [V; 2] {
    let weights = opaque(const { &row_weights::<V>() });
    let pairs = V::spread(left, right);
    let even = both!(|parity| pairs[0].dot(&weights[parity][0]));
    let odd = both!(|parity| pairs[2].dot(&weights[parity][2]));
    let even = both!(|parity| even[parity].add_dot(pairs[1], &weights[parity][1]));
    let odd = both!(|parity| odd[parity].add_dot(pairs[3], &weights[parity][3]));
    // Columns (0 2) and (6 4) go to the low words, (1 3) and (7 5) to the high words.
    let low = [even[0].add_sums(odd[0]), even[1].subtract_sums(odd[1])];
    let high = [even[1].add_sums(odd[1]), even[0].subtract_sums(odd[0])];
    both!(|i| low[i].join_samples(high[i]))
}
