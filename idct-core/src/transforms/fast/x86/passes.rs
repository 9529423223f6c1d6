//! Both passes as multiply-adds on pairs of words, with no transpose and nothing crossing a lane.
//!
//! A lane owns one of the rows 0..4 and its mirror image, from the first pass to the store. The
//! rows are taken in two or four groups.
//!
//! Each step is taken on two vectors before the next begins, which keeps all vector units busy.

use super::hints::opaque;
use super::tables::rounding;
use super::vector::{Table, Vector};
use crate::transforms::fast::weights::{COLUMNS, FREQUENCY_PAIRS, ROWS};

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

/// By group and pair of frequencies: the weights of the row that each lane owns.
const fn column_weights<V: Vector>() -> [[Table; 4]; 4] {
    array!(|group| array!(|pair| Table(array!(|word| {
        COLUMNS.weight(FREQUENCY_PAIRS[pair][word % 2], upper_row::<V>(group, word / 8)) as i16
    }))))
}

/// By parity and pair of frequencies: the weights of columns 0 and 2, or of columns 1 and 3.
const fn row_weights<V: Vector>() -> [[Table; 4]; 2] {
    array!(|parity| array!(|pair| Table(array!(|word| {
        ROWS.weight(V::SPREAD_PAIRS[pair][word % 2], parity + (word & 2)) as i16
    }))))
}

/// The rounding terms of the first pass, as sums, for columns 0..4 and 4..8.
const ROUNDING: [Table; 2] = array!(|half| Table(rounding(4 * half, 4)));

/// The first pass, saturated to words. Each group gets columns 0..4 and 4..8, a lane holding its
/// upper row first.
///
/// # Safety
/// The CPU must support `V`, and `block` must point to 64 words.
#[inline(always)]
pub(super) unsafe fn column_pass<V: Vector>(block: *const i16) -> Groups<V> {
    let (weights, rounding) = opaque(const { &(column_weights::<V>(), ROUNDING) });
    // SAFETY: the caller vouches for the CPU and the block.
    let mut pairs: [[V; 2]; 4] =
        unsafe { [rows(block, 0), rows(block, 1), rows(block, 2), rows(block, 3)] };
    for pair in &mut pairs {
        let [first, second] = *pair;
        *pair = [first.interleave_low(second), first.interleave_high(second)];
    }
    let mut middle = pairs;
    for group in 0..groups::<V>() / 2 {
        let mirror = groups::<V>() - 1 - group;
        let flat = dots(pairs[0], &weights[group][0]);
        let curved = dots(pairs[1], &weights[group][1]);
        let odd = odd_sums(&pairs, &weights[group]);
        let flat = both!(|h| flat[h].add_sums(flat[h].constant(&rounding[h])));
        middle[group] = finish_columns(both!(|h| flat[h].add_sums(curved[h])), odd);
        let odd = odd_sums(&pairs, &weights[mirror]);
        middle[mirror] = finish_columns(both!(|h| flat[h].subtract_sums(curved[h])), odd);
    }
    middle
}

/// Two rows of coefficients, each in every lane.
#[inline(always)]
unsafe fn rows<V: Vector>(block: *const i16, pair: usize) -> [V; 2] {
    // SAFETY: the caller vouches for the CPU and the block.
    both!(|i| unsafe { V::broadcast(block.add(8 * FREQUENCY_PAIRS[pair][i])) })
}

/// One load of the weights serves both vectors.
#[inline(always)]
fn dots<V: Vector>(pairs: [V; 2], weights: &Table) -> [V; 2] {
    let weights = pairs[0].constant(weights);
    both!(|h| pairs[h].multiply_pairs(weights))
}

#[inline(always)]
fn odd_sums<V: Vector>(pairs: &[[V; 2]; 4], weights: &[Table; 4]) -> [V; 2] {
    let (low, high) = (dots(pairs[2], &weights[2]), dots(pairs[3], &weights[3]));
    both!(|h| low[h].add_sums(high[h]))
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
