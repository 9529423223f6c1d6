//! Constants that single blocks and batches share.

use crate::simd::{Table, words};
use crate::transforms::fast::{Fast, ROWS};
use crate::transforms::two_pass::Kernel;

/// The frequencies that one multiply-add takes together: two even pairs, then two odd ones.
pub(super) const FREQUENCY_PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 3], [5, 7]];

/// The first pass's rounding terms, where the sums run through `count` columns from `first` on.
pub(super) const fn rounding(first: usize, count: usize) -> Table {
    words!(|word| Fast::DEFINITION.first_rounding(first + word / 2 % count) >> (16 * (word % 2)))
}

/// The columns that the second pass computes for each row, by set. Columns x and 3 - x share
/// their products with frequencies 0 and 4.
const OUTPUT_COLUMNS: [[usize; 2]; 2] = [[1, 3], [2, 0]];

/// By set and pair: the second pass's weights, for lanes that hold each row's pair twice.
pub(super) const fn row_weights(pairs: [[usize; 2]; 4]) -> [[Table; 4]; 2] {
    array!(|set| array!(|pair| words!(|word| {
        ROWS.weight(pairs[pair][word % 2], OUTPUT_COLUMNS[set][word / 2 % 2])
    })))
}
