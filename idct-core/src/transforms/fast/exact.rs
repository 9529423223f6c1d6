//! The definition, in 64-bit integers that cannot overflow. Every path gives these bits.

use core::array::from_fn;

use super::product::product;
use super::weights::{COLUMNS, Pass, ROWS};

/// Two matrix products, with one rounding after each.
pub(crate) trait Transform {
    const COLUMNS: Pass;
    const ROWS: Pass;

    /// Reads every coefficient by its index, then hands over each row of unclipped samples.
    #[inline(always)]
    fn transform(coefficient: impl Fn(usize) -> i64, mut take_row: impl FnMut(usize, [i64; 8])) {
        let (weights, rounding) =
            const { (Self::COLUMNS.cosines(), 1 << (Self::COLUMNS.shift - 1)) };
        let mut middle = [[0; 8]; 8];
        for u in 0..8 {
            let column: [i64; 8] = from_fn(|v| coefficient(8 * v + u));
            // Most columns of a real block are empty.
            if column.iter().fold(0, |any, value| any | value) != 0 {
                for (row, sum) in middle.iter_mut().zip(product(weights, column, rounding)) {
                    row[u] = sum >> Self::COLUMNS.shift;
                }
            }
        }
        let weights = const { Self::ROWS.cosines() };
        let rounding = i64::from(Self::COLUMNS.half_sample()) * weights[0];
        for (y, &row) in middle.iter().enumerate() {
            take_row(y, product(weights, row, rounding).map(|sum| sum >> Self::ROWS.shift));
        }
    }
}

pub(crate) struct Fast;

impl Transform for Fast {
    const COLUMNS: Pass = COLUMNS;
    const ROWS: Pass = ROWS;
}
