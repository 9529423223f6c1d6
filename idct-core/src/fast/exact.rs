//! The definition, in 64-bit integers that cannot overflow. Every vector path gives these bits.

use core::array::from_fn;

use super::weights::{COLUMNS, Pass, ROWS};

/// Two matrix products, with one rounding after each.
pub(crate) trait Transform {
    const COLUMNS: Pass;
    const ROWS: Pass;

    /// Reads every coefficient by its index, then hands over each row of unclipped samples.
    #[inline(always)]
    fn transform(coefficient: impl Fn(usize) -> i64, mut take_row: impl FnMut(usize, [i64; 8])) {
        let (weights, rounding) =
            const { (cosines(Self::COLUMNS), 1 << (Self::COLUMNS.shift - 1)) };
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
        let weights = const { cosines(Self::ROWS) };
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

/// The matrix product in 14 multiplications. Sums are only regrouped, so no bit changes.
#[inline(always)]
fn product([c0, c1, c2, c3, _, c5, c6, c7]: [i64; 8], x: [i64; 8], rounding: i64) -> [i64; 8] {
    let (sum, difference) = (c0 * (x[0] + x[4]) + rounding, c0 * (x[0] - x[4]) + rounding);
    let [outer, inner] = rotate(c2, c6, x[2], x[6]);
    let even = [sum + outer, difference + inner, difference - inner, sum - outer];

    // In this order the odd matrix is four rotations, and the two off the diagonal are equal.
    let shared = rotate(c5, c3, x[1] + x[5], x[7] + x[3]);
    let [o0, o3] = rotate(c1 - c5, c7 - c3, x[1], x[7]);
    let [o2, o1] = rotate(c7 - c5, -c1 - c3, x[5], x[3]);
    let odd = [o0 + shared[0], o1 + shared[1], o2 + shared[0], o3 + shared[1]];

    from_fn(|position| match position {
        0..4 => even[position] + odd[position],
        _ => even[7 - position] - odd[7 - position],
    })
}

/// The weights of position 0. Those of the others are the same numbers.
const fn cosines(pass: Pass) -> [i64; 8] {
    let mut weights = [0; 8];
    let mut frequency = 0;
    while frequency < 8 {
        weights[frequency] = pass.weight(frequency, 0) as i64;
        frequency += 1;
    }
    weights
}

/// (ax + by, bx - ay) in three multiplications.
#[inline(always)]
fn rotate(a: i64, b: i64, x: i64, y: i64) -> [i64; 2] {
    let shared = b * (x + y);
    [shared + (a - b) * x, shared - (a + b) * y]
}
