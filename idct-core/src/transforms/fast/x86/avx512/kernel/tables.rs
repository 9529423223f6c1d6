//! Constants that single blocks and batches share.

use crate::transforms::fast::weights::ROWS;
use crate::transforms::fast::x86::tables::fetch;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Words(pub(super) [i16; 32]);

/// A table from a formula for each word, at compile time.
macro_rules! words {
    (|$word:ident| $value:expr) => {
        Words(array!(|$word| ($value) as i16))
    };
}
pub(super) use words;

/// The columns that the second pass computes for each row, by set. Columns x and 3 - x share
/// their products with frequencies 0 and 4.
const OUTPUT_COLUMNS: [[usize; 2]; 2] = [[1, 3], [2, 0]];

/// By set and pair: the second pass's weights, for lanes that hold each row's pair twice.
pub(super) const fn row_weights(pairs: [[usize; 2]; 4]) -> [[Words; 4]; 2] {
    array!(|set| array!(|pair| words!(|word| {
        ROWS.weight(pairs[pair][word % 2], OUTPUT_COLUMNS[set][word / 2 % 2])
    })))
}

/// Takes the high word of the other sum of the same row.
pub(super) const JOIN: Words = words!(|word| fetch(((word % 8) ^ 2) | 1));
