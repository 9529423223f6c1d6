//! Constants that single blocks and batches share.

use crate::fast::weights::{COLUMNS, ROWS};

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Words(pub(super) [i16; 32]);

/// A table from a formula for each word, at compile time.
macro_rules! words {
    (|$word:ident| $value:expr) => {{
        let (mut table, mut $word) = (Words([0; 32]), 0);
        while $word < 32 {
            table.0[$word] = ($value) as i16;
            $word += 1;
        }
        table
    }};
}
pub(super) use words;

/// Four tables, likewise.
macro_rules! four {
    (|$index:ident| $table:expr) => {{
        let (mut tables, mut $index) = ([Words([0; 32]); 4], 0);
        while $index < 4 {
            tables[$index] = $table;
            $index += 1;
        }
        tables
    }};
}
pub(super) use four;

/// The two bytes of a shuffle pattern that fetch this word of the lane.
pub(super) const fn fetch(word: usize) -> usize {
    0x0100 + 0x0202 * word
}

/// The columns that the second pass computes for each row, by set. Columns x and 3 - x share
/// their products with frequencies 0 and 4.
const OUTPUT_COLUMNS: [[usize; 2]; 2] = [[1, 3], [2, 0]];

/// By set and pair: the second pass's weights, for lanes that hold each row's pair twice.
pub(super) const fn row_weights(pairs: [[usize; 2]; 4]) -> [[Words; 4]; 2] {
    const fn of(pairs: [[usize; 2]; 4], columns: [usize; 2]) -> [Words; 4] {
        four!(|pair| words!(|word| ROWS.weight(pairs[pair][word % 2], columns[word / 2 % 2])))
    }
    [of(pairs, OUTPUT_COLUMNS[0]), of(pairs, OUTPUT_COLUMNS[1])]
}

/// Takes the high word of the other sum of the same row.
pub(super) const JOIN: Words = words!(|word| fetch(((word % 8) ^ 2) | 1));

/// The first pass's rounding terms, where the sums run through `count` columns from `first` on.
pub(super) const fn rounding(first: usize, count: usize) -> Words {
    words!(|word| COLUMNS.rounding(first + word / 2 % count) >> (16 * (word % 2)))
}
