//! The definition, in 64-bit integers that cannot overflow. Every vector path gives these bits.

use super::weights::{COLUMN_BITS, GAIN_BITS, MIDDLE_BITS, ROW_BITS, weight};

/// Two matrix products, each rounded with halves up. The parameters count fraction bits.
pub(crate) struct Precision<const COLUMN: u32, const MIDDLE: u32, const ROW: u32>;

/// The precision of `fast`.
pub(crate) type Fast = Precision<COLUMN_BITS, MIDDLE_BITS, ROW_BITS>;

impl<const COLUMN: u32, const MIDDLE: u32, const ROW: u32> Precision<COLUMN, MIDDLE, ROW> {
    /// Reads every coefficient by its index, then hands over each row of unclipped samples.
    #[inline(always)]
    pub(crate) fn transform(
        coefficient: impl Fn(usize) -> i64,
        mut take_row: impl FnMut(usize, [i64; 8]),
    ) {
        let mut middle = [[0; 8]; 8];
        for u in 0..8 {
            let column = core::array::from_fn(|v| coefficient(8 * v + u));
            for (row, value) in middle
                .iter_mut()
                .zip(pass::<COLUMN>(column, COLUMN - MIDDLE))
            {
                row[u] = value;
            }
        }
        for (y, row) in middle.into_iter().enumerate() {
            take_row(y, pass::<ROW>(row, ROW + MIDDLE + GAIN_BITS));
        }
    }
}

/// The matrix product in 12 multiplications. Sums are only regrouped, so no bit changes.
#[inline(always)]
fn pass<const BITS: u32>(x: [i64; 8], shift: u32) -> [i64; 8] {
    let [c1, c2, c3, c5, c6, c7] = const {
        [
            cosine(BITS, 1),
            cosine(BITS, 2),
            cosine(BITS, 3),
            cosine(BITS, 5),
            cosine(BITS, 6),
            cosine(BITS, 7),
        ]
    };

    let dc = (x[0] << BITS) + (1 << (shift - 1));
    let (sum, difference) = (dc + (x[4] << BITS), dc - (x[4] << BITS));
    let [outer, inner] = rotate(c2, c6, x[2], x[6]);
    let even = [
        sum + outer,
        difference + inner,
        difference - inner,
        sum - outer,
    ];

    // In this order the odd matrix is four rotations, and the two off the diagonal are equal.
    let shared = rotate(c5, c3, x[1] + x[5], x[7] + x[3]);
    let [o0, o3] = rotate(c1 - c5, c7 - c3, x[1], x[7]);
    let [o2, o1] = rotate(c7 - c5, -c1 - c3, x[5], x[3]);
    let odd = [
        o0 + shared[0],
        o1 + shared[1],
        o2 + shared[0],
        o3 + shared[1],
    ];

    core::array::from_fn(|position| match position {
        0..4 => (even[position] + odd[position]) >> shift,
        _ => (even[7 - position] - odd[7 - position]) >> shift,
    })
}

const fn cosine(bits: u32, frequency: usize) -> i64 {
    weight(bits, frequency, 0) as i64
}

/// (ax + by, bx - ay) in three multiplications.
#[inline(always)]
fn rotate(a: i64, b: i64, x: i64, y: i64) -> [i64; 2] {
    let shared = b * (x + y);
    [shared + (a - b) * x, shared - (a + b) * y]
}
