//! Builds constant vectors from a formula for each word, at any width.

use crate::transforms::fast::weights::COLUMNS;

/// The two bytes of a shuffle pattern that fetch this word of the lane.
pub(super) const fn fetch(word: usize) -> i16 {
    0x0100 + 0x0202 * word as i16
}

/// The frequencies that [`spread`] pairs: two even pairs, then two odd ones.
pub(super) const SPREAD_PAIRS: [[usize; 2]; 4] = [[0, 2], [4, 6], [1, 3], [5, 7]];

/// The shuffle pattern that turns words (a0 a1 a2 a3 b0 b1 b2 b3) into (a0 a2 a0 a2 b0 b2 b0 b2),
/// or likewise for 1 and 3.
pub(super) const fn spread<const WORDS: usize>(parity: usize) -> [i16; WORDS] {
    array!(|word| fetch((word & 4) + word % 2 * 2 + parity))
}

/// The first pass's rounding terms, where the sums run through `count` columns from `first` on.
pub(super) const fn rounding<const WORDS: usize>(first: usize, count: usize) -> [i16; WORDS] {
    array!(|word| (COLUMNS.rounding(first + word / 2 % count) >> (16 * (word % 2))) as i16)
}
