//! Two 32-bit sums in each 64-bit integer, which halves the arithmetic without a vector unit.
//!
//! The sums are those of the vector paths, and so is their limit: 16 bits between the passes.

use core::array::from_fn;
use core::num::Wrapping;

use super::{COLUMNS, HALF_SAMPLE, ROWS};
use crate::Block;
use crate::transforms::two_pass::product::product;

/// `low + high * 2^32`, with a value from each of two rows. Sums and multiples act on both.
///
/// A negative low half borrows from the high one, so a bias goes on both before they are read.
type Pair = Wrapping<i64>;

const fn pair(low: i64, high: i64) -> Pair {
    Wrapping(low.wrapping_add(high << 32))
}

const fn twice(value: i64) -> Pair {
    pair(value, value)
}

/// The rows of a pair: 0 1, 3 2, 4 5 and 7 6. In this order the pairs mirror each other.
const fn rows(index: usize) -> [usize; 2] {
    let low = 2 * index + index % 2;
    [low, low ^ 1]
}

const COLUMN_WEIGHTS: [[Pair; 8]; 2] = array!(|index| array!(|frequency| {
    let [low, high] = rows(index);
    pair(COLUMNS.weight(frequency, low) as i64, COLUMNS.weight(frequency, high) as i64)
}));

/// The clipped samples, unless a value between the passes does not fit 16 bits.
#[inline(always)]
pub(super) fn samples(block: &Block) -> Option<Block> {
    let mut sums = [[0; 8]; 8];
    biased_sums(block, &mut sums)?;
    let mut samples = [0; 64];
    for (sample, &sum) in samples.iter_mut().zip(sums.as_flattened()) {
        *sample = ((sum.cast_signed() ^ i32::MIN) >> ROWS.shift) as i16;
        *sample = (*sample).clamp(-256, 255);
    }
    Some(samples)
}

/// The sums of the second pass, plus 2^31. Not inlined, so that clipping stays a loop of its own.
#[inline(never)]
fn biased_sums(block: &Block, sums: &mut [[u32; 8]; 8]) -> Option<()> {
    let mut middle = [[Wrapping(0); 8]; 4];
    // Most columns of a real block are empty. A loop over the others mispredicts only its end.
    let mut columns = occupied_columns(block);
    while columns != 0 {
        let u = columns.trailing_zeros() as usize;
        columns &= columns - 1;
        for (row, value) in middle.iter_mut().zip(column_pass(from_fn(|v| block[8 * v + u]))?) {
            row[u] = value;
        }
    }
    let widen = |weight| Wrapping(i64::from(weight));
    let rounding = twice(i64::from(HALF_SAMPLE * ROWS.weight(0, 0)) + (1 << 31));
    for (index, &values) in middle.iter().enumerate() {
        let (pairs, [low, high]) = (product(&ROWS, widen, values, rounding), rows(index));
        sums[low] = pairs.map(|pair| pair.0 as u32);
        sums[high] = pairs.map(|pair| (pair.0 >> 32) as u32);
    }
    Some(())
}

/// A bit for each column that has a coefficient.
#[inline(always)]
fn occupied_columns(block: &Block) -> u8 {
    let any = |u: usize| (0..8).fold(0, |any, v| any | block[8 * v + u]) != 0;
    (0..8).fold(0, |columns, u| columns | u8::from(any(u)) << u)
}

/// The first pass on one column, if it fits 16 bits. The weights come in pairs, so its results do.
#[inline(always)]
fn column_pass(column: [i16; 8]) -> Option<[Pair; 4]> {
    const BIAS: i64 = 1 << 15;
    const SHIFT: usize = COLUMNS.shift as usize;

    let term = |index: usize, v: usize| COLUMN_WEIGHTS[index][v] * Wrapping(column[v].into());
    let flat = term(0, 0) + term(0, 4) + twice((BIAS << SHIFT) + (1 << (SHIFT - 1)));
    let curved = term(0, 2) + term(0, 6);
    let even = [flat + curved, flat - curved];
    let odd = [0, 1].map(|index| term(index, 1) + term(index, 3) + term(index, 5) + term(index, 7));
    let sums = [even[0] + odd[0], even[1] + odd[1], even[1] - odd[1], even[0] - odd[0]];

    let beyond_words = (sums[0] | sums[1] | sums[2] | sums[3]) & !twice((1 << (16 + SHIFT)) - 1);
    (beyond_words.0 == 0).then(|| sums.map(|sum| ((sum >> SHIFT) & twice(0xFFFF)) - twice(BIAS)))
}
