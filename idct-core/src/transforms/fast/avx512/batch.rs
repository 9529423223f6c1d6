//! Many blocks, four of them in flight.
//!
//! No stage waits for another here, so the number of instructions counts most. Permutations across
//! lanes bring it down.

use super::Zmm;
use super::instructions::*;
use super::single;
use super::steps::{Halves, HighWords, LowWords};
use super::tables::{FREQUENCY_PAIRS, rounding, row_weights};
use crate::simd::{Table, Vector, both, cold, opaque, words};
use crate::transforms::fast::{COLUMNS, PEAK_WITHOUT_SATURATION};

/// The rows that the first pass computes, by set. Each takes half a vector.
const OUTPUT_ROWS: [[usize; 2]; 2] = [[0, 1], [3, 2]];

/// Where the first pass leaves a value, among the words of both sets.
const fn middle_place(y: usize, column: usize) -> usize {
    let upper = if y < 4 { y } else { 7 - y };
    let set = upper / 2;
    let half = if OUTPUT_ROWS[set][0] == upper { 0 } else { 1 };
    32 * set + 16 * half + 8 * (column / 4) + 4 * (y / 4) + column % 4
}

const COLUMN_WEIGHTS: [[Table; 4]; 2] = array!(|set| array!(|pair| words!(|word| {
    COLUMNS.weight(FREQUENCY_PAIRS[pair][word % 2], OUTPUT_ROWS[set][word / 16])
})));
const ROW_WEIGHTS: [[Table; 4]; 2] = row_weights(FREQUENCY_PAIRS);

/// What is loaded for each block. The weights stay in registers, and these would not fit.
struct Tables {
    /// From the block, two rows interleaved, twice. Rows 5 and 7 lie in its second half as rows 1
    /// and 3 lie in its first, so they need no table of their own.
    interleave: [Table; 3],
    rounding: Table,
    /// From the first pass, a pair of columns twice for each row. Lane y gets rows y and y + 4.
    spread: [Table; 4],
}

const TABLES: Tables = Tables {
    interleave: array!(|pair| words!(|word| 8 * FREQUENCY_PAIRS[pair][word % 2] + word / 2 % 8)),
    rounding: rounding(0, 8),
    spread: array!(|pair| words!(|word| {
        middle_place(word / 8 + (word & 4), FREQUENCY_PAIRS[pair][word % 2])
    })),
};

/// Both sets share `flat`, the sums over frequencies 0 and 4.
#[inline(always)]
fn halves(flat: Zmm, [_, curved, low, high]: [Zmm; 4], weights: &[[Table; 4]; 2]) -> Halves {
    Halves {
        even: both!(|set| flat.add_dot(curved, &weights[set][1])),
        odd: both!(|set| low.dot(&weights[set][2]).add_dot(high, &weights[set][3])),
    }
}

#[inline(always)]
unsafe fn start_columns(block: *const i16, tables: &Tables) -> Halves {
    // SAFETY: the caller vouches for the CPU and the block.
    let rows = both!(|half| Zmm(unsafe { _mm512_loadu_si512(block.add(32 * half).cast()) }));
    let odd_rows = rows[0].constant(&tables.interleave[2]);
    let [low, high] = both!(|half| rows[half].rearrange(odd_rows));
    let even = both!(|pair| rows[0].permute(rows[1], &tables.interleave[pair]));
    let flat = rows[0].constant(&tables.rounding).add_dot(even[0], &COLUMN_WEIGHTS[0][0]);
    halves(flat, [even[0], even[1], low, high], &COLUMN_WEIGHTS)
}

#[inline(always)]
fn finish_columns(columns: Halves, tables: &Tables) -> [Zmm; 4] {
    let [first, second] = both!(|set| columns.middle(set));
    [
        first.permute(second, &tables.spread[0]),
        first.permute(second, &tables.spread[1]),
        first.permute(second, &tables.spread[2]),
        first.permute(second, &tables.spread[3]),
    ]
}

#[inline(always)]
fn start_rows(pairs: [Zmm; 4]) -> Halves {
    halves(pairs[0].dot(&ROW_WEIGHTS[0][0]), pairs, &ROW_WEIGHTS)
}

/// The values between the passes are gone by now, so the samples must tell.
#[inline(always)]
pub(super) fn may_have_saturated([left, right]: [Zmm; 2]) -> bool {
    // SAFETY: holding a vector proves that the CPU supports it.
    unsafe {
        let peak = _mm512_max_epi16(_mm512_abs_epi16(left.0), _mm512_abs_epi16(right.0));
        _mm512_cmpgt_epi16_mask(peak, _mm512_set1_epi16(PEAK_WITHOUT_SATURATION)) != 0
    }
}

/// Stores the samples. If they may be wrong, it sets the block's bit in `left` instead.
#[inline(always)]
unsafe fn store(high_words: HighWords, blocks: *mut i16, index: usize, left: &mut u64) {
    let mut samples = high_words.samples();
    if high_words.need_clipping() {
        cold();
        if may_have_saturated(samples) {
            *left |= 1 << index;
            return;
        }
        samples = both!(|h| samples[h].clipped());
    }
    let [front, back] = samples;
    // SAFETY: the caller vouches for the CPU and the block.
    unsafe {
        let block = blocks.add(64 * index);
        _mm512_storeu_si512(block.cast(), _mm512_unpacklo_epi64(front.0, back.0));
        _mm512_storeu_si512(block.add(32).cast(), _mm512_unpackhi_epi64(front.0, back.0));
    }
}

/// Transforms 3 to 64 blocks, and returns a bit for each one that it left as it was. A call in
/// this loop would cost it its registers.
#[inline(always)]
unsafe fn pipeline(blocks: *mut i16, count: usize) -> u64 {
    let (tables, low_words) = (opaque(&TABLES), LowWords::load());
    let mut left = 0;
    // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
    unsafe {
        let block = |index: usize| blocks.add(64 * index);
        let first = start_columns(block(0), tables);
        let second = start_columns(block(1), tables);
        let first = finish_columns(first, tables);
        let mut columns = start_columns(block(2), tables);
        let mut middle = finish_columns(second, tables);
        let mut rows = start_rows(first);
        for index in 0..count - 3 {
            // The stage that waits for memory goes first.
            let next_columns = start_columns(block(index + 3), tables);
            let next_rows = start_rows(middle);
            middle = finish_columns(columns, tables);
            store(rows.high_words(low_words), blocks, index, &mut left);
            (columns, rows) = (next_columns, next_rows);
        }
        let last = finish_columns(columns, tables);
        let rest = [rows, start_rows(middle), start_rows(last)];
        for (index, rows) in (count - 3..).zip(rest) {
            store(rows.high_words(low_words), blocks, index, &mut left);
        }
    }
    left
}

/// # Safety
/// The CPU must support the instructions, and `blocks` must point to `count` writable blocks, at
/// most 64.
#[inline(always)]
pub(super) unsafe fn batch(blocks: *mut i16, count: usize) {
    // SAFETY: the caller vouches for the CPU and the blocks, and each index is below `count`.
    unsafe {
        let mut left = if count < 3 { (1 << count) - 1 } else { pipeline(blocks, count) };
        while left != 0 {
            single::idct(blocks.add(64 * left.trailing_zeros() as usize));
            left &= left - 1;
        }
    }
}
